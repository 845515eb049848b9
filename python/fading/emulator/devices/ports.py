# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's antennas as the engine sees them."""

from collections import deque
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pmt
import zmq

from ..streams import Chunk, Endpoint, Inlet, Outlet, Side, Tag
from .drivers import tuning
from .plan import Stream
from .settings import Port
from .streaming.backlog import Mark
from .supervisor import Supervisor, say
from .wire import Message, Wire, window

_KEPT_S = 1.0  # of received samples, while the engine takes none
_LATE_S = 1.0  # of samples dropped, before that is explained


class _Antenna(Endpoint):
    samp_rate: float

    def __init__(self, port: Port, radios: Supervisor, all_of_them: "list[_Antenna]") -> None:
        self.description = port.description
        self.port, self._radios, self._all = port, radios, all_of_them
        self.is_started = False
        self.position = 0

    @property
    def _wire(self) -> Wire:
        return self._radios.wires[self.port.key]

    def open(self) -> None:
        reading = self._radios.open()[self.port.key]
        self.samp_rate, self.carrier_hz = reading.samp_rate, reading.freq_hz
        say(tuning.in_words(self.port, reading))

    def start(self) -> None:
        """The last to be started starts them all."""
        self.is_started = True
        if all(each.is_started for each in self._all):
            outlets = [each for each in self._all if isinstance(each, _Transmitting)]
            methods = self._radios.start({each.port.key: each.latency for each in outlets})
            for each in outlets:
                each.announce(methods.get(each.port.key))

    def close(self) -> None:
        self._radios.close()

    def waits(self) -> Sequence[tuple[Any, int]]:
        return [(self._wire.socket, zmq.POLLIN)]

    def figures(self) -> dict[str, float]:
        return dict(self._radios.figures.get(self.port.key, {}))


class _Receiving(_Antenna, Inlet):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._messages: deque[Message] = deque()
        self._end = self._lost = 0

    def poll(self, ready: Collection[Any]) -> None:
        self._radios.check()
        self._collect()

    def _collect(self) -> None:
        for message in self._wire.receive():
            self._lost += message.position - self._end
            self._end = message.position + len(message.samples)
            self._messages.append(message)
            while message.position - self._messages[0].position > _KEPT_S * self.samp_rate:
                self._lost += len(self._messages.popleft().samples)

    def read(self) -> Chunk | None:
        """All up to the next gap, at once: an engine that is behind then catches up cheaply."""
        self._collect()
        if not self._messages:
            return None
        start = self._messages[0].position
        gap, self.position = start - self.position, start
        parts, tags = [], []
        while self._messages and self._messages[0].position == self.position:
            message = self._messages.popleft()
            tags += [
                Tag(self.position - start, pmt.intern(key), pmt.deserialize_str(value), pmt.PMT_F)
                for key, value in message.notes
            ]
            parts.append(message.samples)
            self.position += len(message.samples)
        return Chunk(np.concatenate(parts)[np.newaxis], tags, gap)

    def figures(self) -> dict[str, float]:
        return {"overflows": 0} | super().figures() | {"lost_samples": self._lost}


class _Transmitting(_Antenna, Outlet):
    holds_delay = False
    _taken = 0
    _has_explained = False

    def start(self) -> None:
        delay_s, latency_s = self.port.tx_delay_s, self.latency / self.samp_rate
        if self.holds_delay and round(delay_s * self.samp_rate) <= self.latency:
            raise ValueError(
                f"{self.port.spell('tx_delay_s')} is {delay_s:g}, "
                f"but the channel alone takes {latency_s:g} s"
            )
        super().start()

    def announce(self, method: str | None) -> None:
        if method:
            count = round(self.port.tx_delay_s * self.samp_rate)
            say(
                f"{self.port.title}: {1e3 * count / self.samp_rate:g} ms after the receiver "
                f"({count} samples, the channel's {self.latency} among them), by {method}"
            )

    def poll(self, ready: Collection[Any]) -> None:
        self._radios.check()
        for receipt in self._wire.receive():
            self._taken = receipt.position
        dropped = self.figures().get("dropped_samples", 0)
        if self.holds_delay and dropped > _LATE_S * self.samp_rate and not self._has_explained:
            self._has_explained = True
            say(
                f"{self.port.title}: a second of samples came too late to be sent; raise "
                f"{self.port.spell('tx_delay_s')}, or lower the sample rate"
            )

    def room(self) -> int:
        most = window(self.samp_rate, self.port.tx_delay_s if self.holds_delay else None)
        return max(0, most - (self.position - self._taken)) if self._wire.has_room() else 0

    def write(self, chunk: Chunk) -> bool:
        marks = [] if self.holds_delay else filter(None, map(self._mark, chunk.tags))
        samples = chunk.samples[0]
        is_sent = self._wire.send(Message(self.position, samples, sorted(marks, key=_in_order)))
        self.position += len(samples) * is_sent
        return is_sent

    def _mark(self, tag: Tag) -> Mark | None:
        """Every other tag ends here: gr-uhd would obey `tx_freq` and `tx_command`."""
        key, position = str(tag.key), self.position + tag.offset
        if key == self.port.tx_length_tag:
            is_whole = pmt.is_integer(tag.value) or pmt.is_uint64(tag.value)
            if not is_whole or not 0 < (length := pmt.to_python(tag.value)) < 2**31:
                raise ValueError(f"the tag {key} must be a burst's length, got {tag.value}")
            return Mark(position, True, length)
        if key in ("tx_sob", "tx_eob") and pmt.is_true(tag.value):
            return Mark(position + (key == "tx_eob"), key == "tx_sob")
        return None

    def figures(self) -> dict[str, float]:
        figures = {"underruns": 0, "dropped_samples": 0} | super().figures()
        if self.description.startswith("soapy:"):  # its marks do not say which radio they mean
            figures["underruns"] = max(figures["underruns"], self._radios.log.underruns)
        return figures


def _in_order(mark: Mark) -> tuple[int, bool, int]:
    return mark.position, mark.starts, mark.length or 0


def endpoints(streams: Sequence[Stream], sides: Sequence[Side]) -> list[list[Endpoint]]:
    if not streams:
        return []
    radios = Supervisor(streams)
    antennas: list[_Antenna] = []
    for stream in streams:
        for port in stream.ports:
            antenna = (_Receiving if port.way == "rx" else _Transmitting)(port, radios, antennas)
            if isinstance(antenna, _Transmitting):
                antenna.holds_delay = stream.follows is not None
            antennas.append(antenna)
    in_order = sorted(antennas, key=lambda each: each.port.index)
    return [
        [each for each in in_order if (each.port.node, each.port.way) == (side.node, way)]
        for side in sides
        for way in ["rx" if side.is_input else "tx"]
    ]
