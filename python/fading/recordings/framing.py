# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing samples behind a header that holds their number."""

import fcntl
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from .header import Header

Write = Callable[[Any], object]


def can_go_back(stream: BinaryIO) -> bool:
    return stream.seekable() and not fcntl.fcntl(stream, fcntl.F_GETFL) & os.O_APPEND


@contextmanager
def framed(
    stream: BinaryIO, header: Header, prefix: Callable[[int | None], bytes], padded_to: int = 1
) -> Iterator[Write]:
    """Gives a function that writes samples' bytes, and passes them on at once.

    `prefix` makes the header, always as long, from their size in bytes; None is "not yet known".
    """
    expected = header.samples and header.samples * header.frame_bytes
    start, size = stream.tell() if can_go_back(stream) else None, 0

    def write(data: Any) -> None:
        nonlocal size
        size += stream.write(data)
        stream.flush()

    stream.write(prefix(expected))
    yield write
    if size == expected or start is not None:
        stream.write(bytes(-size % padded_to))
    if size != expected and start is not None:
        stream.seek(start)
        stream.write(prefix(size))
        stream.seek(0, os.SEEK_END)


def need_length(stream: BinaryIO, header: Header) -> None:
    if header.samples is None and not can_go_back(stream):
        raise ValueError(
            f"{header.container} begins with its length, so it cannot go from a pipe to a pipe"
        )
