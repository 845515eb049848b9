# SPDX-License-Identifier: GPL-3.0-or-later
"""Every radio of a run, from opening to stopping. It lives in the worker."""

import importlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from gnuradio import gr

from .drivers import tuning
from .drivers.radio import Radio, Reading
from .plan import Stream
from .settings import Port
from .streaming.receiver import Receiver
from .streaming.transmitter import Transmitter
from .wire import Wire

TICK_S = 0.05
_RECEIVER_START_TIMEOUTS = 10  # nothing transmits yet, so there is time
_STOP_S = 0.3


class _Line:
    """A radio and its block, in a flowgraph of their own: it starts and stops by itself."""

    def __init__(self, radio: Radio, samp_rate: float, wires: Sequence[Wire]) -> None:
        self.radio, self.stream, self.samp_rate = radio, radio.stream, samp_rate
        self.receives = self.stream.first.way == "rx"
        self.end: Any = (Receiver if self.receives else Transmitter)(radio, samp_rate, wires)
        self.flowgraph = gr.top_block(self.stream.title)
        chain = (radio.block, self.end) if self.receives else (self.end, radio.block)
        for index in range(radio.width):
            self.flowgraph.connect(*((block, index) for block in chain))
        if not self.receives:
            radio.watch(self.flowgraph)
        self.was_begun = self.is_started = self.is_stopped = False
        self.stopper: threading.Thread | None = None
        self.progress = self.idle_ticks = 0

    def start(self) -> None:
        """Never returns if a block's own start throws."""
        try:
            self.flowgraph.start()
            self.is_started = True
        except RuntimeError as error:
            self.end.failure = error

    def stop(self) -> None:
        self.flowgraph.stop()
        self.flowgraph.wait()
        self.is_stopped = True

    def is_stuck(self) -> bool:
        """Whether nothing has moved since it was last asked, though something should have."""
        before, pacing = self.progress, None if self.receives else self.end.pacing
        self.progress = self.end.clock.received if self.receives else self.end.accepted()
        is_due = self.receives or (pacing is not None and pacing.handed > self.progress)
        return is_due and self.progress == before


def _in_background(job: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=job, daemon=True)
    thread.start()
    return thread


def _open(stream: Stream) -> Radio:
    module = importlib.import_module(f".drivers.{stream.kind}", __package__)  # the other may be absent
    return getattr(module, f"{stream.kind.title()}Radio")(stream)


