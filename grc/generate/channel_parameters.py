# SPDX-License-Identifier: GPL-3.0-or-later
"""The groups of parameters from which the source and the channels are put together."""

from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS
from gnuradio.fading.profiles import catalogue

from .parts import Parameter, declared

BY_HERTZ, BY_SPEED = "doppler_from == 'hertz'", "doppler_from == 'speed'"
_SCALABLE = f"profile in {tuple(filter(catalogue.needs_delay_spread, fading.profile_names()))}"
_WITH_DOPPLER = "profile.startswith(('F1487', 'CCIR')) or profile in ('file', 'expression')"
_MORE = "Shadowing and Blocks"
_LIVE = "Hardware"


def motion(with_profile: bool) -> list[Parameter]:
    sources = {"hertz": "Doppler", "speed": "Speed and carrier"}
    check = {}
    if with_profile:
        sources["profile"] = "Profile (HF)"
        check = {
            "valid": f"doppler_from != 'profile' or {_WITH_DOPPLER}",
            "reason": "only the HF profiles have a Doppler of their own",
        }
    return [
        Parameter(
            "doppler_from",
            "Doppler From",
            sources,
            "hertz",
            on_canvas="doppler_from == 'profile'",
            **check,
        ),
        declared("doppler_hz", 70, when=BY_HERTZ, on_canvas=True),
        declared(
            "speed_kmh",
            30,
            when=BY_SPEED,
            on_canvas=True,
            valid="0 <= speed_kmh * carrier_hz / 1079252848.8 <= samp_rate / 2",
            reason="must give a Doppler from 0 to half the sample rate",
        ),
        declared("carrier_hz", "2.4e9", when=BY_SPEED, on_canvas=True),
    ]


RICE = [
    declared("k_factor", 0, on_canvas="k_factor != 0"),
    declared("los_doppler_ratio", 0.7, when="k_factor != 0"),
]

PROFILE = [
    Parameter(
        "profile",
        "Profile",
        {name: name.replace("_", " ") for name in fading.profile_names()}
        | {"paths": "Own paths", "file": "From a file", "expression": "From an expression"},
        "EVA",
        on_canvas=True,
        help="A standard's paths, or your own. An expression (a name or a fading.Profile) may "
        "use a variable, to change the profile while running.",
    ),
    declared(
        "delay_spread_s",
        "100e-9",
        when=_SCALABLE,
        on_canvas=True,
        valid="0 <= delay_spread_s * 21 * samp_rate <= 2**22",
        reason="must be 0 or more, with delays under 2^22 samples",
    ),
    Parameter(
        "delays_s",
        "Delays (s)",
        "real_vector",
        "[0, 1e-6]",
        when="profile == 'paths'",
        on_canvas=True,
        valid="0 < len(delays_s) <= 256 "
        "and 0 <= min(delays_s) <= max(delays_s) <= 2**22 / samp_rate",
        reason="must be 1 to 256 delays, from 0 to 2^22 samples",
    ),
    Parameter(
        "powers_db",
        "Powers (dB)",
        "real_vector",
        "[0, -3]",
        when="profile == 'paths'",
        on_canvas=True,
        valid="len(powers_db) == len(delays_s) and -300 <= min(powers_db) <= max(powers_db) <= 100",
        reason="must be one for each delay, from -300 to 100",
    ),
    Parameter(
        "profile_file",
        "Profile File",
        "file_open",
        "",
        "JSON or CSV.",
        "profile == 'file'",
        True,
        valid="fading.Profile.load(profile_file)",
        reason="must load; run gr_fading profiles on it to see why not",
    ),
    Parameter(
        "profile_expression",
        "Profile Expression",
        "raw",
        "'ETU'",
        when="profile == 'expression'",
        on_canvas=True,
        reason="must be a fading.Profile or the name of one",
        valid="isinstance(profile_expression, fading.Profile) "
        "or fading.profile(profile_expression)",
    ),
]


