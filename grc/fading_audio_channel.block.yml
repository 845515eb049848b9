# Written by grc/generate; change that, then run `./run format`.
id: fading_audio_channel
label: |-
  Audio Fading Channel
  Watterson, Rayleigh, Rician; ARMA
category: '[Fading]'
flags: [python, show_id]
parameters:
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
  hide: none
- id: profile
  label: Profile
  dtype: enum
  options: [family, flat, static, awgn, EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200, ETU300, TDL-A,
    TDL-B, TDL-C, TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35, TDLA30-75, TDLA30-180,
    TDLA30-195, TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400, TDLC300, TDLC300-100,
    TDLC300-600, TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200, TDLC60, TDLC60-300,
    TDLA10, TDLA10-650, TDLD10, TDLD10-200, CDL-A, CDL-B, CDL-C, CDL-D, CDL-E, NTN-TDLA100, NTN-TDLA100-200,
    NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A, NTN-TDL-B, NTN-TDL-C, NTN-TDL-D, HST, HST-750,
    HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a, HST3-LTE500a, HST1-LTE500b, HST3-LTE500b, HST1-NR350-15kHz,
    HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz, HST1-NR500-15kHz, HST1-NR500-30kHz, HST3-NR500-15kHz,
    HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870, HST-SFN-1667, HST-DPS-870, HST-DPS-1667, moving-UMTS,
    moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz, moving-NR-X-30kHz, moving-NR-Y-15kHz, moving-NR-Y-30kHz,
    moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz, birth-death, UMTS_case1, UMTS_case2, UMTS_case3,
    UMTS_case4, UMTS_TU, UMTS_RA, UMTS_HT, GSM_RA6, GSM_RA4, GSM_HT12_1, GSM_HT12_2, GSM_HT6_1, GSM_HT6_2,
    GSM_TU12_1, GSM_TU12_2, GSM_TU6_1, GSM_TU6_2, GSM_EQ6, GSM_TI2, COST207_RA, COST207_RA6, COST207_TU,
    COST207_TU6alt, COST207_TU12, COST207_TU12alt, COST207_BU, COST207_BU6alt, COST207_BU12, COST207_BU12alt,
    COST207_HT, COST207_HT6alt, COST207_HT12, COST207_HT12alt, ITU_Pedestrian_A, ITU_Pedestrian_B, ITU_Vehicular_A,
    ITU_Vehicular_B, ITU_Indoor_A, ITU_Indoor_B, F1487_low_quiet, F1487_low_moderate, F1487_low_disturbed,
    F1487_mid_quiet, F1487_mid_moderate, F1487_mid_disturbed, F1487_mid_disturbed_nvis, F1487_high_quiet,
    F1487_high_moderate, F1487_high_disturbed, CCIR520_good, CCIR520_moderate, CCIR520_poor, CCIR520_flutter,
    MPG, MPM, MPP, MPD, MPF, TGn-A, TGn-B, TGn-C, TGn-D, TGn-E, TGn-F, V2V_rural_LOS, V2V_urban_approaching_LOS,
    V2V_urban_NLOS, V2V_highway_LOS, V2V_highway_NLOS, SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6, DVB-T_P1,
    DVB-T_F1, DRM-1, DRM-2, DRM-3, DRM-4, DRM-5, DRM-6, Brazil_A, Brazil_B, Brazil_C, Brazil_D, Brazil_E,
    paths, file, expression]
  option_labels: [Choose by family..., flat, static, awgn, EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200,
    ETU300, TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35, TDLA30-75,
    TDLA30-180, TDLA30-195, TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400, TDLC300,
    TDLC300-100, TDLC300-600, TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200, TDLC60,
    TDLC60-300, TDLA10, TDLA10-650, TDLD10, TDLD10-200, CDL-A, CDL-B, CDL-C, CDL-D, CDL-E, NTN-TDLA100,
    NTN-TDLA100-200, NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A, NTN-TDL-B, NTN-TDL-C, NTN-TDL-D,
    HST, HST-750, HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a, HST3-LTE500a, HST1-LTE500b, HST3-LTE500b,
    HST1-NR350-15kHz, HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz, HST1-NR500-15kHz, HST1-NR500-30kHz,
    HST3-NR500-15kHz, HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870, HST-SFN-1667, HST-DPS-870, HST-DPS-1667,
    moving-UMTS, moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz, moving-NR-X-30kHz, moving-NR-Y-15kHz,
    moving-NR-Y-30kHz, moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz, birth-death, UMTS case1,
    UMTS case2, UMTS case3, UMTS case4, UMTS TU, UMTS RA, UMTS HT, GSM RA6, GSM RA4, GSM HT12 1, GSM HT12
      2, GSM HT6 1, GSM HT6 2, GSM TU12 1, GSM TU12 2, GSM TU6 1, GSM TU6 2, GSM EQ6, GSM TI2, COST207
      RA, COST207 RA6, COST207 TU, COST207 TU6alt, COST207 TU12, COST207 TU12alt, COST207 BU, COST207
      BU6alt, COST207 BU12, COST207 BU12alt, COST207 HT, COST207 HT6alt, COST207 HT12, COST207 HT12alt,
    ITU Pedestrian A, ITU Pedestrian B, ITU Vehicular A, ITU Vehicular B, ITU Indoor A, ITU Indoor B,
    F1487 low quiet, F1487 low moderate, F1487 low disturbed, F1487 mid quiet, F1487 mid moderate, F1487
      mid disturbed, F1487 mid disturbed nvis, F1487 high quiet, F1487 high moderate, F1487 high disturbed,
    CCIR520 good, CCIR520 moderate, CCIR520 poor, CCIR520 flutter, MPG, MPM, MPP, MPD, MPF, TGn-A, TGn-B,
    TGn-C, TGn-D, TGn-E, TGn-F, V2V rural LOS, V2V urban approaching LOS, V2V urban NLOS, V2V highway
      LOS, V2V highway NLOS, SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6, DVB-T P1, DVB-T F1, DRM-1, DRM-2,
    DRM-3, DRM-4, DRM-5, DRM-6, Brazil A, Brazil B, Brazil C, Brazil D, Brazil E, Own paths, From a file,
    From an expression]
  default: family
  hide: ${ 'none' if (not fading.companion.choice_of(globals()).by_family) else 'all' }
