# SPDX-License-Identifier: GPL-3.0-or-later
"""From a meter's settings to a fresh estimator, and the pace at which it is fed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis.estimator import Estimator
from ..support import checks


@dataclass(frozen=True)
class Plan:
    estimator: Estimator[Any]
    samp_rate: float
    batch: int
    """The kept samples between two reports."""
    fault: str
    """Why the data can never be enough, if so."""
    offset_hz: float = 0.0
    """The shift that is taken out of the input."""
    measures: bool = True


def plan_for(
    make_estimator: Callable[..., Estimator[Any]],
    samp_rate: float,
    doppler_hz: float | None,
    memory_s: float | None,
    update_s: float | None,
    **options: Any,
) -> Plan:
    samp_rate = checks.real("samp_rate", samp_rate, 1e-9, 1e15)
    fm = memory_samples = None
    if doppler_hz is not None:
        fm = checks.real("doppler_hz", doppler_hz, 0, samp_rate / 2, " (half of samp_rate)")
        fm /= samp_rate
    if memory_s is not None:
        memory_samples = max(1, checks.real("memory_s", memory_s, 1e-12, 1e12) * samp_rate)
    estimator = make_estimator(fm=fm, memory_samples=memory_samples, **options)
    if update_s is None:  # a quarter of a second, but never so often as to slow the stream
        batch = max(0.25 * samp_rate, 1 << 14) / estimator.decimation
    else:
        batch = checks.real("update_s", update_s, 1e-12, 1e12) * samp_rate / estimator.decimation
    least_s, fault = estimator.least_memory_samples() / samp_rate, ""
    if memory_s is not None and memory_s <= least_s:
        fault = (
            f"memory_s must be more than {least_s:.4g} to hold enough data at this Doppler "
            f"and sample rate, got {memory_s:g}"
        )
    return Plan(estimator, samp_rate, int(np.clip(round(batch), 1, 1 << 20)), fault)
