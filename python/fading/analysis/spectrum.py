# SPDX-License-Identifier: GPL-3.0-or-later
"""The Doppler power spectrum, by Welch's method."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft, signal

from ..support import checks
from ..support.checks import Array
from .estimator import Estimator, Measurement, measure, or_nan
from .theory import RAYLEIGH, Theory

KEPT_PER_PERIOD = 8  # the axis reaches four Dopplers either side
_FLOOR = 1e-12


@dataclass(frozen=True)
class DopplerSpectrum(Measurement):
    frequencies: Array
    """In Dopplers."""
    density_db: Array
    """Power in a unit of `frequencies`, over the whole power."""
    theory_db: Array
    """The ideal spectrum as this window would show it."""


class SpectrumEstimator(Estimator[DopplerSpectrum]):
    """A running Doppler spectrum: `update` takes gains, and `result` is as `measure_spectrum`.

    Anything faster than four Dopplers, such as noise, folds into the axis.

    Args:
        fm: The Doppler over the sample rate, from 0 to 0.5.
        bins: The number of frequencies, from 16 to 4,096.
        theory: The ideal channel to compare with.
        memory_samples: The time constant of an estimate that forgets, in input samples. None
            never forgets.
    """

    def __init__(
        self,
        fm: float,
        bins: int = 256,
        *,
        theory: Theory = RAYLEIGH,
        memory_samples: float | None = None,
    ) -> None:
        super().__init__(checks.real("fm", fm, 0, 0.5), KEPT_PER_PERIOD, memory_samples)
        self.bins = checks.integer("bins", bins, 16, 4096)
        self._window = signal.get_window("blackmanharris", self.bins)
        self._theory_db = self.theory_db(theory)
        self._past: Array = np.empty(0, complex)
        self._powers = np.zeros(self.bins)

    def theory_db(self, theory: Theory, noise_share: float = 0.0) -> Array:
        """What `density_db` tends to, in dB, of shape (bins,).

        Args:
            theory: The channel.
            noise_share: The share of the power that is white noise, from 0 to 1.
        """
        acf = (1 - noise_share) * theory.autocorrelation(self.kept_fm * np.arange(self.bins))
        acf[0] = 1
        lagged = acf * np.correlate(self._window, self._window, "full")[self.bins - 1 :]
        return self._density_db(2 * fft.fft(lagged).real - lagged[0].real)

    def _density_db(self, powers: Array) -> Array:
        density = fft.fftshift(powers) / powers.mean() * self.kept_fm
        return 10 * np.log10(np.maximum(density, _FLOOR))

    def _enough(self) -> tuple[int, float]:
        return 4 * self.bins, 100

    def _absorb(self, block: Array, weights: Array, decay: float) -> None:
        joined = np.append(self._past, block)
        hop = self.bins // 4
        starts = np.arange(0, joined.size - self.bins + 1, hop)
        segments = joined[starts[:, None] + np.arange(self.bins)] * self._window
        at_ends = weights[starts + self.bins - 1 - self._past.size, None]
        self._powers = decay * self._powers + np.sum(at_ends * abs(fft.fft(segments)) ** 2, axis=0)
        self._past = joined[starts.size * hop :]

    def _conclude(self, common: Measurement) -> DopplerSpectrum:
        return DopplerSpectrum(
            **vars(common),
            frequencies=fft.fftshift(fft.fftfreq(self.bins)) / self.kept_fm,
            density_db=or_nan(common, self._density_db(self._powers)),
            theory_db=self._theory_db,
        )


def measure_spectrum(samples: Any, fm: float, bins: int = 256, **options: Any) -> DopplerSpectrum:
    """What `doppler_spectrum` finds, for an array.

    Args:
        samples: A channel's complex gain, of shape (n,).
        fm: The Doppler over the sample rate, from 0 to 0.5.
        bins: The number of frequencies, from 16 to 4,096.
        **options: Those of `SpectrumEstimator`.

    Returns:
        `frequencies` in Dopplers, `density_db` and `theory_db`, each of shape (bins,). The
        figures are NaN unless `state` is OK.
    """
    return measure(SpectrumEstimator(fm, bins, **options), samples)
