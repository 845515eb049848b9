# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the Doppler, line of sight, spectrum and noise in a survey, with nothing known."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft

from ..design.spectra import SPECTRUM_NAMES, Spectrum
from .estimator import power_of
from .lag_domain import (
    BINS,
    extent,
    line_at,
    scatter_shape,
    smooth_density,
    strongest_line,
)
from .least_squares import PERIODS, SIGMAS, Fit, modelled, refine, scale_for
from .survey import FLOOR_BINS, Scale

_LEAST_NOISE = 1e-7


def fit(scales: list[Scale], spectrum: Spectrum | None) -> Fit:
    """What `Survey.scales()` shows. Without a `spectrum` it is Jakes', unless another of the
    named ones fits within chance and clearly better."""
    spectra = [spectrum] if spectrum else list(map(Spectrum.of, SPECTRUM_NAMES))
    if not scales or not scales[0].sums[0]:
        return Fit(spectra[0])
    rough = _busiest_octave(scales)
    found, *others = (_with_noise(scales[0], _fit_near(scales, each, rough)) for each in spectra)
    rivals = [each for each in others if each.error < 2 * each.chance_error + 0.002]
    if rivals:
        found = _likeliest(scales, found, rivals)
    if not found.scatter:
        acf = scales[0].autocorrelation()
        power, shift = strongest_line(acf / acf[0].real)
        if power > max(0.01, 2 * SIGMAS / math.sqrt(acf.size * scales[0].count)):
            found = replace(found, direct=min(1.0, power), shift=shift)
    return found


def _busiest_octave(scales: list[Scale]) -> float:
    """The middle of the octave with the most power that is neither a line nor the floor."""
    frequencies = abs(fft.fftfreq(BINS))
    bands = smooth_density(scales[0].autocorrelation()).reshape(16, -1).mean(axis=1)
    floor = max(0.0, bands.min()) * (1 + 2 * math.sqrt(16 / scales[0].count))  # the least is low
    best = (0.0, 0.2)  # a spectrum that fills the band is its own floor
    for scale in scales:
        acf = scale.autocorrelation()
        power, shift = strongest_line(acf)
        excess = (
            smooth_density(acf - power * line_at(shift, np.arange(acf.size))) - floor / scale.step
        )
        highest, lowest = 2 if scale is scales[0] else 4, 12 if scale is scales[-1] else 7
        for top in 2 ** (-np.arange(highest, lowest + 1) / 2):
            power = top * excess[(top / 2 < frequencies) & (frequencies <= top)].mean()
            if power > SIGMAS * floor / scale.step * math.sqrt(top / scale.count):
                best = max(best, (power, 0.7 * top / scale.step))
    return best[1]


def _fit_near(scales: list[Scale], spectrum: Spectrum, rough: float) -> Fit:
    """The best of a grid of Dopplers, refined with a line of sight and, if that is no more than
    chance, without."""
    scale = scale_for(scales, 1.5 * rough)
    acf = scale.autocorrelation() / scales[0].autocorrelation()[0].real
    steady, shift = strongest_line(acf)
    acf = acf[1 : 1 + round(4 / (rough * scale.step))]
    lags = np.arange(1, acf.size + 1)
    fms = np.geomspace(rough / 2, min(5 * rough, 0.5), 96)
    shapes, line = scatter_shape(spectrum, np.outer(fms * scale.step, lags)), line_at(shift, lags)

    # Least squares at each Doppler: for the scatter's power alone, then with the line's.
    sizes = np.sum(power_of(shapes), axis=1)
    alone = (shapes.conj() * acf).real.sum(axis=1) / sizes
    overlap, on_line = (shapes.conj() * line).real.sum(axis=1), np.vdot(line, acf).real
    direct = (on_line - overlap * alone) / np.maximum(acf.size - overlap**2 / sizes, 1e-9)
    scatter = alone - direct * overlap / sizes
    at = np.argmax(np.where(scatter > 0, scatter * alone * sizes + direct * on_line, 0))
    start = [scatter[at], fms[at], direct[at], shift / scale.step]
    if found := refine(scales, spectrum, start):
        return found
    if steady > 0.5:  # scatter alone would only mimic the line
        return Fit(spectrum)
    at = np.argmax(alone * abs(alone) * sizes)
    return refine(scales, spectrum, [alone[at], fms[at]]) or Fit(spectrum)


def _likeliest(scales: list[Scale], usual: Fit, rivals: list[Fit]) -> Fit:
    scores = np.array([_deviance(scales, each, rivals[0].fm) for each in rivals])
    if _deviance(scales, usual, rivals[0].fm) < scores.min() + SIGMAS**2 / 2:
        return usual
    # Spectra that fit about as well have Dopplers of their own.
    best = rivals[scores.argmin()]
    close = [
        each.fm for each, score in zip(rivals, scores, strict=True) if score < scores.min() + 3
    ]
    return replace(best, fm_deviation=max(best.fm_deviation, np.ptp(close) / 2))


def _deviance(scales: list[Scale], found: Fit, fm: float) -> float:
    """Whittle's measure of how unlikely the spectrum is, seen over some periods of `fm`."""
    if not found.scatter:
        return math.inf
    scale = scale_for(scales, fm)
    acf = scale.autocorrelation()[: 1 + round(PERIODS / (fm * scale.step))]
    acf = acf / scales[0].autocorrelation()[0].real
    values = [found.scatter, found.fm, found.direct, np.nan_to_num(found.shift)]
    model = modelled(found.spectrum, values, scale.step * np.arange(acf.size))
    model[0] += found.noise / scale.step
    floor = 0.01 * found.scatter / (fm * scale.step)
    seen, expected = (np.maximum(smooth_density(each), 0) + floor for each in (acf, model))
    return float(scale.count * np.mean(seen / expected - np.log(seen / expected) - 1))


def _with_noise(scale: Scale, found: Fit) -> Fit:
    """The floor beyond the Doppler; if there is no room for one, what lag 0 has to spare."""
    # The less noise is to be seen, the further out the scatter's own skirts must be left.
    for least in (_LEAST_NOISE, 1e-3):
        edge = extent(found.spectrum, least / 10) * found.fm if found.scatter else 0
        outside = abs(fft.fftfreq(FLOOR_BINS)) > edge + 5 / FLOOR_BINS
        if outside.sum() >= 8 and scale.segments:
            median_over_mean = (1 - 1 / (9 * max(1, scale.count / FLOOR_BINS))) ** 3  # chi-squared
            floor = np.median(scale.powers[outside]) / scale.segments / median_over_mean
            noise = min(1.0, float(floor / scale.autocorrelation()[0].real))
            return replace(found, noise=noise) if noise > least else found
    noise = 1 - found.scatter - found.direct
    if noise < SIGMAS * found.chance_error:
        return replace(found, hides_noise=True)
    return replace(found, noise=float(noise))
