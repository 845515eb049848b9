# SPDX-License-Identifier: GPL-3.0-or-later
"""Flat, multipath and MIMO fading channels for GNU Radio, and blocks that measure them."""

import sys
from typing import Any

try:
    from . import _kernel  # noqa: I001 (it registers the types that _blocks uses)
    from . import _blocks  # noqa: F401
except ImportError as error:
    from .doctor import explain_import_error

    raise ImportError(explain_import_error(error)) from error

from ._kernel import instruction_set, instruction_sets, use_instruction_set
from .analysis.correlation import (
    AutocorrelationEstimator,
    MarginEstimator,
    measure_autocorrelation,
    measure_margins,
)
from .analysis.envelope import EnvelopeEstimator, measure_envelope
from .analysis.estimator import State
from .analysis.level import measure_input_db
from .analysis.spectrum import SpectrumEstimator, measure_spectrum
from .analysis.theory import Theory
from .analysis.trials import run_trials
from .blocks import companion  # noqa: F401 (generated code calls it)
from .blocks.channels import (
    audio_channel,
    fading_source,
    flat_channel,
    mimo_channel,
    multipath_channel,
)
from .blocks.meters import autocorrelation, doppler_spectrum, envelope_statistics, quality_meter
from .channel.arrays import AudioChannel, Channel
from .channel.schedules import load_schedule
from .design.doppler import doppler_from_speed
from .design.filter_model import CustomArma, FilterModel
from .design.fitted import FittedArma, FitWarning
from .design.margins import power_margins
from .design.model import Model
from .design.paper import AllPole, Arma
from .design.rivals import Idft, SumOfSinusoids, YuleWalker
from .design.spectra import SPECTRUM_NAMES, Spectrum
from .profiles.catalogue import frequency_response, profile
from .profiles.correlation import spatial_correlation
from .profiles.entries import ProfileInfo, profile_info, profile_names
from .profiles.line_of_sight import los_matrix, static_matrix
from .profiles.moving import moving_propagation
from .profiles.profile import Profile
from .profiles.train import high_speed_train
from .profiles.trajectory import Trajectory

# Where release 1.0 had these modules.
controls = sys.modules[f"{__name__}.controls"] = sys.modules[f"{__name__}.channel.controls"]
doppler = sys.modules[f"{__name__}.doppler"] = sys.modules[f"{__name__}.design.doppler"]

__version__ = _kernel.version
__all__ = [
    "SPECTRUM_NAMES", "AllPole", "Arma", "AudioChannel",
    "AutocorrelationEstimator", "Channel", "CustomArma",
    "EnvelopeEstimator", "FilterModel", "FitWarning", "FittedArma", "Idft", "MarginEstimator",
    "Model", "Profile", "ProfileInfo",
    "Spectrum", "SpectrumEstimator", "State", "SumOfSinusoids", "Theory",
    "Trajectory",
    "YuleWalker", "audio_channel",
    "autocorrelation", "doppler_from_speed", "doppler_spectrum",
    "envelope_statistics", "fading_source", "flat_channel", "frequency_response",
    "high_speed_train",
    "instruction_set", "instruction_sets", "load_schedule",
    "los_matrix", "measure_autocorrelation", "measure_envelope",
    "measure_input_db",
    "measure_margins", "measure_spectrum", "mimo_channel", "moving_propagation",
    "multipath_channel", "power_margins",
    "profile", "profile_info", "profile_names", "quality_meter", "run_trials",
    "spatial_correlation", "static_matrix", "use_instruction_set",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """The widgets need Qt, which is imported only for those who use them."""
    if name == "meter_plot":
        from .view.meter_plot import meter_plot

        return meter_plot
    if name == "channel_view":
        from .view.panel import channel_view

        return channel_view
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
