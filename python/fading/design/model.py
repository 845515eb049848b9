# SPDX-License-Identifier: GPL-3.0-or-later
"""What every model can do, and the theory of the resampler that they share."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks, seeding
from ..support.checks import Array

_SAMPLES_PER_CALL = 1 << 22  # Ctrl-C is heard between calls
_SINC_HALF_TAPS, _KAISER_BETA = 20, 7  # as in lib/kernel/fine_sampling.cc
_MAX_LAGS = 1 << 22


class Model(ABC):
    """A recipe for unit-power scatter. Immutable, picklable, free of any sample rate."""

    design_doppler: float
    """The normalized Doppler at which the model runs, before resampling."""

    def generate(self, fm: float, n: int, seed: int | None = 0) -> Array:
        """The first samples that `fading_source` emits with this model.

        Args:
            fm: The Doppler over the sample rate, from 0 to 0.5.
            n: How many samples.
            seed: Any integer repeats them exactly. None draws a new one.

        Returns:
            Gains of unit mean power: complex64, of shape (n,).
        """
        change = _kernel.Change()
        change.samp_rate = 1.0
        change.doppler_hz = checks.real("fm", fm, 0, 0.5)
        change.seed = seeding.for_kernel(seeding.choose(seed))
        change.model = kernel_model(self)
        out = np.empty((1, checks.integer("n", n, 0, 1 << 33)), np.complex64)
        stream(_kernel.Channel(_kernel.Layout(), change), None, out, out[:0])
        return out[0]

    def autocorrelation(self, fm: float, lags: int) -> Array:
        """E[g(n + k) g*(n)] in theory, resampler included.

        Args:
            fm: The Doppler over the sample rate, from 0 to 0.5.
            lags: How many lags k, in samples from 0.

        Returns:
            Shape (lags,), and 1 at lag 0. It is complex only if the spectrum is asymmetric.
        """
        step = checks.real("fm", fm, 0, 0.5) / self.design_doppler
        times = step * np.arange(checks.integer("lags", lags, 1, _MAX_LAGS))
        own = self._own_autocorrelation(int(times[-1]) + 3 * _SINC_HALF_TAPS)
        if step.is_integer():
            return _at_lags(own, times.astype(np.int64))
        factor = round(kernel_model(self).samples_per_period * self.design_doppler)
        if factor > 1:
            own = _after_sinc(own, factor)
        return _after_cubic(own, times * factor)

    @abstractmethod
    def multiplications(self) -> float:
        """Real multiplications for one complex sample, before resampling."""

    @abstractmethod
    def _own_autocorrelation(self, lags: int) -> Array:
        """At the design Doppler. It may stop short where the rest is zero."""

    @abstractmethod
    def _make_kernel_model(self) -> _kernel.Model: ...

    def _store(self, **checked: Any) -> None:
        """Replace fields of a frozen dataclass by their checked values."""
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def check_design_doppler(value: Any) -> float:
    return checks.real("design_doppler", value, 1e-4, 0.4)


@lru_cache(maxsize=512)
def kernel_model(model: Model) -> _kernel.Model:
    """Equal models share one object, which is how a channel knows that a path goes on."""
    return model._make_kernel_model()


def stream(channel: _kernel.Channel, inputs: Array | None, outputs: Array, gains: Array) -> None:
    """Fill `outputs` and `gains`, a row a port, from a kernel channel."""
    total = outputs.shape[1]
    for first in range(0, total, _SAMPLES_PER_CALL):
        channel.process(inputs, outputs, gains, first, min(_SAMPLES_PER_CALL, total - first))


def _at_lags(acf: Array, lags: Array) -> Array:
    values = np.where(abs(lags) < acf.size, acf[np.minimum(abs(lags), acf.size - 1)], 0)
    return np.where(lags < 0, values.conj(), values)


def _after_sinc(acf: Array, factor: int) -> Array:
    """The autocorrelation after the interpolator that the kernel gives a coarse model."""
    from scipy import signal

    reach = 2 * _SINC_HALF_TAPS
    pulse = signal.firwin(reach * factor + 1, 1 / factor, window=("kaiser", _KAISER_BETA))
    both_sides = _at_lags(acf, np.arange(-reach, acf.size))
    return signal.upfirdn(np.convolve(pulse, pulse), both_sides, factor)[2 * reach * factor :]


def _cubic_pulse(t: Array) -> Array:
    t = abs(t)
    inner, outer = (t + 1) * (t - 1) * (t - 2) / 2, -(t - 1) * (t - 2) * (t - 3) / 6
    return np.where(t < 1, inner, np.where(t < 2, outer, 0))


def _pulse_correlation(shift: float) -> float:
    """The autocorrelation of the resampler's pulse; Gauss's rule is exact on each piece."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    edges = np.sort(np.concatenate([np.arange(-2, 3), np.arange(-2, 2) + shift % 1]))
    half_widths = np.diff(edges)[:, None] / 2
    t = edges[:-1, None] + half_widths * (nodes + 1)
    return float(np.sum(half_widths * weights * _cubic_pulse(t) * _cubic_pulse(t - shift)))


def _after_cubic(acf: Array, times: Array) -> Array:
    """The autocorrelation of a resampled process, averaged over the resampler's phase."""
    whole = np.floor(times).astype(np.int64)
    total = np.zeros(times.size, acf.dtype)
    for offset in range(-3, 5):
        piece = np.polynomial.Chebyshev.interpolate(
            np.vectorize(lambda part, k=offset: _pulse_correlation(part - k)), 7, domain=[0, 1]
        )
        total += piece(times - whole) * _at_lags(acf, whole + offset)
    return total / total[0].real
