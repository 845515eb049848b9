# SPDX-License-Identifier: GPL-3.0-or-later
"""What a channel delivered: the signal, the noise and the distortion while the input was sending.

The input's level may not be known until its end. So energies are summed in blocks and sorted by
the input's level there, and the signal's blocks are picked afterwards.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..support.checks import Array
from .level import InputLevel

_SHORTEST_BLOCK = 256
_BATCH_SAMPLES = 1 << 16  # a pipe's pieces are too short to be worth a pass each
_LEVELS_DB = np.arange(-300, 301)
_ENDS_OF_BURSTS_DB = 30
_CLICK_DB = 10
_ROUNDED_AWAY = 1e-5  # what float32 sums leave of an output of zeros


@dataclass(frozen=True)
class Delivered:
    """Mean powers at one output over the whole band, while the input was sending."""

    gain: float
    """Of the channel, for the signal at one input."""
    signal: float
    noise: float
    """That the channel added."""
    distortion: float
    """By how much clipping and rounding raised that, against the signal; it may be negative."""
    floor: float
    """The input's own, as it came through."""


class _BlockSums:
    """Sums of products of streams, block by block, as the mean over their antennas."""

    def __init__(self, block: int, pairs: list[tuple[int, int]]) -> None:
        self._block, self._pairs = block, pairs
        self._waiting: list[tuple[Array, ...]] = []
        self._count = 0
        self.sums: Array = np.empty((0, len(pairs) + 1))
        """A row for each block: its samples, and then each product."""

    def add(self, *streams: Array) -> None:
        self._waiting.append(tuple(np.atleast_2d(each) for each in streams))
        self._count += streams[0].shape[-1]
        if self._count >= max(_BATCH_SAMPLES, self._block):
            self._sum(self._block)

    def finish(self) -> None:
        self._sum(self._block)
        self._sum(self._count)

    def _sum(self, block: int) -> None:
        if not 0 < block <= self._count:
            return
        streams = [
            each[0] if len(each) == 1 else np.concatenate(each, axis=1)
            for each in zip(*self._waiting, strict=True)
        ]
        blocks, self._count = divmod(self._count, block)
        self._waiting = (
            [tuple(each[:, blocks * block :] for each in streams)] if self._count else []
        )
        parts = [
            np.ascontiguousarray(each[:, : blocks * block])
            .view(np.float32)
            .reshape(len(each), blocks, -1)
            for each in streams
        ]
        products = [np.einsum("abk,abk->b", parts[i], parts[k]) for i, k in self._pairs]
        rows = np.column_stack([np.full(blocks, block), np.transpose(products) / len(parts[0])])
        self.sums = np.concatenate([self.sums, rows])


