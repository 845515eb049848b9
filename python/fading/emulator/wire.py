# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with tags as ZeroMQ messages, in the format of GNU Radio's blocks."""

import struct

import numpy as np
import pmt

from ..recordings.formats import pmts
from .streams import Chunk, Tag

_SAMPLE_BYTES = 8
_HEADER = struct.Struct("=HBQQ")  # magic, version, offset, number of tags
_OFFSET = struct.Struct("=Q")
_MAGIC = (0x5FF0, 1)
_MOST_PARTS = 4096  # GNU Radio frees a list by recursion, and builds a tuple in square time


def unpack(message: bytes) -> Chunk:
    """ValueError tells what is wrong with the message."""
    start, tags = _read_tags(message) if message else (0, [])
    if (len(message) - start) % _SAMPLE_BYTES:
        raise ValueError(
            "it is not whole complex float32 samples; do the peers agree on Pass Tags?"
        )
    samples = np.frombuffer(message, np.complex64, offset=start)
    if not samples.flags.aligned:
        samples = samples.copy()
    if not all(0 <= each.offset < len(samples) for each in tags):
        raise ValueError("a tag lies outside its samples")
    return Chunk(samples[None], tags)


def _read_tags(message: bytes) -> tuple[int, list[Tag]]:
    if len(message) < _HEADER.size or _HEADER.unpack_from(message)[:2] != _MAGIC:
        raise ValueError("it has no tag header, but --pass-tags is on")
    first, count = _HEADER.unpack_from(message)[2:]
    start, tags = _HEADER.size, []
    try:
        for _ in range(count):
            offset, parts = _OFFSET.unpack_from(message, start)[0], []
            start += _OFFSET.size
            for _ in ("key", "value", "source"):
                end = pmts.read(message, start, _MOST_PARTS)[1]
                parts.append(pmt.deserialize_str(message[start:end]))
                start = end
            tags.append(Tag(offset - first, *parts))
    except (RuntimeError, ValueError, TypeError, struct.error) as error:
        raise ValueError(f"its tags are damaged: {error}") from None
    return start, tags


def pack(chunk: Chunk, first: int) -> bytes:
    """`first` is the number of its first sample in the stream."""
    parts = [_HEADER.pack(*_MAGIC, first, len(chunk.tags))]
    for offset, *values in chunk.tags:
        parts += [_OFFSET.pack(first + offset), *map(pmt.serialize_str, values)]
    return b"".join([*parts, chunk.samples.tobytes()])
