# Written by grc/generate; change that, then run `./run format`.
id: fading_flat_channel
label: |-
  Flat Fading Channel
  Rayleigh, Rician; ARMA
category: '[Fading]'
flags: [python, show_id]
parameters:
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
  hide: none
- id: doppler_from
  label: Doppler From
  dtype: enum
  options: [hertz, speed]
  option_labels: [Doppler, Speed and carrier]
  default: hertz
  hide: ${ ('none' if doppler_from == 'profile' and True else 'part') }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '70'
  hide: ${ 'none' if (doppler_from == 'hertz') else 'all' }
- id: speed_kmh
  label: Speed (km/h)
  dtype: real
  default: '30'
  hide: ${ 'none' if (doppler_from == 'speed') else 'all' }
- id: carrier_hz
  label: ${ fading.companion.unit_label(globals(), 'carrier_hz', 'Carrier', 'Hz') }
  dtype: real
  default: 2.4e9
  hide: ${ 'none' if (doppler_from == 'speed') else 'all' }
- id: k_factor
  label: K Factor (linear)
  dtype: real
  default: '0'
  hide: ${ ('none' if k_factor != 0 else 'part') }
- id: los_doppler_ratio
  label: LOS Shift / Doppler
  dtype: real
  default: '0.7'
  hide: ${ 'part' if (k_factor != 0) else 'all' }
- id: noise
  label: Add Noise
  dtype: enum
  options: ['False', 'True', snr]
  option_labels: ['No', By power, By SNR]
  default: 'False'
  hide: part
