# SPDX-License-Identifier: GPL-3.0-or-later
"""The autocorrelations of scatter and of a line, and the spectra of autocorrelations."""

from functools import lru_cache

import numpy as np
from scipy import fft, special

from ..design.spectra import EXTENT, FREQUENCIES, Spectrum
from ..support.checks import Array

BINS = 4096
_TABLE_STEP = 1 / 256  # periods


@lru_cache(maxsize=32)
def _table(spectrum: Spectrum) -> tuple[Array, Array]:
    per_doppler = 512
    edges = (np.arange(-EXTENT * per_doppler, EXTENT * per_doppler + 2) - 0.5) / per_doppler
    powers = np.zeros(round(per_doppler / _TABLE_STEP))
    powers[: edges.size - 1] = spectrum.band_powers(edges)
    values = fft.ifft(np.roll(powers, -EXTENT * per_doppler))[: round(64 / _TABLE_STEP)]
    return _TABLE_STEP * np.arange(values.size), values / values[0]


def scatter_shape(spectrum: Spectrum, periods: Array) -> Array:
    """`spectrum.autocorrelation` to 0.001 and far quicker; a table's ends at 64 periods."""
    if spectrum == Spectrum.of("jakes"):
        return special.j0(2 * np.pi * periods).astype(complex)
    return np.interp(periods, *_table(spectrum), right=0)


def extent(spectrum: Spectrum, beyond: float = 1e-4) -> float:
    """The frequency, in Dopplers, outside which lies the share `beyond` of the power."""
    order = np.argsort(abs(FREQUENCIES))
    inside = np.cumsum(spectrum.powers()[order])
    return float(abs(FREQUENCIES[order])[np.searchsorted(inside, 1 - beyond)])


def line_at(shift: float, lags: Array) -> Array:
    return np.exp(2j * np.pi * shift * lags)


def strongest_line(acf: Array) -> tuple[float, float]:
    """Its power and frequency."""
    lags, values = np.arange(1, acf.size), acf[1:]
    shift = fft.fftfreq(BINS)[fft.fft(np.append(0, values), BINS).real.argmax()]
    for _ in range(2):  # Newton's steps to the peak between the bins
        turned = values * line_at(-shift, lags)
        if (curvature := np.sum(lags**2 * turned.real)) > 0:
            step = np.sum(lags * turned.imag) / curvature / (2 * np.pi)
            shift += np.clip(step, -1 / BINS, 1 / BINS)
    return float(np.mean(values * line_at(-shift, lags)).real), float(shift)


def transform(acf: Array, bins: int = BINS) -> Array:
    return 2 * fft.fft(acf, bins).real - acf[..., :1].real


def smooth_density(acf: Array, bins: int = BINS) -> Array:
    """Through a window whose leakage falls quickly."""
    return transform(acf * np.cos(np.pi / 2 * np.arange(acf.size) / acf.size) ** 4, bins)
