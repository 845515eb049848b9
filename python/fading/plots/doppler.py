# SPDX-License-Identifier: GPL-3.0-or-later
"""The Doppler spectrum of all paths together: measured, and as it should come out."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..design.nakagami import mapped_autocorrelation
from ..design.spectra import Spectrum
from ..profiles.profile import Profile
from ..support.checks import Array

SEGMENT = 128  # rows
LEAST_ROWS = 16
BINS = 512
_FINE_BINS = 8192
FREQUENCIES = np.arange(BINS) / BINS - 0.5
"""In cycles a row."""


def _window(length: int) -> Array:
    return np.hanning(length + 2)[1:-1]


class RunningSpectrum:
    """Welch's estimate, summed over the paths. Until a segment is full, it uses what there is."""

    def __init__(self, memory_segments: int) -> None:
        self._memory = memory_segments
        self._tail: Array = np.empty((0, 0), np.complex64)
        self._sum: Array = np.zeros(BINS)
        self._segments = 0.0

    def take(self, gains: Array, *, follows: bool) -> None:
        """`gains` has shape (rows, paths); it `follows` the last if no row is missing between."""
        if follows and self._tail.shape[1] == gains.shape[1]:
            gains = np.concatenate([self._tail, gains])
        starts = range(0, len(gains) - SEGMENT + 1, SEGMENT // 2)
        keep = 1 - 1 / self._memory
        for start in starts[-self._memory :]:
            self._sum = keep * self._sum + _periodogram(gains[start : start + SEGMENT])
            self._segments = keep * self._segments + 1
        self._tail = gains[len(starts) * starts.step :]

    def length(self) -> int:
        """The rows in a segment, which set the resolution."""
        return SEGMENT if self._segments else len(self._tail)

    def rows(self) -> float:
        """The rows that the estimate rests on."""
        return (self._segments + 1) * SEGMENT / 2 if self._segments else len(self._tail)

    def shares(self) -> Array | None:
        """The share of the power at each of `FREQUENCIES`; None while there is too little."""
        if self.length() < LEAST_ROWS:
            return None
        powers = self._sum if self._segments else _periodogram(self._tail)
        return powers / (powers.sum() or 1)


def _periodogram(gains: Array) -> Array:
    bins = np.fft.fft(gains.T * _window(len(gains)), BINS)
    return np.fft.fftshift((bins.real**2 + bins.imag**2).sum(axis=0))


def expected_shares(
    profile: Profile,
    spectra: tuple[Spectrum, ...],
    *,
    scatter_powers: Array,
    direct_powers: Array,
    rays: Sequence[tuple[Array, Array] | None],
    shifts_hz: Array,
    doppler_hz: float,
    nakagami_m: float,
    row_rate_hz: float,
    length: int,
) -> Array:
    """What `RunningSpectrum.shares` tends to: the ideal spectrum, seen through the same window.

    The powers and shifts are each path's, as they are now, and `rays` those of `Monitor.rays`.
    """
    fine = np.zeros(_FINE_BINS)
    shapes: dict[tuple[Spectrum, float, float], float] = defaultdict(float)
    for path, own_hz in enumerate(profile.dopplers_hz):
        doppler = (doppler_hz if own_hz is None else own_hz) / row_rate_hz
        shift = shifts_hz[path] / row_rate_hz
        tone = shift + doppler * profile.los_doppler_ratios[path]
        fine[round(tone * _FINE_BINS) % _FINE_BINS] += direct_powers[path]
        if scatter_powers[path] and (cluster := rays[path]):
            bins = np.round((shift + doppler * cluster[0]) * _FINE_BINS).astype(int) % _FINE_BINS
            np.add.at(fine, bins, scatter_powers[path] * cluster[1] / cluster[1].sum())
        elif scatter_powers[path]:
            shapes[spectra[path], doppler, shift] += scatter_powers[path]
    for (spectrum, doppler, shift), power in shapes.items():
        fine += power * np.roll(_scatter(spectrum, doppler, nakagami_m), round(shift * _FINE_BINS))
    smooth = np.fft.irfft(np.fft.rfft(fine) * _lag_window(length))
    powers = np.fft.fftshift(np.maximum(smooth[:: _FINE_BINS // BINS], 0))
    return powers / (powers.sum() or 1)


@lru_cache(maxsize=SEGMENT)
def _lag_window(length: int) -> Array:
    return np.fft.rfft(abs(np.fft.fft(_window(length), _FINE_BINS)) ** 2)


@lru_cache(maxsize=64)
def _scatter(spectrum: Spectrum, doppler: float, nakagami_m: float) -> Array:
    """Unit power over the fine bins. What lies beyond half the row rate folds back."""
    half = math.ceil(4 * doppler * _FINE_BINS) + 1
    bins = np.arange(-half, half + 1)
    edges = (np.append(bins, half + 1) - 0.5) / _FINE_BINS / max(doppler, 1e-12)
    powers = np.bincount(bins % _FINE_BINS, spectrum.band_powers(edges), _FINE_BINS)
    if nakagami_m == 1:
        return powers
    return np.fft.ifft(mapped_autocorrelation(nakagami_m, np.fft.fft(powers))).real