- id: noise_db
  label: Noise Power (dB)
  dtype: real
  default: '-20'
  hide: ${ 'none' if (noise == 'True') else 'all' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '20'
  hide: ${ 'none' if (noise == 'snr') else 'all' }
- id: seed
  label: ${ fading.companion.seed_label() }
  dtype: raw
  default: '0'
  hide: none
- id: bypassed
  label: Bypass
  dtype: bool
  default: 'False'
  hide: ${ ('none' if bypassed else 'part') }
- id: model
  label: Model
  category: Model
  dtype: enum
  options: [fitted, arma, all_pole, yule_walker, sinusoids, idft, nakagami, custom]
  option_labels: [Fitted ARMA, Paper's ARMA, Paper's AR, Yule-Walker AR, Sum of sinusoids, IDFT, Nakagami-m,
    Own coefficients]
  default: fitted
  hide: ${ ('none' if model != 'fitted' else 'part') }
- id: spectrum
  label: Doppler Spectrum
  category: Model
  dtype: enum
  options: [jakes, flat, gaussian, gaus1, gaus2, rounded, bell, jakes_upper, jakes_lower]
  option_labels: [Jakes, Flat, Gaussian, GAUS1, GAUS2, Rounded, Bell, Jakes Upper, Jakes Lower]
  default: jakes
  hide: ${ ('none' if spectrum != 'jakes' else 'part') if (model == 'fitted') else 'all' }
- id: fitted_order
  label: Fitted Order
  category: Model
  dtype: int
  default: '12'
  hide: ${ 'part' if (model == 'fitted') else 'all' }
- id: order
  label: Order
  category: Model
  dtype: int
  default: '3'
  hide: ${ 'none' if (model in ('arma', 'all_pole')) else 'all' }
- id: peak_db
  label: Peak (dB)
  category: Model
  dtype: real
  default: '10'
  hide: ${ 'none' if (model in ('arma', 'all_pole')) else 'all' }
- id: ar_order
  label: AR Order
  category: Model
  dtype: int
  default: '20'
  hide: ${ 'none' if (model == 'yule_walker') else 'all' }
- id: bias
  label: Bias at Lag 0
  category: Model
  dtype: real
  default: 1e-09
  hide: ${ 'part' if (model == 'yule_walker') else 'all' }
- id: sinusoids
  label: Sinusoids
  category: Model
  dtype: int
  default: '16'
  hide: ${ 'none' if (model == 'sinusoids') else 'all' }
- id: idft_length
  label: IDFT Length (samples)
  category: Model
  dtype: int
  default: 2**20
  hide: ${ 'part' if (model == 'idft') else 'all' }
- id: m
  label: Nakagami m
  category: Model
  dtype: real
  default: '2'
  hide: ${ 'none' if (model == 'nakagami') else 'all' }
- id: b
  label: Numerator b
  category: Model
  dtype: complex_vector
  default: '[1, 2, 1]'
  hide: ${ 'part' if (model == 'custom') else 'all' }
- id: a
  label: Denominator a
  category: Model
  dtype: complex_vector
  default: '[1, -1.8, 0.9]'
  hide: ${ 'part' if (model == 'custom') else 'all' }
- id: design_doppler
  label: Design Doppler / Rate
  category: Model
  dtype: real
  default: '0.05'
  hide: ${ 'part' if (model == 'custom') else 'all' }
- id: frequency_offset_hz
  label: Frequency Offset (Hz)
  category: Model
  dtype: real
  default: '0'
  hide: ${ ('none' if frequency_offset_hz != 0 else 'part') }
- id: gain_db
  label: Gain (dB)
  category: Level, Time
  dtype: real
  default: '0'
  hide: ${ ('none' if gain_db != 0 else 'part') }
- id: backoff_db
  label: Back-off (dB)
  category: Level, Time
  dtype: real
  default: '0'
  hide: ${ ('none' if backoff_db != 0 else 'part') }
- id: snr_bandwidth_hz
  label: SNR Bandwidth (Hz)
  category: Level, Time
  dtype: raw
  default: None
  hide: ${ ('none' if snr_bandwidth_hz is not None else 'part') if (noise == 'snr') else 'all' }
- id: shadowing_db
  label: Shadowing (dB)
  category: Level, Time
  dtype: real
  default: '0'
  hide: ${ ('none' if shadowing_db != 0 else 'part') }
- id: shadowing_s
  label: Shadowing Time (s)
  category: Level, Time
  dtype: real
  default: '1'
  hide: ${ 'part' if (shadowing_db != 0) else 'all' }
- id: block_length
  label: Block Length (samples)
  category: Level, Time
  dtype: raw
  default: None
  hide: ${ ('none' if block_length is not None else 'part') }
- id: random_los_phase
  label: Random LOS Phase
  category: Level, Time
  dtype: bool
  default: 'False'
  hide: ${ ('none' if random_los_phase else 'part') }
- id: frozen
  label: Freeze
  category: Level, Time
  dtype: bool
  default: 'False'
  hide: ${ ('none' if frozen else 'part') }
- id: schedule
  label: Schedule
  category: Level, Time
  dtype: raw
  default: '[]'
  hide: part
- id: schedule_file
  label: Schedule File
  category: Level, Time
  dtype: file_open
  default: ''
  hide: ${ ('none' if schedule_file else 'part') }
- id: input_db
  label: Input Level (dB)
  category: Level, Time
  dtype: raw
  default: None
  hide: ${ 'part' if (noise == 'snr') else 'all' }
- id: gain_output
  label: Gain Output
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: part
- id: follow_rx_tags
  label: Follow rx_rate, rx_freq
  category: Advanced
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ ('none' if follow_rx_tags == 'True' else 'part') }
- id: length_tag_key
  label: Length Tag Key
  category: Advanced
  dtype: string
  default: packet_len
  hide: ${ 'part' if (block_length is not None) else 'all' }
inputs:
- label: in
  domain: stream
  dtype: complex
- id: cmd
  domain: message
  optional: true
outputs:
- label: out
  domain: stream
  dtype: complex
- label: gain
  domain: stream
  dtype: complex
  hide: ${ gain_output == 'False' }
