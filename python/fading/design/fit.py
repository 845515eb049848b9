# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits every pole and zero of an ARMA filter to a Doppler spectrum.

Roots belong to an analog prototype in units of the Doppler. Least squares refines them,
from an elliptic low-pass or from a balanced reduction of the spectrum's minimum-phase filter.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import fft, linalg, ndimage, optimize, signal

from ..support.checks import Array
from .margins import jakes_autocorrelation
from .spectra import FREQUENCIES, Spectrum
from .stored import DESIGN_DOPPLER

FITTED_LAGS = 201  # ten Doppler periods

_WARP = np.tan(np.pi * DESIGN_DOPPLER)  # the bilinear transform keeps the Doppler in place
_GRID = 8192
DOPPLERS = (np.arange(_GRID) - _GRID // 2 + 0.5) / (_GRID * DESIGN_DOPPLER)
_ANALOG = np.tan(np.pi * DESIGN_DOPPLER * DOPPLERS) / _WARP
_LAGS = np.arange(3 * FITTED_LAGS)
_GRID_PHASE = np.exp(2j * np.pi * DESIGN_DOPPLER * DOPPLERS[0] * _LAGS)
_GOOD_ENOUGH = 3e-6  # a cost at which the autocorrelation is within about 0.002
_LEAST_DAMPING = 0.004  # a pole's response dies out within the grid


def to_digital(analog_roots: Array) -> Array:
    return (1 + _WARP * analog_roots) / (1 - _WARP * analog_roots)


def _to_analog(digital_roots: Array) -> Array:
    return (digital_roots - 1) / (digital_roots + 1) / _WARP


class _ComplexRoots:
    """Parameters: the log damping, then the frequency, of each root."""

    @staticmethod
    def encode(roots: Array) -> Array:
        return np.concatenate([np.log(abs(roots.real) + 1e-3), roots.imag])

    @staticmethod
    def decode(parameters: Array) -> Array:
        log_damping, frequency = np.split(parameters, 2)
        return -np.exp(np.clip(log_damping, -12, 6)) + 1j * frequency


class _RealRoots:
    """Parameters: the log frequency and log Q of each pair, then one log frequency if odd."""

    @staticmethod
    def encode(roots: Array) -> Array:
        roots = -abs(roots.real) - 1e-3 + 1j * roots.imag
        real = np.sort(roots[abs(roots.imag) < 1e-9].real)
        pairs = [(root, root.conjugate()) for root in roots[roots.imag >= 1e-9]]
        pairs += zip(real[0::2], real[1::2], strict=False)
        values = [(abs(a * b) ** 0.5, abs(a * b) ** 0.5 / abs(a + b)) for a, b in pairs]
        return np.log([*np.ravel(values), *-real[real.size // 2 * 2 :]])

    @staticmethod
    def decode(parameters: Array) -> Array:
        values = np.exp(np.clip(parameters, -8, 10))
        paired = values.size // 2 * 2
        frequency, damping = values[0:paired:2], 0.5 / values[1:paired:2]
        spread = np.sqrt(damping**2 - 1 + 0j)
        pairs = [frequency * (spread - damping), frequency * (-spread - damping)]
        return np.concatenate([*pairs, -values[paired:]])


def _reduced_roots(spectrum: Spectrum, order: int, floor: float) -> tuple[Array, Array]:
    edges = (np.arange(_GRID + 1) - _GRID // 2 - 0.5) / (_GRID * DESIGN_DOPPLER)
    density = ndimage.gaussian_filter1d(spectrum.band_powers(edges), sigma=6)
    log_magnitude = 0.5 * np.log(fft.ifftshift(density) + floor * density.max())
    cepstrum = fft.ifft(log_magnitude)
    cepstrum[1 : _GRID // 2] *= 2
    cepstrum[_GRID // 2 + 1 :] = 0
    response = fft.ifft(np.exp(fft.fft(cepstrum)))
    if spectrum.is_symmetric:
        response = response.real

    size = FITTED_LAGS
    hankel = linalg.hankel(response[1 : size + 2], response[size + 1 : 2 * size + 1])
    left, values, right = linalg.svd(hankel, full_matrices=False)
    observe = left[:, :order]
    control = values[:order] * right[:order, 0]
    transition = linalg.lstsq(observe[:-1], observe[1:])[0]
    inverse = transition - np.outer(control, observe[0]) / response[0]
    return _to_analog(linalg.eigvals(inverse)), _to_analog(linalg.eigvals(transition))


def _starts(spectrum: Spectrum, order: int) -> Iterator[tuple[Array, Array]]:
    if spectrum == Spectrum.of("jakes"):  # an elliptic low-pass already has the sharp edge
        for ripple_db, stop_db in ((0.1, 6 * order), (1, 7 * order)):
            zeros, poles, _ = signal.ellipap(order, ripple_db, stop_db)
            yield np.append(zeros, [-1 / _WARP] * (order % 2)), poles
    for floor in (1e-4, 1e-6, 1e-2):
        yield _reduced_roots(spectrum, order, floor)


def grid_powers(zeros: Array, poles: Array) -> Array:
    """The share of the power at each of `DOPPLERS`."""
    powers = np.ones(_GRID)
    for zero, pole in zip(zeros, poles, strict=True):
        powers *= zero.real**2 + (_ANALOG - zero.imag) ** 2
        powers /= pole.real**2 + (_ANALOG - pole.imag) ** 2
    return powers / powers.sum()


def _halves(acf: Array) -> list[Array]:
    """A symmetric Toeplitz matrix as its even and odd blocks, a quarter of the work."""
    half = acf.size // 2
    toeplitz, hankel = linalg.toeplitz(acf[:half]), linalg.hankel(acf[1 : half + 1], acf[half:])
    return [toeplitz + hankel, toeplitz - hankel]


def margin_residual() -> Callable[[Array], Array]:
    """A vector whose squared norm is the in-band part of the mean power margin, less 1."""
    lags = FITTED_LAGS - 1
    ideal = _halves(jakes_autocorrelation(DESIGN_DOPPLER, lags))
    in_band = [linalg.eigh(block)[1][:, -16:] for block in ideal]

    def residual(acf: Array) -> Array:
        loaded = acf[:lags].real + 1e-11 * (_LAGS[:lags] == 0)
        parts = []
        for wanted, actual, basis in zip(ideal, _halves(loaded), in_band, strict=True):
            factor = linalg.cholesky(actual, lower=True, check_finite=False)
            parts.append(linalg.solve_triangular(factor, (wanted - actual) @ basis, lower=True))
        return np.ravel(parts) / np.sqrt(lags)

    return residual


def _shape_residual(spectrum: Spectrum, order: int) -> Callable[[Array, Array], Array]:
    """Errors of the autocorrelation and of the crossing rate, and power out of band."""
    target = spectrum.autocorrelation(_LAGS * DESIGN_DOPPLER)
    # Later lags count a little, so that the fit cannot hide a ringing pole there.
    weights = np.where(_LAGS < FITTED_LAGS, 1, 0.02) / np.sqrt(FITTED_LAGS)
    outwards = np.argsort(abs(FREQUENCIES))
    within = np.cumsum(spectrum.powers()[outwards])
    beyond = abs(DOPPLERS) > 1.45 * abs(FREQUENCIES[outwards][np.searchsorted(within, 1 - 1e-6)])
    mean_square = spectrum.powers() @ FREQUENCIES**2
    # A low order cannot afford a clean stop band; its poles are better spent in band.
    strictness = min(1.0, 3.0 ** (order - 8))

    def residual(powers: Array, acf: Array) -> Array:
        error = (acf - target) * weights
        stray = np.sqrt((powers * beyond).reshape(-1, 16).sum(axis=1))
        rate_error = powers @ DOPPLERS**2 - mean_square
        parts = [error.real, error.imag, strictness * stray, [strictness * rate_error]]
        return (1 + 4 * strictness) * np.concatenate(parts)

    return residual


def fit_roots(spectrum: Spectrum, order: int) -> tuple[Array, Array]:
    """The analog zeros and poles that best give `spectrum`."""
    form = _RealRoots if spectrum.is_symmetric else _ComplexRoots
    shape = _shape_residual(spectrum, order)

    # This cost is so flat in the zeros' Q that the processor's rounding would pick the result.
    zeros_on_axis = (spectrum, order) == (Spectrum.of("jakes"), 2)

    def decode(parameters: Array) -> tuple[Array, Array]:
        zeros, poles = np.split(parameters, 2)
        if zeros_on_axis:
            zeros = np.array([zeros[0], np.inf])
        return form.decode(zeros), form.decode(poles)

    def solve(start: Array, *more: Callable[[Array], Array]) -> Any:
        def residual(parameters: Array) -> Array:
            zeros, poles = decode(parameters)
            powers = grid_powers(zeros, poles)
            acf = fft.ifft(powers)[: _LAGS.size] * _GRID * _GRID_PHASE
            ringing = 0.01 * np.maximum(0, np.log(_LEAST_DAMPING / -poles.real))
            return np.concatenate([shape(powers, acf), ringing, *(term(acf) for term in more)])

        return optimize.least_squares(residual, start, ftol=1e-4, max_nfev=200)

    best = None
    for roots in _starts(spectrum, order):
        fit = solve(np.concatenate([*map(form.encode, roots)]))
        if best is None or fit.cost < best.cost:
            best = fit
        if best.cost < _GOOD_ENOUGH:
            break
    assert best is not None
    if spectrum == Spectrum.of("jakes"):  # the margin is too stiff to start a fit with
        # A zero on the axis has no gradient to leave it by; encoding moves it off a little.
        start = np.concatenate([form.encode(decode(best.x)[0]), np.split(best.x, 2)[1]])
        best = solve(start, margin_residual())
    return decode(best.x)