- id: family
  label: Family
  dtype: enum
  options: [basic, lte, nr, cdl, ntn, highspeedtrain, moving, umts, gsm, cost207, itu, hf, ieee80211n,
    ieee80211p, sui, broadcast, paths, file, expression]
  option_labels: [Flat or static, LTE, 5G NR, 5G CDL (arrays), 5G satellite (NTN), High-speed train, Moving
      paths, UMTS, GSM, COST 207, ITU, HF (Watterson), IEEE 802.11n, IEEE 802.11p, SUI, Broadcast, Own
      paths, From a file, From an expression]
  default: hf
  hide: ${ ('none' if family in ('paths', 'file', 'expression') else 'part') if (fading.companion.choice_of(globals()).by_family)
    else 'all' }
- id: profile_basic
  label: Profile
  dtype: enum
  options: [flat, static, awgn]
  option_labels: [flat, static, awgn]
  default: flat
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'basic') else 'all'
    }
- id: profile_lte
  label: Profile
  dtype: enum
  options: [EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200, ETU300]
  option_labels: [EPA, EPA5, EVA, EVA5, EVA70, ETU, ETU70, ETU200, ETU300]
  default: EVA
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'lte') else 'all'
    }
- id: profile_nr
  label: Profile
  dtype: enum
  options: [TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35, TDLA30-75,
    TDLA30-180, TDLA30-195, TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400, TDLC300,
    TDLC300-100, TDLC300-600, TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200, TDLC60,
    TDLC60-300, TDLA10, TDLA10-650, TDLD10, TDLD10-200]
  option_labels: [TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDLA30, TDLA30-5, TDLA30-10, TDLA30-20, TDLA30-35,
    TDLA30-75, TDLA30-180, TDLA30-195, TDLA30-300, TDLA30-650, TDLA30-1400, TDLA30-2700, TDLB100, TDLB100-400,
    TDLC300, TDLC300-100, TDLC300-600, TDLC300-1200, TDLD30, TDLD30-5, TDLD30-35, TDLD30-75, TDLD30-200,
    TDLC60, TDLC60-300, TDLA10, TDLA10-650, TDLD10, TDLD10-200]
  default: TDL-A
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'nr') else 'all' }
- id: profile_cdl
  label: Profile
  dtype: enum
  options: [CDL-A, CDL-B, CDL-C, CDL-D, CDL-E]
  option_labels: [CDL-A, CDL-B, CDL-C, CDL-D, CDL-E]
  default: CDL-C
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'cdl') else 'all'
    }