asserts:
- ${ fading.companion.fit_dialog() }
- ${ fading.companion.check('flat_channel', globals()) }
templates:
  imports: from gnuradio import fading
  make: |-
    <% from gnuradio import fading %>fading.companion.build('flat_channel', {
        'samp_rate': ${samp_rate},
        'doppler_from': '${doppler_from}',
    % if doppler_from == 'hertz':
        'doppler_hz': ${doppler_hz},
    % endif
    % if doppler_from == 'speed':
        'speed_kmh': ${speed_kmh},
    % endif
    % if doppler_from == 'speed':
        'carrier_hz': ${carrier_hz},
    % endif
        'k_factor': ${k_factor},
        'los_doppler_ratio': ${los_doppler_ratio},
        'noise': '${noise}',
    % if noise == 'True':
        'noise_db': ${noise_db},
    % endif
    % if noise == 'snr':
        'snr_db': ${snr_db},
    % endif
        'seed': ${'(%s)' % seed if ',' in seed else seed or None},
        'bypassed': ${'(%s)' % bypassed if ',' in bypassed else bypassed or None},
        'model': '${model}',
    % if model == 'fitted':
        'spectrum': '${spectrum}',
    % endif
    % if model == 'fitted':
        'fitted_order': ${fitted_order},
    % endif
    % if model in ('arma', 'all_pole'):
        'order': ${order},
    % endif
    % if model in ('arma', 'all_pole'):
        'peak_db': ${peak_db},
    % endif
    % if model == 'yule_walker':
        'ar_order': ${ar_order},
    % endif
    % if model == 'yule_walker':
        'bias': ${bias},
    % endif
    % if model == 'sinusoids':
        'sinusoids': ${sinusoids},
    % endif
    % if model == 'idft':
        'idft_length': ${idft_length},
    % endif
    % if model == 'nakagami':
        'm': ${m},
    % endif
    % if model == 'custom':
        'b': ${'(%s)' % b if ',' in b else b or None},
    % endif
    % if model == 'custom':
        'a': ${'(%s)' % a if ',' in a else a or None},
    % endif
    % if model == 'custom':
        'design_doppler': ${design_doppler},
    % endif
        'frequency_offset_hz': ${frequency_offset_hz},
        'gain_db': ${gain_db},
        'backoff_db': ${backoff_db},
    % if noise == 'snr':
        'snr_bandwidth_hz': ${'(%s)' % snr_bandwidth_hz if ',' in snr_bandwidth_hz else snr_bandwidth_hz or None},
    % endif
        'shadowing_db': ${shadowing_db},
        'shadowing_s': ${shadowing_s},
        'block_length': ${'(%s)' % block_length if ',' in block_length else block_length or None},
        'random_los_phase': ${'(%s)' % random_los_phase if ',' in random_los_phase else random_los_phase or None},
        'frozen': ${'(%s)' % frozen if ',' in frozen else frozen or None},
        'schedule': ${'(%s)' % schedule if ',' in schedule else schedule or None},
        'schedule_file': ${'(%s)' % schedule_file if ',' in schedule_file else schedule_file or None},
    % if noise == 'snr':
        'input_db': ${'(%s)' % input_db if ',' in input_db else input_db or None},
    % endif
        'gain_output': ${gain_output},
        'follow_rx_tags': ${follow_rx_tags},
        'length_tag_key': ${'(%s)' % length_tag_key if ',' in length_tag_key else length_tag_key or None},
    % if schedule != '[]' or schedule_file():
        'folder': fading.companion.flowgraph_folder(__file__, ${repr(fading.companion.flowgraph_file(id))}),
    % endif
    })
  callbacks:
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(samp_rate):
    self.${id}.dialog.note('samp_rate', lambda: ${samp_rate})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'hertz') and fading.companion.holds_variable(doppler_hz):
    self.${id}.dialog.note('doppler_hz', lambda: ${doppler_hz})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'speed') and fading.companion.holds_variable(speed_kmh):
    self.${id}.dialog.note('speed_kmh', lambda: ${speed_kmh})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'speed') and fading.companion.holds_variable(carrier_hz):
    self.${id}.dialog.note('carrier_hz', lambda: ${carrier_hz})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(k_factor):
    self.${id}.dialog.note('k_factor', lambda: ${k_factor})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(los_doppler_ratio):
    self.${id}.dialog.note('los_doppler_ratio', lambda: ${los_doppler_ratio})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (noise == 'True') and fading.companion.holds_variable(noise_db):
    self.${id}.dialog.note('noise_db', lambda: ${noise_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (noise == 'snr') and fading.companion.holds_variable(snr_db):
    self.${id}.dialog.note('snr_db', lambda: ${snr_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(seed):
    self.${id}.dialog.note('seed', lambda: ${'(%s)' % seed if ',' in seed else seed or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(bypassed):
    self.${id}.dialog.note('bypassed', lambda: ${'(%s)' % bypassed if ',' in bypassed else bypassed or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'fitted') and fading.companion.holds_variable(fitted_order):
    self.${id}.dialog.note('fitted_order', lambda: ${fitted_order})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model in ('arma', 'all_pole')) and fading.companion.holds_variable(order):
    self.${id}.dialog.note('order', lambda: ${order})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model in ('arma', 'all_pole')) and fading.companion.holds_variable(peak_db):
    self.${id}.dialog.note('peak_db', lambda: ${peak_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'yule_walker') and fading.companion.holds_variable(ar_order):
    self.${id}.dialog.note('ar_order', lambda: ${ar_order})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'yule_walker') and fading.companion.holds_variable(bias):
    self.${id}.dialog.note('bias', lambda: ${bias})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'sinusoids') and fading.companion.holds_variable(sinusoids):
    self.${id}.dialog.note('sinusoids', lambda: ${sinusoids})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'idft') and fading.companion.holds_variable(idft_length):
    self.${id}.dialog.note('idft_length', lambda: ${idft_length})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'nakagami') and fading.companion.holds_variable(m):
    self.${id}.dialog.note('m', lambda: ${m})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'custom') and fading.companion.holds_variable(b):
    self.${id}.dialog.note('b', lambda: ${'(%s)' % b if ',' in b else b or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'custom') and fading.companion.holds_variable(a):
    self.${id}.dialog.note('a', lambda: ${'(%s)' % a if ',' in a else a or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (model == 'custom') and fading.companion.holds_variable(design_doppler):
    self.${id}.dialog.note('design_doppler', lambda: ${design_doppler})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(frequency_offset_hz):
    self.${id}.dialog.note('frequency_offset_hz', lambda: ${frequency_offset_hz})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(gain_db):
    self.${id}.dialog.note('gain_db', lambda: ${gain_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(backoff_db):
    self.${id}.dialog.note('backoff_db', lambda: ${backoff_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (noise == 'snr') and fading.companion.holds_variable(snr_bandwidth_hz):
    self.${id}.dialog.note('snr_bandwidth_hz', lambda: ${'(%s)' % snr_bandwidth_hz if ',' in snr_bandwidth_hz else snr_bandwidth_hz or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(shadowing_db):
    self.${id}.dialog.note('shadowing_db', lambda: ${shadowing_db})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(shadowing_s):
    self.${id}.dialog.note('shadowing_s', lambda: ${shadowing_s})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(block_length):
    self.${id}.dialog.note('block_length', lambda: ${'(%s)' % block_length if ',' in block_length else block_length or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(random_los_phase):
    self.${id}.dialog.note('random_los_phase', lambda: ${'(%s)' % random_los_phase if ',' in random_los_phase else random_los_phase or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(frozen):
    self.${id}.dialog.note('frozen', lambda: ${'(%s)' % frozen if ',' in frozen else frozen or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (noise == 'snr') and fading.companion.holds_variable(input_db):
    self.${id}.dialog.note('input_db', lambda: ${'(%s)' % input_db if ',' in input_db else input_db or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    self.${id}.dialog.apply(lambda: [\
    % if fading.companion.holds_variable(samp_rate):
    ${samp_rate}, \
    % endif
    % if (doppler_from == 'hertz') and fading.companion.holds_variable(doppler_hz):
    ${doppler_hz}, \
    % endif
    % if (doppler_from == 'speed') and fading.companion.holds_variable(speed_kmh):
    ${speed_kmh}, \
    % endif
    % if (doppler_from == 'speed') and fading.companion.holds_variable(carrier_hz):
    ${carrier_hz}, \
    % endif
    % if fading.companion.holds_variable(k_factor):
    ${k_factor}, \
    % endif
    % if fading.companion.holds_variable(los_doppler_ratio):
    ${los_doppler_ratio}, \
    % endif
    % if (noise == 'True') and fading.companion.holds_variable(noise_db):
    ${noise_db}, \
    % endif
    % if (noise == 'snr') and fading.companion.holds_variable(snr_db):
    ${snr_db}, \
    % endif
    % if fading.companion.holds_variable(seed):
    ${'(%s)' % seed if ',' in seed else seed or None}, \
    % endif
    % if fading.companion.holds_variable(bypassed):
    ${'(%s)' % bypassed if ',' in bypassed else bypassed or None}, \
    % endif
    % if (model == 'fitted') and fading.companion.holds_variable(fitted_order):
    ${fitted_order}, \
    % endif
    % if (model in ('arma', 'all_pole')) and fading.companion.holds_variable(order):
    ${order}, \
    % endif
    % if (model in ('arma', 'all_pole')) and fading.companion.holds_variable(peak_db):
    ${peak_db}, \
    % endif
    % if (model == 'yule_walker') and fading.companion.holds_variable(ar_order):
    ${ar_order}, \
    % endif
    % if (model == 'yule_walker') and fading.companion.holds_variable(bias):
    ${bias}, \
    % endif
    % if (model == 'sinusoids') and fading.companion.holds_variable(sinusoids):
    ${sinusoids}, \
    % endif
    % if (model == 'idft') and fading.companion.holds_variable(idft_length):
    ${idft_length}, \
    % endif
    % if (model == 'nakagami') and fading.companion.holds_variable(m):
    ${m}, \
    % endif
    % if (model == 'custom') and fading.companion.holds_variable(b):
    ${'(%s)' % b if ',' in b else b or None}, \
    % endif
    % if (model == 'custom') and fading.companion.holds_variable(a):
    ${'(%s)' % a if ',' in a else a or None}, \
    % endif
    % if (model == 'custom') and fading.companion.holds_variable(design_doppler):
    ${design_doppler}, \
    % endif
    % if fading.companion.holds_variable(frequency_offset_hz):
    ${frequency_offset_hz}, \
    % endif
    % if fading.companion.holds_variable(gain_db):
    ${gain_db}, \
    % endif
    % if fading.companion.holds_variable(backoff_db):
    ${backoff_db}, \
    % endif
    % if (noise == 'snr') and fading.companion.holds_variable(snr_bandwidth_hz):
    ${'(%s)' % snr_bandwidth_hz if ',' in snr_bandwidth_hz else snr_bandwidth_hz or None}, \
    % endif
    % if fading.companion.holds_variable(shadowing_db):
    ${shadowing_db}, \
    % endif
    % if fading.companion.holds_variable(shadowing_s):
    ${shadowing_s}, \
    % endif
    % if fading.companion.holds_variable(block_length):
    ${'(%s)' % block_length if ',' in block_length else block_length or None}, \
    % endif
    % if fading.companion.holds_variable(random_los_phase):
    ${'(%s)' % random_los_phase if ',' in random_los_phase else random_los_phase or None}, \
    % endif
    % if fading.companion.holds_variable(frozen):
    ${'(%s)' % frozen if ',' in frozen else frozen or None}, \
    % endif
    % if (noise == 'snr') and fading.companion.holds_variable(input_db):
    ${'(%s)' % input_db if ',' in input_db else input_db or None}, \
    % endif
    ])
documentation: |-
  Multiplies a signal by a Rayleigh or Rician gain with unit mean power.

  Input: the signal. Outputs: the faded signal and, if wanted, the gain.

  Message input cmd: a dict or a pair keyed by argument name, such as doppler_hz, speed_kmh, k_factor, noise_db, gain_db, frozen or reset, with ramp_s and at_sample if wanted. On an input, a tag fading_cmd does the same at its sample.

  Sample Rate (Hz): Samples a second.

  Doppler (Hz): The maximum Doppler shift. 0 gives a constant random gain. Left out, it is the profile's own.

  Speed (km/h): With carrier_hz, in place of doppler_hz.

  Carrier (Hz): The carrier frequency, which turns a speed into a Doppler.

  K Factor (linear): The Rician K of the first path: line-of-sight power over scattered power. 0 is Rayleigh fading, and infinity does not fade.

  LOS Shift / Doppler: The frequency shift of the first path's line of sight, as a share of the maximum Doppler: the cosine of its angle of arrival. Usually 0.7.

  Noise Power (dB): The noise power at each output, against a unit-power signal. None is no noise.

  SNR (dB): In place of noise_db: the mean signal power at one output, all inputs together and before gain_db, over the noise within snr_bandwidth_hz.

  Seed: Blocks with the same seed fade alike, so give independent channels different ones. Any integer repeats exactly; None draws a new one each run.

  Bypass: Passes each input to the output of the same number, with the same latency and back-off. The fading keeps running meanwhile.

  Model: Fitted ARMA is the most accurate. Nakagami-m has another envelope than Rayleigh's. The others are those of Arsal and Ozen's paper. In a profile, the model makes the paths that have Jakes' spectrum.

  Doppler Spectrum: For a Gaussian spectrum the Doppler is the spread, two sigma.

  Fitted Order: 12 is stored for every spectrum; other orders may take seconds to fit.

  Nakagami m: From 0.5. 1 is Rayleigh fading, and more fades less. It takes no K and no correlation.

  Denominator a: As for scipy.signal.lfilter. The filter is scaled to unit power.

  Frequency Offset (Hz): Shifts the signal, as a mistuned receiver does.

  Gain (dB): Scales the signal and leaves the noise, as path loss does.

  Back-off (dB): Lowers signal and noise alike. Fading peaks need about 10 dB of headroom before a DAC.

  SNR Bandwidth (Hz): The band in which snr_db counts the noise. None is the whole band: samp_rate, or half of it for audio.

  Shadowing (dB): The standard deviation of log-normal shadowing, common to all paths. Its mean is 0 dB.

  Shadowing Time (s): The time in which the correlation of the shadowing falls to 1/e.

  Block Length (samples): Block fading, in place of a Doppler: one independent draw holds for so many input samples, or until the next packet. None fades smoothly.

  Random LOS Phase: Each line of sight takes its phase from the seed, anew in each block and trial. Otherwise it starts at its path's own phase, usually 0.

  Freeze: Stops the fading at its current gains.

  Schedule: Timed changes, such as [{'at_s': 1, 'gain_db': -20, 'ramp_s': 0.1}].

  Schedule File: Such changes in a YAML or JSON file. It is read when the program starts.

  Input Level (dB): The mean power of an input while it is sending, for snr_db. None measures it once, and keeps that value.

  Follow rx_rate, rx_freq: Takes the sample rate and the carrier from the tags of a UHD or Soapy source.

  Length Tag Key: With block_length, the tag that marks the start of a packet and so of a block.
file_format: 1
