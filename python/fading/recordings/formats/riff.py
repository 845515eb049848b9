# SPDX-License-Identifier: GPL-3.0-or-later
"""The chunks of a WAV or RF64 file.

libsndfile takes a cut-off file for a short one, skips the carrier that SDR programs record, knows
only one data chunk, and cannot share a pipe with us. So the chunks are walked here.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

from ...support.files import check_size
from ..encoding import Encoding
from ..source import Source

PCM, FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
MOST_BYTES = 2**32 - 1
MOST_OTHER_CHUNKS, MOST_OTHER_BYTES = 1024, 64 << 20  # in a row, with no samples between them
_KEPT = (b"fmt ", b"ds64", b"auxi", b"kiwi")
_CHUNK = re.compile(rb"\0?([A-Za-z_][\w ]{3})(....)", re.S)


@dataclass(frozen=True)
class Layout:
    """`offset` and `size` are of the first data chunk, and `end` is that of the whole.

    `encoding` is None for compressed audio; `size` and `end` if the writer did not know them.
    """

    encoding: Encoding | None
    channels: int
    samp_rate: int
    offset: int
    size: int | None
    end: int | None
    order: str
    auxi: bytes
    is_kiwi: bool
    """KiwiSDR's recorder writes a time and a data chunk for each block."""

    @property
    def carrier_hz(self) -> float | None:
        """SpectraVue's chunk, which HDSDR, SDRuno and SDR# write too: two dates, then this."""
        if len(self.auxi) < 36:
            return None
        year, month, carrier_hz = struct.unpack_from("<HH28xI", self.auxi)
        is_dated = month <= 12 and (year == 0 or 1600 < year < 3000)  # others put XML there
        return float(carrier_hz) if is_dated and 0 < carrier_hz < MOST_BYTES else None

    @property
    def may_have_blocks(self) -> bool:
        """Whether more data chunks are to be expected, as a pipe must know beforehand."""
        size = self.size or 0
        return self.is_kiwi or (self.end or 0) - self.offset - size > size > 0


def layout_of(source: Source) -> Layout:
    order = ">" if source.read(0, 4) == b"RIFX" else "<"
    offset, chunks = 12, {}
    try:
        (total,) = struct.unpack(order + "I", source.read(4, 4))
        for count in range(MOST_OTHER_CHUNKS + 1):
            name, size = struct.unpack(order + "4sI", source.read(offset, 8))
            offset += 8
            if name == b"data":
                break
            _check_others(source, count + 1, offset + size)
            if name in _KEPT:
                chunks[name] = source.read(offset, min(size, 4096))
            offset += size + size % 2
        tag, channels, rate, _, block, bits = struct.unpack_from(order + "HHIIHH", chunks[b"fmt "])
        if tag == _EXTENSIBLE:
            (tag,) = struct.unpack_from(order + "H", chunks[b"fmt "], 24)
        if b"ds64" in chunks and size == MOST_BYTES:
            (size,) = struct.unpack_from("<Q", chunks[b"ds64"], 8)
        elif _is_placeholder(size, source.size and source.size - offset):
            size = None
    except (struct.error, KeyError):
        raise ValueError(f"{source.name} has a cut-off or damaged WAV header") from None
    if not channels or not rate:
        raise ValueError(f"{source.name} has a damaged WAV header: {channels} channels, {rate} Hz")
    bits = -(-bits // 8) * 8
    encoding = None
    if bits in {PCM: (8, 16, 24, 32), FLOAT: (32, 64)}.get(tag, ()):
        if block != channels * bits // 8:
            raise ValueError(
                f"{source.name} has a damaged WAV header: {channels} channels of {bits} bits "
                f"in {block} bytes"
            )
        kind = "f" if tag == FLOAT else "u" if bits == 8 else "i"
        encoding = Encoding(kind, bits, False, order == ">" and bits > 8)
    end = None if _is_placeholder(total, None) else total + 8
    auxi = chunks.get(b"auxi", b"")
    return Layout(encoding, channels, rate, offset, size, end, order, auxi, b"kiwi" in chunks)


def _check_others(source: Source, count: int, size: int) -> None:
    what = f"{source.name} has a damaged WAV header, or too long a one: it"
    check_size(what, size, MOST_OTHER_BYTES)
    if count > MOST_OTHER_CHUNKS:
        raise ValueError(f"{what} may hold {MOST_OTHER_CHUNKS} chunks at most")


def _is_placeholder(size: int, held: int | None) -> bool:
    """sox, arecord and ffmpeg say about 2 or 4 GiB when they cannot go back to say more."""
    is_true = held and 0 <= held - size < 1 << 16  # recorders also split their files there
    return min(abs(size - 2**31), 2**32 - size) < 1 << 16 and not is_true


def samples_go_on(source: Source, layout: Layout) -> bool:
    """Whether what follows the first data chunk is more than padding, chunks or an ID3 tag."""
    after = source.read(layout.offset + (layout.size or 0), 16)
    size = rb"\0..." if layout.order == ">" else rb"...\0"
    chunk = rb"\0?([A-Za-z_][\w ]{3}%b|ID3|TAG)" % size
    return len(after) > 8 and not re.match(chunk, after, re.S)


def later_blocks(source: Source, layout: Layout) -> Iterator[tuple[int, int]]:
    """The place and size of each data chunk after the first. A pipe is read only as far as asked.

    What trails a single data chunk does no harm. Among blocks, it stands for lost samples.
    """
    at = last = layout.offset + (layout.size or 0)
    has_blocks, others = layout.is_kiwi, 0
    after = source.read(at, 9)
    while found := _CHUNK.match(after):
        (size,) = struct.unpack(layout.order + "I", found[2])
        at += found.end() + size
        if found[1] == b"data":
            yield at - size, size
            has_blocks, others, last, after = True, 0, at, source.read(at, 9)
            continue
        others += 1
        if not has_blocks and (others > MOST_OTHER_CHUNKS or at - last > MOST_OTHER_BYTES):
            return
        _check_others(source, others, at - last)
        # Its own last byte tells the end of the file from a chunk that passes it.
        after = tail[1:] if (tail := source.read(at - 1, 10)) else b"cut"
    if has_blocks and (after not in (b"", b"\0") or at + 1 < (layout.end or 0)):
        raise ValueError(f"{source.name} is cut off or damaged after byte {last}")
