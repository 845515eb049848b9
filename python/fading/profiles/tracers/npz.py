# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays of numbers from NumPy's .npz. Each one's size is checked before it is read."""

import io
import math
import tokenize
import zipfile
import zlib
from collections.abc import Collection

import numpy as np

from ...support.checks import Array
from .shapes import MAX_GAINS

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, tokenize.TokenError)


def is_one(data: bytes) -> bool:
    """Whether `data` starts as such a file; a spreadsheet is a zip too."""
    length = int.from_bytes(data[26:28], "little")
    return data.startswith(b"PK\3\4") and data[30 : 30 + length].endswith(b".npy")


def read(data: bytes, wanted: Collection[str]) -> tuple[dict[str, Array], list[str]]:
    """Those of the `wanted` arrays that it has, and the names of all."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {each.filename.removesuffix(".npy"): each for each in archive.infolist()}
            found = {
                name: _array(archive, name, members[name]) for name in wanted if name in members
            }
    except _DAMAGE as error:
        raise ValueError(f"the .npz file is damaged: {error}") from None
    return found, list(members)


def _array(archive: zipfile.ZipFile, name: str, member: zipfile.ZipInfo) -> Array:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is not compressed as numpy.savez_compressed does it")
    with archive.open(member) as stream:
        head = io.BytesIO(stream.read(4096))
        if np.lib.format.read_magic(head) == (1, 0):
            shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(head)
        else:
            shape, is_by_column, dtype = np.lib.format.read_array_header_2_0(head)
        if dtype.kind not in "biufc":
            raise ValueError(
                f"{name} must hold numbers, and pickled objects are never read; pad the "
                "snapshots to one length with delays of -1"
            )
        if not 0 <= (count := math.prod(shape)) <= MAX_GAINS:
            raise ValueError(f"{name} has shape {shape}, but may hold {MAX_GAINS} numbers at most")
        stream.seek(head.tell())
        data = stream.read(count * dtype.itemsize)
    if len(data) < count * dtype.itemsize:
        raise ValueError(f"the .npz file is damaged: {name} ends early")
    return np.frombuffer(data, dtype).reshape(shape, order="F" if is_by_column else "C")