class Rig:
    def __init__(
        self,
        streams: Sequence[Stream],
        wires: Mapping[str, Wire],
        timeout_s: float,
        doing: Callable[[str], None],
    ) -> None:
        """`doing` is told of each step, so that one that never ends can be named."""
        self._streams, self._wires = streams, wires
        self._timeout_s, self._doing = timeout_s, doing
        self._radios: list[Radio] = []
        self._lines: list[_Line] = []

    @contextmanager
    def _step(self, what: str) -> Iterator[None]:
        self._doing(what)
        try:
            yield
        except Exception as error:  # a driver can throw anything
            raise RuntimeError(f"cannot {what}: {' '.join(str(error).split())}") from None

    def open(self) -> dict[str, Reading]:
        for stream in self._streams:
            with self._step(f"open the device {stream.first.description}"):
                self._radios.append(_open(stream))
        for radio in self._radios:
            with self._step(f"set the {radio.stream.title}"):
                tuning.apply(radio)
        readings = self._verify()
        for radio in self._radios:
            wires = [self._wires[port.key] for port in radio.stream.ports]
            self._lines.append(_Line(radio, readings[radio.stream.first.key].samp_rate, wires))
        return readings

    def _verify(self) -> dict[str, Reading]:
        readings = {}
        for radio in self._radios:
            for port in radio.stream.ports:
                with self._step(f"use the {port.title}"):
                    readings[port.key] = tuning.verify(radio, port)
        return readings

    def start(self, latencies: Mapping[str, int], pause: Callable[[float], None]) -> None:
        """Receivers first: no transmitter is turned on until all of them deliver."""
        for line in self._lines:
            with self._step(f"start the {line.stream.title}"):
                self._start(line, pause)
        readings = self._verify()  # some drivers apply their settings only as a stream starts
        for line in self._lines:
            if (rate := readings[line.stream.first.key].samp_rate) != line.samp_rate:
                raise RuntimeError(
                    f"the {line.stream.title} went from {line.samp_rate:.12g} to {rate:.12g} "
                    "samples a second as it started"
                )
        pause(max(line.radio.settling_s for line in self._lines))
        receivers = {line.stream: line.end for line in self._lines if line.receives}
        for receiver in receivers.values():
            receiver.origin = receiver.clock.now()
        for line in self._transmitters():
            followed = receivers[line.stream.follows] if line.stream.follows else None
            line.end.release(followed, [latencies[port.key] for port in line.stream.ports])
        self._doing("keep the radios running")

    def _start(self, line: _Line, pause: Callable[[float], None]) -> None:
        limit_s = self._timeout_s * (_RECEIVER_START_TIMEOUTS if line.receives else 1)
        line.was_begun = True
        _in_background(line.start)
        for _ in range(round(limit_s / 0.01)):  # counted, so that a pause of the host is forgiven
            pause(0.01)
            if line.end.failure:
                raise line.end.failure
            if line.is_started and (not line.receives or line.end.clock.received):
                return
        what = "no samples came" if line.is_started else "its driver did not answer"
        raise RuntimeError(f"{what} in {limit_s:g} s; {self._advice(line)}")

    def _advice(self, line: _Line) -> str:
        return f"if it is only slow, raise {line.stream.first.spell('radio_timeout_s')}"

    def _transmitters(self) -> list[_Line]:
        return [line for line in self._lines if not line.receives]

    def check(self) -> None:
        """Call it each `TICK_S`. GNU Radio's blocks go on for ever with a dead radio."""
        for line in self._lines:
            if line.end.failure:
                raise RuntimeError(f"the {line.stream.title} failed: {line.end.failure}")
            line.idle_ticks = line.idle_ticks + 1 if line.is_stuck() else 0
            if line.idle_ticks * TICK_S >= self._timeout_s:
                verb = "given" if line.receives else "taken"
                raise RuntimeError(
                    f"the {line.stream.title} has {verb} no samples for {self._timeout_s:g} s"
                )

    def methods(self) -> dict[str, str]:
        """How each transmitter's antenna keeps its delay."""
        lines = [line for line in self._transmitters() if line.stream.follows]
        return {port.key: line.end.pacing.method for line in lines for port in line.stream.ports}

    def figures(self) -> dict[str, dict[str, float]]:
        lines = [line for line in self._lines if line.receives or line.end.pacing]
        return {port.key: _figures(line, port) for line in lines for port in line.stream.ports}

    def silence(self) -> bool:
        """Stops the transmitters, and turns their gains right down. True if they did stop."""
        lines = self._transmitters()
        for line in lines:
            line.end.stopping.set()
        self._stop(lines)
        for radio in self._radios:
            for port in radio.stream.ports:
                if port.way == "tx":
                    with suppress(Exception):
                        radio.set("gain", port, radio.gains_db(port).low)
        for line in lines:
            if line.was_begun and not line.is_started:  # its stream may be half open
                line.is_stopped = line.radio.block.stop()
        self._stop(lines)
        return all(line.is_stopped for line in lines if line.was_begun)

    def _stop(self, lines: Sequence[_Line]) -> None:
        end_s = time.monotonic() + _STOP_S
        for line in lines:
            if line.is_started and not line.stopper:
                line.stopper = _in_background(line.stop)
        for thread in filter(None, (line.stopper for line in lines)):
            thread.join(max(0, end_s - time.monotonic()))

    def close(self) -> None:
        """Lets go of the devices, so that their drivers power them down."""
        self._stop([line for line in self._lines if line.receives])
        if all(line.is_stopped or not line.was_begun for line in self._lines):
            for line in self._lines:
                line.flowgraph.disconnect_all()
            self._lines.clear()
            for radio in self._radios:
                del radio.block


def _figures(line: _Line, port: Port) -> dict[str, float]:
    if line.receives:
        return {"overflows": line.end.overflows}
    pacing = line.end.pacing
    figures = {
        "underruns": max(pacing.underruns, line.radio.underruns()),
        "dropped_samples": pacing.dropped,
    }
    if line.stream.follows:
        figures["delay_s"] = round(port.tx_delay_s * line.samp_rate) / line.samp_rate
        figures["delay_doubt_s"] = pacing.doubt / line.samp_rate
    return figures
