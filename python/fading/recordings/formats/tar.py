# SPDX-License-Identifier: GPL-3.0-or-later
"""The table of contents of a tar archive."""

import itertools
from pathlib import PurePosixPath
from typing import Any

from ...support.files import check_size
from ..source import Source

MOST_MEMBERS, MOST_HEADER_BYTES = 4096, 16 << 20


class _Headers:
    """The archive as tarfile sees it, which would believe any length in a header."""

    def __init__(self, source: Source) -> None:
        self._source, self._at, self._read = source, 0, 0

    def read(self, size: int) -> bytes:
        self._read += abs(size)
        check_size("its headers", self._read, MOST_HEADER_BYTES)
        data = self._source.read(self._at, size)
        self._at += len(data)
        return data

    def seek(self, at: int) -> None:
        self._at = at

    def tell(self) -> int:
        return self._at


def members(source: Source) -> dict[PurePosixPath, Any]:
    """A `TarInfo` for each member that is no folder."""
    import tarfile  # slow to import, and only archives need it

    headers: Any = _Headers(source)
    try:
        with tarfile.open(fileobj=headers, mode="r:") as archive:
            found = list(itertools.islice(archive, MOST_MEMBERS + 1))
        if any(each.size < 0 for each in found):
            raise ValueError("a size is negative")
    except (tarfile.TarError, ValueError, IndexError, OSError, RecursionError) as error:
        raise ValueError(f"{source.name} is a cut-off or damaged tar archive: {error}") from None
    if len(found) > MOST_MEMBERS:
        raise ValueError(f"{source.name}: a SigMF archive may hold {MOST_MEMBERS} files at most")
    return {PurePosixPath(each.name): each for each in found if not each.isdir()}
