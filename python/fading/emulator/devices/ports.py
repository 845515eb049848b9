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
from .wire import Hold, Message, Wire, window

_KEPT_S = 1.0  # of received samples, while the engine takes none
_LATE_S = 1.0  # of samples dropped, before that is explained


class _Antenna(Endpoint):
    samp_rate: float

    def __init__(self, port: Port, radios: Supervisor, all_of_them: "list[_Antenna]") -> None:
        self.description = port.description
        self.port, self.radios, self._all = port, radios, all_of_them
        self.is_started = False
        self.position = 0

    @property
    def _wire(self) -> Wire:
        return self.radios.wires[self.port.key]

    def open(self) -> None:
        self.reading = reading = self.radios.open()[self.port.key]
        self.samp_rate, self.carrier_hz = reading.samp_rate, reading.freq_hz
        for line in (tuning.in_words(self.port, reading), *tuning.cautions(self.port, reading)):
            say(line)

    def start(self) -> None:
        """The last to be started starts them all."""
        self.is_started = True
        if all(each.is_started for each in self._all):
            outlets = [each for each in self._all if isinstance(each, RadioOutlet)]
            holds = self.radios.start({each.port.key: each.latency for each in outlets})
            for each in outlets:
                each.announce(holds.get(each.port.key))

    def close(self) -> None:
        self.radios.close()

    def waits(self) -> Sequence[tuple[Any, int]]:
        return [(self._wire.socket, zmq.POLLIN)]

    def figures(self) -> dict[str, float]:
        return dict(self.radios.figures.get(self.port.key, {}))


class RadioInlet(_Antenna, Inlet):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._messages: deque[Message] = deque()
        self._end = self._lost = 0

    def poll(self, ready: Collection[Any]) -> None:
        self.radios.check()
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


class RadioOutlet(_Antenna, Outlet):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.delay_s: float | None = None
        """Once started, the delay that it holds behind a receiver, if any."""
        self._taken = 0
        self._explained: set[str] = set()

    def announce(self, hold: Hold | None) -> None:
        if hold:
            self.delay_s = hold.delay / self.samp_rate
            say(
                f"{self.port.title}: {1e3 * self.delay_s:g} ms after the receiver ({hold.delay} "
                f"samples, the channel's {self.latency} among them), by {hold.method}"
            )

    def poll(self, ready: Collection[Any]) -> None:
        self.radios.check()
        for receipt in self._wire.receive():
            self._taken = receipt.position
        figures = self.figures()
        if self.delay_s and figures["dropped_samples"] > _LATE_S * self.samp_rate:
            self._explain(
                "a second of samples came too late to be sent; raise "
                f"{self.port.spell('tx_delay_s')}, or lower the sample rate"
            )
        if figures["limited_samples"]:
            backoff = "backoff_db" if self.port.place else "--backoff-db"
            self._explain(f"samples beyond full scale are being limited; raise {backoff}")

    def _explain(self, text: str) -> None:
        if text not in self._explained:
            self._explained.add(text)
            say(f"{self.port.title}: {text}")

    def room(self) -> int:
        most = window(self.samp_rate, self.delay_s)
        return max(0, most - (self.position - self._taken)) if self._wire.has_room() else 0

    def write(self, chunk: Chunk) -> bool:
        marks = [] if self.delay_s else filter(None, map(self._mark, chunk.tags))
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
        figures = {"underruns": 0, "dropped_samples": 0, "limited_samples": 0} | super().figures()
        if self.description.startswith("soapy:"):  # its marks do not say which radio they mean
            figures["underruns"] = max(figures["underruns"], self.radios.log.underruns)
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
            kind = RadioInlet if port.way == "rx" else RadioOutlet
            antennas.append(kind(port, radios, antennas))
    in_order = sorted(antennas, key=lambda each: each.port.index)
    return [
        [each for each in in_order if (each.port.node, each.port.way) == (side.node, way)]
        for side in sides
        for way in ["rx" if side.is_input else "tx"]
    ]
