# SPDX-License-Identifier: GPL-3.0-or-later
"""The default model: an ARMA filter with every pole and zero fitted to a spectrum."""

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..support import checks
from ..support.checks import Array
from . import cascade, stored
from .filter_model import FilterModel
from .spectra import Spectrum, SpectrumLike

DEFAULT_ORDER = 12
TOLERANCE = 0.005


class FitWarning(UserWarning):
    """A fitted filter misses its spectrum's autocorrelation by more than 0.005."""


@dataclass(frozen=True, init=False)
class FittedArma(FilterModel):
    """ARMA(order, order), fitted to the autocorrelation of a spectrum over ten Doppler periods.

    The usual designs are stored; any other takes some seconds, here and not in the stream, and
    issues a `FitWarning` if it misses. `fit_error` gives the miss of any design.

    >>> one_sided = FittedArma(spectrum=lambda f: (0 < f) & (f < 1))

    Args:
        order: The number of poles, from 2 to 20. For Jakes' spectrum, 16 is fitted over 100
            periods.
        spectrum: A name in `SPECTRUM_NAMES`, or a function of frequency / Doppler.
    """

    order: int
    spectrum: Spectrum
    design_doppler = stored.DESIGN_DOPPLER

    def __init__(self, order: int = DEFAULT_ORDER, spectrum: SpectrumLike = "jakes") -> None:
        self._store(order=checks.integer("order", order, 2, 20), spectrum=Spectrum.of(spectrum))
        # The manual lists the errors of the stored designs.
        if not self._stored_name() and (error := self.fit_error()) > TOLERANCE:
            warnings.warn(
                f"order {self.order} misses the autocorrelation of the {self.spectrum.name} "
                f"spectrum by {error:.3g}, more than {TOLERANCE}; raise the order or smooth "
                "the spectrum",
                FitWarning,
                stacklevel=2,
            )

    def fit_error(self) -> float:
        """The worst error of the complex autocorrelation over ten Doppler periods."""
        return _fit_error(self)

    def _stored_name(self) -> str | None:
        name = f"{self.spectrum.name} {self.order}"
        return name if self.spectrum.is_standard and name in stored.names() else None

    def _cascade(self) -> cascade.Stationary:
        name = self._stored_name()
        is_plain = type(self) is FittedArma  # a subclass may have sections of its own
        return stored.cascade(name) if name and is_plain else super()._cascade()

    def _sections(self) -> Array:
        from . import fit

        name = self._stored_name()
        zeros, poles = stored.roots(name) if name else fit_roots(self.spectrum, self.order)
        return cascade.from_roots(fit.to_digital(zeros), fit.to_digital(poles))


def fit_roots(spectrum: Spectrum, order: int) -> tuple[Array, Array]:
    """The analog zeros and poles of a design, fitted anew."""
    from . import fit, long_fit

    if (spectrum, order) == (Spectrum.of("jakes"), long_fit.ORDER):
        return long_fit.fit_roots()
    return fit.fit_roots(spectrum, order)


@lru_cache(maxsize=512)
def _fit_error(model: FittedArma) -> float:
    from . import fit

    target = model.spectrum.autocorrelation(np.arange(fit.FITTED_LAGS) * model.design_doppler)
    return float(abs(model.autocorrelation(model.design_doppler, target.size) - target).max())