- id: profile_ntn
  label: Profile
  dtype: enum
  options: [NTN-TDLA100, NTN-TDLA100-200, NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A, NTN-TDL-B,
    NTN-TDL-C, NTN-TDL-D]
  option_labels: [NTN-TDLA100, NTN-TDLA100-200, NTN-TDLC5, NTN-TDLC5-200, NTN-TDLC5-1200, NTN-TDL-A, NTN-TDL-B,
    NTN-TDL-C, NTN-TDL-D]
  default: NTN-TDLA100
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'ntn') else 'all'
    }
- id: profile_highspeedtrain
  label: Profile
  dtype: enum
  options: [HST, HST-750, HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a, HST3-LTE500a, HST1-LTE500b,
    HST3-LTE500b, HST1-NR350-15kHz, HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz, HST1-NR500-15kHz,
    HST1-NR500-30kHz, HST3-NR500-15kHz, HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870, HST-SFN-1667, HST-DPS-870,
    HST-DPS-1667]
  option_labels: [HST, HST-750, HST-972, HST-1000, HST-1667, HST1, HST3, HST1-LTE500a, HST3-LTE500a, HST1-LTE500b,
    HST3-LTE500b, HST1-NR350-15kHz, HST1-NR350-30kHz, HST3-NR350-15kHz, HST3-NR350-30kHz, HST1-NR500-15kHz,
    HST1-NR500-30kHz, HST3-NR500-15kHz, HST3-NR500-30kHz, HST-SFN-872, HST-SFN-870, HST-SFN-1667, HST-DPS-870,
    HST-DPS-1667]
  default: HST-750
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'highspeedtrain')
    else 'all' }
- id: profile_moving
  label: Profile
  dtype: enum
  options: [moving-UMTS, moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz, moving-NR-X-30kHz, moving-NR-Y-15kHz,
    moving-NR-Y-30kHz, moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz, birth-death]
  option_labels: [moving-UMTS, moving-LTE-1, moving-LTE-2, moving-NR-X-15kHz, moving-NR-X-30kHz, moving-NR-Y-15kHz,
    moving-NR-Y-30kHz, moving-NR-Y-120kHz, moving-NR-Z-15kHz, moving-NR-Z-30kHz, birth-death]
  default: moving-UMTS
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'moving') else 'all'
    }
- id: profile_umts
  label: Profile
  dtype: enum
  options: [UMTS_case1, UMTS_case2, UMTS_case3, UMTS_case4, UMTS_TU, UMTS_RA, UMTS_HT]
  option_labels: [UMTS case1, UMTS case2, UMTS case3, UMTS case4, UMTS TU, UMTS RA, UMTS HT]
  default: UMTS_case1
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'umts') else 'all'
    }
- id: profile_gsm
  label: Profile
  dtype: enum
  options: [GSM_RA6, GSM_RA4, GSM_HT12_1, GSM_HT12_2, GSM_HT6_1, GSM_HT6_2, GSM_TU12_1, GSM_TU12_2, GSM_TU6_1,
    GSM_TU6_2, GSM_EQ6, GSM_TI2]
  option_labels: [GSM RA6, GSM RA4, GSM HT12 1, GSM HT12 2, GSM HT6 1, GSM HT6 2, GSM TU12 1, GSM TU12
      2, GSM TU6 1, GSM TU6 2, GSM EQ6, GSM TI2]
  default: GSM_RA6
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'gsm') else 'all'
    }
