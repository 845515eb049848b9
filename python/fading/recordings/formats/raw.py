# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with nothing around them."""

from dataclasses import replace

from ..encoding import Encoding
from ..header import Header
from ..signatures import RAW
from ..source import Source
from ..storage import Interleaved, Opened, Piped, whole_frames


def as_radios_store(encoding: Encoding) -> Encoding:
    """Unsigned bytes of I and Q come from an RTL-SDR."""
    return replace(encoding, zero_between_codes=encoding == Encoding("u", 8))


def read(source: Source, encoding: Encoding, channels: int) -> Opened:
    header = Header(RAW, as_radios_store(encoding), channels)
    if source.size is None:

        def at_end(offset: int) -> None:
            whole_frames(source.name, offset + len(source.read(offset, header.frame_bytes)), header)

        return Opened(header, Piped(source, header, 0, at_end), [source])
    samples = whole_frames(source.name, source.size, header)
    header = replace(header, samples=samples)
    return Opened(header, Interleaved(source, header, [(0, samples)]), [source])
