# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits an ARMA filter to J0 over 100 Doppler periods.

J0's slow decay comes from the edge of Jakes' spectrum, so poles crowd up to the Doppler and
zeros down to it, each about three times as close as the last. Their parameters are the
logarithms of those distances; in plain frequencies the fit stalls at ten times the error.
"""

import numpy as np
from scipy import optimize

from ..support.checks import Array
from . import fit
from .margins import jakes_autocorrelation

ORDER = 16
FITTED_LAGS = 2001

_LAGS_PER_ROW = 50
_STEPS = 60  # later ones only creep along a flat valley
_STRAY_WEIGHT, _MARGIN_WEIGHT = 0.5, 0.2
_START = [  # in Dopplers
    [0.001] * (ORDER // 2),  # the zeros' damping
    [6, 1.6, 0.6, 0.22, 0.08, 0.03, 0.012, 0.005],  # how far they lie above the edge
    [0.5, 0.35, 0.19, 0.09, 0.04, 0.015, 0.005, 0.001],  # the poles' damping
    [0.75, 0.35, 0.13, 0.045, 0.017, 0.006, 0.002, 0.0005],  # how far they lie below it
]


def _decode(parameters: Array) -> tuple[Array, Array]:
    zero_damping, above, pole_damping, below = np.exp(np.clip(parameters, -14, 4)).reshape(4, -1)
    zeros, poles = 1j * (1 + above) - zero_damping, 1j * (1 - below) - pole_damping
    return np.append(zeros, zeros.conj()), np.append(poles, poles.conj())


def _autocorrelation(zeros: Array, poles: Array) -> Array:
    """From digital roots, by residues: these poles ring for too long for a frequency grid."""
    at = poles[:, None]
    others = at - poles + np.eye(poles.size)
    residues = np.prod((at - zeros) * (1 - at * zeros) / (others * (1 - at * poles)), 1) / poles
    row_starts = np.arange(0, FITTED_LAGS, _LAGS_PER_ROW)[:, None]
    acf = ((residues * poles**row_starts) @ at ** np.arange(_LAGS_PER_ROW)).real.ravel()
    acf[0] += np.prod(zeros / poles).real
    return acf[:FITTED_LAGS] / acf[0]


def fit_roots() -> tuple[Array, Array]:
    """The analog zeros and poles, in Dopplers."""
    target = jakes_autocorrelation(fit.DESIGN_DOPPLER, FITTED_LAGS)
    beyond, margin = abs(fit.DOPPLERS) > 1.45, fit.margin_residual()

    def residual(parameters: Array, with_margin: bool) -> Array:
        zeros, poles = _decode(parameters)
        acf = _autocorrelation(fit.to_digital(zeros), fit.to_digital(poles))
        stray = np.sqrt((fit.grid_powers(zeros, poles) * beyond).reshape(-1, 16).sum(axis=1))
        parts = [(acf - target) / np.sqrt(FITTED_LAGS), _STRAY_WEIGHT * stray]
        return np.concatenate([*parts, _MARGIN_WEIGHT * margin(acf) if with_margin else []])

    parameters = np.log(_START).ravel()
    for with_margin in (False, True):  # the margin is too stiff to start a fit with
        parameters = optimize.least_squares(
            residual, parameters, args=(with_margin,), gtol=None, max_nfev=_STEPS
        ).x
    return _decode(parameters)