class Delivery:
    """Takes complex64 or float32, in constant memory. An echo may come `reach` samples late."""

    def __init__(self, reach: int) -> None:
        block = max(_SHORTEST_BLOCK, reach)
        self._sent = _BlockSums(block, [(0, 0)])
        # Of the signal, the noise, and the error from storing them.
        self._received = _BlockSums(block, [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)])
        self._by_level: Array = np.zeros((_LEVELS_DB.size, 8))
        self._last_power = 0.0

    def update(self, sent: Array, signal: Array, noisy: Array, stored: Array) -> None:
        """The last three are the output without noise, with it, and as it was written."""
        self._sent.add(sent)
        with np.errstate(invalid="ignore", over="ignore"):
            self._received.add(signal, noisy - signal, stored - noisy)
        self._sort()

    def _sort(self) -> None:
        count = min(len(self._sent.sums), len(self._received.sums))
        if not count:
            return
        sent, self._sent.sums = np.split(self._sent.sums, [count])
        received, self._received.sums = np.split(self._received.sums, [count])
        rows = np.column_stack([sent, received[:, 1:]])
        # A block also holds the echoes of the one before.
        powers = np.append(self._last_power, np.nan_to_num(sent[:, 1] / sent[:, 0]))
        self._last_power = powers[-1]
        levels_db = 10 * np.log10(np.maximum(powers[1:], powers[:-1]) + 1e-99)
        places = np.clip(np.round(levels_db) - _LEVELS_DB[0], 0, _LEVELS_DB.size - 1).astype(int)
        is_finite = np.isfinite(rows).all(axis=1)
        np.add.at(self._by_level, places[is_finite], rows[is_finite])

    def result(self, level: InputLevel) -> Delivered | None:
        """None if no signal went through."""
        with np.errstate(invalid="ignore", over="ignore"):
            self._sent.finish()
            self._received.finish()
        self._sort()
        if level.level_db is None:
            return None
        lowest_db = level.level_db - _ENDS_OF_BURSTS_DB
        if level.floor_db is not None:
            lowest_db = max(lowest_db, (level.level_db + level.floor_db) / 2)
        highest_db = level.level_db + _CLICK_DB if level.has_clicks else math.inf
        is_quiet = lowest_db > _LEVELS_DB
        sending = self._by_level[~is_quiet & (highest_db >= _LEVELS_DB)].sum(axis=0)
        quiet = self._by_level[is_quiet].sum(axis=0)
        count, sent, ss, nn, ee, sn, se, ne = map(float, sending if sending[1] else quiet)
        stored = ss + nn + ee + 2 * (sn + se + ne)
        if not (sent and ss and stored > _ROUNDED_AWAY * (ss + nn) and ss + 2 * sn + nn > 0):
            return None

        # The signal is what of the stored samples still follows it. The part of that which is only
        # the noise's chance likeness to it is left out, or a low SNR would scatter.
        slope = (se + ne) / (ss + 2 * sn + nn)
        shrunk = (se - slope * sn) / ss
        rest = nn + 2 * ne + ee - 2 * shrunk * (sn + se) + shrunk**2 * ss
        scale, gain = (1 + shrunk) ** 2, ss / sent
        if not scale * ss > 0:
            return None
        power = 10 ** (level.level_db / 10)
        floor = 0 if level.floor_db is None else 10 ** (level.floor_db / 10)
        distortion = (rest - scale * nn) / count
        # A short burst fills only a part of its blocks, but has all of their clipping.
        in_bursts = (sent - floor * count) / power
        if sending[1] and quiet[0] and 1 <= in_bursts < count:
            in_gaps = (quiet[4] + 2 * quiet[7]) / quiet[0]
            excess = (rest - nn - in_gaps * count) / in_bursts
            distortion = float((1 - scale) * nn / count + in_gaps + excess)
        floor_gain = quiet[2] / quiet[1] if quiet[1] else gain
        return Delivered(
            gain=gain,
            signal=scale * gain * power,
            noise=scale * nn / count,
            distortion=distortion,
            floor=scale * floor_gain * floor,
        )


def faded_power(pieces: Iterable[tuple[Array, Array]], level: InputLevel, reach: int) -> float:
    """At one output while the input was sending, from pairs of what went in and came out."""
    delivery = Delivery(reach)
    for sent, signal in pieces:
        delivery.update(sent, signal, signal, signal)
    return found.signal if (found := delivery.result(level)) else 0


class MeanPowers:
    """The same where there is no noise to measure: only the mean power, in and out."""

    def __init__(self) -> None:
        self._sent = self._stored = 0.0
        self._count = 0

    def update(self, sent: Array, stored: Array) -> None:
        self._sent += _energy(sent)
        self._stored += _energy(stored)
        self._count += stored.shape[-1]

    def result(self) -> Delivered | None:
        if not (self._sent and self._stored):
            return None
        return Delivered(self._stored / self._sent, self._stored / self._count, 0, 0, 0)


def _energy(samples: Array) -> float:
    """The mean over the antennas, without what is not finite."""
    flat = samples.ravel("K").view(np.float32)
    if not math.isfinite(energy := float(np.dot(flat, flat))):
        finite = flat[np.isfinite(flat)].astype(float)
        energy = float(np.dot(finite, finite))
    return energy / (len(samples) if samples.ndim > 1 else 1)
