# Written by grc/generate; change that, then run `./run format`.
id: fading_multipath_channel
label: Multipath Fading Channel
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
  options: [hertz, speed, profile]
  option_labels: [Doppler, Speed and carrier, Profile]
  default: hertz
  hide: ${ ('none' if doppler_from == 'profile' else 'part') if profile.doppler != 'fixed' else 'all'
    }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '70'
  hide: ${ 'none' if doppler_from == 'hertz' and profile.doppler != 'fixed' else 'all' }
- id: speed_kmh
  label: Speed (km/h)
  dtype: real
  default: '30'
  hide: ${ 'none' if doppler_from == 'speed' and profile.doppler != 'fixed' else 'all' }
- id: carrier_hz
  label: Carrier (Hz)
  dtype: real
  default: 2.4e9
  hide: ${ 'none' if doppler_from == 'speed' and profile.doppler != 'fixed' else 'all' }
- id: profile
  label: Profile
  dtype: enum
  options: [flat, static, EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200, ETU300, TDL-A, TDL-B, TDL-C,
    TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35, TDLA30-75, TDLA30-180, TDLA30-195,
    TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400, TDLC300, TDLC300-100, TDLC300-600,
    TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200, TDLC60, TDLC60-300, TDLA10, TDLA10-650,
    TDLD10, TDLD10-200, NTN-TDLA100, NTN-TDLA100-200, NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A,
    NTN-TDL-B, NTN-TDL-C, NTN-TDL-D, HST, HST-750, HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a,
    HST3-LTE500a, HST1-LTE500b, HST3-LTE500b, HST1-NR350-15kHz, HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz,
    HST1-NR500-15kHz, HST1-NR500-30kHz, HST3-NR500-15kHz, HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870,
    HST-SFN-1667, HST-DPS-870, HST-DPS-1667, moving-UMTS, moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz,
    moving-NR-X-30kHz, moving-NR-Y-15kHz, moving-NR-Y-30kHz, moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz,
    birth-death, UMTS_case1, UMTS_case2, UMTS_case3, UMTS_case4, UMTS_TU, UMTS_RA, UMTS_HT, GSM_RA6, GSM_RA4,
    GSM_HT12_1, GSM_HT12_2, GSM_HT6_1, GSM_HT6_2, GSM_TU12_1, GSM_TU12_2, GSM_TU6_1, GSM_TU6_2, GSM_EQ6,
    GSM_TI2, COST207_RA, COST207_RA6, COST207_TU, COST207_TU6alt, COST207_TU12, COST207_TU12alt, COST207_BU,
    COST207_BU6alt, COST207_BU12, COST207_BU12alt, COST207_HT, COST207_HT6alt, COST207_HT12, COST207_HT12alt,
    ITU_Pedestrian_A, ITU_Pedestrian_B, ITU_Vehicular_A, ITU_Vehicular_B, ITU_Indoor_A, ITU_Indoor_B,
    F1487_low_quiet, F1487_low_moderate, F1487_low_disturbed, F1487_mid_quiet, F1487_mid_moderate, F1487_mid_disturbed,
    F1487_mid_disturbed_nvis, F1487_high_quiet, F1487_high_moderate, F1487_high_disturbed, CCIR520_good,
    CCIR520_moderate, CCIR520_poor, CCIR520_flutter, MPG, MPM, MPP, MPD, MPF, TGn-A, TGn-B, TGn-C, TGn-D,
    TGn-E, TGn-F, V2V_rural_LOS, V2V_urban_approaching_LOS, V2V_urban_NLOS, V2V_highway_LOS, V2V_highway_NLOS,
    SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6, DVB-T_P1, DVB-T_F1, DRM-1, DRM-2, DRM-3, DRM-4, DRM-5, DRM-6,
    Brazil_A, Brazil_B, Brazil_C, Brazil_D, Brazil_E, paths, file, expression]
  option_labels: [flat, static, EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200, ETU300, TDL-A, TDL-B,
    TDL-C, TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35, TDLA30-75, TDLA30-180, TDLA30-195,
    TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400, TDLC300, TDLC300-100, TDLC300-600,
    TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200, TDLC60, TDLC60-300, TDLA10, TDLA10-650,
    TDLD10, TDLD10-200, NTN-TDLA100, NTN-TDLA100-200, NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A,
    NTN-TDL-B, NTN-TDL-C, NTN-TDL-D, HST, HST-750, HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a,
    HST3-LTE500a, HST1-LTE500b, HST3-LTE500b, HST1-NR350-15kHz, HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz,
    HST1-NR500-15kHz, HST1-NR500-30kHz, HST3-NR500-15kHz, HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870,
    HST-SFN-1667, HST-DPS-870, HST-DPS-1667, moving-UMTS, moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz,
    moving-NR-X-30kHz, moving-NR-Y-15kHz, moving-NR-Y-30kHz, moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz,
    birth-death, UMTS case1, UMTS case2, UMTS case3, UMTS case4, UMTS TU, UMTS RA, UMTS HT, GSM RA6, GSM
      RA4, GSM HT12 1, GSM HT12 2, GSM HT6 1, GSM HT6 2, GSM TU12 1, GSM TU12 2, GSM TU6 1, GSM TU6 2,
    GSM EQ6, GSM TI2, COST207 RA, COST207 RA6, COST207 TU, COST207 TU6alt, COST207 TU12, COST207 TU12alt,
    COST207 BU, COST207 BU6alt, COST207 BU12, COST207 BU12alt, COST207 HT, COST207 HT6alt, COST207 HT12,
    COST207 HT12alt, ITU Pedestrian A, ITU Pedestrian B, ITU Vehicular A, ITU Vehicular B, ITU Indoor
      A, ITU Indoor B, F1487 low quiet, F1487 low moderate, F1487 low disturbed, F1487 mid quiet, F1487
      mid moderate, F1487 mid disturbed, F1487 mid disturbed nvis, F1487 high quiet, F1487 high moderate,
    F1487 high disturbed, CCIR520 good, CCIR520 moderate, CCIR520 poor, CCIR520 flutter, MPG, MPM, MPP,
    MPD, MPF, TGn-A, TGn-B, TGn-C, TGn-D, TGn-E, TGn-F, V2V rural LOS, V2V urban approaching LOS, V2V
      urban NLOS, V2V highway LOS, V2V highway NLOS, SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6, DVB-T P1,
    DVB-T F1, DRM-1, DRM-2, DRM-3, DRM-4, DRM-5, DRM-6, Brazil A, Brazil B, Brazil C, Brazil D, Brazil
      E, Own paths, From a file, From an expression]
  option_attributes:
    doppler: [needed, fixed, needed, fixed, needed, fixed, fixed, needed, fixed, fixed, fixed, needed,
      needed, needed, needed, needed, needed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed,
      fixed, fixed, fixed, needed, fixed, needed, fixed, fixed, fixed, needed, fixed, fixed, fixed, fixed,
      needed, fixed, needed, fixed, needed, fixed, needed, fixed, needed, fixed, fixed, needed, needed,
      needed, needed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed,
      fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed,
      fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, needed, needed, needed, needed, needed,
      needed, needed, needed, needed, needed, needed, needed, needed, needed, needed, needed, needed,
      needed, needed, needed, needed, needed, needed, needed, needed, needed, needed, needed, needed,
      needed, needed, needed, needed, needed, needed, needed, needed, needed, needed, default, default,
      default, default, default, default, default, default, default, default, default, default, default,
      default, default, default, default, default, default, needed, needed, needed, needed, needed, needed,
      fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed,
      fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, fixed, needed, default, default]
  default: EVA
  hide: none
