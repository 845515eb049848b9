# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion's dialogs, and the code that it generates, call."""

from .building import build, end_outputs
from .checking import check, check_impairments
from .editing import holds_variable, own_doppler_hz, uses_delay_spread
from .profiles import choice_of
from .viewing import check_view

__all__ = [
    "build",
    "check",
    "check_impairments",
    "check_view",
    "choice_of",
    "end_outputs",
    "holds_variable",
    "own_doppler_hz",
    "uses_delay_spread",
]