- id: profile_cost207
  label: Profile
  dtype: enum
  options: [COST207_RA, COST207_RA6, COST207_TU, COST207_TU6alt, COST207_TU12, COST207_TU12alt, COST207_BU,
    COST207_BU6alt, COST207_BU12, COST207_BU12alt, COST207_HT, COST207_HT6alt, COST207_HT12, COST207_HT12alt]
  option_labels: [COST207 RA, COST207 RA6, COST207 TU, COST207 TU6alt, COST207 TU12, COST207 TU12alt,
    COST207 BU, COST207 BU6alt, COST207 BU12, COST207 BU12alt, COST207 HT, COST207 HT6alt, COST207 HT12,
    COST207 HT12alt]
  default: COST207_RA
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'cost207') else 'all'
    }
- id: profile_itu
  label: Profile
  dtype: enum
  options: [ITU_Pedestrian_A, ITU_Pedestrian_B, ITU_Vehicular_A, ITU_Vehicular_B, ITU_Indoor_A, ITU_Indoor_B]
  option_labels: [ITU Pedestrian A, ITU Pedestrian B, ITU Vehicular A, ITU Vehicular B, ITU Indoor A,
    ITU Indoor B]
  default: ITU_Pedestrian_A
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'itu') else 'all'
    }
- id: profile_hf
  label: Profile
  dtype: enum
  options: [F1487_low_quiet, F1487_low_moderate, F1487_low_disturbed, F1487_mid_quiet, F1487_mid_moderate,
    F1487_mid_disturbed, F1487_mid_disturbed_nvis, F1487_high_quiet, F1487_high_moderate, F1487_high_disturbed,
    CCIR520_good, CCIR520_moderate, CCIR520_poor, CCIR520_flutter, MPG, MPM, MPP, MPD, MPF]
  option_labels: [F1487 low quiet, F1487 low moderate, F1487 low disturbed, F1487 mid quiet, F1487 mid
      moderate, F1487 mid disturbed, F1487 mid disturbed nvis, F1487 high quiet, F1487 high moderate,
    F1487 high disturbed, CCIR520 good, CCIR520 moderate, CCIR520 poor, CCIR520 flutter, MPG, MPM, MPP,
    MPD, MPF]
  default: CCIR520_poor
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'hf') else 'all' }
- id: profile_ieee80211n
  label: Profile
  dtype: enum
  options: [TGn-A, TGn-B, TGn-C, TGn-D, TGn-E, TGn-F]
  option_labels: [TGn-A, TGn-B, TGn-C, TGn-D, TGn-E, TGn-F]
  default: TGn-A
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'ieee80211n') else
    'all' }
- id: profile_ieee80211p
  label: Profile
  dtype: enum
  options: [V2V_rural_LOS, V2V_urban_approaching_LOS, V2V_urban_NLOS, V2V_highway_LOS, V2V_highway_NLOS]
  option_labels: [V2V rural LOS, V2V urban approaching LOS, V2V urban NLOS, V2V highway LOS, V2V highway
      NLOS]
  default: V2V_rural_LOS
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'ieee80211p') else
    'all' }
- id: profile_sui
  label: Profile
  dtype: enum
  options: [SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6]
  option_labels: [SUI-1, SUI-2, SUI-3, SUI-4, SUI-5, SUI-6]
  default: SUI-1
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'sui') else 'all'
    }
- id: profile_broadcast
  label: Profile
  dtype: enum
  options: [DVB-T_P1, DVB-T_F1, DRM-1, DRM-2, DRM-3, DRM-4, DRM-5, DRM-6, Brazil_A, Brazil_B, Brazil_C,
    Brazil_D, Brazil_E]
  option_labels: [DVB-T P1, DVB-T F1, DRM-1, DRM-2, DRM-3, DRM-4, DRM-5, DRM-6, Brazil A, Brazil B, Brazil
      C, Brazil D, Brazil E]
  default: DVB-T_P1
  hide: ${ 'none' if (fading.companion.choice_of(globals()).by_family and family == 'broadcast') else
    'all' }
- id: delay_unit
  label: Delay Unit
  dtype: enum
  options: [s, ms, us, ns, samples]
  option_labels: [s, ms, "\xB5s", ns, samples]
  default: s
  hide: ${ 'part' if (fading.companion.choice_of(globals()).name == 'paths') else 'all' }
- id: delays_s
  label: "${ fading.companion.unit_label(globals(), 'delays_s', 'Delays', {'s': 's', 'ms': 'ms', 'us':\
    \ '\xB5s', 'ns': 'ns', 'samples': 'samples'}[delay_unit]) }"
  dtype: real_vector
  default: '[0, 1e-6]'
  hide: ${ 'none' if (fading.companion.choice_of(globals()).name == 'paths') else 'all' }
