# Written by grc/generate; change that, then run `./run format`.
id: fading_flat_channel
label: Flat Fading Channel
category: '[Fading]'
flags: [python]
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
  hide: ${ ('none' if doppler_from == 'profile' else 'part') }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '70'
  hide: ${ 'none' if doppler_from == 'hertz' else 'all' }
- id: speed_kmh
  label: Speed (km/h)
  dtype: real
  default: '30'
  hide: ${ 'none' if doppler_from == 'speed' else 'all' }
- id: carrier_hz
  label: Carrier (Hz)
  dtype: real
  default: 2.4e9
  hide: ${ 'none' if doppler_from == 'speed' else 'all' }
- id: k_factor
  label: K Factor (linear)
  dtype: real
  default: '0'
  hide: ${ ('none' if k_factor != 0 else 'part') }
- id: los_doppler_ratio
  label: LOS Shift / Doppler
  dtype: real
  default: '0.7'
  hide: ${ 'part' if k_factor != 0 else 'all' }
- id: model
  label: Model
  category: Model
  dtype: enum
  options: [fitted, arma, all_pole, yule_walker, sinusoids, idft, custom]
  option_labels: [Fitted ARMA, Paper's ARMA, Paper's AR, Yule-Walker AR, Sum of sinusoids, IDFT, Own coefficients]
  default: fitted
  hide: ${ ('none' if model != 'fitted' else 'part') }
- id: spectrum
  label: Doppler Spectrum
  category: Model
  dtype: enum
  options: [jakes, flat, gaussian, gaus1, gaus2, rounded, bell, jakes_upper, jakes_lower]
  option_labels: [Jakes, Flat, Gaussian, GAUS1, GAUS2, Rounded, Bell, Jakes Upper, Jakes Lower]
  default: jakes
  hide: ${ ('none' if spectrum != 'jakes' else 'part') if model == 'fitted' else 'all' }
- id: fitted_order
  label: Fitted Order
  category: Model
  dtype: int
  default: '12'
  hide: ${ 'part' if model == 'fitted' else 'all' }
- id: order
  label: Order
  category: Model
  dtype: int
  default: '3'
  hide: ${ 'none' if model in ('arma', 'all_pole') else 'all' }
- id: peak_db
  label: Peak (dB)
  category: Model
  dtype: real
  default: '10'
  hide: ${ 'none' if model in ('arma', 'all_pole') else 'all' }
- id: ar_order
  label: AR Order
  category: Model
  dtype: int
  default: '20'
  hide: ${ 'none' if model == 'yule_walker' else 'all' }
- id: bias
  label: Bias at Lag 0
  category: Model
  dtype: real
  default: 1e-09
  hide: ${ 'part' if model == 'yule_walker' else 'all' }
- id: sinusoids
  label: Sinusoids
  category: Model
  dtype: int
  default: '16'
  hide: ${ 'none' if model == 'sinusoids' else 'all' }
- id: idft_length
  label: IDFT Length (samples)
  category: Model
  dtype: int
  default: 2**20
  hide: ${ 'part' if model == 'idft' else 'all' }
- id: b
  label: Numerator b
  category: Model
  dtype: complex_vector
  default: '[1, 2, 1]'
  hide: ${ 'part' if model == 'custom' else 'all' }
- id: a
  label: Denominator a
  category: Model
  dtype: complex_vector
  default: '[1, -1.8, 0.9]'
  hide: ${ 'part' if model == 'custom' else 'all' }
- id: design_doppler
  label: Design Doppler / Rate
  category: Model
  dtype: real
  default: '0.05'
  hide: ${ 'part' if model == 'custom' else 'all' }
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
  hide: ${ 'none' if noise == 'True' else 'all' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '20'
  hide: ${ 'none' if noise == 'snr' else 'all' }
- id: snr_bandwidth_hz
  label: SNR Bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if noise == 'snr' else 'all' }
- id: input_db
  label: Input Level (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if noise == 'snr' else 'all' }
- id: shadowing_db
  label: Shadowing (dB)
  category: Shadowing and Blocks
  dtype: real
  default: '0'
  hide: ${ ('none' if shadowing_db != 0 else 'part') }
