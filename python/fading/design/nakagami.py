# SPDX-License-Identifier: GPL-3.0-or-later
"""Nakagami's law, made from Rayleigh fading by giving each envelope the value of equal rank."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from .fitted import FittedArma
from .model import Model, kernel_model

MIN_M, MAX_M = 0.5, 1000
_TERMS = 400  # of the autocorrelation's series; those left out hold under 0.001 of the power
_MAPPING_MULTIPLICATIONS = 8


@dataclass(frozen=True)
class Nakagami(Model):
    """Fading whose envelope has Nakagami's law, with unit power and a uniform phase.

    It is the fading of `FittedArma()` with each sample's envelope replaced, so the law holds at
    any Doppler. A channel refuses it with a K, with correlated antennas, and with paths that
    have another spectrum than Jakes'.

    >>> gains = Nakagami(2).generate(fm=0.01, n=1000)

    Args:
        m: From 0.5 to 1,000: one over the variance of the power. 1 is Rayleigh fading, and a
            higher one fades less.
    """

    m: float
    design_doppler = FittedArma.design_doppler

    def __post_init__(self) -> None:
        self._store(m=check_m(self.m))

    def autocorrelation(self, fm: float, lags: int) -> Array:
        """E[g(n + k) g*(n)] in theory, of shape (lags,), for `lags` from 0 at the Doppler `fm`."""
        return mapped_autocorrelation(self.m, FittedArma().autocorrelation(fm, lags))

    def multiplications(self) -> float:
        """Real multiplications for one complex sample, if it runs at its design Doppler."""
        return FittedArma().multiplications() + _MAPPING_MULTIPLICATIONS

    def _own_autocorrelation(self, lags: int) -> Array:
        return self.autocorrelation(self.design_doppler, lags)

    def _make_kernel_model(self) -> _kernel.Model:
        envelopes = _envelopes(self.m, np.array(_kernel.envelope_model_powers()))
        return _kernel.envelope_model(
            kernel_model(FittedArma()), checks.as_list(envelopes), "Nakagami"
        )


def check_m(value: Any) -> float:
    return checks.real("m", value, MIN_M, MAX_M)


def _envelopes(m: float, rayleigh_powers: Array) -> Array:
    """Those of equal rank. Each tail is inverted from its own end, where it is precise."""
    from scipy import special

    low = special.gammaincinv(m, -np.expm1(-rayleigh_powers))
    high = special.gammainccinv(m, np.exp(-rayleigh_powers))
    return np.sqrt(np.where(rayleigh_powers < 1, low, high) / m)


def rayleigh_powers(m: float, powers: Array) -> Array:
    """The powers of Rayleigh fading that become these `powers` of Nakagami's."""
    from scipy import special

    below, above = special.gammainc(m, m * powers), special.gammaincc(m, m * powers)
    with np.errstate(divide="ignore"):
        return np.where(below < 0.5, -np.log1p(-below), -np.log(np.maximum(above, 1e-300)))


def mapped_autocorrelation(m: float, gaussian: Array) -> Array:
    """What the autocorrelation of the `gaussian` gains becomes."""
    return gaussian * np.polynomial.polynomial.polyval(abs(gaussian) ** 2, _series(m))


@lru_cache(maxsize=64)
def _series(m: float) -> Array:
    """The power in each term g L(|g|^2) of the mapped gain, where L is Laguerre's polynomial of
    degree k and order 1. The terms are uncorrelated, and each has the autocorrelation r |r|^2k."""
    levels, step = np.linspace(0, 7, 7001, retstep=True)
    powers = levels**2
    weights = 2 * powers * np.exp(-powers) * _envelopes(m, powers) * step
    shares, before, polynomial = np.empty(_TERMS), 0 * powers, 1 + 0 * powers
    for k in range(_TERMS):
        shares[k] = np.sum(weights * polynomial) ** 2 / (k + 1)
        before, polynomial = polynomial, (2 - powers / (k + 1)) * polynomial - before
    return np.append(shares, max(0, 1 - shares.sum()))
