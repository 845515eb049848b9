# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of measurements and of profiles, drawn to files."""

from .pages import (
    THEORY,
    draw_autocorrelation,
    draw_design,
    draw_envelope,
    draw_profiles,
    draw_spectrum,
    page,
)

__all__ = [
    "THEORY",
    "draw_autocorrelation",
    "draw_design",
    "draw_envelope",
    "draw_profiles",
    "draw_spectrum",
    "page",
]