- id: shadowing_s
  label: Shadowing Time (s)
  category: Shadowing and Blocks
  dtype: real
  default: '1'
  hide: ${ 'part' if shadowing_db != 0 else 'all' }
- id: block_length
  label: Block Length (samples)
  category: Shadowing and Blocks
  dtype: raw
  default: None
  hide: ${ ('none' if block_length is not None else 'part') }
- id: frequency_offset_hz
  label: Frequency Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ ('none' if frequency_offset_hz != 0 else 'part') }
- id: seed
  label: Seed
  dtype: raw
  default: '0'
  hide: part
- id: gain_db
  label: Gain (dB)
  category: Hardware
  dtype: real
  default: '0'
  hide: ${ ('none' if gain_db != 0 else 'part') }
- id: backoff_db
  label: Back-off (dB)
  category: Hardware
  dtype: real
  default: '0'
  hide: ${ ('none' if backoff_db != 0 else 'part') }
- id: frozen
  label: Freeze
  category: Hardware
  dtype: bool
  default: 'False'
  hide: part
- id: schedule
  label: Schedule
  category: Hardware
  dtype: raw
  default: '[]'
  hide: part
- id: follow_rx_tags
  label: Follow rx_rate, rx_freq
  category: Hardware
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: part
- id: length_tag_key
  label: Length Tag Key
  category: Shadowing and Blocks
  dtype: string
  default: packet_len
  hide: ${ 'part' if block_length is not None else 'all' }
- id: gain_output
  label: Gain Output
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: part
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
- '${ ''Sample Rate (Hz): must be above 0'' and (0 < samp_rate <= 1e15) }'
- '${ ''Doppler (Hz): must be from 0 to half the sample rate'' and (0 * samp_rate <= doppler_hz <= 0.5
  * samp_rate if doppler_from == ''hertz'' else True) }'
- '${ ''Speed (km/h): must give a Doppler from 0 to half the sample rate'' and (0 <= speed_kmh * carrier_hz
  / 1079252848.8 <= samp_rate / 2 if doppler_from == ''speed'' else True) }'
- '${ ''Carrier (Hz): must be from 1 to 1e+15'' and (1 <= carrier_hz <= 1e+15 if doppler_from == ''speed''
  else True) }'
- '${ ''K Factor (linear): must be from 0 to inf'' and (0 <= k_factor <= float(''inf'')) }'
- '${ ''LOS Shift / Doppler: must be from -1 to 1'' and (-1 <= los_doppler_ratio <= 1 if k_factor != 0
  else True) }'
- '${ ''Fitted Order: must be from 2 to 20'' and (2 <= fitted_order <= 20 if model == ''fitted'' else
  True) }'
- '${ ''Order: must be from 2 to 8'' and (2 <= order <= 8 if model in (''arma'', ''all_pole'') else True)
  }'
- '${ ''Peak (dB): must be from 0 to 40'' and (0 <= peak_db <= 40 if model in (''arma'', ''all_pole'')
  else True) }'
- '${ ''AR Order: must be from 1 to 256'' and (1 <= ar_order <= 256 if model == ''yule_walker'' else True)
  }'
- '${ ''Bias at Lag 0: must be from 1e-12 to 1'' and (1e-12 <= bias <= 1 if model == ''yule_walker'' else
  True) }'
- '${ ''Sinusoids: must be from 1 to 4096'' and (1 <= sinusoids <= 4096 if model == ''sinusoids'' else
  True) }'
- '${ ''IDFT Length (samples): must be from 64 to 2^24'' and (64 <= idft_length <= 2**24 if model == ''idft''
  else True) }'
- '${ ''Denominator a: the filter must be stable and not zero'' and (fading.CustomArma(b, a) if model
  == ''custom'' else True) }'
- '${ ''Design Doppler / Rate: must be from 0.0001 to 0.4'' and (0.0001 <= design_doppler <= 0.4 if model
  == ''custom'' else True) }'
- '${ ''Noise Power (dB): must be from -300 to 100'' and (-300 <= noise_db <= 100 if noise == ''True''
  else True) }'
