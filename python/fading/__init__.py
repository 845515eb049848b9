# SPDX-License-Identifier: GPL-3.0-or-later
"""Flat, multipath and MIMO fading channels for GNU Radio, and blocks that measure them."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

try:
    from . import _kernel
except ImportError as error:
    from .doctor import explain_import_error

    raise ImportError(explain_import_error(error)) from error

from ._kernel import instruction_set, instruction_sets, use_instruction_set
from .analysis.level import measure_input_db
from .channel.arrays import AudioChannel, Channel
from .channel.schedules import load_schedule
from .design.doppler import doppler_from_speed
from .design.filter_model import CustomArma, FilterModel
from .design.fitted import FittedArma, FitWarning
from .design.margins import power_margins
from .design.model import Model
from .design.nakagami import Nakagami
from .design.paper import AllPole, Arma
from .design.rivals import Idft, SumOfSinusoids, YuleWalker
from .design.spectra import SPECTRUM_NAMES, Spectrum
from .impairing.arrays import Impairments
from .profiles.catalogue import cdl, frequency_response, profile
from .profiles.cluster import Cluster
from .profiles.correlation import spatial_correlation
from .profiles.directions.antennas import AntennaArray
from .profiles.entries import ProfileInfo, profile_info, profile_names
from .profiles.line_of_sight import los_matrix, static_matrix
from .profiles.moving import moving_propagation
from .profiles.profile import Profile
from .profiles.satellites.passes import satellite_pass
from .profiles.train import high_speed_train
from .profiles.trajectory import Trajectory
from .support import lazy

if TYPE_CHECKING:
    from .analysis.correlation import (
        AutocorrelationEstimator,
        MarginEstimator,
        measure_autocorrelation,
        measure_margins,
    )
    from .analysis.envelope import EnvelopeEstimator, measure_envelope
    from .analysis.estimator import State
    from .analysis.spectrum import SpectrumEstimator, measure_spectrum
    from .analysis.theory import Theory
    from .analysis.trials import run_trials
    from .applying.record import channel_like, impairments_like
    from .blocks import companion  # noqa: F401 (generated code calls it)
    from .blocks.channels import (
        audio_channel,
        fading_source,
        flat_channel,
        mimo_channel,
        multipath_channel,
    )
    from .blocks.impairments import impairments
    from .blocks.meters import autocorrelation, doppler_spectrum, envelope_statistics, quality_meter

# These need SciPy, GNU Radio or Qt, which are slow to import, so they wait for their first use.
_LATE_NAMES = {
    "analysis.correlation": (
        "AutocorrelationEstimator", "MarginEstimator", "measure_autocorrelation", "measure_margins",
    ),
    "analysis.envelope": ("EnvelopeEstimator", "measure_envelope"),
    "analysis.estimator": ("State",),
    "analysis.spectrum": ("SpectrumEstimator", "measure_spectrum"),
    "analysis.theory": ("Theory",),
    "analysis.trials": ("run_trials",),
    "applying.record": ("channel_like", "impairments_like"),
    "blocks": ("companion",),
    "blocks.channels": (
        "audio_channel", "fading_source", "flat_channel", "mimo_channel", "multipath_channel",
    ),
    "blocks.impairments": ("impairments",),
    "blocks.meters": (
        "autocorrelation", "doppler_spectrum", "envelope_statistics", "quality_meter",
    ),
    "view.meter_plot": ("meter_plot",),
    "view.panel": ("channel_view",),
}  # fmt: skip

# Where release 1.0 had these modules.
controls = sys.modules[f"{__name__}.controls"] = sys.modules[f"{__name__}.channel.controls"]
doppler = sys.modules[f"{__name__}.doppler"] = sys.modules[f"{__name__}.design.doppler"]

__version__ = _kernel.version
__all__ = [
    "SPECTRUM_NAMES", "AllPole", "AntennaArray", "Arma", "AudioChannel",
    "AutocorrelationEstimator", "Channel", "Cluster", "CustomArma",
    "EnvelopeEstimator", "FilterModel", "FitWarning", "FittedArma", "Idft", "Impairments",
    "MarginEstimator",
    "Model", "Nakagami", "Profile", "ProfileInfo",
    "Spectrum", "SpectrumEstimator", "State", "SumOfSinusoids", "Theory",
    "Trajectory",
    "YuleWalker", "audio_channel",
    "autocorrelation", "cdl", "channel_like", "doppler_from_speed", "doppler_spectrum",
    "envelope_statistics", "fading_source", "flat_channel", "frequency_response",
    "high_speed_train", "impairments", "impairments_like",
    "instruction_set", "instruction_sets", "load_schedule",
    "los_matrix", "measure_autocorrelation", "measure_envelope",
    "measure_input_db",
    "measure_margins", "measure_spectrum", "mimo_channel", "moving_propagation",
    "multipath_channel", "power_margins",
    "profile", "profile_info", "profile_names", "quality_meter", "run_trials",
    "satellite_pass", "spatial_correlation", "static_matrix", "use_instruction_set",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "_blocks":
        try:
            return importlib.import_module("._blocks", __name__)
        except ImportError as error:
            from .doctor import explain_import_error

            raise ImportError(explain_import_error(error)) from error
    for module, names in _LATE_NAMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f".{module}", __name__), name)
            return globals()[name]
    return lazy.submodules(__name__)(name)


def __dir__() -> list[str]:
    """Without the widgets, so that `help` and the like work where there is no Qt."""
    return sorted({*globals(), *__all__, "blocks", "companion"})
