# SPDX-License-Identifier: GPL-3.0-or-later
"""Scatter and a line of sight, fitted to an autocorrelation from a close start.

White noise adds to lag 0 alone, so a fit to the other lags is free of it.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft, ndimage, optimize

from ..design.spectra import Spectrum
from ..support.checks import Array
from .estimator import power_of
from .lag_domain import (
    line_at,
    scatter_shape,
    smooth_density,
    transform,
)
from .survey import Scale

SIGMAS = 5
PERIODS = 10  # of lag that are fitted
_LEAST_SCATTER = 5e-4  # of the power; less cannot be told from a tone's own leakage


@dataclass(frozen=True)
class Fit:
    """Powers are shares of the whole; frequencies are in cycles a sample."""

    spectrum: Spectrum
    fm: float = math.nan
    """NaN if no scatter was found."""
    fm_deviation: float = math.nan
    scatter: float = 0.0
    direct: float = 0.0
    """0 unless a line stands out from chance."""
    shift: float = math.nan
    noise: float = 0.0
    hides_noise: bool = False
    """The scatter fills the band, so that there may be noise although `noise` is 0."""
    error: float = math.inf
    """The RMS difference from the autocorrelation."""
    chance_error: float = 0.0
    """What `error` would be by chance alone."""

    @property
    def k_factor(self) -> float:
        return self.direct / self.scatter if self.scatter else math.inf if self.direct else math.nan

    @property
    def snr_db(self) -> float:
        """Over the whole band; infinite if there is no noise above -70 dB."""
        with np.errstate(divide="ignore"):
            return float(10 * np.log10(np.divide(1 - self.noise, self.noise)))


def scale_for(scales: list[Scale], fm: float) -> Scale:
    """One with 16 to 64 samples a period, so that its averaging leaves the gain alone."""
    return [scales[0], *(each for each in scales if each.step * fm <= 1 / 16)][-1]


def modelled(spectrum: Spectrum, values: Any, periods: Array) -> Array:
    """From the scatter's power and Doppler, and perhaps a line's power and shift."""
    scatter = values[0] * scatter_shape(spectrum, abs(values[1]) * periods)
    return scatter + values[2] * line_at(values[3], periods) if len(values) > 2 else scatter


def refine(scales: list[Scale], spectrum: Spectrum, start: list[float]) -> Fit | None:
    """From the values of `modelled`. None unless each power stands out from chance."""
    if min(start[::2]) <= 0:
        return None
    scale = scale_for(scales, start[1])
    unit = start[1] * scale.step  # frequencies are fitted in Dopplers, and so are near 1
    acf = scale.autocorrelation()[: 1 + round(PERIODS / unit)]
    acf = acf / scales[0].autocorrelation()[0].real
    periods = unit * np.arange(acf.size)
    first = np.array(start) / [1, start[1], 1, start[1]][: len(start)]

    def random_part(values: Array, lags: int) -> Array:
        part = modelled(spectrum, values[:2], unit * np.arange(lags))
        part[0] = max(values[0], acf[0].real - sum(values[2:3]))
        return part

    # A spectrum scatters in proportion to its height. The floor under the weights keeps the
    # skirts of a generator that is not quite the model from ruling the fit.
    bins = fft.next_fast_len(2 * acf.size)
    height = smooth_density(random_part(first, acf.size), bins)
    weights = 1 / (height + 0.1 * height.max())
    taper = np.cos(np.pi / 2 * np.arange(acf.size) / acf.size) ** 2
    white = weights / np.linalg.norm(weights)

    def misses(values: Array) -> Array:
        weighted = weights * transform(taper * (modelled(spectrum, values, periods) - acf), bins)
        return weighted - white * np.sum(white * weighted)  # whatever the noise

    solution = optimize.least_squares(misses, first, method="lm", xtol=1e-6, max_nfev=200)
    scatter, fm, direct, shift = [*solution.x, 0.0, 0.0][:4]
    room = 3 * (acf[0].real - direct)  # what lag 0 leaves for the scatter, and generously
    if not (_LEAST_SCATTER < scatter < room and direct >= 0 and 0.5 < fm < 3):
        return None

    lags = int(min(scale.count, 2**14))
    fine = fft.next_fast_len(2 * lags)
    density = transform(random_part(solution.x, lags) * (1 - np.arange(lags) / lags), fine)
    at_line = round(shift * unit * fine) % fine
    beat = 2 * direct * density[at_line]
    error = math.sqrt(np.mean(power_of(modelled(spectrum, solution.x, periods) - acf)[1:]))
    chance_error = math.sqrt((np.mean(density**2) + beat) / scale.count)

    # Each value is a weighted sum of the spectrum, so its variance follows from the spectrum.
    on_lags = bins * taper * fft.ifft(np.linalg.pinv(solution.jac) * weights)[:, : acf.size]
    responses = transform(on_lags, fine)

    def deviation(index: int, density: Any, beat: float = 0.0) -> float:
        response = responses[index]
        variance = np.mean((response * density) ** 2) + beat * response[at_line] ** 2
        return math.sqrt(variance / scale.count)

    # Each power is judged by its deviation if it were absent, and by how ill the model fits.
    misfit = max(1, error / chance_error / 1.5)
    unexplained = 2 * error * (1 - 1 / misfit)
    if scatter < max(SIGMAS * deviation(0, acf[0].real - direct), unexplained):
        return None
    # A line just beyond the fitted edge may be a peak of the scatter itself.
    smooth = smooth_density(random_part(solution.x, min(lags, 6 * acf.size)), fine)
    nearby = ndimage.maximum_filter1d(smooth, 1 + round(0.2 * unit * fine), mode="wrap")
    if direct and direct < min(scatter, max(SIGMAS * deviation(2, nearby), 2 * unexplained)):
        return None
    fm_deviation = misfit * deviation(1, density, beat)
    if 0 < abs(shift) - fm < SIGMAS * fm_deviation + 0.01:  # no shift exceeds the Doppler
        fm = abs(shift)
    return Fit(
        spectrum,
        fm=min(0.5, fm * start[1]),
        fm_deviation=fm_deviation * start[1],
        scatter=scatter,
        direct=direct,
        shift=shift * start[1] if direct else math.nan,
        error=error,
        chance_error=chance_error,
    )
