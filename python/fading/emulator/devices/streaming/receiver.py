# SPDX-License-Identifier: GPL-3.0-or-later
"""The block after a radio's source: it keeps the clock, and hands samples to the engine."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ....support.checks import Array
from ..drivers.radio import Radio, Time
from ..wire import Message, Wire
from .clock import SampleClock


def _stamp(value: Any) -> Time | None:
    if value is None:
        return None
    time = Time(pmt.to_uint64(pmt.tuple_ref(value, 0)), pmt.to_double(pmt.tuple_ref(value, 1)))
    return time if time.part_s >= 0 else None  # gr-soapy's -1 ns, where the driver gave none


class Receiver(gr.sync_block):
    def __init__(self, radio: Radio, samp_rate: float, wires: Sequence[Wire]) -> None:
        super().__init__("receiver", [np.complex64] * radio.width, None)
        self.clock = SampleClock(samp_rate, radio.time)
        self.origin: int | None = None  # the engine's sample 0; until it is set, it is sent none
        self.overflows = 0
        self.failure: Exception | None = None
        self._wires = dict(zip(map(radio.index, radio.stream.ports), wires, strict=True))

    def work(self, inputs: Sequence[Array], _: Any) -> int:
        try:
            return self._take(inputs)
        except Exception as error:  # the scheduler would only print it
            self.failure = error
            return -1

    def _take(self, inputs: Sequence[Array]) -> int:
        """Up to the next tags, which a source sends at the start and after each overflow."""
        first, count = self.nitems_read(0), len(inputs[0])
        tags = self.get_tags_in_window(0, 0, count)
        if here := {str(tag.key): tag.value for tag in tags if tag.offset == first}:
            self._resume(here, count)
        count = min((tag.offset - first for tag in tags if tag.offset > first), default=count)
        position = self.clock.received
        self.clock.advance(count)
        if (origin := self.origin) is not None and position + count > origin:
            early = max(0, origin - position)
            for index, wire in self._wires.items():
                notes = [
                    (str(tag.key), pmt.serialize_str(tag.value))
                    for tag in (self.get_tags_in_window(index, 0, 1) if here and not early else ())
                ]
                # What the engine has no room for shows there as a gap.
                wire.send(Message(position + early - origin, inputs[index][early:count], notes))
        return count

    def _resume(self, tags: dict[str, Any], waiting: int) -> None:
        stamp = _stamp(tags.get("rx_time"))
        if self.clock.received:
            self.clock.skip(stamp, waiting)
            self.overflows += self.origin is not None
        else:
            self.clock.begin(stamp)