- id: power_unit
  label: Power Unit
  category: Model
  dtype: enum
  options: [dB, linear]
  option_labels: [dB, linear]
  default: dB
  hide: ${ 'part' if (fading.companion.choice_of(globals()).name == 'paths') else 'all' }
- id: powers_db
  label: ${ 'Powers (%s)' % power_unit }
  dtype: real_vector
  default: '[0, -3]'
  hide: ${ 'none' if (fading.companion.choice_of(globals()).name == 'paths') else 'all' }
- id: path_k_factors
  label: K Factors (linear)
  category: Model
  dtype: raw
  default: '0'
  hide: ${ ('none' if repr(path_k_factors) != '0' else 'part') if (fading.companion.choice_of(globals()).name
    == 'paths') else 'all' }
- id: path_los_ratios
  label: LOS Shifts / Doppler
  category: Model
  dtype: raw
  default: '0.7'
  hide: ${ 'part' if (fading.companion.choice_of(globals()).name == 'paths') and (repr(path_k_factors)
    != '0') else 'all' }
- id: path_spectra
  label: Doppler Spectra
  category: Model
  dtype: raw
  options: ['''jakes''', '''flat''', '''gaussian''', '''gaus1''', '''gaus2''', '''rounded''', '''bell''',
    '''jakes_upper''', '''jakes_lower''']
  option_labels: [Jakes, Flat, Gaussian, GAUS1, GAUS2, Rounded, Bell, Jakes Upper, Jakes Lower]
  default: '''jakes'''
  hide: ${ ('none' if path_spectra != 'jakes' else 'part') if (fading.companion.choice_of(globals()).name
    == 'paths') else 'all' }
- id: normalize
  label: Total Power of 1
  category: Model
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'True'
  hide: ${ ('none' if normalize == 'False' else 'part') if (fading.companion.choice_of(globals()).name
    == 'paths') else 'all' }
- id: profile_file
  label: Profile File
  dtype: file_open
  default: ''
  hide: ${ 'none' if (fading.companion.choice_of(globals()).name == 'file') else 'all' }
- id: profile_columns
  label: Columns
  dtype: string
  default: ''
  hide: ${ ('none' if profile_columns else 'part') if (fading.companion.choice_of(globals()).name == 'file')
    else 'all' }
- id: profile_carrier_hz
  label: ${ fading.companion.unit_label(globals(), 'profile_carrier_hz', 'Carrier of the File', 'Hz')
    }
  category: Model
  dtype: raw
  default: None
  hide: ${ ('none' if profile_carrier_hz is not None else 'part') if (fading.companion.choice_of(globals()).name
    == 'file') else 'all' }
- id: profile_expression
  label: Profile Expression
  dtype: raw
  default: '''ETU'''
  hide: ${ 'none' if (fading.companion.choice_of(globals()).name == 'expression') else 'all' }
- id: delay_spread_s
  label: ${ fading.companion.unit_label(globals(), 'delay_spread_s', 'Delay Spread', 's') }
  dtype: real
  default: 100e-9
  hide: ${ ('none' if fading.companion.uses_delay_spread(globals()) else 'part') if (fading.companion.choice_of(globals()).takes_delay_spread)
    else 'all' }
- id: k_db
  label: K over All Scatter (dB)
  category: Model
  dtype: raw
  default: None
  hide: ${ ('none' if k_db is not None else 'part') if (fading.companion.choice_of(globals()).takes_k_db)
    else 'all' }
- id: doppler_from
  label: Doppler From
  dtype: enum
  options: [hertz, speed, profile]
  option_labels: [Doppler, Speed and carrier, Profile]
  default: profile
  hide: ${ ('none' if doppler_from == 'profile' and True else 'part') if (fading.companion.choice_of(globals()).doppler
    != 'fixed') else 'all' }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '1'
  hide: ${ 'none' if (doppler_from == 'hertz' and fading.companion.choice_of(globals()).doppler != 'fixed')
    else 'all' }