- id: delay_spread_s
  label: Delay Spread (s)
  dtype: real
  default: 100e-9
  hide: ${ 'none' if profile in ('TDL-A', 'TDL-B', 'TDL-C', 'TDL-D', 'TDL-E', 'NTN-TDL-A', 'NTN-TDL-B',
    'NTN-TDL-C', 'NTN-TDL-D') else 'all' }
- id: k_db
  label: K (dB)
  dtype: raw
  default: None
  hide: ${ ('none' if k_db is not None else 'part') if profile in ('TDL-D', 'TDL-E') else 'all' }
- id: delays_s
  label: Delays (s)
  dtype: real_vector
  default: '[0, 1e-6]'
  hide: ${ 'none' if profile == 'paths' else 'all' }
- id: powers_db
  label: Powers (dB)
  dtype: real_vector
  default: '[0, -3]'
  hide: ${ 'none' if profile == 'paths' else 'all' }
- id: profile_file
  label: Profile File
  dtype: file_open
  default: ''
  hide: ${ 'none' if profile == 'file' else 'all' }
- id: profile_expression
  label: Profile Expression
  dtype: raw
  default: '''ETU'''
  hide: ${ 'none' if profile == 'expression' else 'all' }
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
- id: max_delay_s
  label: Room for Delays (s)
  category: Hardware
  dtype: raw
  default: None
  hide: part
