# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks of a stream, evenly spread: at a high rate, all of it would not fit in memory."""

import numpy as np

from ...support.checks import Array

_FEWEST_BLOCKS, _MOST_BLOCKS = 16, 128


class Capture:
    def __init__(self, start: int, span: int, length: int) -> None:
        """Keeps blocks of `length` out of `span` samples. Those that never come are zeros."""
        count = min(max(span // length, _FEWEST_BLOCKS), _MOST_BLOCKS)
        stride = max(length, span // count)
        self.positions = range(start, start + count * stride, stride)
        self.blocks = np.zeros((count, length), np.complex64)
        self.end = self.positions[-1] + length
        self._next = 0

    def take(self, samples: Array, position: int) -> None:
        end, length = position + len(samples), self.blocks.shape[1]
        while self._next < len(self.positions) and (start := self.positions[self._next]) < end:
            first, last = max(start, position), min(start + length, end)
            if first < last:
                part = samples[first - position : last - position]
                self.blocks[self._next, first - start : last - start] = part
            if start + length > end:
                break
            self._next += 1
