# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of measurements and of channels: what is in them, and drawing them to files."""

from .pages import (
    THEORY,
    draw_autocorrelation,
    draw_design,
    draw_envelope,
    draw_spectrum,
    page,
)
from .profiles import draw_profiles

__all__ = [
    "THEORY",
    "draw_autocorrelation",
    "draw_design",
    "draw_envelope",
    "draw_profiles",
    "draw_spectrum",
    "page",
]
