# SPDX-License-Identifier: GPL-3.0-or-later
"""The parameters that give a clustered delay line its arrays and its angles."""

from dataclasses import replace

from .parts import ARRAYS_TAB, YES_NO, Parameter
from .profiles import CHOICE

_WHEN = f"{CHOICE}.has_rays"
_PATTERNS = {"isotropic": "Isotropic", "38.901": "38.901 sector (8 dBi, 65 degrees)"}


def _array(side: str) -> list[Parameter]:
    """Its size comes first."""

    def field(name: str, label: str, dtype: object, default: object, text: str) -> Parameter:
        is_beams = name == "beams_deg"
        return Parameter(
            f"{side}_{name}",
            f"{side.title()} {label}",
            dtype,  # type: ignore[arg-type]
            default,
            text,
            _WHEN,
            tab=ARRAYS_TAB,
            on_canvas=f"{side}_{name} is not None" if is_beams else name == "size",
        )

    return [
        field(
            "size",
            "Rows, Columns",
            "raw",
            "(1, 1)",
            "Each element is an antenna of the channel, unless there are beams or weights. They "
            "count down each column, then across, then through the slants.",
        ),
        field("slants_deg", "Slants (deg)", "raw", "[0]", "[0] is vertical; [45, -45], pairs."),
        field("pattern", "Element", _PATTERNS, "isotropic", ""),
        field("spacing", "Spacing", "raw", "(0.5, 0.5)", "In wavelengths: of rows, of columns."),
        field("orientation_deg", "Turned (deg)", "raw", "(0, 0, 0)", "Bearing, downtilt, slant."),
        field(
            "beams_deg",
            "Beams (deg)",
            "raw",
            None,
            "A list of azimuths, or of pairs (azimuth, zenith). Each makes an antenna of the "
            "channel for each slant. A variable in it steers while running.",
        ),
        field("weights", "Weights", "raw", None, "In place of beams: a row for each antenna."),
    ]


def _angles(name: str, label: str, text: str) -> Parameter:
    return Parameter(name, label, "raw", None, text, _WHEN, tab=ARRAYS_TAB)


(_BASE_SIZE, *_BASE), (_TERMINAL_SIZE, *_TERMINAL) = _array("base"), _array("terminal")
SIZES = [replace(each, tab="") for each in (_BASE_SIZE, _TERMINAL_SIZE)]
PARAMETERS = [
    Parameter(
        "array_gain",
        "Keep Array Gain",
        YES_NO,
        False,
        "Yes lets the patterns and the beams set the level. No scales the mean power to 1.",
        _WHEN,
        on_canvas="array_gain == 'True'",
        tab=ARRAYS_TAB,
    ),
    *_BASE,
    *_TERMINAL,
    Parameter(
        "heading_deg",
        "Heading (deg)",
        "raw",
        "(0, 90)",
        "The azimuth and the zenith towards which the terminal moves.",
        _WHEN,
        tab=ARRAYS_TAB,
    ),
    _angles("angle_spreads_deg", "Angle Spreads (deg)", "Such as {'aod': 10, 'zoa': 5}."),
    _angles("mean_angles_deg", "Mean Angles (deg)", "Such as {'aod': 30}."),
]
