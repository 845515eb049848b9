# SPDX-License-Identifier: GPL-3.0-or-later
"""The autocorrelation of a stream, and the power margins that follow from it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from ..design.margins import MAX_LAGS, margins_against, power_margins
from ..support import checks
from ..support.checks import Array
from .estimator import Estimator, Measurement, Result, State, measure, or_nan
from .theory import RAYLEIGH, Theory

KEPT_PER_PERIOD = 20  # the paper's setting, fm = 0.05


@dataclass(frozen=True)
class Autocorrelation(Measurement):
    lag_samples: Array
    """Each lag, in samples of the input."""
    values: Array
    """E[g(n + lag) g*(n)] over the power."""
    iq: Array
    """The correlation coefficient of I(n + lag) and Q(n)."""
    theory: Array


@dataclass(frozen=True)
class Margins(Measurement):
    g_mean_db: float
    g_max_db: float
    iq_correlation: float
    """The largest over the lags. The margins see the real part alone, and would miss it."""


class _LagSums(Estimator[Result]):
    """Sums of products of I and Q at each lag. Every lag is divided by the same count:
    that biased estimate keeps the covariance matrix positive definite."""

    def __init__(
        self, lags: int, fm: float | None, memory_samples: float | None, decimation: int | None
    ) -> None:
        super().__init__(fm, KEPT_PER_PERIOD, memory_samples, decimation)
        self.lags = checks.integer("lags", lags, 1, MAX_LAGS)
        self._past: Array = np.zeros(self.lags - 1, complex)
        self._sums = np.zeros((2, 2, self.lags))  # [later part, earlier part, lag]

    def _absorb(self, block: Array, weights: Array, decay: float) -> None:
        joined = np.append(self._past, block)
        later = np.append(np.zeros(self._past.size), block * weights)
        size = fft.next_fast_len(joined.size, real=True)
        late, early = (fft.rfft([each.real, each.imag], size) for each in (later, joined))
        products = fft.irfft(late[:, None] * early.conj(), size)[..., : self.lags]
        self._sums = decay * self._sums + products
        self._past = joined[block.size :]

    def _iq(self) -> Array:
        """I later than Q, then Q later than I."""
        scale = np.sqrt(self._sums[0, 0, 0] * self._sums[1, 1, 0])
        return np.array([self._sums[0, 1], self._sums[1, 0]]) / scale


class AutocorrelationEstimator(_LagSums[Autocorrelation]):
    """A running estimate: `update` takes gains, and `result` is as `measure_autocorrelation`.

    Args:
        lags: How many lags, from lag 0; up to 4,096.
        fm: The Doppler over the sample rate. Lags are then about a twentieth of a Doppler
            period apart.
        theory: The ideal channel to compare with.
        memory_samples: The time constant of an estimate that forgets, in input samples. None
            never forgets.
        decimation: Input samples from one lag to the next. None chooses it from the Doppler, or
            is 1 without one.
    """

    def __init__(
        self,
        lags: int,
        fm: float | None = None,
        *,
        theory: Theory = RAYLEIGH,
        memory_samples: float | None = None,
        decimation: int | None = None,
    ) -> None:
        super().__init__(lags, fm, memory_samples, decimation)
        self._theory = theory.autocorrelation(self.kept_fm * np.arange(self.lags))

    def _enough(self) -> tuple[int, float]:
        return 10 * self.lags, 100

    def _conclude(self, common: Measurement) -> Autocorrelation:
        (ii, iq), (qi, qq) = self._sums
        return Autocorrelation(
            **vars(common),
            lag_samples=self.decimation * np.arange(self.lags),
            values=or_nan(common, (ii + qq + 1j * (qi - iq)) / (ii[0] + qq[0])),
            iq=or_nan(common, self._iq()[0]),
            theory=self._theory,
        )


class MarginEstimator(_LagSums[Margins]):
    """Running power margins: `update` takes gains, and `result` is as `measure_margins`.

    They are the paper's equations (10) and (11) for the real part, against J0, after decimation
    to about fm = 0.05.

    Args:
        fm: The Doppler over the sample rate, from 0 to 0.5.
        lags: How many lags, from lag 0; up to 4,096.
        memory_samples: The time constant of an estimate that forgets, in input samples. None
            never forgets.
        theory: The ideal channel whose autocorrelation takes the place of J0.
    """

    def __init__(
        self,
        fm: float,
        lags: int = 200,
        *,
        memory_samples: float | None = None,
        theory: Theory | None = None,
    ) -> None:
        super().__init__(lags, checks.real("fm", fm, 0, 0.5), memory_samples, None)
        self._theory = theory

    def _enough(self) -> tuple[int, float]:
        return 50 * self.lags, 100

    def _conclude(self, common: Measurement) -> Margins:
        if common.state is State.OK and self._sums[0, 0, 0] <= 1e-12 * self._energy:
            common = Measurement(State.ALL_ZERO, common.periods, common.power)  # no real part
        if common.state is not State.OK:
            return Margins(
                **vars(common), g_mean_db=math.nan, g_max_db=math.nan, iq_correlation=math.nan
            )
        # As if the data had been windowed: forgetting then keeps the matrix definite too.
        window = self._keep ** (np.arange(self.lags) / 2)
        if self._theory is None:
            mean_db, max_db = power_margins(self._sums[0, 0] * window, self.kept_fm)
        else:  # I and Q together, because a line of sight may lie in either
            ideal = self._theory.autocorrelation(self.kept_fm * np.arange(self.lags)).real
            mean_db, max_db = margins_against(np.trace(self._sums) * window, ideal)
        worst_iq = float(abs(self._iq()).max())
        return Margins(**vars(common), g_mean_db=mean_db, g_max_db=max_db, iq_correlation=worst_iq)


def measure_autocorrelation(
    samples: Any, lags: int, fm: float | None = None, **options: Any
) -> Autocorrelation:
    """What the `autocorrelation` block finds, for an array.

    Args:
        samples: A channel's complex gain, of shape (n,).
        lags: How many lags, from lag 0; up to 4,096.
        fm: The Doppler over the sample rate. Lags are then about a twentieth of a Doppler
            period apart.
        **options: Those of `AutocorrelationEstimator`.

    Returns:
        `values` (complex, 1 at lag 0), `iq`, `theory` and `lag_samples`, each of shape (lags,).
        The figures are NaN unless `state` is OK.
    """
    return measure(AutocorrelationEstimator(lags, fm, **options), samples)


def measure_margins(samples: Any, fm: float, lags: int = 200, **options: Any) -> Margins:
    """What `quality_meter` finds, for an array.

    Args:
        samples: A channel's complex gain, of shape (n,).
        fm: The Doppler over the sample rate, from 0 to 0.5.
        lags: How many lags, from lag 0; up to 4,096.
        **options: Those of `MarginEstimator`.

    Returns:
        The mean and maximum power margins, `g_mean_db` and `g_max_db`, and the worst
        `iq_correlation`. The figures are NaN unless `state` is OK.
    """
    return measure(MarginEstimator(fm, lags, **options), samples)
