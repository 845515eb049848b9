# SPDX-License-Identifier: GPL-3.0-or-later
"""The chunks of a WAV or RF64 file.

libsndfile decodes the samples, but it takes a cut-off file for a short one, skips the carrier
that SDR programs record, and cannot share a pipe with us. So the chunks are walked here.
"""

import re
import struct
from dataclasses import dataclass

from .encoding import Encoding
from .source import Source

PCM, FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
MOST_BYTES = 2**32 - 1
_KEPT = (b"fmt ", b"ds64", b"auxi")


@dataclass(frozen=True)
class Layout:
    """`encoding` is None for compressed audio; `size` for a writer that did not know it."""

    encoding: Encoding | None
    channels: int
    samp_rate: int
    offset: int
    size: int | None
    auxi: bytes

    @property
    def carrier_hz(self) -> float | None:
        """SpectraVue's chunk, which HDSDR, SDRuno and SDR# write too: two dates, then this."""
        if len(self.auxi) < 36:
            return None
        year, month, carrier_hz = struct.unpack_from("<HH28xI", self.auxi)
        is_dated = month <= 12 and (year == 0 or 1600 < year < 3000)  # others put XML there
        return float(carrier_hz) if is_dated and carrier_hz else None


def layout_of(source: Source) -> Layout:
    order = ">" if source.read(0, 4) == b"RIFX" else "<"
    offset, chunks = 12, {}
    try:
        while True:
            name, size = struct.unpack(order + "4sI", source.read(offset, 8))
            offset += 8
            if name == b"data":
                break
            if name in _KEPT:
                chunks[name] = source.read(offset, min(size, 4096))
            offset += size + size % 2
        tag, channels, rate, _, block, bits = struct.unpack_from(order + "HHIIHH", chunks[b"fmt "])
        if tag == _EXTENSIBLE:
            (tag,) = struct.unpack_from(order + "H", chunks[b"fmt "], 24)
        if b"ds64" in chunks and size == MOST_BYTES:
            (size,) = struct.unpack_from("<Q", chunks[b"ds64"], 8)
        elif _is_placeholder(size, source.size and source.size - offset):
            size = 0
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
    return Layout(encoding, channels, rate, offset, size or None, chunks.get(b"auxi", b""))


def _is_placeholder(size: int, held: int | None) -> bool:
    """sox, arecord and ffmpeg say about 2 or 4 GiB when they cannot go back to say more."""
    is_true = held and 0 <= held - size < 1 << 16  # recorders also split their files there
    return min(abs(size - 2**31), 2**32 - size) < 1 << 16 and not is_true


def samples_go_on(source: Source, end: int) -> bool:
    """Whether what follows the data chunk at `end` is more than padding, chunks or an ID3 tag."""
    after = source.read(end, 16)
    chunk = rb"\0?([A-Za-z_][\w ]{3}...\0|ID3|TAG)"
    return len(after) > 8 and not re.match(chunk, after, re.S)
