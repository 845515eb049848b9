# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending arrays through a channel, piece by piece."""

from typing import NamedTuple

import numpy as np


class Result(NamedTuple):
    output: np.ndarray
    """Shape (rx, samples)."""
    gains: np.ndarray
    """Shape (paths, rx, tx, samples)."""

    def part(self, start, end=None):
        return Result(self.output[..., start:end], self.gains[..., start:end])


class Stream:
    """A channel, its whole input, and what has come out so far. Nothing may be NaN."""

    def __init__(self, channel, samples):
        self.channel, self.samples, self.pieces = channel, samples, []

    def run_to(self, end):
        start = self.channel.position()
        piece = Result(*self.channel.apply_with_gains(self.samples[:, start:end]))
        for name, values in piece._asdict().items():
            assert np.isfinite(values).all(), f"{name}: NaN or infinity in samples {start} to {end}"
        self.pieces.append(piece)
        return self

    def finish(self):
        """Runs to the end of the input, and gives all that came out."""
        self.run_to(self.samples.shape[1])
        paths = max(len(each.gains) for each in self.pieces)
        return Result(
            np.concatenate([each.output for each in self.pieces], -1),
            np.concatenate([with_paths(each.gains, paths) for each in self.pieces], -1),
        )


def run(channel, samples):
    return Stream(channel, samples).finish()


def with_paths(gains, count):
    """A call reports only the paths heard during it. The others have a gain of 0."""
    if len(gains) >= count:
        return gains[:count]
    return np.concatenate([gains, np.zeros((count - len(gains), *gains.shape[1:]), gains.dtype)])
