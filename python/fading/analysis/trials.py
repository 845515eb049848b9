# SPDX-License-Identifier: GPL-3.0-or-later
"""Independent trials of a generator, on any `concurrent.futures.Executor`."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np
from scipy import stats

from ..support import checks
from ..support.checks import Array
from .correlation import measure_margins


class Generator(Protocol):
    """Any model, or anything else with its `generate`; picklable, if processes run it."""

    def generate(self, fm: float, n: int, seed: int) -> Array: ...


@dataclass(frozen=True)
class Trials:
    values: Array
    """A row for each trial, in the order of the seeds, and a column for each figure."""

    def mean(self) -> Array:
        """Of each figure over the trials: shape (figures,)."""
        return self.values.mean(axis=0)

    def half_width(self, confidence: float = 0.95) -> Array:
        """Of Student's confidence interval around `mean`."""
        count = len(self.values)
        if count < 2:
            return self.mean() * np.nan
        return stats.t.ppf((1 + confidence) / 2, count - 1) * stats.sem(self.values)


def margins_of(gains: Array, fm: float) -> tuple[float, float]:
    found = measure_margins(gains, fm)
    return found.g_mean_db, found.g_max_db


def _trial(
    generator: Generator, fm: float, samples: int, measure: Callable[[Array, float], Any], seed: int
) -> Any:
    return measure(generator.generate(fm, samples, seed), fm)


def run_trials(
    generator: Generator,
    fm: float = 0.05,
    *,
    trials: int = 50,
    samples: int = 2**20,
    seed: int = 0,
    measure: Callable[[Array, float], Any] = margins_of,
    executor: Executor | None = None,
    on_trial: Callable[[], Any] | None = None,
) -> Trials:
    """Measure independent runs of a generator. The defaults are those of the paper's Table II.

    A trial depends on its seed alone, so the result is the same on any executor.

    Args:
        generator: A model, or anything else with its `generate`.
        fm: The Doppler over the sample rate, from 0 to 0.5.
        trials: How many runs.
        samples: The length of each.
        seed: That of the first run; the others count on from it.
        measure: Makes figures of `(gains, fm)`; by default the two power margins in dB.
        executor: Runs the trials, for example in several processes. None runs them here.
        on_trial: Called with no arguments after each trial, to show progress.

    Returns:
        `values` of shape (trials, figures), with their `mean()` and the `half_width()` of its
        confidence interval.
    """
    seeds = range(seed, seed + checks.integer("trials", trials, 1, 10**6))
    one = partial(_trial, generator, fm, samples, measure)
    rows = []
    for row in executor.map(one, seeds) if executor else map(one, seeds):
        rows.append(np.atleast_1d(row))
        if on_trial:
            on_trial()
    return Trials(np.array(rows))
