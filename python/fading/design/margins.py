# SPDX-License-Identifier: GPL-3.0-or-later
"""Young and Beaulieu's basis power margins: equations (10) and (11) of the paper."""

from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array

MAX_LAGS = 4096


def jakes_autocorrelation(fm: float, lags: int) -> Array:
    """J0(2 pi fm n) for n from 0 to lags - 1: equation (2)."""
    from scipy import special

    return special.j0(2 * np.pi * fm * np.arange(lags))


def power_margins(acf: Any, fm: float) -> tuple[float, float]:
    """The mean and maximum basis power margins of an autocorrelation against J0, in dB.

    G = diag(C Ĉ^-1 C), where C and Ĉ are the Toeplitz matrices of J0 and of the real
    part of `acf`, both scaled to 1 at lag 0. A perfect generator scores 0 dB.

    >>> mean_db, max_db = power_margins(Arma(3).autocorrelation(0.05, 200), 0.05)

    Args:
        acf: The autocorrelation at lags of 0, 1, 2... samples, of shape (lags,). The paper
            takes 200.
        fm: The Doppler over the sample rate, from 0 to 0.5.
    """
    values = checks.vector("acf", acf, MAX_LAGS).real
    fm = checks.real("fm", fm, 0, 0.5)
    if values[0] <= 0:
        raise ValueError(f"acf must be positive at lag 0, got {values[0]}")
    return margins_against(values, jakes_autocorrelation(fm, values.size))


def margins_against(acf: Array, ideal: Array) -> tuple[float, float]:
    """`power_margins` with any `ideal` autocorrelation, real and 1 at lag 0, in place of J0."""
    from scipy import linalg

    whitened = linalg.solve_triangular(_cholesky(acf / acf[0]), linalg.toeplitz(ideal), lower=True)
    margins = np.sum(whitened**2, axis=0)
    return float(10 * np.log10(margins.mean())), float(10 * np.log10(margins.max()))


def _cholesky(acf: Array) -> Array:
    from scipy import linalg

    # A band-limited process has a matrix that is singular but for rounding.
    for loading in (0, 1e-13, 1e-11, 1e-9, 1e-7):
        try:
            return linalg.cholesky(linalg.toeplitz(acf) + loading * np.eye(acf.size), lower=True)
        except linalg.LinAlgError:
            continue
    raise ValueError(
        "acf is not positive definite; estimate it by dividing every lag by the same count"
    )
