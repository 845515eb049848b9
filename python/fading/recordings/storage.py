# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a recording's samples lie among its bytes."""

import bisect
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .encoding import Encoding
from .header import Header
from .source import Source

CHUNK_BYTES = 1 << 19  # stays in the cache on its way through a channel


class Storage(Protocol):
    """Gives whole frames, a frame being one sample of every channel, in `encoding`."""

    encoding: Encoding

    def read(self, start: int, count: int) -> bytes: ...

    def pieces(self) -> Iterator[bytes]: ...


@dataclass
class Opened:
    """What the reader of a container finds. `sources` are all the files that it used."""

    header: Header
    storage: Storage
    sources: Sequence[Source]


def whole_frames(name: str, size: int, header: Header) -> int:
    if size % header.frame_bytes:
        raise ValueError(
            f"{name} is cut off, or in another format: its {size} bytes are not "
            f"a whole number of {header.frame_bytes}-byte samples"
        )
    return size // header.frame_bytes


def cut_off(name: str, found: int, samples: int) -> ValueError:
    return ValueError(f"{name} is cut off: it holds {max(0, found)} of {samples} samples")


class Seekable:
    """A storage of known length, which needs only `read`."""

    def __init__(self, header: Header) -> None:
        self.encoding, self._frame_bytes = header.encoding, header.frame_bytes
        self._samples = header.samples or 0

    def read(self, start: int, count: int) -> bytes:
        raise NotImplementedError

    def pieces(self) -> Iterator[bytes]:
        step = max(1, CHUNK_BYTES // self._frame_bytes)
        for start in range(0, self._samples, step):
            yield self.read(start, min(step, self._samples - start))


def _exactly(source: Source, offset: int, size: int) -> bytes:
    if len(data := source.read(offset, size)) < size:
        raise ValueError(f"{source.name} got shorter while it was being read")
    return data


class Interleaved(Seekable):
    """Frames in a file, in runs of (first byte, frames)."""

    def __init__(self, source: Source, header: Header, runs: Sequence[tuple[int, int]]) -> None:
        super().__init__(header)
        self._source, self._runs = source, runs
        self._ends = list(itertools.accumulate(frames for _, frames in runs))

    def read(self, start: int, count: int) -> bytes:
        parts, end = [], start + count
        while start < end:
            run = bisect.bisect_right(self._ends, start)
            (offset, frames), stop = self._runs[run], min(end, self._ends[run])
            offset += (start - self._ends[run] + frames) * self._frame_bytes
            parts.append(_exactly(self._source, offset, (stop - start) * self._frame_bytes))
            start = stop
        return b"".join(parts)


class Planar(Seekable):
    """One whole channel after another, in a file."""

    def __init__(self, source: Source, header: Header, offset: int) -> None:
        super().__init__(header)
        self._source, self._offset = source, offset

    def read(self, start: int, count: int) -> bytes:
        size = self.encoding.sample_bytes
        rows = [
            _exactly(
                self._source, self._offset + (row * self._samples + start) * size, count * size
            )
            for row in range(self._frame_bytes // size)
        ]
        return np.stack([np.frombuffer(row, f"V{size}") for row in rows], axis=1).tobytes()


class Piped:
    """Frames from a pipe, passed on as soon as they are whole.

    `at_end` is given the place of the first byte that is no sample, and judges the rest.
    """

    def __init__(
        self, source: Source, header: Header, offset: int, at_end: Callable[[int], object]
    ) -> None:
        self.encoding, self._header = header.encoding, header
        self._source, self._offset, self._at_end = source, offset, at_end

    def read(self, start: int, count: int) -> bytes:
        raise ValueError(f"{self._source.name} is a pipe, which cannot be read twice")

    def pieces(self) -> Iterator[bytes]:
        size, samples, done = self._header.frame_bytes, self._header.samples, 0
        while done != samples:
            most = CHUNK_BYTES if samples is None else min(CHUNK_BYTES, (samples - done) * size)
            data = self._source.read(self._offset + done * size, size, most)
            if not (count := len(data) // size):
                break
            yield data[: count * size]
            done += count
        if samples is not None and done < samples:
            raise cut_off(self._source.name, done, samples)
        self._at_end(self._offset + done * size)
