# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of the band a signal fills, from a sample of it."""

import numpy as np

from ..support.checks import Array

_BINS, _STRIDE = 512, 16384


class Occupancy:
    """Looks at a 32nd of the stream, so that it costs next to nothing."""

    def __init__(self) -> None:
        self._power = np.zeros(_BINS)
        self._skip = 0

    def update(self, samples: Array) -> None:
        """`samples` has shape (n,) or (antennas, n)."""
        starts = np.arange(self._skip, samples.shape[-1] - _BINS + 1, _STRIDE)
        self._skip = max(
            0, (starts[-1] + _STRIDE if starts.size else self._skip) - samples.shape[-1]
        )
        pieces: Array = samples[..., starts[:, None] + np.arange(_BINS)].reshape(-1, _BINS)
        pieces = pieces[np.isfinite(pieces).all(axis=1)]
        self._power += np.sum(abs(np.fft.fft(pieces * np.hanning(_BINS))) ** 2, axis=0)

    def share_beyond(self, band: float) -> float:
        """The share of the power outside a two-sided `band`, itself a share of the rate."""
        outside = self._power[2 * abs(np.fft.fftfreq(_BINS, 1.0)) > band].sum()
        return float(outside / self._power.sum()) if outside else 0.0

    def band_holding(self, share: float) -> float:
        """The narrowest two-sided band, in hundredths of the rate, that holds so much power."""
        return next(n / 100 for n in range(101) if self.share_beyond(n / 100) <= 1 - share)
