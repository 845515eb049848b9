# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a file, at any place, or of a pipe, as they come."""

import fcntl
import os
import stat
import sys
from contextlib import ExitStack, suppress
from pathlib import Path


class Source:
    """`size` is None for a pipe, which can only be read onwards."""

    def __init__(self, path: str, stack: ExitStack) -> None:
        self.path = None if path == "-" else Path(path)
        self.name = path if self.path else "standard input"
        self.stream = stack.enter_context(self.path.open("rb")) if self.path else sys.stdin.buffer
        self.handle = self.stream.fileno()
        if not self.path and os.isatty(self.handle):
            raise ValueError("standard input is a terminal; pipe samples in, or name a file")
        self.status = os.fstat(self.handle)
        is_file = stat.S_ISREG(self.status.st_mode)
        self._start = os.lseek(self.handle, 0, os.SEEK_CUR) if is_file else 0
        self.size = self.status.st_size - self._start if is_file else None
        self._held, self._passed = b"", 0

    def read(self, offset: int, least: int, most: int = 0) -> bytes:
        """From `least` bytes to `most`, or fewer at the end. A pipe forgets those before."""
        most = max(least, most)
        if self.size is not None:
            most = min(most, self.size - offset)
            return os.pread(self.handle, most, self._start + offset) if most > 0 else b""
        while True:
            dropped = min(offset - self._passed, len(self._held))
            self._held, self._passed = self._held[dropped:], self._passed + dropped
            if len(self._held) >= least or not (more := os.read(self.handle, max(most, 4096))):
                return self._held[:most]
            self._held += more

    def widen(self, size: int) -> None:
        """Let a pipe hold `size` bytes, if it may: a fast stream then comes in fewer pieces."""
        with suppress(OSError, AttributeError):
            if size > fcntl.fcntl(self.handle, fcntl.F_GETPIPE_SZ):
                fcntl.fcntl(self.handle, fcntl.F_SETPIPE_SZ, size)

    def need_file(self, what: str) -> int:
        """The size, for a container that cannot be read in one pass."""
        if self.size is None:
            raise ValueError(f"{self.name} is {what}, which cannot come by pipe; name the file")
        return self.size
