# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: segments, each with a header, inline or in NAME.hdr."""

import re
import warnings
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import pmt

from .encoding import Encoding
from .header import Header
from .signatures import FILE_META, FILE_META_START
from .source import Source
from .storage import Interleaved, Opened, whole_frames

HEADER_BYTES = 149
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
                return headers if re.match(FILE_META_START, stream.read(16), re.S) else None
    return None


def read_detached(path: Path, stack: ExitStack) -> Opened:
    return read(Source(str(path.with_suffix("")), stack), Source(str(path), stack))


def read(data: Source, detached: Source | None = None) -> Opened:
    size, headers = data.need_file("a GNU Radio File Meta recording"), detached or data
    header, runs, segments = None, [], []
    at = place = samples = 0  # in the headers, in the data, and in time
    while at < (headers.size or 0):
        fields, extras = _fields(headers, at)
        described = _described(headers.name, fields)
        at += fields["strt"]
        place = place if detached else at
        count = fields["bytes"]
        is_last = at == headers.size if detached else not _starts_header(data, at)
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
        metadata={"captures": _captures(segments, header.samp_rate)},
        native=Segments(segments, bool(detached)),
    )
    return Opened(header, Interleaved(data, header, runs), [data, headers])


def _starts_header(source: Source, at: int) -> bool:
    return bool(re.match(FILE_META_START, source.read(at, 16), re.S))


def _fields(source: Source, at: int) -> tuple[dict[str, Any], bytes]:
    with suppress(RuntimeError, ValueError, TypeError, KeyError, MemoryError):
        if _starts_header(source, at):
            found = pmt.to_python(pmt.deserialize_str(source.read(at, HEADER_BYTES)))
            fields = {key: int(found[key]) for key in ("strt", "bytes", "size", "type", "cplx")}
            seconds, fraction = found["rx_time"]
            timing = {"rx_rate": float(found["rx_rate"]), "rx_time": (int(seconds), fraction + 0.0)}
            if HEADER_BYTES <= fields["strt"] <= (source.size or 0) - at:
                extras = source.read(at + HEADER_BYTES, fields["strt"] - HEADER_BYTES)
                return fields | timing, extras
    raise ValueError(f"{source.name} has a cut-off or damaged File Meta header at byte {at}")


def _described(name: str, fields: dict[str, Any]) -> Header:
    if fields["type"] not in TYPES:
        raise ValueError(f"{name} holds File Meta type {fields['type']}, which is not read here")
    encoding = Encoding(*TYPES[fields["type"]], bool(fields["cplx"]))
    channels, spare = divmod(fields["size"], encoding.sample_bytes)
    if spare or channels < 1:
        raise ValueError(f"{name} says that {encoding} items have {fields['size']} bytes")
    rate = fields["rx_rate"]  # 1 is the sink's default, and says nothing
    return Header(FILE_META, encoding, channels, rate if rate > 0 and rate != 1 else None)


def _carrier_hz(extras: bytes) -> float | None:
    with suppress(RuntimeError, ValueError, TypeError):
        tags = pmt.deserialize_str(extras)
        return pmt.to_double(pmt.dict_ref(tags, pmt.intern("rx_freq"), pmt.PMT_NIL))
    return None


def _captures(segments: list[Segment], samp_rate: float | None) -> list[dict[str, Any]]:
    """One for each retune, and for each jump in a radio's time."""
    captures: list[dict[str, Any]] = []
    for before, segment in zip([segments[0], *segments], segments, strict=False):
        passed_s = segment.time[0] - before.time[0] + segment.time[1] - before.time[1]
        # The sink repeats the last time for a segment that some other tag begins.
        skipped = passed_s * samp_rate - (segment.start - before.start) if samp_rate else 0
        is_timed = not captures or (passed_s and abs(skipped) > 0.5)
        carrier_hz = _carrier_hz(segment.extras) if b"rx_freq" in segment.extras else None
        if is_timed or carrier_hz != captures[-1].get("core:frequency"):
            captures.append({"core:sample_start": segment.start})
            if carrier_hz is not None:
                captures[-1]["core:frequency"] = carrier_hz
            if is_timed and 1e9 < sum(segment.time) < 1e10:  # else it counts from power-on
                when = datetime(1970, 1, 1) + timedelta(0, segment.time[0], segment.time[1] * 1e6)
                captures[-1]["core:datetime"] = when.isoformat(timespec="microseconds") + "Z"
    return captures
