# SPDX-License-Identifier: GPL-3.0-or-later
"""The block after a radio's source: it keeps the clock, and hands samples to the engine."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from ....support.checks import Array
from ..drivers.radio import Radio, Reading, Time
from ..wire import Message, Wire
from .clock import SampleClock
from .conditioning import Shifter


def _stamp(value: Any) -> Time | None:
    if value is None:
        return None
    time = Time(pmt.to_uint64(pmt.tuple_ref(value, 0)), pmt.to_double(pmt.tuple_ref(value, 1)))
    return time if time.part_s >= 0 else None  # gr-soapy's -1 ns, where the driver gave none


class _Antenna(NamedTuple):
    port_index: int
    wire: Wire
    shifter: Shifter
    freq_hz: float


class Receiver(gr.sync_block):
    def __init__(self, radio: Radio, readings: Sequence[Reading], wires: Sequence[Wire]) -> None:
        super().__init__("receiver", [np.complex64] * radio.width, None)
        self.clock = SampleClock(readings[0].samp_rate, radio.time)
        self.origin: int | None = None  # the engine's sample 0; until it is set, it is sent none
        self.failure: Exception | None = None
        self._earlier_overflows = 0
        self._antennas = [
            _Antenna(radio.index(port), wire, Shifter(got.shift_hz, got.samp_rate), got.freq_hz)
            for port, got, wire in zip(radio.stream.ports, readings, wires, strict=True)
        ]

    def release(self) -> None:
        self._earlier_overflows, self.origin = self.clock.overflows, self.clock.now()

    def overflows(self) -> int:
        return 0 if self.origin is None else self.clock.overflows - self._earlier_overflows

    def work(self, inputs: Sequence[Array], _: Any) -> int:
        try:
            return self._take(inputs)
        except Exception as error:  # the scheduler would only print it
            self.failure = error
            return -1

    def _take(self, inputs: Sequence[Array]) -> int:
        """Up to the next tags."""
        first, count = self.nitems_read(0), len(inputs[0])
        tags = self.get_tags_in_window(0, 0, count)
        here = {str(tag.key): tag.value for tag in tags if tag.offset == first}
        follows_loss = bool(here) and self.clock.take_tag(_stamp(here.get("rx_time")))
        count = min((tag.offset - first for tag in tags if tag.offset > first), default=count)
        start, position = self.clock.advance(count)
        if (origin := self.origin) is None:
            return count
        start, position = start + max(0, origin - position), max(0, position - origin)
        for antenna in self._antennas if start < count else ():
            samples = antenna.shifter.shifted(inputs[antenna.port_index][start:count], position)
            notes = self._notes(antenna) if follows_loss and not start else []
            # What the engine has no room for shows there as a gap.
            antenna.wire.send(Message(position, samples, notes))
        return count

    def _notes(self, antenna: _Antenna) -> list[tuple[str, bytes]]:
        first = self.get_tags_in_window(antenna.port_index, 0, 1)
        tags = {str(tag.key): tag.value for tag in first}
        if "rx_freq" in tags:  # with an LO offset, a driver may give the LO
            tags["rx_freq"] = pmt.from_double(antenna.freq_hz)
        return [(key, pmt.serialize_str(value)) for key, value in tags.items()]
