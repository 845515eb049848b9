# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays of numbers from MATLAB's .mat, as saved with -v6 or -v7.

SciPy's reader trusts the sizes that a file claims, and builds whatever objects it holds.
"""

import math
import struct
import zlib
from collections.abc import Collection, Iterator

import numpy as np

from ...support.checks import Array, as_list
from .shapes import MAX_GAINS

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_TYPES = dict(zip((1, 2, 3, 4, 5, 6, 7, 9, 12, 13), "bBhHiIfdqQ", strict=True))
_NUMERIC_CLASSES, _OPAQUE_CLASS = range(6, 16), 17
_COMPLEX_FLAG = 0x800
_NAMING_BYTES = 1024  # a variable's flags, shape and name lie within these
_MAX_VARIABLES = 10_000


def is_one(data: bytes) -> bool:
    """Whether `data` starts as such a file, of any version from 5."""
    return data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI")


def read(data: bytes, wanted: Collection[str]) -> tuple[dict[str, Array], list[str]]:
    """Those of the `wanted` arrays that it has, and the names of all."""
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError(
            "this is a MATLAB -v7.3 file, which is HDF5; save it again with "
            "save('drive.mat', 'a', 'tau', 'times_s', 'carrier_hz', '-v7')"
        )
    order = "<" if data[126:128] == b"IM" else ">"
    found: dict[str, Array] = {}
    names: list[str] = []
    try:
        for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
            parts = _parts(kind, body, order, _NAMING_BYTES)
            flags = struct.unpack_from(f"{order}I", next(parts)[1])[0]
            shape = [] if flags & 0xFF == _OPAQUE_CLASS else as_list(_numbers(*next(parts), order))
            names.append(name := bytes(next(parts)[1]).decode("latin-1"))
            if len(names) > _MAX_VARIABLES:
                raise ValueError(f"a .mat file may hold {_MAX_VARIABLES} variables at most")
            if name in wanted and name not in found:
                _check(name, flags, shape)
                parts = _parts(kind, body, order, _NAMING_BYTES + 16 * math.prod(shape))
                found[name] = _array(parts, flags, shape, order)
    except (struct.error, zlib.error, StopIteration, KeyError, EOFError, TypeError):
        raise ValueError("the .mat file is damaged, or cut short") from None
    return found, names


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes lie in the tag itself
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _parts(
    kind: int, body: memoryview, order: str, most_bytes: int
) -> Iterator[tuple[int, memoryview]]:
    if kind == _COMPRESSED:
        unpacked = memoryview(zlib.decompressobj().decompress(body, most_bytes))
        kind, body = next(_elements(unpacked, order))
    if kind != _MATRIX:
        raise EOFError
    return _elements(body, order)


def _numbers(kind: int, body: memoryview, order: str) -> Array:
    dtype = np.dtype(order + _TYPES[kind])
    return np.frombuffer(body, dtype, len(body) // dtype.itemsize)


def _check(name: str, flags: int, shape: list[int]) -> None:
    if flags & 0xFF not in _NUMERIC_CLASSES:
        raise ValueError(
            f"{name} must be a full array of numbers, not cells, a struct or text; pad the "
            "snapshots to one length with delays of -1"
        )
    if not 0 <= math.prod(shape) <= MAX_GAINS:
        raise ValueError(f"{name} has size {shape}, but may hold {MAX_GAINS} numbers at most")


def _array(
    parts: Iterator[tuple[int, memoryview]], flags: int, shape: list[int], order: str
) -> Array:
    for _ in ("flags", "shape", "name"):
        next(parts)
    real, *imag = [_numbers(*next(parts), order) for _ in range(1 + bool(flags & _COMPLEX_FLAG))]
    if any(each.size != math.prod(shape) for each in (real, *imag)):
        raise EOFError
    return (real + 1j * imag[0] if imag else real).reshape(shape, order="F")


def with_all_axes(a: Array, tau: Array, has_times: bool) -> tuple[Array, Array]:
    """MATLAB drops trailing axes of length 1, and gives every vector two axes."""
    if a.ndim > 4:
        return a, tau
    if has_times:
        if a.shape == tau.shape and a.ndim == 2:
            return (a.T, tau.T) if len(a) == 1 else (a, tau)
        if tau.shape in (a.shape, (len(a), 1)) and a.ndim < 4:  # one ray
            return _padded(a, 4), (_padded(tau, 4) if tau.ndim > 2 else tau)
        return a, (tau[0] if tau.ndim == 2 and len(tau) == 1 < len(a) else tau)
    if tau.size == 1:
        return _padded(a, 3), tau.ravel()
    if tau.ndim == 2 and 1 in tau.shape and a.ndim < 4:
        return (a.ravel() if a.ndim == 2 and 1 in a.shape else a), tau.ravel()
    return a, tau


def _padded(array: Array, axes: int) -> Array:
    return array.reshape(array.shape + (1,) * (axes - array.ndim))
