# SPDX-License-Identifier: GPL-3.0-or-later
"""Nakagami fading in white noise. Its spectrum has skirts, which a fit takes for noise too."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft, special, stats

from ..design.nakagami import MAX_M, MIN_M, mapped_autocorrelation
from ..support.checks import Array
from .lag_domain import extent, scatter_shape
from .least_squares import Fit
from .survey import FLOOR_BINS, FLOOR_WINDOW
from .theory import Theory

_SKIRTS_DOUBT = 0.25  # rare swings of the phase make the skirts, so their level is uncertain
_RANKS = (np.arange(512) + 0.5) / 512
_LEAST_NOISE = 1e-5  # that can move the distribution


def estimate_m(fourth_over_squared_second: float, found: Fit) -> float:
    """From the envelope's moments, less the noise that was `found`."""
    m = _from_moments(fourth_over_squared_second, 0.0)
    if not found.scatter:
        return m
    for _ in range(3):  # the skirts depend on m, but weakly
        noise = found.noise if found.direct else without_skirts(found, m).noise
        m = _from_moments(fourth_over_squared_second, noise)
    return m


def _from_moments(fourth_over_squared_second: float, noise_share: float) -> float:
    """Noise adds 4 S N + 2 N^2 to the mean square of the power."""
    signal_share = 1 - noise_share
    of_noise = 2 * noise_share * (2 * signal_share + noise_share)
    variance = fourth_over_squared_second - of_noise - signal_share**2
    return signal_share**2 / variance if variance > 1e-7 else math.inf


def without_skirts(found: Fit, m: float) -> Fit:
    """With only the noise that is beyond what the fading itself has outside its Doppler."""
    if m == 1 or not (found.scatter and found.noise):
        return found
    gaussian = scatter_shape(found.spectrum, found.fm * np.arange(FLOOR_BINS))
    lagged = mapped_autocorrelation(min(max(m, MIN_M), MAX_M), gaussian)
    lagged *= np.correlate(FLOOR_WINDOW, FLOOR_WINDOW, "full")[FLOOR_BINS - 1 :]
    density = 2 * fft.fft(lagged).real - lagged[0].real
    outside = abs(fft.fftfreq(FLOOR_BINS)) > extent(found.spectrum) * found.fm + 5 / FLOOR_BINS
    skirts = float(np.median(density[outside]) if outside.any() else density.min())
    noise = found.noise - skirts
    return replace(found, noise=noise if noise > _SKIRTS_DOUBT * skirts else 0.0)


def distribution_in_noise(theory: Theory, levels_db: Array, noise_share: float) -> Array:
    """The share of the time below `levels_db`: Rice's, about each envelope of the fading."""
    if noise_share < _LEAST_NOISE:
        return theory.distribution(levels_db)
    powers = (1 - noise_share) * special.gammaincinv(theory.m, _RANKS) / theory.m
    levels = 10 ** (levels_db[:, None] / 10)
    return stats.ncx2.cdf(2 * levels / noise_share, 2, 2 * powers / noise_share).mean(axis=1)
