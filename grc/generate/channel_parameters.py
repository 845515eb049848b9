# SPDX-License-Identifier: GPL-3.0-or-later
"""The groups of parameters from which the source and the channels are put together."""

from dataclasses import replace

from .dialogs import asking
from .parts import (
    ADVANCED_TAB,
    ARRAYS_TAB,
    LEVEL_TAB,
    MODEL_TAB,
    YES_NO,
    Parameter,
    asking_unit,
    declared,
    ranged,
)
from .profiles import CHOICE

_OWN_HZ = asking("own_doppler_hz")
_BRINGS = asking("brings_doppler")
_SOURCES = {"hertz": "Doppler", "speed": "Speed and carrier"}


def _motion(
    source: Parameter, doppler_hz: float = 70, when: str = "", shown: str = ""
) -> list[Parameter]:
    def only(option: str) -> str:
        return f"doppler_from == '{option}'" + (f" and {when}" if when else "")

    seen: bool | str = shown or True
    return [
        replace(source, when=when, on_canvas=f"doppler_from == 'profile' and {seen}"),
        declared("doppler_hz", doppler_hz, when=only("hertz"), on_canvas=seen),
        declared("speed_kmh", 30, when=only("speed"), on_canvas=seen),
        asking_unit(declared("carrier_hz", "2.4e9", when=only("speed"), on_canvas=seen)),
    ]


FLAT = [
    *_motion(Parameter("doppler_from", "Doppler From", _SOURCES, "hertz")),
    declared("k_factor", 0, on_canvas="k_factor != 0"),
    declared("los_doppler_ratio", 0.7, shown="k_factor != 0"),
]

_SOURCE = Parameter("doppler_from", "Doppler From", _SOURCES | {"profile": "Profile"}, "hertz")
_IS_OPEN = f"{CHOICE}.doppler != 'fixed'"
AUDIO_MOTION = _motion(replace(_SOURCE, default="profile"), 1, _IS_OPEN)

# Saved flowgraphs hold Doppler From's default to hertz, so a new parameter comes before it.
_PREFERS_OWN = f"{CHOICE}.by_family and own_doppler == 'True'"
PROFILE_MOTION = [
    Parameter(
        "own_doppler",
        "Own Doppler",
        YES_NO,
        True,
        "Use the Doppler that the profile brings, as the HF profiles do. No lets you give another.",
        when=f"{CHOICE}.by_family and {CHOICE}.doppler in ('default', 'unknown')",
        on_canvas=f"own_doppler == 'True' and {_BRINGS}",
        label_code=f"'Own Doppler' + ('' if (hz := {_OWN_HZ}) is None else ' (%g Hz)' % hz)",
    ),
    *_motion(
        _SOURCE,
        when=f"{_IS_OPEN} and not ({_PREFERS_OWN} and {CHOICE}.doppler == 'default')",
        shown=f"not ({_PREFERS_OWN} and {_BRINGS})",
    ),
]

ANTENNAS = [
    declared("n_tx", 2, on_canvas=True),
    declared("n_rx", 2, on_canvas=True),
]
CORRELATION = [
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
        # The arrays decide it for rays, and their sizes take its rows.
        shown=f"correlation != 'low' or not {CHOICE}.has_rays",
    ),
    declared(
        "link",
        "downlink",
        dtype={"downlink": "Downlink", "uplink": "Uplink"},
        shown=f"correlation != 'matrix' or {CHOICE}.has_rays",
        tab=ARRAYS_TAB,
    ),
    *(
        Parameter(
            f"{side}_matrix",
            f"{label} Matrix",
            "raw",
            "[[1, 0.5], [0.5, 1]]",
            when="correlation == 'matrix'",
            tab=ARRAYS_TAB,
        )
        for side, label in (("tx", "Transmit"), ("rx", "Receive"))
    ),
]

_BY_SNR = "noise == 'snr'"
NOISE = [
    Parameter("noise", "Add Noise", {"False": "No", "True": "By power", "snr": "By SNR"}, False),
    declared("noise_db", -20, when="noise == 'True'", on_canvas=True),
    declared("snr_db", 20, when=_BY_SNR, on_canvas=True),
]
SEED_AND_BYPASS = [
    Parameter(
        "seed",
        "Seed",
        "raw",
        0,
        "Blocks with the same seed fade alike, so give independent channels different ones. Any "
        "integer repeats exactly; None draws a new one each run.",
        on_canvas=True,
        label_code="fading.companion.seed_label()",
    ),
    # GRC's own Bypass is only for a block with one input and one output, message ports counted.
    declared("bypassed", False, dtype="bool", on_canvas="bypassed"),
]
GAIN_OUTPUT = Parameter("gain_output", "Gain Output", YES_NO, False)
GAIN_OUTPUTS = ranged(
    "gain_outputs", "Gain Outputs", 0, 0, 256, dtype="int", live=False, tab=LEVEL_TAB
)

LEVELS = [
    declared(name, 0, tab=LEVEL_TAB, on_canvas=f"{name} != 0") for name in ("gain_db", "backoff_db")
]
SNR_BAND = declared(
    "snr_bandwidth_hz", None, when=_BY_SNR, tab=LEVEL_TAB, on_canvas="snr_bandwidth_hz is not None"
)
INPUT_LEVEL = declared("input_db", None, when=_BY_SNR, tab=LEVEL_TAB)
OFFSET = declared("frequency_offset_hz", 0, tab=MODEL_TAB, on_canvas="frequency_offset_hz != 0")

OVER_TIME = [
    declared("shadowing_db", 0, tab=LEVEL_TAB, on_canvas="shadowing_db != 0"),
    declared("shadowing_s", 1, tab=LEVEL_TAB, shown="shadowing_db != 0"),
    declared("block_length", None, tab=LEVEL_TAB, on_canvas="block_length is not None"),
    declared("random_los_phase", False, dtype="bool", tab=LEVEL_TAB, on_canvas="random_los_phase"),
    declared("frozen", False, dtype="bool", tab=LEVEL_TAB, on_canvas="frozen"),
    Parameter(
        "schedule",
        "Schedule",
        "raw",
        "[]",
        "Timed changes, such as [{'at_s': 1, 'gain_db': -20, 'ramp_s': 0.1}].",
        tab=LEVEL_TAB,
        live=False,
    ),
    Parameter(
        "schedule_file",
        "Schedule File",
        "file_open",
        "",
        "Such changes in a YAML or JSON file. It is read when the program starts.",
        tab=LEVEL_TAB,
        on_canvas="schedule_file",
        live=False,
    ),
]
HAS_SCHEDULE = "schedule != '[]' or schedule_file()"
TAGS = [
    declared("follow_rx_tags", False, tab=ADVANCED_TAB, on_canvas="follow_rx_tags == 'True'"),
    declared(
        "length_tag_key",
        "packet_len",
        dtype="string",
        tab=ADVANCED_TAB,
        shown="block_length is not None",
    ),
]
DELAYS = [
    declared("max_delay_s", None, tab=ADVANCED_TAB),
    declared("move_tags", True, tab=ADVANCED_TAB),
]
SPEED = [
    declared("bandwidth_hz", None, tab=ADVANCED_TAB),
    declared("max_latency_s", None, tab=ADVANCED_TAB),
    declared("threads", 1, tab=ADVANCED_TAB),
]
