# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of the band a signal fills, from a sample of it."""

import numpy as np

from ..support.checks import Array
from .estimator import power_of

_BINS, _STRIDE = 512, 16384
_BATCH = 32  # pieces; one at a time, NumPy's calls cost more than the transforms
_WINDOW = np.hanning(_BINS)


class Occupancy:
    """Looks at a 32nd of the stream, so that it costs next to nothing."""

    def __init__(self) -> None:
        self._power = np.zeros(_BINS)
        self._skip = 0
        self._waiting: list[Array] = []

    def update(self, samples: Array) -> None:
        """`samples` has shape (n,) or (antennas, n)."""
        starts = range(self._skip, samples.shape[-1] - _BINS + 1, _STRIDE)
        self._skip = max(0, (starts[-1] + _STRIDE if starts else self._skip) - samples.shape[-1])
        self._waiting += [samples[..., start : start + _BINS].copy() for start in starts]
        if len(self._waiting) >= _BATCH:
            self._take_waiting()

    def _take_waiting(self) -> None:
        if self._waiting:
            pieces, self._waiting = np.vstack(self._waiting), []
            pieces = pieces[np.isfinite(pieces).all(axis=1)]
            self._power += np.sum(power_of(np.fft.fft(pieces * _WINDOW)), axis=0)

    def share_beyond(self, band: float) -> float:
        """The share of the power outside a two-sided `band`, itself a share of the rate."""
        self._take_waiting()
        outside = self._power[2 * abs(np.fft.fftfreq(_BINS, 1.0)) > band].sum()
        return float(outside / self._power.sum()) if outside else 0.0

    def band_holding(self, share: float) -> float:
        """The narrowest two-sided band, in hundredths of the rate, that holds so much power."""
        return next(n / 100 for n in range(101) if self.share_beyond(n / 100) <= 1 - share)
