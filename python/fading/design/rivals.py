# SPDX-License-Identifier: GPL-3.0-or-later
"""The three generators that the paper compares itself with. Equation numbers are its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from . import cascade
from .filter_model import MAX_ORDER, FilterModel
from .margins import jakes_autocorrelation
from .model import Model, check_design_doppler


@dataclass(frozen=True)
class YuleWalker(FilterModel):
    """Baddour and Beaulieu's AR(order), equal to J0 up to lag `order`: equations (13) to (15).

    Args:
        order: The number of poles, from 1 to 256.
        bias: Added to lag 0 to make the equations solvable. The result depends much on it.
        design_doppler: The Doppler over the sample rate at which the filter runs, before
            resampling; from 0.0001 to 0.4.
    """

    order: int = 20
    bias: float = 1e-9
    design_doppler: float = 0.05

    def __post_init__(self) -> None:
        self._store(
            order=checks.integer("order", self.order, 1, MAX_ORDER),
            bias=checks.real("bias", self.bias, 0, 1),
            design_doppler=check_design_doppler(self.design_doppler),
        )
        try:
            self.sos()
        except (ValueError, np.linalg.LinAlgError) as error:
            raise ValueError(
                f"bias={self.bias:g} is too small for order {self.order}: {error}"
            ) from None

    def _sections(self) -> Array:
        from scipy import linalg

        acf = jakes_autocorrelation(self.design_doppler, self.order + 1)
        acf[0] += self.bias
        taps = linalg.cho_solve(linalg.cho_factor(linalg.toeplitz(acf[:-1])), -acf[1:])
        return cascade.from_roots(np.array([]), np.roots([1, *taps]))


@dataclass(frozen=True)
class SumOfSinusoids(Model):
    """Zheng and Xiao's sum of `count` sinusoids in each of I and Q: equations (16) and (17).

    It is not ergodic: `autocorrelation` is the mean over seeds, which no one run has.

    Args:
        count: From 1 to 4,096.
    """

    count: int = 16
    design_doppler = 0.05

    def __post_init__(self) -> None:
        self._store(count=checks.integer("count", self.count, 1, 4096))

    def multiplications(self) -> float:
        """Real multiplications for one complex sample: two for each sinusoid, turned by table."""
        return 2.0 * 2 * self.count

    def _own_autocorrelation(self, lags: int) -> Array:
        return jakes_autocorrelation(self.design_doppler, lags)

    def _make_kernel_model(self) -> Any:
        return _kernel.sinusoid_model(self.count, self.design_doppler)


@dataclass(frozen=True)
class Idft(Model):
    """Young and Beaulieu's inverse DFT of weighted noise: equation (12).

    It makes `length` samples at a time, which span length / 20 Doppler periods at any
    Doppler. Blocks are independent, so at each seam the gain jumps within a twentieth of a
    period, and the stream pauses for a transform. `autocorrelation` holds within a block.

    Args:
        length: Samples in a block, from 64 to 2**24. Each path holds 16 bytes for each.
    """

    length: int = 2**20
    design_doppler = 0.05

    def __post_init__(self) -> None:
        self._store(length=checks.integer("length", self.length, 64, 2**24))

    def weights(self) -> Array:
        """F[1] to F[km], scaled for unit power; the negative frequencies mirror them."""
        edge = self.design_doppler * self.length
        last = int(edge)
        powers = 0.5 / np.sqrt(1 - (np.arange(1, last) / edge) ** 2)
        at_edge = last / 2 * (np.pi / 2 - np.arctan((last - 1) / np.sqrt(2 * last - 1)))
        powers = np.append(powers, at_edge)
        return np.sqrt(powers / (2 * powers.sum()))

    def multiplications(self) -> float:
        """Real multiplications for one complex sample: a radix-2 transform, and the weights."""
        return float(2 * np.log2(self.length) + 2)

    def _own_autocorrelation(self, lags: int) -> Array:
        from scipy import fft

        acf = fft.irfft(np.append(0, self.weights() ** 2), self.length, norm="forward")
        return acf[: min(lags, self.length // 2)]

    def _make_kernel_model(self) -> Any:
        return _kernel.idft_model(list(self.weights()), self.length, self.design_doppler)
