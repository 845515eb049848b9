# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy arrays. Of two axes, the longer is time."""

import io
import math
import tokenize
from contextlib import AbstractContextManager
from typing import Any, BinaryIO

import numpy as np

from ..encoding import Encoding
from ..framing import Write, framed, need_length
from ..header import Header
from ..signatures import NPY
from ..source import Source
from ..storage import Interleaved, Opened, Piped, Planar, cut_off

_FORMAT: Any = np.lib.format
_BITS = {"c": (32, 64), "f": (32, 64), "i": (8, 16, 32), "u": (8, 16, 32)}


def read(source: Source) -> Opened:
    offset, shape, is_fortran, dtype = _parse(source)
    axes = [size for size in shape if size != 1]
    is_complex = dtype.kind == "c"
    bits = 8 * dtype.itemsize // (1 + is_complex)
    if len(axes) > 2 or bits not in _BITS.get(dtype.kind, ()):
        raise ValueError(
            f"{source.name} must hold a row for each antenna, of complex numbers, floats, or "
            f"integers of up to 32 bits, not {dtype} {shape}"
        )
    if not math.prod(axes):
        raise ValueError(f"{source.name} is empty")
    samples, channels = max(axes, default=1), min(axes) if len(axes) == 2 else 1
    time_first = len(shape) == 2 and shape[0] > shape[1]
    encoding = Encoding(dtype.kind.replace("c", "f"), bits, is_complex, dtype.byteorder == ">")
    header = Header(NPY, encoding, channels, samples=samples, native=time_first)

    def at_end(end: int) -> None:
        if source.read(end, 1):
            raise ValueError(f"{source.name} goes on after its first .npy array")

    is_planar = channels > 1 and (axes[0] > axes[1]) == is_fortran
    if is_planar:
        source.need_file("a .npy array with one antenna after another")
    if source.size is None:
        return Opened(header, Piped(source, header, offset, at_end), [source])
    if (found := (source.size - offset) // header.frame_bytes) < samples:
        raise cut_off(source.name, found, samples)
    at_end(offset + samples * header.frame_bytes)
    if is_planar:
        return Opened(header, Planar(source, header, offset), [source])
    return Opened(header, Interleaved(source, header, [(offset, samples)]), [source])


def _parse(source: Source) -> tuple[int, tuple[int, ...], bool, np.dtype]:
    head = source.read(0, 12)
    is_first_version = head[6:7] == b"\x01"
    end = 10 if is_first_version else 12
    offset = end + min(int.from_bytes(head[8:end], "little"), 1 << 16)
    stream = io.BytesIO(source.read(0, offset))
    parse = _FORMAT.read_array_header_1_0 if is_first_version else _FORMAT.read_array_header_2_0
    try:
        _FORMAT.read_magic(stream)
        shape, is_fortran, dtype = parse(stream)
    except (ValueError, SyntaxError, tokenize.TokenError) as error:
        raise ValueError(f"{source.name} has a cut-off or damaged .npy header: {error}") from None
    return offset, shape, is_fortran, dtype


def write(stream: BinaryIO, header: Header) -> AbstractContextManager[Write]:
    """Antennas are rows, unless the input had them as columns."""
    need_length(stream, header)
    encoding, time_first = header.encoding, bool(header.native)

    def prefix(size: int | None) -> bytes:
        samples = (size or 0) // header.frame_bytes
        shape = (samples, header.channels) if time_first else (header.channels, samples)
        fields = {
            "descr": f"<{'c' if encoding.is_complex else 'f'}{encoding.sample_bytes}",
            "fortran_order": header.channels > 1 and not time_first,
            "shape": shape if header.channels > 1 else (samples,),
        }
        # NumPy's own writer does not promise a header that stays as long when the shape grows.
        return _FORMAT.magic(1, 0) + b"\x76\0" + f"{fields!r:117}\n".encode()

    return framed(stream, header, prefix)
