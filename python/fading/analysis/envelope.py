# SPDX-License-Identifier: GPL-3.0-or-later
"""The envelope's distribution, crossing rate and fade duration; the Doppler, K and m."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal

from ..design.spectra import Spectrum
from ..support import checks
from ..support.checks import Array
from .estimator import Estimator, Measurement, State, measure, or_nan, power_of
from .fit import fit
from .nakagami import estimate_m, without_skirts
from .survey import Survey
from .theory import RAYLEIGH, Theory

LEVELS_DB = np.arange(-30.0, 10.5, 1.0)

_KEPT_PER_PERIOD = 200  # a fade to -30 dB lasts an eightieth of a period
_LEAST_CROSSINGS = 10
# The RMS is known only at the end, so the counts are kept on an absolute scale.
_STEP_DB = 0.1
_EDGES_DB = np.arange(-4000, 4001) * _STEP_DB


@dataclass(frozen=True)
class Envelope(Measurement):
    """Arrays run over `levels_db`, against the RMS. Times are in Doppler periods."""

    levels_db: Array
    distribution: Array
    distribution_theory: Array
    crossing_rate: Array
    """NaN, as the fade duration is, at a level crossed fewer than ten times."""
    crossing_rate_theory: Array
    fade_duration: Array
    fade_duration_theory: Array
    fm: float
    """The Doppler over the sample rate, whatever the noise; NaN if nothing fades."""
    k_factor: float
    """From the envelope's moments. Near 0 it converges slowly: 0.2 may well be Rayleigh."""
    snr_db: float = math.nan
    """Against white noise over the whole band. `fm`, `k_factor` and `m` allow for it."""
    m: float = math.nan
    """Nakagami's, from the same moments as K: one over the variance of the power."""


def theory_curves(theory: Theory, levels_db: Array) -> dict[str, Any]:
    """The fields of an `Envelope` that come from `theory`."""
    return {
        "distribution_theory": theory.distribution(levels_db),
        "crossing_rate_theory": theory.crossing_rate(levels_db),
        "fade_duration_theory": theory.fade_duration(levels_db),
    }


