# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing what GNU Radio's File Meta Source reads."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..framing import Write
from ..header import Header
from .file_meta import HEADER_BYTES, TYPES, Segment


@contextmanager
def write(
    stream: BinaryIO, headers: BinaryIO, header: Header, delay_samples: int
) -> Iterator[Write]:
    """The input's segments, and so its tags, move with the signal."""
    if header.samples is None:
        raise ValueError("File Meta begins with its length, so it cannot be made from a pipe")
    segments = header.native.segments if header.native else [_only_segment(header)]
    starts = [0, *(min(each.start + delay_samples, header.samples) for each in segments[1:])]
    waiting = deque(zip(segments, starts, [*starts[1:], header.samples], strict=True))
    room = 0

    def write_samples(data: Any) -> None:
        nonlocal room
        while len(data):
            if not room:
                segment, start, end = waiting.popleft()
                room = (end - start) * header.frame_bytes
                headers.write(_serialized(header, segment, room))
            done = stream.write(data[:room])
            data, room = data[done:], room - done

    yield write_samples


def _only_segment(header: Header) -> Segment:
    import pmt  # slow to import, and only this format needs it

    tags = {"rx_freq": header.carrier_hz} if header.carrier_hz else {}
    return Segment(0, (0, 0.0), pmt.serialize_str(pmt.to_pmt(tags)))


def _serialized(header: Header, segment: Segment, size: int) -> bytes:
    import pmt

    encoding, (seconds, fraction) = header.encoding, segment.time
    code = next(code for code, each in TYPES.items() if each == (encoding.kind, encoding.bits))
    fields = pmt.make_dict()
    for key, value in {
        "version": pmt.from_long(0),
        "rx_rate": pmt.from_double(header.samp_rate),
        "rx_time": pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction)),
        "size": pmt.from_long(header.frame_bytes),
        "type": pmt.from_long(code),
        "cplx": pmt.from_bool(not header.is_audio),
        "strt": pmt.from_uint64(HEADER_BYTES + len(segment.extras)),
        "bytes": pmt.from_uint64(size),
    }.items():
        fields = pmt.dict_add(fields, pmt.intern(key), value)
    return bytes(pmt.serialize_str(fields)) + segment.extras