- id: move_tags
  label: Move Tags With Signal
  category: Hardware
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'True'
  hide: part
- id: gain_outputs
  label: Gain Outputs
  dtype: int
  default: '0'
  hide: part
- id: bandwidth_hz
  label: Bandwidth (Hz)
  category: Speed
  dtype: raw
  default: None
  hide: part
- id: max_latency_s
  label: Latency for Speed (s)
  category: Speed
  dtype: raw
  default: None
  hide: part
- id: threads
  label: Threads
  category: Speed
  dtype: int
  default: '1'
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
  multiplicity: ${gain_outputs}
  hide: ${ gain_outputs < 1 }
asserts:
- '${ ''Sample Rate (Hz): must be above 0'' and (0 < samp_rate <= 1e15) }'
- '${ ''Doppler From: this profile has no Doppler of its own, as EVA70 and the HF profiles have'' and
  (doppler_from != ''profile'' or profile.doppler != ''needed'' if profile.doppler != ''fixed'' else True)
  }'
- '${ ''Doppler (Hz): must be from 0 to half the sample rate'' and (0 * samp_rate <= doppler_hz <= 0.5
  * samp_rate if doppler_from == ''hertz'' and profile.doppler != ''fixed'' else True) }'
- '${ ''Speed (km/h): must give a Doppler from 0 to half the sample rate'' and (0 <= speed_kmh * carrier_hz
  / 1079252848.8 <= samp_rate / 2 if doppler_from == ''speed'' and profile.doppler != ''fixed'' else True)
  }'
- '${ ''Carrier (Hz): must be from 1 to 1e+15'' and (1 <= carrier_hz <= 1e+15 if doppler_from == ''speed''
  and profile.doppler != ''fixed'' else True) }'
- '${ ''Delay Spread (s): must be 0 or more, with delays under 2^22 samples'' and (0 <= delay_spread_s
  * 21 * samp_rate <= 2**22 if profile in (''TDL-A'', ''TDL-B'', ''TDL-C'', ''TDL-D'', ''TDL-E'', ''NTN-TDL-A'',
  ''NTN-TDL-B'', ''NTN-TDL-C'', ''NTN-TDL-D'') else True) }'
- '${ ''K (dB): must be None, or from -100 to 100'' and (k_db is None or -100 <= k_db <= 100 if profile
  in (''TDL-D'', ''TDL-E'') else True) }'
- '${ ''Delays (s): must be 1 to 256 delays, from 0 to 2^22 samples'' and (0 < len(delays_s) <= 256 and
  0 <= min(delays_s) <= max(delays_s) <= 2**22 / samp_rate if profile == ''paths'' else True) }'
- '${ ''Powers (dB): must be one for each delay, from -300 to 100'' and (len(powers_db) == len(delays_s)
  and -300 <= min(powers_db) <= max(powers_db) <= 100 if profile == ''paths'' else True) }'
- '${ ''Profile File: must load; run gr_fading profiles on it to see why not'' and (fading.Profile.load(profile_file)
  if profile == ''file'' else True) }'
- '${ ''Profile Expression: must be a fading.Profile or the name of one'' and (isinstance(profile_expression,
  fading.Profile) or fading.profile(profile_expression) if profile == ''expression'' else True) }'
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
- '${ ''Room for Delays (s): must be None, or from 0 to 2^22 samples'' and (max_delay_s is None or 0 <=
  max_delay_s * samp_rate <= 2**22) }'
- '${ ''Gain Outputs: must be from 0 to 256'' and (0 <= gain_outputs <= 256) }'
- '${ ''Bandwidth (Hz): must be None, or from 0 to 0.98 of the sample rate'' and (bandwidth_hz is None
  or 0 <= bandwidth_hz <= 0.98 * samp_rate) }'
- '${ ''Latency for Speed (s): must be from 0 to 1e+09, or None'' and (max_latency_s is None or 0 <= max_latency_s
  <= 1000000000) }'