- id: speed_kmh
  label: Speed (km/h)
  dtype: real
  default: '30'
  hide: ${ 'none' if (doppler_from == 'speed' and fading.companion.choice_of(globals()).doppler != 'fixed')
    else 'all' }
- id: carrier_hz
  label: ${ fading.companion.unit_label(globals(), 'carrier_hz', 'Carrier', 'Hz') }
  dtype: real
  default: 2.4e9
  hide: ${ 'none' if (doppler_from == 'speed' and fading.companion.choice_of(globals()).doppler != 'fixed')
    else 'all' }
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
- id: gain_outputs
  label: Gain Outputs
  category: Level, Time
  dtype: int
  default: '0'
  hide: part
- id: max_delay_s
  label: Longest Delay (s)
  category: Advanced
  dtype: raw
  default: None
  hide: part
- id: move_tags
  label: Move Tags With Signal
  category: Advanced
  dtype: enum
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'True'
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
  dtype: float
- id: cmd
  domain: message
  optional: true
outputs:
- label: out
  domain: stream
  dtype: float
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${gain_outputs}
  hide: ${ gain_outputs < 1 }
asserts:
- ${ fading.companion.fit_dialog() }
- '${ ''Gain Outputs: must be from 0 to 256'' and (0 <= gain_outputs <= 256) }'
- ${ fading.companion.check('audio_channel', globals()) }
templates:
  imports: from gnuradio import fading
  make: |-
    <% from gnuradio import fading %>fading.companion.build('audio_channel', {
        'samp_rate': ${samp_rate},
    % if not fading.companion.choice_of(context.kwargs).by_family:
        'profile': '${profile}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family:
        'family': '${family}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'basic':
        'profile_basic': '${profile_basic}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'lte':
        'profile_lte': '${profile_lte}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'nr':
        'profile_nr': '${profile_nr}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'cdl':
        'profile_cdl': '${profile_cdl}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'ntn':
        'profile_ntn': '${profile_ntn}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'highspeedtrain':
        'profile_highspeedtrain': '${profile_highspeedtrain}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'moving':
        'profile_moving': '${profile_moving}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'umts':
        'profile_umts': '${profile_umts}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'gsm':
        'profile_gsm': '${profile_gsm}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'cost207':
        'profile_cost207': '${profile_cost207}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'itu':
        'profile_itu': '${profile_itu}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'hf':
        'profile_hf': '${profile_hf}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'ieee80211n':
        'profile_ieee80211n': '${profile_ieee80211n}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'ieee80211p':
        'profile_ieee80211p': '${profile_ieee80211p}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'sui':
        'profile_sui': '${profile_sui}',
    % endif
    % if fading.companion.choice_of(context.kwargs).by_family and family == 'broadcast':
        'profile_broadcast': '${profile_broadcast}',
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'delay_unit': '${delay_unit}',
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'delays_s': ${'(%s)' % delays_s if ',' in delays_s else delays_s or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'power_unit': '${power_unit}',
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'powers_db': ${'(%s)' % powers_db if ',' in powers_db else powers_db or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'path_k_factors': ${'(%s)' % path_k_factors if ',' in path_k_factors else path_k_factors or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'path_los_ratios': ${'(%s)' % path_los_ratios if ',' in path_los_ratios else path_los_ratios or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'path_spectra': ${'(%s)' % path_spectra if ',' in path_spectra else path_spectra or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'paths':
        'normalize': ${normalize},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'file':
        'profile_file': ${'(%s)' % profile_file if ',' in profile_file else profile_file or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'file':
        'profile_columns': ${'(%s)' % profile_columns if ',' in profile_columns else profile_columns or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'file':
        'profile_carrier_hz': ${'(%s)' % profile_carrier_hz if ',' in profile_carrier_hz else profile_carrier_hz or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).name == 'expression':
        'profile_expression': ${'(%s)' % profile_expression if ',' in profile_expression else profile_expression or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).takes_delay_spread:
        'delay_spread_s': ${delay_spread_s},
    % endif
    % if fading.companion.choice_of(context.kwargs).takes_k_db:
        'k_db': ${'(%s)' % k_db if ',' in k_db else k_db or None},
    % endif
    % if fading.companion.choice_of(context.kwargs).doppler != 'fixed':
        'doppler_from': '${doppler_from}',
    % endif
    % if doppler_from == 'hertz' and fading.companion.choice_of(context.kwargs).doppler != 'fixed':
        'doppler_hz': ${doppler_hz},
    % endif
    % if doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed':
        'speed_kmh': ${speed_kmh},
    % endif
    % if doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed':
        'carrier_hz': ${carrier_hz},
    % endif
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
        'gain_outputs': ${gain_outputs},
        'max_delay_s': ${'(%s)' % max_delay_s if ',' in max_delay_s else max_delay_s or None},
        'move_tags': ${move_tags},
        'follow_rx_tags': ${follow_rx_tags},
        'length_tag_key': ${'(%s)' % length_tag_key if ',' in length_tag_key else length_tag_key or None},
    % if schedule != '[]' or schedule_file() or fading.companion.choice_of(context.kwargs).name in ('file', 'expression'):
        'folder': fading.companion.flowgraph_folder(__file__, ${repr(fading.companion.flowgraph_file(id))}),
    % endif
    % if ((fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(delays_s)) or ((fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_file)) or ((fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_columns)) or ((fading.companion.choice_of(context.kwargs).name == 'expression') and fading.companion.holds_variable(profile_expression)) or ((fading.companion.choice_of(context.kwargs).takes_delay_spread) and fading.companion.holds_variable(delay_spread_s)) or ((fading.companion.choice_of(context.kwargs).takes_k_db) and fading.companion.holds_variable(k_db)):
    }, delays_vary=True)
    % else:
    })
    % endif
  callbacks:
  - |-
    <% from gnuradio import fading %>\
    % if fading.companion.holds_variable(samp_rate):
    self.${id}.dialog.note('samp_rate', lambda: ${samp_rate})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(delays_s):
    self.${id}.dialog.note('delays_s', lambda: ${'(%s)' % delays_s if ',' in delays_s else delays_s or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(powers_db):
    self.${id}.dialog.note('powers_db', lambda: ${'(%s)' % powers_db if ',' in powers_db else powers_db or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_k_factors):
    self.${id}.dialog.note('path_k_factors', lambda: ${'(%s)' % path_k_factors if ',' in path_k_factors else path_k_factors or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_los_ratios):
    self.${id}.dialog.note('path_los_ratios', lambda: ${'(%s)' % path_los_ratios if ',' in path_los_ratios else path_los_ratios or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_spectra):
    self.${id}.dialog.note('path_spectra', lambda: ${'(%s)' % path_spectra if ',' in path_spectra else path_spectra or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_file):
    self.${id}.dialog.note('profile_file', lambda: ${'(%s)' % profile_file if ',' in profile_file else profile_file or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_columns):
    self.${id}.dialog.note('profile_columns', lambda: ${'(%s)' % profile_columns if ',' in profile_columns else profile_columns or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_carrier_hz):
    self.${id}.dialog.note('profile_carrier_hz', lambda: ${'(%s)' % profile_carrier_hz if ',' in profile_carrier_hz else profile_carrier_hz or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).name == 'expression') and fading.companion.holds_variable(profile_expression):
    self.${id}.dialog.note('profile_expression', lambda: ${'(%s)' % profile_expression if ',' in profile_expression else profile_expression or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).takes_delay_spread) and fading.companion.holds_variable(delay_spread_s):
    self.${id}.dialog.note('delay_spread_s', lambda: ${delay_spread_s})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (fading.companion.choice_of(context.kwargs).takes_k_db) and fading.companion.holds_variable(k_db):
    self.${id}.dialog.note('k_db', lambda: ${'(%s)' % k_db if ',' in k_db else k_db or None})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'hertz' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(doppler_hz):
    self.${id}.dialog.note('doppler_hz', lambda: ${doppler_hz})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(speed_kmh):
    self.${id}.dialog.note('speed_kmh', lambda: ${speed_kmh})\
    % endif
  - |-
    <% from gnuradio import fading %>\
    % if (doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(carrier_hz):
    self.${id}.dialog.note('carrier_hz', lambda: ${carrier_hz})\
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
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(delays_s):
    ${'(%s)' % delays_s if ',' in delays_s else delays_s or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(powers_db):
    ${'(%s)' % powers_db if ',' in powers_db else powers_db or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_k_factors):
    ${'(%s)' % path_k_factors if ',' in path_k_factors else path_k_factors or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_los_ratios):
    ${'(%s)' % path_los_ratios if ',' in path_los_ratios else path_los_ratios or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'paths') and fading.companion.holds_variable(path_spectra):
    ${'(%s)' % path_spectra if ',' in path_spectra else path_spectra or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_file):
    ${'(%s)' % profile_file if ',' in profile_file else profile_file or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_columns):
    ${'(%s)' % profile_columns if ',' in profile_columns else profile_columns or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'file') and fading.companion.holds_variable(profile_carrier_hz):
    ${'(%s)' % profile_carrier_hz if ',' in profile_carrier_hz else profile_carrier_hz or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).name == 'expression') and fading.companion.holds_variable(profile_expression):
    ${'(%s)' % profile_expression if ',' in profile_expression else profile_expression or None}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).takes_delay_spread) and fading.companion.holds_variable(delay_spread_s):
    ${delay_spread_s}, \
    % endif
    % if (fading.companion.choice_of(context.kwargs).takes_k_db) and fading.companion.holds_variable(k_db):
    ${'(%s)' % k_db if ',' in k_db else k_db or None}, \
    % endif
    % if (doppler_from == 'hertz' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(doppler_hz):
    ${doppler_hz}, \
    % endif
    % if (doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(speed_kmh):
    ${speed_kmh}, \
    % endif
    % if (doppler_from == 'speed' and fading.companion.choice_of(context.kwargs).doppler != 'fixed') and fading.companion.holds_variable(carrier_hz):
    ${carrier_hz}, \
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
  A multipath channel for real signals, as between two SSB radios. The mean power is kept.

  Input: the audio. Outputs: the faded audio and, if wanted, the first paths' gains.

  Message input cmd: a dict or a pair keyed by argument name, such as doppler_hz, speed_kmh, k_factor, noise_db, gain_db, frozen or reset, with ramp_s and at_sample if wanted. On an input, a tag fading_cmd does the same at its sample.

  Sample Rate (Hz): Samples a second.

  Family: A standard, whose profiles are then listed; or your own paths. An expression (a name or a fading.Profile) may hold a variable, to change the profile while running.

  Delays: One for each path, in the Delay Unit. They need not be whole samples.

  Powers: The mean power of each path, with its line of sight.

  K Factors (linear): One for all paths, or a list such as [4, 0]. 0 is Rayleigh fading, more is Rician, and float('inf') does not fade.

  LOS Shifts / Doppler: The frequency shift of each line of sight, as a share of the Doppler; one, or a list.

  Doppler Spectra: One for all paths, or a list, of 'jakes', 'flat', 'gaussian', 'gaus1', 'gaus2', 'rounded', 'bell', 'jakes_upper', 'jakes_lower'. Watterson's model has 'gaussian'.

  Total Power of 1: Whether your own paths' powers are scaled to a total of 1.

  Profile File: JSON, a table of delays and powers, or a ray tracer's .npz or .mat. It is read again when a variable in it is set.

  Columns: The headings of a table that has none, such as delay_ns,power_db or time_s,shift_hz.

  Carrier of the File (Hz): It gives a table of times and delays its Doppler shift.

  Profile Expression: A name, a fading.Profile, or a satellite pass as a dict with the key 'tle'.

  Delay Spread (s): The RMS delay spread to which TDL-A and its kind are scaled. It goes with profile.

  K over All Scatter (dB): The power of the line of sight over that of all the scatter. None keeps the standard's table.

  Doppler (Hz): The maximum Doppler shift. 0 gives a constant random gain. Left out, it is the profile's own.

  Speed (km/h): With carrier_hz, in place of doppler_hz.

  Carrier (Hz): The carrier frequency, which turns a speed into a Doppler.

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

  Longest Delay (s): The longest path delay that a profile chosen while running may have.

  Move Tags With Signal: Delays tags by the channel's latency. Turn it off for length-tagged bursts.

  Follow rx_rate, rx_freq: Takes the sample rate and the carrier from the tags of a UHD or Soapy source.

  Length Tag Key: With block_length, the tag that marks the start of a packet and so of a block.
file_format: 1
