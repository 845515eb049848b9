# Written by grc/generate; change that, then run `./run format`.
id: fading_quality_meter
label: Fading Quality Meter
category: '[Fading]'
flags: [python]
parameters:
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
  hide: none
- id: channel
  label: Channel ID
  dtype: string
  default: ''
  hide: ${ ('none' if channel else 'part') }
- id: path
  label: Gain Output of Path
  dtype: raw
  default: None
  hide: ${ ('none' if path is not None else 'part') if (channel) else 'all' }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '70'
  hide: ${ 'none' if (not channel) else 'all' }
- id: lags
  label: Lags
  dtype: int
  default: '200'
  hide: none
- id: averaging
  label: Averaging
  dtype: enum
  options: [cumulative, forgetting]
  option_labels: [Cumulative, Forgetting]
  default: cumulative
  hide: part
- id: memory_s
  label: Memory (s)
  dtype: real
  default: '30'
  hide: ${ 'none' if (averaging == 'forgetting') else 'all' }
- id: update_s
  label: Update Every (s)
  dtype: real
  default: '0.25'
  hide: part
inputs:
- label: gain
  domain: stream
  dtype: complex
outputs:
- label: mean dB
  domain: stream
  dtype: float
  vlen: ${ 1 }
  optional: true
- label: max dB
  domain: stream
  dtype: float
  vlen: ${ 1 }
  optional: true
- label: periods
  domain: stream
  dtype: float
  vlen: ${ 1 }
  optional: true
- id: report
  domain: message
  optional: true
asserts:
- '${ ''Gain Output of Path: must be None, or a path number from 0'' and (path is None or (isinstance(path,
  int) and path >= 0)) }'
- ${ fading.companion.check('quality_meter', globals()) }
templates:
  imports: from gnuradio import fading
  make: |-
    <% from gnuradio import fading %>fading.companion.build('quality_meter', {
        'samp_rate': ${samp_rate},
        'channel': ${'(%s)' % channel if ',' in channel else channel or None},
        'path': ${'(%s)' % path if ',' in path else path or None},
        'doppler_hz': ${doppler_hz},
        'lags': ${lags},
        'averaging': '${averaging}',
    % if averaging == 'forgetting':
        'memory_s': ${memory_s},
    % endif
        'update_s': ${update_s},
    })
    % if channel():
    self.${id}.follow(self.${channel()}, ${path or None})
    % endif
    fading.companion.end_outputs(self, self.${id})
  callbacks:
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(samp_rate):
    self.${id}.dialog.note('samp_rate', lambda: ${samp_rate})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(doppler_hz):
    self.${id}.dialog.note('doppler_hz', lambda: ${doppler_hz})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (averaging == 'forgetting') and fading.companion.holds_variable(memory_s):
    self.${id}.dialog.note('memory_s', lambda: ${memory_s})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(update_s):
    self.${id}.dialog.note('update_s', lambda: ${update_s})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    self.${id}.dialog.apply(lambda: [\
    % if fading.companion.holds_variable(samp_rate):
    ${samp_rate}, \
    % endif
    % if fading.companion.holds_variable(doppler_hz):
    ${doppler_hz}, \
    % endif
    % if (averaging == 'forgetting') and fading.companion.holds_variable(memory_s):
    ${memory_s}, \
    % endif
    % if fading.companion.holds_variable(update_s):
    ${update_s}, \
    % endif
    ])
documentation: |-
  The basis power margins of a gain against J0, or against the theory of the channel that it follows, at any power. 0 dB is perfect.

  Input: a fading gain, such as a Fading Source or a channel's gain output.

  Message output report: the figures, their axes, and how far the meter has come. Connect it to a QT GUI Fading Meter Plot, which needs no settings.

  Other outputs, all optional: the mean and the maximum margin in dB, and the Doppler periods seen. They are silent until there is enough data.

  Sample Rate (Hz): Samples a second.

  Channel ID: The ID of the Fading Source or channel that feeds the meter. The meter then takes its Doppler and its theory from that block, and starts anew when they change. Leave it empty to state them yourself.

  Gain Output of Path: The path, from 0, whose gain output feeds the meter. None means the main output: that of a source, or of a channel with a constant input.

  Doppler (Hz): The Doppler expected. A change starts the estimate anew.

  Lags: They are about a twentieth of a Doppler period apart.

  Memory (s): The time constant. It must span some hundreds of Doppler periods.

  Update Every (s): In the stream's time.
file_format: 1