class EnvelopeEstimator(Estimator[Envelope]):
    """Running envelope statistics: `update` takes gains, and `result` is as `measure_envelope`.

    Args:
        fm: The expected Doppler over the sample rate; it need only be right within a factor of
            ten.
        theory: The ideal channel to compare with.
        levels_db: Levels of the envelope against its RMS, in dB, of shape (levels,).
        memory_samples: The time constant of an estimate that forgets, in input samples. None
            never forgets.
    """

    def __init__(
        self,
        fm: float,
        *,
        theory: Theory = RAYLEIGH,
        levels_db: Any = LEVELS_DB,
        memory_samples: float | None = None,
    ) -> None:
        super().__init__(checks.real("fm", fm, 0, 0.5), _KEPT_PER_PERIOD, memory_samples)
        self.levels_db = checks.vector("levels_db", levels_db, 4096, allow_complex=False)
        self._theory = theory
        self._expected = theory_curves(theory, self.levels_db)
        self._survey = Survey(self._keep)
        # A stream sampled too coarsely to show its short fades is interpolated. Nakagami fading
        # has no band limit, so that would give it fades which it does not have.
        self._factor = max(1, round(self.kept_fm * _KEPT_PER_PERIOD)) if theory.m == 1 else 1
        self._span = 1 if self._factor == 1 else 32
        if self._factor > 1:
            taps = self._span * self._factor + 1
            self._pulse = self._factor * signal.firwin(taps, 1 / self._factor, window=("kaiser", 8))
        self._past: Array = np.empty(0, complex)
        self._time_at: Array = np.zeros(_EDGES_DB.size + 1)
        self._crossings: Array = np.zeros(_EDGES_DB.size + 1)
        self._fourth_moment = 0.0

    def _enough(self) -> tuple[int, float]:
        return 1000, 100

    def _absorb(self, block: Array, weights: Array, decay: float) -> None:
        self._fourth_moment = decay * self._fourth_moment + np.sum(weights * power_of(block) ** 2)
        self._add_to_survey(block)
        joined = np.append(self._past, block)
        self._past = joined[-self._span - 1 :]
        self._time_at, self._crossings = decay * self._time_at, decay * self._crossings
        new = min(block.size, joined.size - self._span - 1)
        if new <= 0:
            return
        if self._factor > 1:
            joined = signal.upfirdn(self._pulse, joined, self._factor)[: joined.size * self._factor]
        fine = joined[-new * self._factor - 1 :]
        weights = np.repeat(weights[-new:], self._factor) / self._factor

        level_db = 10 * np.log10(power_of(fine) + 1e-60)
        above = np.clip((level_db - _EDGES_DB[0]) / _STEP_DB + 1, 0, _EDGES_DB.size).astype(int)
        before, after, size = above[:-1], above[1:], self._time_at.size
        self._time_at = self._time_at + np.bincount(after, weights, size)
        # A rise crosses every edge between its ends: +1 here, -1 there, summed at the end.
        rising = weights * (after > before)
        steps = np.bincount(before, rising, size) - np.bincount(after, rising, size)
        self._crossings = self._crossings + steps

    def _conclude(self, common: Measurement) -> Envelope:
        levels_db = self.levels_db + 10 * np.log10(common.power)
        time = self._time_at.sum()
        below = np.interp(levels_db, _EDGES_DB, np.cumsum(self._time_at)[:-1]) / time
        crossings = np.interp(levels_db, _EDGES_DB, np.cumsum(self._crossings)[:-1]) * self._factor
        rate = np.where(crossings >= _LEAST_CROSSINGS, crossings, np.nan) / (time * self.kept_fm)
        k_factor = fm = snr_db = m = math.nan
        if common.state is State.OK:
            fm, k_factor, m, snr_db = self._fm_k_m_and_snr_db(common.power)
        return Envelope(
            **vars(common),
            **self._expected,
            levels_db=self.levels_db,
            distribution=or_nan(common, below),
            crossing_rate=or_nan(common, rate),
            fade_duration=or_nan(common, below / rate),
            fm=fm,
            k_factor=k_factor,
            snr_db=snr_db,
            m=m,
        )

    def _add_to_survey(self, block: Array) -> None:
        self._survey = self._survey.after(block)

    def _fm_k_m_and_snr_db(self, power: float) -> tuple[float, float, float, float]:
        found = fit(self._survey.scales(), Spectrum.of(self._theory.spectrum))
        moments = self._fourth_moment / self._count / power**2
        m, found = estimate_m(moments, found), without_skirts(found, self._theory.m)
        k_factor = _k_from_moments(moments, found.noise if found.scatter else 0.0)
        return found.fm / self.decimation, k_factor, m, found.snr_db


class EnvelopeCurves(EnvelopeEstimator):
    """The curves alone, at half the cost, for a caller with a survey of its own."""

    def _add_to_survey(self, block: Array) -> None:
        pass

    def _fm_k_m_and_snr_db(self, power: float) -> tuple[float, float, float, float]:
        return math.nan, math.nan, math.nan, math.nan


def _k_from_moments(fourth_over_squared_second: float, noise_share: float) -> float:
    """To the moments, noise is just more scatter."""
    direct_share = math.sqrt(max(0, 2 - fourth_over_squared_second))
    scatter_share = 1 - direct_share - noise_share
    return direct_share / scatter_share if scatter_share > 1e-7 else math.inf


def measure_envelope(samples: Any, fm: float, **options: Any) -> Envelope:
    """What `envelope_statistics` finds, for an array.

    Args:
        samples: A channel's complex gain, of shape (n,).
        fm: The expected Doppler over the sample rate; it need only be right within a factor of
            ten.
        **options: Those of `EnvelopeEstimator`.

    Returns:
        The estimates `fm`, `k_factor` (linear), Nakagami's `m` and `snr_db`; and `distribution`,
        `crossing_rate` (in a Doppler period) and `fade_duration` (in periods) over `levels_db`,
        each with its `_theory`. The figures are NaN unless `state` is OK.
    """
    return measure(EnvelopeEstimator(fm, **options), samples)