def profile_template(line: str, file_line: str) -> str:
    """Template lines that put the chosen profile where `line` has the word PROFILE."""
    cases = {
        "% if profile == 'paths':": "fading.Profile(${delays_s}, ${powers_db})",
        "% elif profile == 'expression':": "${profile_expression}",
        f"% elif {_SCALABLE}:": "fading.profile('${profile}', ${delay_spread_s})",
        "% elif profile != 'file':": "'${profile}'",
    }
    lines = [f"{test}\n{line.replace('PROFILE', value)}" for test, value in cases.items()]
    return "\n".join([*lines, "% else:", file_line, "% endif"])


ANTENNAS = [
    declared("n_tx", 2, on_canvas=True),
    declared("n_rx", 2, on_canvas=True),
    Parameter(
        "correlation",
        "Correlation",
        {
            "low": "Low",
            "medium": "Medium",
            "medium_a": "Medium A",
            "high": "High",
            "matrix": "Own matrices",
        },
        "low",
        "The 3GPP levels, or a matrix for each side.",
        on_canvas=True,
        valid="correlation != 'medium_a' or link == 'downlink'",
        reason="Medium A is for the downlink only",
    ),
    Parameter(
        "link",
        "Link",
        {"downlink": "Downlink", "uplink": "Uplink"},
        "downlink",
        when="correlation != 'matrix'",
    ),
    *(
        Parameter(
            f"{side}_matrix",
            f"{label} Matrix",
            "raw",
            "[[1, 0.5], [0.5, 1]]",
            when="correlation == 'matrix'",
            valid=f"len(fading.spatial_correlation({side}_matrix, n_{side}, 1))",
            reason="must be a correlation matrix with a row for each antenna",
        )
        for side, label in (("tx", "Transmit"), ("rx", "Receive"))
    ),
]
CORRELATION = (
    "${'(%s, %s)' % (tx_matrix, rx_matrix) if correlation == 'matrix' else repr(str(correlation))}"
)

_BY_SNR = "noise == 'snr'"
NOISE = [
    Parameter("noise", "Add Noise", {"False": "No", "True": "By power", "snr": "By SNR"}, False),
    declared("noise_db", -20, when="noise == 'True'", on_canvas=True),
    declared("snr_db", 20, when=_BY_SNR, on_canvas=True),
]
SNR_BANDWIDTH = declared("snr_bandwidth_hz", None, when=_BY_SNR)
INPUT_LEVEL = declared("input_db", None, when=_BY_SNR)
OFFSET = declared("frequency_offset_hz", 0, on_canvas="frequency_offset_hz != 0")
SLOW_AND_BLOCKS = [
    declared("shadowing_db", 0, tab=_MORE, on_canvas="shadowing_db != 0"),
    declared("shadowing_s", 1, tab=_MORE, when="shadowing_db != 0"),
    declared("block_length", None, tab=_MORE, on_canvas="block_length is not None"),
]
LENGTH_TAG = Parameter(
    "length_tag_key",
    SETTINGS["length_tag_key"].label,
    "string",
    "packet_len",
    SETTINGS["length_tag_key"].help,
    "block_length is not None",
    tab=_MORE,
)
SEED = Parameter(
    "seed",
    "Seed",
    "raw",
    0,
    "Any integer repeats exactly; None draws a new one each run.",
    valid="seed is None or type(seed) is int",
    reason="must be an integer or None",
)
NOISE_DB = "${noise_db if noise == 'True' else None}"
SNR_DB = f"${{snr_db if {_BY_SNR} else None}}"

LEVELS = [
    declared(name, 0, tab=_LIVE, on_canvas=f"{name} != 0") for name in ("gain_db", "backoff_db")
]
TIMING = [
    declared("frozen", False, dtype="bool", tab=_LIVE),
    Parameter(
        "schedule",
        "Schedule",
        "raw",
        "[]",
        tab=_LIVE,
        help="Timed changes, such as [{'at_s': 1, 'gain_db': -20, 'ramp_s': 0.1}].",
        valid="all(isinstance(each, dict) for each in schedule)",
        reason="must be a list of dicts",
    ),
]
FOLLOW = declared("follow_rx_tags", False, tab=_LIVE)
ROOM = [
    declared(
        "max_delay_s",
        None,
        tab=_LIVE,
        valid="max_delay_s is None or 0 <= max_delay_s * samp_rate <= 2**22",
        reason="must be None, or from 0 to 2^22 samples",
    ),
    declared("move_tags", True, tab=_LIVE),
]
