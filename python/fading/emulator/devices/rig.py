# SPDX-License-Identifier: GPL-3.0-or-later
"""Every radio of a run, from opening to stopping. It lives in the worker."""

import importlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from .drivers import tuning
from .drivers.radio import Radio, Reading
from .lines import Line, Receiving, Transmitting
from .plan import Stream
from .wire import Hold, Wire

_RECEIVER_START_TIMEOUTS = 10  # nothing transmits yet, so there is time
_STOP_S = 0.3


def _in_background(job: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=job, daemon=True)
    thread.start()
    return thread


def _open(stream: Stream) -> Radio:
    module = importlib.import_module(
        f".drivers.{stream.kind}", __package__
    )  # the other may be absent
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
        self._receivers: list[Receiving] = []
        self._transmitters: list[Transmitting] = []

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
        sinks = [radio for radio in self._radios if radio.stream.first.way == "tx"]
        for radio in self._radios:
            if radio not in sinks:
                with self._step(f"use the {radio.stream.title}"):
                    tuning.check_both_ways(radio, sinks)
        for radio in self._radios:
            with self._step(f"set the {radio.stream.title}"):
                tuning.apply(radio)
        readings = self._verify()
        for radio in self._radios:
            wires = [self._wires[port.key] for port in radio.stream.ports]
            own = [readings[port.key] for port in radio.stream.ports]
            if radio in sinks:
                self._transmitters.append(Transmitting(radio, own, wires))
            else:
                self._receivers.append(Receiving(radio, own, wires))
        return readings

    @property
    def _lines(self) -> list[Line]:
        return [*self._receivers, *self._transmitters]

    def _verify(self) -> dict[str, Reading]:
        readings = {}
        for radio in self._radios:
            for port in radio.stream.ports:
                with self._step(f"use the {port.title}"):
                    readings[port.key] = tuning.verify(radio, port)
        return readings

    def start(
        self, latencies: Mapping[str, int], pause: Callable[[float], None]
    ) -> dict[str, Hold]:
        """Receivers first: no transmitter is turned on until all of them deliver."""
        for receiver in self._receivers:
            limit_s = self._timeout_s * _RECEIVER_START_TIMEOUTS
            self._start(receiver, limit_s, "no samples came", pause)
        for each in self._transmitters:
            with self._step(f"use the {each.stream.title}"):
                each.choose_delays(self._receivers, [latencies[p.key] for p in each.stream.ports])
        for each in self._transmitters:
            self._start(each, self._timeout_s, "its clock did not move", pause)
        readings = self._verify()  # some drivers apply their settings only as a stream starts
        for line in self._lines:
            if (rate := readings[line.stream.first.key].samp_rate) != line.samp_rate:
                raise RuntimeError(
                    f"the {line.stream.title} went from {line.samp_rate:.12g} to {rate:.12g} "
                    "samples a second as it started"
                )
        for receiver in self._receivers if self._transmitters else ():
            receiver.fall_in_step(pause)
        for receiver in self._receivers:
            receiver.end.release()
        holds: dict[str, Hold] = {}
        for each in self._transmitters:
            holds |= each.release(self._receivers)
        self._doing("keep the radios running")
        return holds

    def _start(
        self, line: Line, limit_s: float, if_unready: str, pause: Callable[[float], None]
    ) -> None:
        with self._step(f"start the {line.stream.title}"):
            line.was_begun = True
            _in_background(line.start)
            for _ in range(round(limit_s / 0.01)):  # counted, so a pause of the host is forgiven
                pause(0.01)
                if line.end.failure:
                    raise line.end.failure
                if line.is_started and line.is_ready():
                    return
            raise RuntimeError(
                f"{if_unready if line.is_started else 'its driver did not answer'} in {limit_s:g} "
                f"s; if it is only slow, raise {line.stream.first.spell('radio_timeout_s')}"
            )

    def check(self) -> None:
        """Call it each `lines.TICK_S`."""
        for line in self._lines:
            line.check(self._timeout_s)

    def figures(self) -> dict[str, dict[str, float]]:
        return {port.key: line.figures(port) for line in self._lines for port in line.stream.ports}

    def silence(self) -> bool:
        """Stops the transmitters, and turns their gains right down. True if they did stop."""
        lines = self._transmitters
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

    def _stop(self, lines: Sequence[Line]) -> None:
        end_s = time.monotonic() + _STOP_S
        for line in lines:
            if line.is_started and not line.stopper:
                line.stopper = _in_background(line.stop)
        for thread in filter(None, (line.stopper for line in lines)):
            thread.join(max(0, end_s - time.monotonic()))

    def close(self) -> None:
        """Lets go of the devices, so that their drivers power them down."""
        self._stop(self._receivers)
        if all(line.is_stopped or not line.was_begun for line in self._lines):
            for line in self._lines:
                line.flowgraph.disconnect_all()
            self._receivers.clear()
            self._transmitters.clear()
            for radio in self._radios:
                del radio.block
