# SPDX-License-Identifier: GPL-3.0-or-later
"""Limits on what is read; and writing so that a failure leaves the old file, and harms no input."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PathLike = str | os.PathLike[str]
_STDOUT = 1


def _status(path: PathLike) -> os.stat_result | None:
    try:
        return os.fstat(_STDOUT) if path == "-" else Path(path).stat()
    except OSError:
        return None


def is_stdout(path: PathLike) -> bool:
    """Whether `path` is "-", or leads where standard output does, as /dev/stdout will."""
    target, stdout = _status(path), _status("-")
    return bool(target and stdout and os.path.samestat(target, stdout)) and path != os.devnull


def is_stream(path: PathLike) -> bool:
    """Whether `path` is standard output, a pipe or a device, and so has no files beside it."""
    return is_stdout(path) or (Path(path).exists() and not Path(path).is_file())


def check_size(what: str, size: int, most_bytes: int) -> None:
    """For `what` is read whole."""
    if size > most_bytes:
        raise ValueError(f"{what} may hold {most_bytes >> 20} MiB ({most_bytes} bytes) at most")


def check_not_an_input(output: PathLike, inputs: Mapping[str, os.stat_result]) -> None:
    """Raise ValueError if `output` is one of `inputs`. Links and shell redirections count too."""
    target = _status(output)
    for name, status in inputs.items():
        if target and stat.S_ISREG(target.st_mode) and os.path.samestat(target, status):
            raise ValueError(f"the output would overwrite the input, {name}")


def check_writable(path: PathLike) -> None:
    """A rename would replace a write-protected file, and root may write to any."""
    if os.fspath(path).endswith(os.sep):  # Path would drop it, and make a file
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(path))
    target = None if is_stream(path) else _status(path)
    if target and not (target.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is write-protected", os.fspath(path))


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is whole."""
    if is_stream(path):
        # Opening /dev/stdout anew would empty a file that the shell is appending to.
        with os.fdopen(os.dup(_STDOUT), "wb") if is_stdout(path) else Path(path).open("wb") as pipe:
            yield pipe
        return
    check_writable(path)
    final = Path(path).resolve()
    partial = final.with_name(f".{final.name[:60]}.{secrets.token_hex(4)}.partial")
    try:
        stream = partial.open("xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with stream:
            yield stream
        if final.exists():
            shutil.copymode(final, partial)
        partial.replace(final)
    finally:
        partial.unlink(missing_ok=True)
