# SPDX-License-Identifier: GPL-3.0-or-later
"""A queue of samples and their tags, which copies only to join pieces."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable

import numpy as np

from ..support.checks import Array
from .streams import Chunk, Tag


def silence(antennas: int, count: int) -> Array:
    """It takes no memory, however long."""
    return np.broadcast_to(np.complex64(0), (antennas, count))


def _offset(tag: Tag) -> int:
    return tag.offset


class Fifo:
    """Holds the samples of a stream from number `start` to before `end`."""

    def __init__(self) -> None:
        self.start = self.end = 0
        self._pieces: deque[Array] = deque()
        self._tags: list[Tag] = []  # by their place in the stream

    def push(self, samples: Array, tags: Iterable[Tag] = ()) -> None:
        """A tag may lie beyond these samples, and then waits for its own."""
        if tags:
            self._tags += (each._replace(offset=self.end + each.offset) for each in tags)
            self._tags.sort(key=_offset)
        if count := samples.shape[1]:
            self._pieces.append(samples)
            self.end += count

    def peek(self, count: int) -> Chunk:
        parts, left = [], count
        for piece in self._pieces:
            parts.append(piece if piece.shape[1] <= left else piece[:, :left])
            if (left := left - piece.shape[1]) <= 0:
                break
        samples = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
        if not self._tags:
            return Chunk(samples)
        tags = self._tags[: bisect_left(self._tags, self.start + count, key=_offset)]
        return Chunk(samples, [each._replace(offset=each.offset - self.start) for each in tags])

    def drop(self, count: int) -> None:
        self.start += count
        while count:
            piece = self._pieces.popleft()
            if piece.shape[1] > count:
                self._pieces.appendleft(piece[:, count:])
                break
            count -= piece.shape[1]
        if self._tags:
            del self._tags[: bisect_left(self._tags, self.start, key=_offset)]

    def take(self, count: int) -> Chunk:
        chunk = self.peek(count)
        self.drop(count)
        return chunk
