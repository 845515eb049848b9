# SPDX-License-Identifier: GPL-3.0-or-later
"""The groups of parameters from which the source and the channels are put together."""

from typing import Any

from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS
from gnuradio.fading.profiles import catalogue

from .parts import Parameter, declared

_NAMES = fading.profile_names()
_OTHER_PROFILES = {"paths": "Own paths", "file": "From a file", "expression": "From an expression"}
_SCALABLE = f"profile in {tuple(filter(catalogue.needs_delay_spread, _NAMES))}"
_TAKES_K = f"profile in {tuple(filter(catalogue.takes_k_db, _NAMES))}"
_IS_OPEN = "profile.doppler != 'fixed'"
_MORE = "Shadowing and Blocks"
_LIVE = "Hardware"


def _doppler_of(name: str) -> str:
    """Whether a profile's Doppler is fixed by its name, is a default, or must be given."""
    profile = fading.profile(name, 1e-7 if catalogue.needs_delay_spread(name) else None)
    if profile.sets_doppler or None not in profile.dopplers_hz:
        return "fixed"
    return "needed" if profile.needs_doppler() else "default"


def doppler_conditions(with_profile: bool) -> tuple[str, str]:
    """When the Doppler is given in hertz, and when as a speed."""
    also = f" and {_IS_OPEN}" if with_profile else ""
    return f"doppler_from == 'hertz'{also}", f"doppler_from == 'speed'{also}"


def motion(with_profile: bool) -> list[Parameter]:
    sources = {"hertz": "Doppler", "speed": "Speed and carrier"}
    by_hertz, by_speed = doppler_conditions(with_profile)
    check: dict[str, Any] = {}
    if with_profile:
        sources["profile"] = "Profile"
        check = {
            "when": _IS_OPEN,
            "valid": "doppler_from != 'profile' or profile.doppler != 'needed'",
            "reason": "this profile has no Doppler of its own, as EVA70 and the HF profiles have",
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
        declared("doppler_hz", 70, when=by_hertz, on_canvas=True),
        declared(
            "speed_kmh",
            30,
            when=by_speed,
            on_canvas=True,
            valid="0 <= speed_kmh * carrier_hz / 1079252848.8 <= samp_rate / 2",
            reason="must give a Doppler from 0 to half the sample rate",
        ),
        declared("carrier_hz", "2.4e9", when=by_speed, on_canvas=True),
    ]


RICE = [
    declared("k_factor", 0, on_canvas="k_factor != 0"),
    declared("los_doppler_ratio", 0.7, when="k_factor != 0"),
]

PROFILE = [
    Parameter(
        "profile",
        "Profile",
        {name: name.replace("_", " ") for name in _NAMES} | _OTHER_PROFILES,
        "EVA",
        on_canvas=True,
        help="A standard's paths, or your own. An expression (a name or a fading.Profile) may "
        "use a variable, to change the profile while running. A name such as EVA70 or HST-750 "
        "brings its own Doppler.",
        attributes={"doppler": [*map(_doppler_of, _NAMES), "needed", "default", "default"]},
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
        "k_db",
        "K (dB)",
        "raw",
        None,
        "The line of sight over all the scatter. None keeps the standard's table.",
        when=_TAKES_K,
        on_canvas="k_db is not None",
        valid="k_db is None or -100 <= k_db <= 100",
        reason="must be None, or from -100 to 100",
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
        f"% elif {_TAKES_K}:": "{'name': '${profile}', 'delay_spread_s': ${delay_spread_s}, "
        "'k_db': ${k_db}}",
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
            "medium_b": "Medium B",
            "medium_c": "Medium C",
            "high": "High",
            "xpol_low": "Cross-polarised, low",
            "xpol_medium": "Cross-polarised, medium",
            "xpol_high": "Cross-polarised, high",
            "matrix": "Own matrices",
        },
        "low",
        "The 3GPP levels, or a matrix for each side.",
        on_canvas=True,
        valid="correlation == 'matrix' or not (1 <= n_tx <= 8 and 1 <= n_rx <= 8) "
        "or len(fading.spatial_correlation(correlation, n_tx, n_rx, link))",
        reason="must be a level of this link, and cross-polarised antennas come in pairs",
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
SPEED = [
    declared(
        "bandwidth_hz",
        None,
        tab="Speed",
        valid="bandwidth_hz is None or 0 <= bandwidth_hz <= 0.98 * samp_rate",
        reason="must be None, or from 0 to 0.98 of the sample rate",
    ),
    declared("max_latency_s", None, tab="Speed"),
    declared("threads", 1, tab="Speed"),
]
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
