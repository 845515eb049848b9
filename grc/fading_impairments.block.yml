# Written by grc/generate; change that, then run `./run format`.
id: fading_impairments
label: |-
  Radio Impairments
  clock offset, phase noise, impulses
category: '[Fading]'
flags: [python]
parameters:
- id: type
  label: Type
  dtype: enum
  options: [complex, float]
  option_labels: [I and Q, Audio]
  default: complex
  hide: part
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
  hide: none
- id: clock_offset_ppm
  label: Clock Offset (ppm)
  dtype: real
  default: '0'
  hide: none
- id: carrier_hz
  label: ${ fading.companion.unit_label(globals(), 'carrier_hz', 'Carrier', 'Hz') }
  dtype: raw
  default: None
  hide: ${ ('none' if carrier_hz else 'part') }
- id: phase_noise
  label: Phase Noise (Hz, dBc/Hz)
  dtype: raw
  default: None
  hide: ${ ('none' if phase_noise else 'part') }
- id: impulses_per_s
  label: Impulse Rate (1/s)
  dtype: real
  default: '0'
  hide: ${ ('none' if impulses_per_s else 'part') }
- id: impulse_s
  label: Impulse Length (s)
  dtype: raw
  default: None
  hide: ${ ('none' if impulses_per_s else 'part') }
- id: impulse_db
  label: Impulse Power (dB)
  dtype: real
  default: '0'
  hide: ${ ('none' if impulses_per_s else 'part') }
- id: seed
  label: ${ 'Seed' if phase_noise is None and not impulses_per_s else fading.companion.seed_label() }
  dtype: raw
  default: '0'
  hide: part
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
  hide: ${ ('none' if antennas != 1 else 'part') }
- id: bandwidth_hz
  label: Bandwidth (Hz)
  category: Advanced
  dtype: raw
  default: None
  hide: ${ ('none' if bandwidth_hz else 'part') }
- id: bypassed
  label: Bypass
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ ('none' if bypassed == 'True' else 'part') }
inputs:
- label: in
  domain: stream
  dtype: ${type}
  multiplicity: ${antennas}
- id: cmd
  domain: message
  optional: true
outputs:
- label: out
  domain: stream
  dtype: ${type}
  multiplicity: ${antennas}
asserts:
- ${ fading.companion.fit_dialog() }
- ${ fading.companion.check_impairments(globals()) }
templates:
  imports: from gnuradio import fading
  make: |-
    fading.companion.build_impairments(
        ${samp_rate},
        {
            'clock_offset_ppm': ${'(%s)' % clock_offset_ppm if ',' in clock_offset_ppm else clock_offset_ppm or None},
            'carrier_hz': ${'(%s)' % carrier_hz if ',' in carrier_hz else carrier_hz or None},
            'phase_noise': ${'(%s)' % phase_noise if ',' in phase_noise else phase_noise or None},
            'impulses_per_s': ${'(%s)' % impulses_per_s if ',' in impulses_per_s else impulses_per_s or None},
            'impulse_s': ${'(%s)' % impulse_s if ',' in impulse_s else impulse_s or None},
            'impulse_db': ${'(%s)' % impulse_db if ',' in impulse_db else impulse_db or None},
            'seed': ${'(%s)' % seed if ',' in seed else seed or None},
            'bandwidth_hz': ${'(%s)' % bandwidth_hz if ',' in bandwidth_hz else bandwidth_hz or None},
            'antennas': ${'(%s)' % antennas if ',' in antennas else antennas or None},
        },
        bypassed=${bypassed},
        audio=${type == 'float'},
    )
  callbacks:
  - 'try_configure(**{''clock_offset_ppm'': ${''(%s)'' % clock_offset_ppm if '','' in clock_offset_ppm
    else clock_offset_ppm or None}})'
  - 'try_configure(**{''carrier_hz'': ${''(%s)'' % carrier_hz if '','' in carrier_hz else carrier_hz or
    None}})'
  - 'try_configure(**{''impulses_per_s'': ${''(%s)'' % impulses_per_s if '','' in impulses_per_s else
    impulses_per_s or None}})'
  - 'try_configure(**{''impulse_s'': ${''(%s)'' % impulse_s if '','' in impulse_s else impulse_s or None}})'
  - 'try_configure(**{''impulse_db'': ${''(%s)'' % impulse_db if '','' in impulse_db else impulse_db or
    None}})'
  - 'try_configure(**{''samp_rate'': ${''(%s)'' % samp_rate if '','' in samp_rate else samp_rate or None}})'
documentation: |-
  A receiver's own faults. Put it after the channel. With a clock offset the signal is resampled, so the number of samples changes; tags move with their samples.

  Inputs and outputs: one for each antenna.

  Message input cmd: a dict or a pair keyed by clock_offset_ppm, carrier_hz, impulses_per_s, impulse_s, impulse_db; the clock also takes ramp_s and at_sample.

  Sample Rate (Hz): Samples a second.

  Clock Offset (ppm): How fast the receiver's clock runs, up to 1000 either way. A fast clock gives more samples.

  Carrier (Hz): If given, the same crystal shifts the signal: down by the clock offset times the carrier.

  Phase Noise (Hz, dBc/Hz): Points of a data sheet: pairs of an offset in Hz and a single-sideband level in dBc/Hz. The level is straight over log frequency between them, and flat beyond them. For example [(1e3, -80), (1e5, -95), (1e6, -130)].

  Impulse Rate (1/s): The mean rate of bursts of noise, which come at random times.

  Impulse Length (s): The length of each; one sample by default.

  Impulse Power (dB): The noise power while one lasts, against a unit-power signal.

  Seed: Any integer repeats the noises; None draws one.

  Antennas: They share one clock and one oscillator.

  Bandwidth (Hz): In which resampling is exact to -50 dB. None is 0.8 of the sample rate.

  Bypass: Passes each input on unchanged, and ignores variables and messages.
file_format: 1
