# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio and its block, in a flowgraph of their own: it starts and stops by itself."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gnuradio import gr

from .drivers.radio import Radio, Reading
from .settings import Port
from .streaming import delays, starvation
from .streaming.pacing import Held
from .streaming.receiver import Receiver
from .streaming.transmitter import Transmitter
from .wire import Hold, Wire

TICK_S = 0.05
_STAMP_TICKS = 5
_WINDOWS_A_LOOK = 2  # the host's clock needs some of its windows to find a loss
_WINDOWS_TO_STEP, _STEP_S = 4, 0.01


class Line(ABC):
    end: Any

    def __init__(self, radio: Radio, samp_rate: float, chain: Sequence[Any]) -> None:
        self.radio, self.stream, self.samp_rate = radio, radio.stream, samp_rate
        self.flowgraph = gr.top_block(self.stream.title)
        for index in range(radio.width):
            self.flowgraph.connect(*((block, index) for block in chain))
        self.was_begun = self.is_started = self.is_stopped = False
        self.stopper: threading.Thread | None = None
        self._ticks = self._idle_ticks = self._progress = 0

    def start(self) -> None:
        """Never returns if a block's own start throws."""
        try:
            self.flowgraph.start()
            self._prepare()
            self.is_started = True
        except RuntimeError as error:
            self.end.failure = error

    def stop(self) -> None:
        self.flowgraph.stop()
        self.flowgraph.wait()
        self.is_stopped = True

    def check(self, timeout_s: float) -> None:
        """Call it each `TICK_S`. GNU Radio's blocks go on for ever with a dead radio."""
        if self.end.failure:
            raise RuntimeError(f"the {self.stream.title} failed: {self.end.failure}")
        self._ticks += 1
        self._idle_ticks = self._idle_ticks + 1 if self._is_stuck() else 0
        if self._idle_ticks * TICK_S >= timeout_s:
            verb = "given" if self.stream.first.way == "rx" else "taken"
            raise RuntimeError(f"the {self.stream.title} has {verb} no samples for {timeout_s:g} s")

    @abstractmethod
    def is_ready(self) -> bool:
        """Once it has started."""

    @abstractmethod
    def figures(self, port: Port) -> dict[str, float]: ...

    @abstractmethod
    def _prepare(self) -> None:
        """Its stream has just started."""

    @abstractmethod
    def _is_stuck(self) -> bool:
        """Whether nothing has moved since it was last asked, though something should have."""


class Receiving(Line):
    end: Receiver

    def __init__(self, radio: Radio, readings: Sequence[Reading], wires: Sequence[Wire]) -> None:
        self.end = Receiver(radio, readings, wires)
        self.clock = self.end.clock
        super().__init__(radio, readings[0].samp_rate, (radio.block, self.end))

    def _prepare(self) -> None:
        self.clock.host.packet = self.radio.packet()

    def is_ready(self) -> bool:
        return self.clock.is_settled

    def fall_in_step(self, pause: Callable[[float], None]) -> None:
        """Waits until any samples that were lost as a transmitter started have been counted."""
        clock, stamps = self.clock, self.clock.stamps
        if clock.epoch:
            self.radio.ask_for_stamp()
        for _ in range(round(_WINDOWS_TO_STEP * clock.host.window_s / _STEP_S)):
            if clock.stamps > stamps if clock.epoch else clock.host.is_prompt:
                return
            pause(_STEP_S)

    def _is_stuck(self) -> bool:
        before, self._progress = self._progress, self.clock.received
        return self._progress == before

    def check(self, timeout_s: float) -> None:
        super().check(timeout_s)
        if self.clock.epoch and self._ticks % _STAMP_TICKS == 0:  # a driver may lose samples unsaid
            self.radio.ask_for_stamp()

    def figures(self, port: Port) -> dict[str, float]:
        return {"overflows": self.end.overflows()}


class _Holding(NamedTuple):
    pacing: Held
    starvation: starvation.Starvation
    least_look_s: float


class Transmitting(Line):
    end: Transmitter

    def __init__(self, radio: Radio, readings: Sequence[Reading], wires: Sequence[Wire]) -> None:
        self.end = Transmitter(radio, readings, wires)
        super().__init__(radio, readings[0].samp_rate, (self.end, radio.block))
        radio.watch(self.flowgraph)
        self._delays: delays.Delays | None = None
        self._holding: _Holding | None = None
        self._sequence_errors = 0

    def choose_delays(self, receivers: Sequence[Receiving], latencies: Sequence[int]) -> None:
        """`latencies` are those of the channels, which count towards the delay."""
        if heard := [each for each in receivers if self.stream.hears(each.stream)]:
            packet = max(each.clock.host.packet for each in heard)
            buffers = self.radio.habits.tx_buffers
            ports = self.stream.ports
            self._delays = delays.choose(ports, self.samp_rate, latencies, packet, buffers)

    def _prepare(self) -> None:
        self.end.open()

    def is_ready(self) -> bool:
        return self.radio.has_opened()

    def release(self, receivers: Sequence[Receiving]) -> dict[str, Hold]:
        """Returns how each antenna keeps its delay, if it has one."""
        if not self._delays:
            self.end.release()
            return {}
        followed = next(each for each in receivers if each.stream is self.stream.follows)
        pacing = self.end.release_behind(followed.end, self._delays)
        look_s = _WINDOWS_A_LOOK * max(each.clock.host.window_s for each in receivers)
        watch = starvation.Starvation(pacing, self.stream.hears_peer)
        self._holding = _Holding(pacing, watch, look_s)
        return {
            port.key: Hold(pacing.method, delay)
            for port, delay in zip(self.stream.ports, self._delays.whole, strict=True)
        }

    def _is_stuck(self) -> bool:
        before, self._progress = self._progress, self.end.accepted()
        is_due = self.end.pacing is not None and self.end.pacing.handed > self._progress
        return is_due and self._progress == before

    def check(self, timeout_s: float) -> None:
        super().check(timeout_s)
        if not (holding := self._holding):
            return
        errors = sum(
            self.radio.faults(port).get("sequence_errors", 0) for port in self.stream.ports
        )
        if errors > self._sequence_errors:
            self._sequence_errors = errors
            holding.pacing.start_afresh()
        look_ticks = math.ceil(max(timeout_s, holding.least_look_s) / TICK_S)
        if self._ticks % look_ticks == 0 and holding.starvation.has_failed():
            raise RuntimeError(
                f"the {self.stream.title} has had nothing to send for "
                f"{starvation.LOOKS * look_ticks * TICK_S:.3g} s: "
                + self._cause(holding.starvation.came_late)
            )

    def _cause(self, came_late: bool) -> str:
        cause = "no samples came for it"
        if came_late:
            cause = (
                f"every sample came too late; raise {self.stream.first.spell('tx_delay_s')}, "
                "or lower the sample rate"
            )
        if self.stream.first.place:  # only a scenario can have a peer beside two radios
            cause += "; if a ZeroMQ peer holds the others up, make its node optional"
        return cause

    def figures(self, port: Port) -> dict[str, float]:
        if not (pacing := self.end.pacing):
            return {}
        channel, faults = self.stream.ports.index(port), self.radio.faults(port)
        figures: dict[str, float] = {
            **faults,
            "underruns": max(pacing.underruns, faults.get("underruns", 0)),
            "dropped_samples": pacing.dropped,
            "limited_samples": self.end.limited[channel],
        }
        if self._delays:
            figures["delay_s"] = self._delays.whole[channel] / self.samp_rate
            figures["delay_doubt_s"] = pacing.uncertainty / self.samp_rate
        return figures
