# Written by grc/generate; change that, then run `./run format`.
id: fading_doppler_spectrum
label: Fading Doppler Spectrum
category: '[Fading]'
flags: [python]
parameters:
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
  hide: none
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '70'
  hide: none
- id: bins
  label: Bins
  dtype: int
  default: '256'
  hide: none
- id: k_factor
  label: Expected K (linear)
  category: Theory
  dtype: real
  default: '0'
  hide: ${ ('none' if k_factor != 0 else 'part') }
- id: los_doppler_ratio
  label: LOS Shift / Doppler
  category: Theory
  dtype: real
  default: '0.7'
  hide: ${ 'part' if k_factor != 0 else 'all' }
- id: spectrum
  label: Expected Spectrum
  category: Theory
  dtype: enum
  options: [jakes, flat, gaussian, gaus1, gaus2, rounded, bell, jakes_upper, jakes_lower]
  option_labels: [Jakes, Flat, Gaussian, GAUS1, GAUS2, Rounded, Bell, Jakes Upper, Jakes Lower]
  default: jakes
  hide: part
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
  hide: ${ 'none' if averaging == 'forgetting' else 'all' }
- id: update_s
  label: Update Every (s)
  dtype: real
  default: '0.25'
  hide: part
inputs:
- label: in
  domain: stream
  dtype: complex
outputs:
- label: measured
  domain: stream
  dtype: float
  vlen: ${ bins }
  optional: true
- label: theory
  domain: stream
  dtype: float
  vlen: ${ bins }
  optional: true
- id: report
  domain: message
  optional: true
asserts:
- '${ ''Sample Rate (Hz): must be above 0'' and (0 < samp_rate <= 1e15) }'
- '${ ''Doppler (Hz): must be from 0 to half the sample rate'' and (0 <= doppler_hz <= samp_rate / 2)
  }'
- '${ ''Bins: must be from 16 to 4096'' and (16 <= bins <= 4096) }'
- '${ ''Expected K (linear): must be from 0 to 10000'' and (0 <= k_factor <= 10000) }'
- '${ ''LOS Shift / Doppler: must be from -1 to 1'' and (-1 <= los_doppler_ratio <= 1 if k_factor != 0
  else True) }'
- '${ ''Memory (s): must be above 0'' and (1e-12 <= memory_s <= 1e12 if averaging == ''forgetting'' else
  True) }'
- '${ ''Update Every (s): must be above 0'' and (1e-12 <= update_s <= 1e12) }'
templates:
  imports: from gnuradio import fading
  make: |-
    fading.doppler_spectrum(
        samp_rate=${samp_rate},
        doppler_hz=${doppler_hz},
        bins=${bins},
        theory=fading.Theory(${k_factor}, ${los_doppler_ratio}, '${spectrum}'),
        memory_s=${memory_s if averaging == 'forgetting' else None},
        update_s=${update_s},
    )
  callbacks:
  - 'try_configure(**{''samp_rate'': ${samp_rate}, ''doppler_hz'': ${doppler_hz}, ''memory_s'': ${memory_s
    if averaging == ''forgetting'' else None}, ''update_s'': ${update_s}})'
documentation: |-
  A gain's Doppler power spectrum, for a QT GUI Vector Sink.

  Input: a fading gain, such as a Fading Source or a channel's gain output.

  Outputs: the spectrum and its theory in dB, from about -4 to 4 Dopplers. Connect them from the top down. They stay silent until there is enough data.

  Message output report: a dict of the figures, with the state and the Doppler periods seen.

  Doppler (Hz): The Doppler expected. A change starts the estimate anew.

  Memory (s): The time constant. It must span some hundreds of Doppler periods.

  Update Every (s): In the stream's time.
file_format: 1
