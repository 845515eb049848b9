# SPDX-License-Identifier: GPL-3.0-or-later
"""Models that filter Gaussian noise, and the one made from a user's own coefficients."""

import warnings
from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from . import cascade
from .model import Model, check_design_doppler

MAX_ORDER = 256


class FilterModel(Model):
    """White noise through a stable filter that starts in its stationary state."""

    def sos(self) -> Array:
        """Sections for `scipy.signal.sosfilt`, of shape (sections, 6), with unit power gain."""
        return _stationary(self).sections.copy()

    def coefficients(self) -> tuple[Array, Array]:
        """(b, a) for `scipy.signal.lfilter`. At high orders `sos` is the more precise.

        It warns if rounding makes this form unstable.
        """
        b, a = self._direct_form()
        if max(abs(np.roots(a)), default=0) >= 1:
            warnings.warn(
                "rounding makes this filter unstable as b and a; use its sos", stacklevel=2
            )
        return b, a

    def _direct_form(self) -> tuple[Array, Array]:
        sections = self.sos()
        b, a = (reduce(np.convolve, part) for part in (sections[:, :3], sections[:, 3:]))
        return np.trim_zeros(b, "b"), np.trim_zeros(a, "b")

    def zeros(self) -> Array:
        """The zeros in the z plane, at `design_doppler`: complex, of shape (zeros,)."""
        return _roots(self.sos()[:, :3])

    def poles(self) -> Array:
        """The poles in the z plane, at `design_doppler`: complex, of shape (poles,)."""
        return _roots(self.sos()[:, 3:])

    def state_factor(self) -> Array:
        """F, with F F^H the stationary covariance of the state of `sos`."""
        return _stationary(self).state_factor.copy()

    def multiplications(self) -> float:
        """Real multiplications for one complex sample, before resampling.

        In direct form, with the gain folded into the noise: the paper's way of counting.
        """
        b, a = self._direct_form()
        taps = np.count_nonzero(b) + np.count_nonzero(a) - 2
        return float(taps * (4 if np.iscomplexobj(b) else 2))

    @abstractmethod
    def _sections(self) -> Array:
        """The filter, with any gain."""

    def _cascade(self) -> cascade.Stationary:
        return cascade.stationary(self._sections())

    def _own_autocorrelation(self, lags: int) -> Array:
        return _stationary(self).autocorrelation(lags)

    def _make_kernel_model(self) -> Any:
        sections, state = list(map(list, self.sos())), list(self.state_factor().ravel())
        return _kernel.filter_model(sections, state, self.design_doppler)


@lru_cache(maxsize=512)
def _stationary(model: FilterModel) -> cascade.Stationary:
    return model._cascade()


def _roots(polynomials: Array) -> Array:
    return np.concatenate([np.roots(np.trim_zeros(row)) for row in polynomials]).astype(complex)


@dataclass(frozen=True, init=False)
class CustomArma(FilterModel):
    """Your own filter, real or complex. It is scaled to unit power, and refused if unstable.

    >>> model = CustomArma(*scipy.signal.butter(4, 0.1), design_doppler=0.05)

    Args:
        b: The numerator, as for `scipy.signal.lfilter`.
        a: The denominator.
        design_doppler: The Doppler over the sample rate that the filter's output has.
        sos: In place of `b` and `a`: second-order sections, of shape (sections, 6).
    """

    rows: tuple[tuple[complex, ...], ...]
    design_doppler: float

    def __init__(
        self, b: Any = None, a: Any = 1.0, design_doppler: float = 0.05, *, sos: Any = None
    ) -> None:
        if (b is None) == (sos is None):
            raise TypeError("give either b and a, or sos")
        sections = _from_polynomials(b, a) if sos is None else _from_rows(sos)
        self._store(
            rows=tuple(map(tuple, sections.tolist())),
            design_doppler=check_design_doppler(design_doppler),
        )
        _stationary(self)  # refuses an unstable filter now

    def _sections(self) -> Array:
        return np.array(self.rows)


def _from_polynomials(b: Any, a: Any) -> Array:
    b, a = checks.vector("b", b, MAX_ORDER + 1), checks.vector("a", a, MAX_ORDER + 1)
    if a[0] == 0 or not b.any():
        raise ValueError("a[0] must not be 0, and b must not be all zero")
    b = np.where(abs(b) > 1e-15 * abs(b).max(), b, 0)  # a rounded 0 would be a root far out
    return cascade.from_roots(np.roots(np.trim_zeros(b)), np.roots(np.trim_zeros(a)))


def _from_rows(sos: Any) -> Array:
    array = checks.numeric_array("sos", sos)
    if array.ndim != 2 or array.shape[1] != 6:
        raise ValueError(f"sos must have six columns, got shape {array.shape}")
    rows = checks.vector("sos", array.ravel(), 3 * MAX_ORDER).reshape(-1, 6)
    if not (rows[:, 3].all() and rows[:, :3].any(axis=1).all()):
        raise ValueError("every row of sos needs a numerator, and an a0 that is not 0")
    numerators = rows[:, :3] / abs(rows[:, :3]).max(axis=1, keepdims=True)
    denominators = rows[:, 3:] / rows[:, 3:4]
    denominators[:, 0] = 1
    return np.hstack([numerators, denominators])