- '${ ''Threads: must be from 1 to 64'' and (1 <= threads <= 64) }'
templates:
  imports: from gnuradio import fading
  make: |-
    fading.multipath_channel(
        samp_rate=${samp_rate},
    % if doppler_from == 'hertz' and profile.doppler != 'fixed':
        doppler_hz=${doppler_hz},
    % else:
        doppler_hz=None,
    % endif
    % if doppler_from == 'speed' and profile.doppler != 'fixed':
        speed_kmh=${speed_kmh},
        carrier_hz=${carrier_hz},
    % endif
    % if profile == 'paths':
        profile=fading.Profile(${delays_s}, ${powers_db}),
    % elif profile == 'expression':
        profile=${profile_expression},
    % elif profile in ('TDL-D', 'TDL-E'):
        profile={'name': '${profile}', 'delay_spread_s': ${delay_spread_s}, 'k_db': ${k_db}},
    % elif profile in ('TDL-A', 'TDL-B', 'TDL-C', 'TDL-D', 'TDL-E', 'NTN-TDL-A', 'NTN-TDL-B', 'NTN-TDL-C', 'NTN-TDL-D'):
        profile=fading.profile('${profile}', ${delay_spread_s}),
    % elif profile != 'file':
        profile='${profile}',
    % else:
        profile=fading.Profile.load(${profile_file}),
    % endif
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
        max_delay_s=${max_delay_s},
        move_tags=${move_tags},
        bandwidth_hz=${bandwidth_hz},
        max_latency_s=${max_latency_s},
        threads=${threads},
    )
    % if frozen != 'False':
    self.${id}.configure(frozen=bool(${frozen}))
    % endif
    % if schedule != '[]':
    self.${id}.schedule(${schedule})
    % endif
  callbacks:
  - |-
    % if doppler_from == 'hertz' and profile.doppler != 'fixed':
    try_configure(**{'samp_rate': ${samp_rate}, 'doppler_hz': ${doppler_hz}})\
    % elif doppler_from == 'speed' and profile.doppler != 'fixed':
    try_configure(**{'samp_rate': ${samp_rate}, 'speed_kmh': ${speed_kmh}, 'carrier_hz': ${carrier_hz}})\
    % else:
    try_configure(**{'samp_rate': ${samp_rate}})\
    % endif
  - |-
    % if profile == 'paths':
    try_configure(**{'profile': fading.Profile(${delays_s}, ${powers_db})})\
    % elif profile == 'expression':
    try_configure(**{'profile': ${profile_expression}})\
    % elif profile in ('TDL-D', 'TDL-E'):
    try_configure(**{'profile': {'name': '${profile}', 'delay_spread_s': ${delay_spread_s}, 'k_db': ${k_db}}})\
    % elif profile in ('TDL-A', 'TDL-B', 'TDL-C', 'TDL-D', 'TDL-E', 'NTN-TDL-A', 'NTN-TDL-B', 'NTN-TDL-C', 'NTN-TDL-D'):
    try_configure(**{'profile': fading.profile('${profile}', ${delay_spread_s})})\
    % elif profile != 'file':
    try_configure(**{'profile': '${profile}'})\
    % else:
    latency()\
    % endif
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
  Sums copies of a signal that fade independently. Delays are not rounded to samples.

  Input: the signal. Outputs: the faded signal and, if wanted, the first paths' gains.

  Message input cmd: a dict or a pair keyed by argument name, such as doppler_hz, speed_kmh, k_factor, noise_db, gain_db, frozen or reset, with ramp_s and at_sample if wanted. On an input, a tag fading_cmd does the same at its sample.

  Doppler (Hz): The maximum Doppler shift. 0 holds one random gain. Left out, it is the profile's own.

  Speed (km/h): With carrier_hz, in place of doppler_hz.

  Carrier (Hz): The carrier frequency, which turns a speed into a Doppler.

  Profile: A standard's paths, or your own. An expression (a name or a fading.Profile) may use a variable, to change the profile while running. A name such as EVA70 or HST-750 brings its own Doppler.

  Delay Spread (s): The RMS delay spread to which TDL-A and its kind are scaled. It goes with profile.

  K (dB): The line of sight over all the scatter. None keeps the standard's table.

  Profile File: JSON or CSV.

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

  Room for Delays (s): Reserves room for the longest delay of any later profile.

  Move Tags With Signal: Delays tags by the channel's latency. Turn it off for length-tagged bursts.

  Bandwidth (Hz): The two-sided width within which delays are exact to -50 dB. None is 0.8 of samp_rate; more takes longer filters and more latency.

  Latency for Speed (s): The latency that the channel may spend on speed, by working on batches with FFTs. None spends none.

  Threads: Threads that share the work. The samples are the same for any number.
file_format: 1
