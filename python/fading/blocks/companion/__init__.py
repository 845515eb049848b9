# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion's dialogs, and the code that it generates, call."""

from .building import build, end_outputs
from .checking import check
from .profiles import choice_of, own_doppler_hz, uses_delay_spread
from .viewing import check_view

__all__ = [
    "build",
    "check",
    "check_view",
    "choice_of",
    "end_outputs",
    "own_doppler_hz",
    "uses_delay_spread",
]