- '${ ''SNR (dB): must be from -100 to 300'' and (-100 <= snr_db <= 300 if noise == ''snr'' else True)
  }'
- '${ ''SNR Bandwidth (Hz): must be from 1e-09 to 1e+15, or None'' and (snr_bandwidth_hz is None or 1e-09
  <= snr_bandwidth_hz <= 1e+15 if noise == ''snr'' else True) }'
- '${ ''Input Level (dB): must be from -300 to 200, or None'' and (input_db is None or -300 <= input_db
  <= 200 if noise == ''snr'' else True) }'
- '${ ''Shadowing (dB): must be from 0 to 30'' and (0 <= shadowing_db <= 30) }'
- '${ ''Shadowing Time (s): must be from 1e-12 to 1e+12'' and (1e-12 <= shadowing_s <= 1e+12 if shadowing_db
  != 0 else True) }'
- '${ ''Block Length (samples): must be from 1 to inf, or None'' and (block_length is None or 1 <= block_length
  <= float(''inf'')) }'
- '${ ''Frequency Offset (Hz): must be from minus half to half the sample rate'' and (-0.5 * samp_rate
  <= frequency_offset_hz <= 0.5 * samp_rate) }'
- '${ ''Seed: must be an integer or None'' and (seed is None or type(seed) is int) }'
- '${ ''Gain (dB): must be from -300 to 100'' and (-300 <= gain_db <= 100) }'
- '${ ''Back-off (dB): must be from 0 to 100'' and (0 <= backoff_db <= 100) }'
- '${ ''Schedule: must be a list of dicts'' and (all(isinstance(each, dict) for each in schedule)) }'
templates:
  imports: from gnuradio import fading
  make: |-
    fading.flat_channel(
        samp_rate=${samp_rate},
    % if doppler_from == 'hertz':
        doppler_hz=${doppler_hz},
    % else:
        doppler_hz=None,
    % endif
    % if doppler_from == 'speed':
        speed_kmh=${speed_kmh},
        carrier_hz=${carrier_hz},
    % endif
        k_factor=${k_factor},
        los_doppler_ratio=${los_doppler_ratio},
    % if model == 'fitted':
        model=fading.FittedArma(${fitted_order}, '${spectrum}'),
    % elif model == 'arma':
        model=fading.Arma(${order}, ${peak_db}),
    % elif model == 'all_pole':
        model=fading.AllPole(${order}, ${peak_db}),
    % elif model == 'yule_walker':
        model=fading.YuleWalker(${ar_order}, ${bias}),
    % elif model == 'sinusoids':
        model=fading.SumOfSinusoids(${sinusoids}),
    % elif model == 'idft':
        model=fading.Idft(${idft_length}),
    % elif model == 'custom':
        model=fading.CustomArma(${b}, ${a}, ${design_doppler}),
    % endif
        noise_db=${noise_db if noise == 'True' else None},
        snr_db=${snr_db if noise == 'snr' else None},
        snr_bandwidth_hz=${snr_bandwidth_hz},
        input_db=${input_db},
        shadowing_db=${shadowing_db},
        shadowing_s=(${shadowing_s}) if (${shadowing_db}) else None,
        block_length=${block_length},
        frequency_offset_hz=${frequency_offset_hz},
        seed=${seed},
        gain_db=${gain_db},
        backoff_db=${backoff_db},
        follow_rx_tags=${follow_rx_tags},
        length_tag_key=${length_tag_key},
    )
    % if frozen != 'False':
    self.${id}.configure(frozen=bool(${frozen}))
    % endif
    % if schedule != '[]':
    self.${id}.schedule(${schedule})
    % endif
  callbacks:
  - |-
    % if doppler_from == 'hertz':
    try_configure(**{'samp_rate': ${samp_rate}, 'doppler_hz': ${doppler_hz}})\
    % elif doppler_from == 'speed':
    try_configure(**{'samp_rate': ${samp_rate}, 'speed_kmh': ${speed_kmh}, 'carrier_hz': ${carrier_hz}})\
    % else:
    try_configure(**{'samp_rate': ${samp_rate}})\
    % endif
  - 'try_configure(**{''k_factor'': ${k_factor}})'
  - 'try_configure(**{''los_doppler_ratio'': ${los_doppler_ratio}})'
  - 'try_configure(**{''noise_db'': ${noise_db if noise == ''True'' else None}, ''snr_db'': ${snr_db if
    noise == ''snr'' else None}})'
  - 'try_configure(**{''snr_bandwidth_hz'': ${snr_bandwidth_hz}})'
  - 'try_configure(**{''input_db'': ${input_db}})'
  - 'try_configure(**{''shadowing_db'': ${shadowing_db}, ''shadowing_s'': (${shadowing_s}) if (${shadowing_db})
    else None})'
  - 'try_configure(**{''block_length'': ${block_length}})'
  - 'try_configure(**{''frequency_offset_hz'': ${frequency_offset_hz}})'
  - 'try_configure(**{''seed'': ${seed}})'
  - 'try_configure(**{''gain_db'': ${gain_db}})'
  - 'try_configure(**{''backoff_db'': ${backoff_db}})'
  - 'try_configure(**{''frozen'': bool(${frozen})})'
