# SPDX-License-Identifier: GPL-3.0-or-later
"""An open recording, whatever its container."""

import os
from collections.abc import Iterator

import numpy as np

from ..support.checks import Array
from ..support.files import check_not_an_input
from .header import Header
from .plausibility import Watch
from .signatures import RAW, WAV
from .storage import Opened


class Recording:
    """Samples come as complex64, or float32 for audio, with an integer's full scale at 1.

    Their shape is (n,) for one channel and (channels, n) for several. `header` holds the rate,
    the carrier and the rest. `notes` say what was assumed. Only if `is_seekable` can the
    samples be read twice, or by place.
    """

    def __init__(self, name: str, header: Header, opened: Opened, notes: list[str]) -> None:
        self.name, self.header, self.notes = name, header, notes
        self.is_seekable = all(each.size is not None for each in opened.sources)
        self.files: dict[str, os.stat_result] = {each.name: each.status for each in opened.sources}
        self._storage = opened.storage

    @property
    def samples(self) -> int | None:
        """In each channel; None if only the end of a pipe will tell."""
        return self.header.samples

    def chunks(self) -> Iterator[Array]:
        """All the samples, from the start, in pieces of bounded size; a pipe's as they come."""
        cure = "give --format" if self.header.container == RAW else "check its header"
        watch, is_empty = Watch(self.name, self._storage.encoding, cure), True
        # Any bytes make integers, and a WAV's header is not written by hand.
        is_sure = self.header.container == WAV and self._storage.encoding.kind != "f"
        for data in self._storage.pieces():
            if not is_sure:
                watch.see(data)
            is_empty = False
            yield self._decode(data)
        if is_empty:
            raise ValueError(f"{self.name} is empty")
        watch.finish()

    def read(self, start: int, count: int) -> Array:
        """`count` samples from sample `start`, or as many as there are."""
        return self._decode(self._storage.read(start, min(count, (self.samples or 0) - start)))

    def samples_at(self, indices: Array) -> Array:
        """The samples at `indices`, each from 0 to `samples` - 1."""
        return self._decode(b"".join(self._storage.read(int(each), 1) for each in indices))

    def check_is_not(self, output: str) -> None:
        """Raise ValueError if writing the file `output` would harm this recording."""
        check_not_an_input(output, self.files)

    def _decode(self, data: bytes) -> Array:
        values = self._storage.encoding.decode(data)
        samples = values if self.header.is_audio else values.view(np.complex64)
        channels = self.header.channels
        return samples if channels == 1 else samples.reshape(-1, channels).T
