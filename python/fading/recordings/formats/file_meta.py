# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: segments, each with a header, inline or in NAME.hdr."""

import math
import re
import warnings
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from ...support.files import check_size
from ..encoding import Encoding
from ..header import Header
from ..signatures import FILE_META, FILE_META_START
from ..source import Source
from ..storage import Interleaved, Opened, whole_frames
from . import pmts

HEADER_BYTES = 149
MOST_TAG_BYTES = 1 << 20  # in one header
MOST_SEGMENTS, MOST_HEADER_BYTES = 1 << 19, 256 << 20
# By gr_file_types. GNU Radio's own reader takes a "long" for 32 bits.
TYPES = {0: ("i", 8), 1: ("i", 16), 2: ("i", 32), 3: ("i", 32), 5: ("f", 32), 6: ("f", 64)}


@dataclass(frozen=True, slots=True)
class Segment:
    """`time` is whole and fractional seconds; `extras` are the tags, serialized."""

    start: int
    time: tuple[int, float]
    extras: bytes


@dataclass(frozen=True)
class Segments:
    segments: list[Segment]
    is_detached: bool


def headers_beside(path: Path) -> Path | None:
    """The detached headers that `path` is, or has."""
    headers = path if path.suffix == ".hdr" else Path(f"{path}.hdr")
    with suppress(OSError):
        if headers.is_file():
            with headers.open("rb") as stream:
                return headers if _is_header(stream.read(16)) else None
    return None


def read_detached(path: Path, stack: ExitStack) -> Opened:
    return read(Source(str(path.with_suffix("")), stack), Source(str(path), stack))


def read(data: Source, detached: Source | None = None) -> Opened:
    size, headers = data.need_file("a GNU Radio File Meta recording"), detached or data
    header, runs, segments = None, [], []
    at = place = samples = 0  # in the headers, in the data, and in time
    seen = seen_bytes = 0
    while at < (headers.size or 0):
        fields, extras = _fields(headers, at)
        seen, seen_bytes = seen + 1, seen_bytes + fields["strt"]
        check_size(f"{headers.name}: the File Meta headers", seen_bytes, MOST_HEADER_BYTES)
        if seen > MOST_SEGMENTS:
            raise ValueError(f"{headers.name} may hold {MOST_SEGMENTS} File Meta headers at most")
        described = _described(headers.name, fields)
        at += fields["strt"]
        place = place if detached else at
        count = fields["bytes"]
        is_last = at == headers.size if detached else not _is_header(data.read(at, 16))
        if not count and is_last and place < size:
            warnings.warn(f"{data.name} was never closed; reading to its end", stacklevel=2)
            count = size - place
            at += 0 if detached else count % described.frame_bytes
            count -= count % described.frame_bytes
            size = place + count
        if place + count > size:
            raise ValueError(
                f"{data.name} is cut off: its last segment holds {size - place} of {count} bytes"
            )
        if count:
            header = header or described
            if described != header:
                raise ValueError(
                    f"{data.name} changes at sample {samples} from {header.encoding} at "
                    f"{header.samp_rate} S/s to {described.encoding} at {described.samp_rate} S/s"
                )
            runs.append((place, whole_frames(data.name, count, header)))
            segments.append(Segment(samples, fields["rx_time"], extras))
            samples += runs[-1][1]
        place += count
        at += 0 if detached else count
    if not header:
        raise ValueError(f"{data.name} is empty")
    if place < size:
        raise ValueError(f"{data.name} has {size - place} bytes that {headers.name} does not cover")
    header = replace(
        header,
        samples=samples,
        metadata={"captures": _captures(headers.name, segments, header.samp_rate)},
        native=Segments(segments, bool(detached)),
    )
    return Opened(header, Interleaved(data, header, runs), [data, headers])


def _is_header(head: bytes) -> bool:
    return bool(re.match(FILE_META_START, head, re.S))


def _fields(source: Source, at: int) -> tuple[dict[str, Any], bytes]:
    head = source.read(at, HEADER_BYTES)
    fields = _parsed(head) if _is_header(head) else None
    if not fields or not HEADER_BYTES <= fields["strt"] <= (source.size or 0) - at:
        raise ValueError(f"{source.name} has a cut-off or damaged File Meta header at byte {at}")
    size = fields["strt"] - HEADER_BYTES
    check_size(
        f"{source.name}: the tags of the File Meta header at byte {at}", size, MOST_TAG_BYTES
    )
    return fields, source.read(at + HEADER_BYTES, size)


def _parsed(head: bytes) -> dict[str, Any] | None:
    with suppress(ValueError, TypeError, KeyError, OverflowError):
        found = pmts.entries(pmts.read(head, 0, HEADER_BYTES)[0])
        counts = {
            key: int(found[key.encode()]) for key in ("strt", "bytes", "size", "type", "cplx")
        }
        seconds, fraction = found[b"rx_time"]
        rate, time = float(found[b"rx_rate"]), (int(seconds), float(fraction))
        if (
            min(*counts.values(), time[0]) >= 0
            and time[0] < 2**64
            and math.isfinite(rate + time[1])
        ):
            return counts | {"rx_rate": rate, "rx_time": time}
    return None


def _described(name: str, fields: dict[str, Any]) -> Header:
    if fields["type"] not in TYPES:
        raise ValueError(f"{name} holds File Meta type {fields['type']}, which is not read here")
    encoding = Encoding(*TYPES[fields["type"]], bool(fields["cplx"]))
    channels, spare = divmod(fields["size"], encoding.sample_bytes)
    if spare or channels < 1:
        raise ValueError(f"{name} says that {encoding} items have {fields['size']} bytes")
    rate = fields["rx_rate"]  # 1 is the sink's default, and says nothing
    return Header(FILE_META, encoding, channels, rate if rate > 0 and rate != 1 else None)


def _carrier_hz(name: str, segment: Segment) -> float | None:
    if b"rx_freq" not in segment.extras:
        return None
    try:
        value = pmts.entries(pmts.read(segment.extras, 0, MOST_TAG_BYTES)[0]).get(b"rx_freq")
    except ValueError as error:
        raise ValueError(f"{name} has damaged tags at sample {segment.start}: {error}") from None
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None


def _captures(name: str, segments: list[Segment], samp_rate: float | None) -> list[dict[str, Any]]:
    """One for each retune, and for each jump in a radio's time."""
    captures: list[dict[str, Any]] = []
    for before, segment in zip([segments[0], *segments], segments, strict=False):
        passed_s = segment.time[0] - before.time[0] + segment.time[1] - before.time[1]
        # The sink repeats the last time for a segment that some other tag begins.
        skipped = passed_s * samp_rate - (segment.start - before.start) if samp_rate else 0
        is_timed = not captures or (passed_s and abs(skipped) > 0.5)
        if not captures or segment.extras != before.extras:
            carrier_hz = _carrier_hz(name, segment)
        if is_timed or carrier_hz != captures[-1].get("core:frequency"):
            captures.append({"core:sample_start": segment.start})
            if carrier_hz is not None:
                captures[-1]["core:frequency"] = carrier_hz
            is_dated = 1e9 < sum(segment.time) < 1e10 and segment.time[0] < 1e10
            if is_timed and is_dated:  # else it counts from power-on
                when = datetime(1970, 1, 1) + timedelta(0, segment.time[0], segment.time[1] * 1e6)
                captures[-1]["core:datetime"] = when.isoformat(timespec="microseconds") + "Z"
    return captures