documentation: |-
  Multiplies a signal by a Rayleigh or Rician gain with unit mean power.

  Input: the signal. Outputs: the faded signal and, if wanted, the gain.

  Message input cmd: a dict or a pair keyed by argument name, such as doppler_hz, speed_kmh, k_factor, noise_db, gain_db, frozen or reset, with ramp_s and at_sample if wanted. On an input, a tag fading_cmd does the same at its sample.

  Doppler (Hz): The maximum Doppler shift. 0 holds one random gain. Left out, it is the profile's own.

  Speed (km/h): With carrier_hz, in place of doppler_hz.

  Carrier (Hz): The carrier frequency, which turns a speed into a Doppler.

  K Factor (linear): The Rician K of the first path: line-of-sight power over scattered power. 0 is Rayleigh fading, and infinity does not fade.

  LOS Shift / Doppler: The frequency shift of the first path's line of sight, as a share of the maximum Doppler: the cosine of its angle of arrival. Usually 0.7.

  Model: Fitted ARMA is the most accurate. The others are those of Arsal and Ozen's paper. In a profile, the model makes the paths that have Jakes' spectrum.

  Doppler Spectrum: For a Gaussian spectrum the Doppler is the spread, two sigma.

  Fitted Order: 12 is stored for every spectrum; other orders may take seconds to fit.

  Denominator a: As for scipy.signal.lfilter. The filter is scaled to unit power.

  Noise Power (dB): The noise power at each output, against a unit-power signal. None is no noise.

  SNR (dB): In place of noise_db: the mean signal power at one output, all inputs together and before gain_db, over the noise within snr_bandwidth_hz.

  SNR Bandwidth (Hz): The band in which snr_db counts the noise. None is the whole band: samp_rate, or half of it for audio.

  Input Level (dB): The mean power of an input while it is sending, for snr_db. None measures it, then holds.

  Shadowing (dB): The standard deviation of log-normal shadowing, common to all paths. Its mean is 0 dB.

  Shadowing Time (s): The time in which the correlation of the shadowing falls to 1/e.

  Block Length (samples): Block fading, in place of a Doppler: one independent draw holds for so many input samples, or until the next packet. None fades smoothly.

  Frequency Offset (Hz): Shifts the signal, as a mistuned receiver does.

  Seed: Any integer repeats exactly; None draws a new one each run.

  Gain (dB): Scales the signal and leaves the noise, as path loss does.

  Back-off (dB): Lowers signal and noise alike. Fading peaks need about 10 dB of room before a DAC.

  Freeze: Holds the fading where it is.

  Schedule: Timed changes, such as [{'at_s': 1, 'gain_db': -20, 'ramp_s': 0.1}].

  Follow rx_rate, rx_freq: Takes the sample rate and the carrier from the tags of a UHD or Soapy source.

  Length Tag Key: With block_length, the tag that marks the start of a packet and so of a block.
file_format: 1
