# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing WAV and RF64. libsndfile writes neither into a pipe, so the header is made here."""

import struct
import warnings
from contextlib import AbstractContextManager
from typing import BinaryIO

from ..framing import Write, can_go_back, framed
from ..header import Header
from .riff import FLOAT, MOST_BYTES, PCM

_UNKNOWN_BYTES = 0x7FFFF000  # as sox says it
_MOST_RIFF_BYTES = MOST_BYTES


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def write(stream: BinaryIO, header: Header, is_rf64: bool) -> AbstractContextManager[Write]:
    """I and Q are left and right. Beyond 4 GiB it is RF64 in any case."""
    encoding, frame_bytes = header.encoding, header.frame_bytes
    rate = round(header.samp_rate or 0)
    if not 1 <= rate < 2**31:
        raise ValueError(f"a WAV cannot have a rate of {header.samp_rate} S/s; write SigMF")
    if rate != header.samp_rate:
        warnings.warn(f"a WAV's rate is whole: {header.samp_rate} becomes {rate}", stacklevel=2)
    is_float = encoding.kind == "f"
    counts = (header.channels * encoding.width, rate, min(rate * frame_bytes, MOST_BYTES))
    form = struct.pack("<HHIIHH", FLOAT if is_float else PCM, *counts, frame_bytes, encoding.bits)
    may_grow = header.samples is None and can_go_back(stream)

    def prefix(known_size: int | None) -> bytes:
        size = _UNKNOWN_BYTES // frame_bytes * frame_bytes if known_size is None else known_size
        chunks = _chunk(b"fmt ", form + b"\0\0" * is_float)
        if is_float:
            chunks += _chunk(b"fact", struct.pack("<I", min(size // frame_bytes, MOST_BYTES)))
        if header.native:
            chunks += _chunk(b"auxi", header.native)
        total = 12 + len(chunks) + size + size % 2
        sizes = _chunk(b"ds64", struct.pack("<QQQI", total + 36, size, size // frame_bytes, 0))
        kind = b"RIFF"
        if known_size is not None and (is_rf64 or total + 36 > _MOST_RIFF_BYTES):
            kind, chunks, total, size = b"RF64", sizes + chunks, MOST_BYTES, MOST_BYTES
        elif may_grow:  # room to become RF64, as EBU Tech 3306 advises
            chunks, total = _chunk(b"JUNK", bytes(28)) + chunks, total + 36
        return struct.pack(f"<4sI4s{len(chunks)}s4sI", kind, total, b"WAVE", chunks, b"data", size)

    return framed(stream, header, prefix, padded_to=2)
