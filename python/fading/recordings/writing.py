# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing a recording in pieces. Its files take their names only once all are whole."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.files import is_stream, replacing
from .encoding import Encoding
from .formats import file_meta_writer, npy, sigmf_writer, wav_writer
from .framing import Write, framed
from .signatures import ARCHIVE, FILE_META, NPY, PAIR, WAV
from .target import Target


class Sink:
    """Takes samples, and counts those that an integer could not hold."""

    def __init__(self, encoding: Encoding, write: Write) -> None:
        self._encoding, self._write = encoding, write
        self.clipped = self.not_finite = 0
        self._peak = 1.0

    def write(self, samples: Array) -> None:
        """`samples` is complex64, or float32 for audio, of shape (n,) or (channels, n)."""
        values = np.ascontiguousarray(samples.T).ravel().view(np.float32)
        if self._encoding.kind != "f" and values.size:
            values = self._limited(values)
        self._last = samples, self._encoding.encode(values).data
        self._write(self._last[1])

    def last_stored(self) -> Array:
        """What a reader will find of the samples last written: clipped and rounded."""
        samples, data = self._last
        if self._encoding.kind == "f":
            return samples
        return self._encoding.decode(data).view(samples.dtype).reshape(samples.T.shape).T

    def backoff_needed_db(self, backoff_db: float) -> float | None:
        """The least, in tenths, in place of the one used; None if nothing was clipped."""
        if not self.clipped:
            return None
        return math.ceil(10 * (backoff_db + 20 * math.log10(self._peak)) + 1e-3) / 10

    def _limited(self, values: Array) -> Array:
        low, high = self._encoding.limits
        if low <= values.min() and values.max() <= high:
            return values
        by_sample = values.reshape(-1, self._encoding.width)
        is_finite = np.isfinite(by_sample)
        finite = np.where(is_finite, by_sample, 0)
        self.not_finite += _rows_with(~is_finite)
        self.clipped += _rows_with((finite < low) | (finite > high))
        self._peak = max(self._peak, float(finite.max()) / high, float(finite.min()) / low)
        return np.nan_to_num(values).clip(low, high)


def _rows_with(flags: Array) -> int:
    return int(np.count_nonzero(flags[:, 0] | flags[:, -1]))


@contextmanager
def writing(
    target: Target, delay_samples: int, record: Callable[[], dict[str, Any]]
) -> Iterator[Sink]:
    """A sink for `target`. Its marks move by `delay_samples`; SigMF keeps what `record` gives."""
    header, name = target.header, Path(target.path)
    with ExitStack() as stack:
        streams = [stack.enter_context(replacing(each)) for each in target.files]
        stream, sidecar = streams[0], streams[-1]
        if stream.isatty():
            raise ValueError("the output is a terminal; pipe the samples on, or name a file")
        description = sigmf_writer.Description(header, delay_samples, record)
        stem = "faded" if is_stream(target.path) else name.stem
        writers = {
            WAV: lambda: wav_writer.write(stream, header, name.suffix.lower() == ".rf64"),
            NPY: lambda: npy.write(stream, header),
            PAIR: lambda: sigmf_writer.write_pair(stream, sidecar, name, description),
            ARCHIVE: lambda: sigmf_writer.write_archive(stream, stem, description),
            FILE_META: lambda: file_meta_writer.write(stream, sidecar, header, delay_samples),
        }
        writer = writers.get(header.container, lambda: framed(stream, header, lambda _: b""))
        with writer() as write:
            yield Sink(header.encoding, write)
        for each in streams:  # a full disk must show before either file takes its name
            each.flush()
