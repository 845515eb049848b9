# SPDX-License-Identifier: GPL-3.0-or-later
"""All that is done to samples beside a radio: an LO offset that it cannot make, and a limit."""

import cmath
import math

import numpy as np

from ....support.checks import Array

_HIGHEST = 2047 / 2048  # a driver that scales 1.0 by 2048 for twelve bits would wrap it


class Shifter:
    """Moves a signal up in frequency, with a phase that depends on the position alone."""

    def __init__(self, shift_hz: float, samp_rate: float) -> None:
        self._cycles = shift_hz / samp_rate
        self._turns: Array = np.zeros(0, np.complex64)

    def shifted(self, samples: Array, position: int) -> Array:
        if not self._cycles:
            return samples
        if len(self._turns) < len(samples):
            phases = 2 * np.pi * self._cycles * np.arange(2 * len(samples))
            self._turns = np.exp(1j * phases).astype(np.complex64)
        first = np.complex64(cmath.rect(1, 2 * math.pi * (self._cycles * position % 1)))
        return samples * (self._turns[: len(samples)] * first)


def limit(samples: Array) -> int:
    """Holds I and Q within full scale, in place: many drivers wrap round, which splatters.

    Returns the number of samples that were beyond it, or were NaN and are now 0.
    """
    parts = samples.view(np.float32)
    if parts.max() <= _HIGHEST and parts.min() >= -_HIGHEST:  # a NaN fails both
        return 0
    is_within = abs(parts) <= 1
    samples[np.isnan(samples)] = 0
    np.clip(parts, -_HIGHEST, _HIGHEST, out=parts)
    return len(samples) - int(np.count_nonzero(is_within[::2] & is_within[1::2]))
