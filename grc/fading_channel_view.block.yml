# Written by grc/generate; change that, then run `./run format`.
id: fading_channel_view
label: Channel View
category: '[Fading]'
flags: [python, need_qt_gui]
parameters:
- id: channel
  label: Channel ID
  dtype: name
  default: fading_multipath_channel_0
  hide: none
- id: inner
  label: ID in Hier Block
  dtype: string
  default: ''
  hide: ${ ('none' if inner else 'part') }
- id: title
  label: Title
  dtype: string
  default: '""'
  hide: ${ ('none' if title else 'part') }
- id: controls
  label: Controls
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'True'
  hide: none
- id: tx
  label: Transmit Antenna
  dtype: int
  default: '0'
  hide: ${ ('none' if tx != 0 else 'part') }
- id: rx
  label: Receive Antenna
  dtype: int
  default: '0'
  hide: ${ ('none' if rx != 0 else 'part') }
- id: span_s
  label: Time Span (s)
  dtype: raw
  default: None
  hide: ${ ('none' if span_s is not None else 'part') }
- id: bandwidth_hz
  label: Bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ ('none' if bandwidth_hz is not None else 'part') }
- id: update_s
  label: Update Period (s)
  dtype: real
  default: '0.1'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  default: ''
  hide: part
inputs: []
outputs: []
asserts:
- '${ ''Time Span (s): must be above 0, or None'' and (span_s is None or 1e-9 <= span_s <= 1e+09) }'
- '${ ''Bandwidth (Hz): must be above 0, or None'' and (bandwidth_hz is None or 1e-9 <= bandwidth_hz <=
  1e+15) }'
- '${ ''Update Period (s): must be from 0.01 to 60'' and (0.01 <= update_s <= 60) }'
- ${ fading.companion.check_view() }
templates:
  imports: |-
    from PyQt5 import Qt
    from gnuradio import fading
  make: |-
    fading.channel_view(
        fading.companion.channel_in(self.${channel}, ${inner}),
        ${title},
        controls=${controls},
        tx=${tx},
        rx=${rx},
        span_s=${span_s},
        bandwidth_hz=${bandwidth_hz},
        update_s=${update_s},
    )
    ${gui_hint() % ('self.' + id)}
  callbacks:
  - 'try_configure(**{''tx'': ${tx}})'
  - 'try_configure(**{''rx'': ${rx}})'
  - 'try_configure(**{''span_s'': ${span_s}})'
  - 'try_configure(**{''bandwidth_hz'': ${bandwidth_hz}})'
documentation: |-
  Shows a fading channel while your signal flows through it: impulse response, frequency response and waterfall, level, and Doppler spectrum against theory.

  It has no ports, and changes no sample: give it the channel's ID.

  Channel ID: The ID of any fading channel or Fading Source, as its block shows it; or of a hier block that holds one.

  ID in Hier Block: The channel's ID inside that hier block, if it holds several. For one in a further hier block, join the IDs with a dot.

  Controls: For profile, speed or Doppler, SNR, gain, freeze and bypass.

  Transmit Antenna: The transmit antenna of the pair that is shown first, counted from 0.

  Receive Antenna: The receive antenna of the pair that is shown first, counted from 0.

  Time Span (s): Of the level and the waterfall. None suits it to the Doppler.

  Bandwidth (Hz): Of the frequency response. None is the whole band, or as much of its middle as can be resolved.
file_format: 1
