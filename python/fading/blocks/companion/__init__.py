# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion's dialogs, and the code that it generates, call."""

from .building import build, build_impairments, end_outputs
from .checking import check, check_impairments
from .editing import (
    brings_doppler,
    fit_dialog,
    flowgraph_file,
    holds_variable,
    own_doppler_hz,
    seed_label,
    unit_label,
    uses_delay_spread,
)
from .files import flowgraph_folder
from .profiles import choice_of
from .viewing import channel_in, check_view

__all__ = [
    "brings_doppler",
    "build",
    "build_impairments",
    "channel_in",
    "check",
    "check_impairments",
    "check_view",
    "choice_of",
    "end_outputs",
    "fit_dialog",
    "flowgraph_file",
    "flowgraph_folder",
    "holds_variable",
    "own_doppler_hz",
    "seed_label",
    "unit_label",
    "uses_delay_spread",
]
