# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording, once a clock that is off has sampled it again."""

from dataclasses import replace
from typing import Any

from .formats.file_meta import Segments
from .formats.sigmf_metadata import COUNT, START
from .header import Header


def stretched_length(samples: int, clock_offset_ppm: float) -> int:
    return samples + round(samples * clock_offset_ppm / 1e6)


def stretched(header: Header, clock_offset_ppm: float, delay_samples: int) -> Header:
    """Its marks are right once the writer has moved them by `delay_samples`."""

    def moved(index: int) -> int:
        return stretched_length(index + delay_samples, clock_offset_ppm) - delay_samples

    def moved_mark(mark: dict[str, Any], first: int) -> dict[str, Any]:
        start = mark[START] - first
        if start < 0:
            return mark
        found = mark | {START: first + (start and moved(start))}
        if COUNT in mark:
            found[COUNT] = moved(start + mark[COUNT]) - (start and moved(start))
        return found

    metadata = dict(header.metadata)
    for section in metadata.keys() & {"captures", "annotations"}:
        first = header.first_index(section)
        metadata[section] = [moved_mark(each, first) for each in metadata[section]]
    native = header.native
    if isinstance(native, Segments):
        segments = [replace(each, start=moved(each.start)) for each in native.segments[1:]]
        native = replace(native, segments=[*native.segments[:1], *segments])
    samples = header.samples and stretched_length(header.samples, clock_offset_ppm)
    return replace(header, samples=samples, metadata=metadata, native=native)
