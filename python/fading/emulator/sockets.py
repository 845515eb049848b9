# SPDX-License-Identifier: GPL-3.0-or-later
"""ZeroMQ endpoints. As in GNU Radio an inlet connects and an outlet binds.

The REQ and REP sides are DEALER and ROUTER sockets, which outlive a request that a peer took
with it when it died. A monitor on each socket tells when peers come and go.
"""

import itertools
import logging
import math
import re
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar

import zmq
from zmq.utils.monitor import recv_monitor_message

from . import wire
from .streams import Chunk, Endpoint, Inlet, Outlet, Wait

MOST_SAMPLES = 1 << 17  # in a message; OpenAirInterface takes 300,000
_QUEUED_MESSAGES = 8
_IN, _OUT, _NOW = int(zmq.POLLIN), int(zmq.POLLOUT), int(zmq.DONTWAIT)  # enums are slow
_MORE = int(zmq.SNDMORE)
_REQUEST = wire.COUNT.pack(MOST_SAMPLES)
_RETRY_S = 0.5
_monitor_numbers = itertools.count()
_log = logging.getLogger(__name__)


@cache
def context() -> zmq.Context:
    made = zmq.Context()
    made.set(zmq.MAX_SOCKETS, 8192)  # three for each antenna and direction
    made.setsockopt(zmq.LINGER, 0)
    return made


class _Socket(Endpoint):
    kind: ClassVar[int]
    binds: ClassVar[bool]
    closes_at_once = True
    present = False

    def __init__(self, description: str, has_tags: bool) -> None:
        self.description, self._has_tags = description, has_tags
        self.address = description.partition(":")[2].replace("//localhost:", "//127.0.0.1:")
        tcp = re.fullmatch(r"tcp://(\S+):([0-9]{1,5})", self.address)
        if not (0 < int(tcp[2]) < 65536 if tcp else re.fullmatch("ipc://.+", self.address)):
            raise ValueError(
                f"{description!r} needs an address such as tcp://127.0.0.1:2000 or ipc:///tmp/name"
            )
        if tcp and tcp[1] == "*" and not self.binds:
            raise ValueError(f"{description!r} connects, so it needs a host in place of *")
        self._opened: list[zmq.Socket] = []
        self._complaints: set[str] = set()

    def open(self) -> None:
        try:
            self._socket = context().socket(self.kind)
            self._opened.append(self._socket)
            self._socket.set_hwm(_QUEUED_MESSAGES)
            arrival = zmq.EVENT_ACCEPTED if self.binds else zmq.EVENT_HANDSHAKE_SUCCEEDED
            self._monitor = self._socket.get_monitor_socket(
                arrival | zmq.EVENT_DISCONNECTED, f"inproc://monitor-{next(_monitor_numbers)}"
            )
            self._opened.append(self._monitor)
            (self._socket.bind if self.binds else self._socket.connect)(self.address)
        except zmq.ZMQError as error:
            raise RuntimeError(
                f"cannot open the endpoint {self.description}: {zmq.strerror(error.errno)}"
            ) from None

    def close(self) -> None:
        if len(self._opened) > 1:
            self._socket.disable_monitor()  # or an event that nobody reads blocks ZeroMQ's thread
        while self._opened:
            self._opened.pop().close()

    def _events(self) -> Iterator[tuple[bool, int]]:
        """Whether a peer came or went, and the descriptor of its connection."""
        while self._monitor.poll(0):
            event: Any = recv_monitor_message(self._monitor)
            yield event["event"] != zmq.EVENT_DISCONNECTED, int(event["value"])

    def _receive(self) -> list[zmq.Frame] | None:
        try:
            frames = [self._socket.recv(_NOW, copy=False)]
        except zmq.Again:
            return None
        while frames[-1].more:
            frames.append(self._socket.recv(copy=False))
        return frames

    def _complain(self, text: str) -> None:
        if text not in self._complaints:
            self._complaints.add(text)
            _log.warning(text)


class Puller(_Socket, Inlet):
    kind, binds, peer_kind = zmq.PULL, False, "PUSH"

    def __init__(self, description: str, has_tags: bool) -> None:
        super().__init__(description, has_tags)
        self._wanted = self._readable = False
        self._remains: list[Chunk] = []
        self._retry_at_s = math.inf

    def want(self, wanted: bool) -> None:
        self._wanted = wanted

    def waits(self) -> Sequence[Wait]:
        return (self._monitor, _IN), (self._socket, _IN if self._wanted else 0)

    def poll(self, ready: Collection[Any]) -> None:
        self._readable = self._socket in ready
        if self._monitor in ready:
            self._follow_peer()
        elif not self.present and time.monotonic() > self._retry_at_s:
            self._retry_at_s = math.inf
            with suppress(zmq.ZMQError):
                self._socket.disconnect(self.address)
            self._socket.connect(self.address)

    def _follow_peer(self) -> None:
        for came, _ in self._events():
            self._retry_at_s = math.inf
            if not came and self.present:
                self.departures += 1
                self._remains += filter(None, map(self._unpack, iter(self._receive, None)))
            elif not came:
                self._complain(f"{self.address} hung up at once; is it a {self.peer_kind} socket?")
                # After a peer of the wrong kind, ZeroMQ would never try again.
                self._retry_at_s = time.monotonic() + _RETRY_S
            self.present = came

    def read(self) -> Chunk | None:
        frames = self._receive() if self._readable else None
        return self._unpack(frames) if frames else None

    def remains(self) -> list[Chunk]:
        found, self._remains = self._remains, []
        return found

    def _unpack(self, frames: list[zmq.Frame]) -> Chunk | None:
        parts = [each.buffer for each in frames if len(each.buffer)]
        try:
            return wire.unpack(parts[0] if len(parts) == 1 else b"".join(parts), self._has_tags)
        except ValueError as error:
            self._complain(f"dropping a message from {self.address}: {error}")
            return None


class Requester(Puller):
    kind, peer_kind = zmq.DEALER, "REP"
    _asked_of: int | None = None  # the peer that has a request, by the departures before it

    def want(self, wanted: bool) -> None:
        self._wanted = wanted
        if wanted and self.present and self._asked_of != self.departures:
            self._socket.send(b"", _MORE | _NOW)
            self._socket.send(_REQUEST, _NOW)
            self._asked_of = self.departures

    def read(self) -> Chunk | None:
        frames = self._receive() if self._readable else None
        if not frames:
            return None
        self._readable, self._asked_of = False, None
        return self._unpack(frames)


class _Sender(_Socket, Outlet):
    binds = True

    def __init__(self, description: str, has_tags: bool) -> None:
        super().__init__(description, has_tags)
        self._connections: set[int] = set()
        self._written = 0

    def _follow_connections(self) -> set[int]:
        """Returns those that have ended."""
        ended = set()
        for came, connection in self._events():
            if came:
                self._connections.add(connection)
            else:
                self._connections.discard(connection)
                ended.add(connection)
        self.present = bool(self._connections)
        return ended

    def _send(self, route: Sequence[Any], chunk: Chunk) -> bool:
        message = wire.pack(chunk, self._written, self._has_tags)
        try:
            for frame in route:
                self._socket.send(frame, _MORE | _NOW)
            self._socket.send(message, _NOW)
        except zmq.ZMQError as error:
            if error.errno not in (zmq.EAGAIN, zmq.EHOSTUNREACH):
                raise RuntimeError(f"cannot write to {self.description}: {error}") from None
            return False
        self._written += chunk.samples.shape[1]
        return True


class Pusher(_Sender):
    kind = zmq.PUSH
    _is_full = False
    _written_before = 0  # to earlier peers

    def waits(self) -> Sequence[Wait]:
        return (self._monitor, _IN), (self._socket, _OUT if self._is_full else 0)

    def poll(self, ready: Collection[Any]) -> None:
        if self._socket in ready:
            self._is_full = False
        if self._monitor not in ready:
            return
        # A connection that was given nothing was no receiver.
        if self._follow_connections() and self._written > self._written_before:
            self.departures += 1
            self._written_before = self._written
        if len(self._connections) > 1:
            self._complain(
                f"a second client pulls from {self.address}, so each gets only a part of the "
                "samples; give each receiver an output of its own"
            )

    def room(self) -> int:
        return 0 if self._is_full else MOST_SAMPLES

    def write(self, chunk: Chunk) -> bool:
        self._is_full = not self._send((), chunk)
        return not self._is_full


class Replier(_Sender):
    """It serves the first client that asks, until that one goes."""

    kind = zmq.ROUTER

    def __init__(self, description: str, has_tags: bool) -> None:
        super().__init__(description, has_tags)
        self._requests: dict[int, tuple[list[bytes], int]] = {}  # route and count, by connection
        self._client: int | None = None

    def open(self) -> None:
        super().open()
        self._socket.setsockopt(zmq.ROUTER_MANDATORY, 1)

    def waits(self) -> Sequence[Wait]:
        return (self._monitor, _IN), (self._socket, _IN)

    def poll(self, ready: Collection[Any]) -> None:
        frames = self._receive() if self._socket in ready else None
        connection = frames[-1].get(zmq.SRCFD) if frames else None
        if self._monitor in ready or (frames and connection not in self._connections):
            for ended in self._follow_connections():
                self._requests.pop(ended, None)
                if ended == self._client:
                    self.departures += 1
                    self._client = None
        if frames and isinstance(connection, int) and connection in self._connections:
            *route, request = (each.bytes for each in frames)
            has_count = len(request) >= wire.COUNT.size  # srsRAN and OpenAirInterface send a byte
            count = wire.COUNT.unpack_from(request)[0] if has_count else 0
            self._requests[connection] = route, min(count or MOST_SAMPLES, MOST_SAMPLES)
        if self._requests:
            if self._client is None:
                self._client = next(iter(self._requests))
            if len(self._requests) > (self._client in self._requests):
                self._complain(
                    f"a second client asks {self.address} for samples, and gets none until the "
                    "first has gone; give each receiver an output of its own"
                )

    def room(self) -> int:
        return self._requests[self._client][1] if self._client in self._requests else 0

    def write(self, chunk: Chunk) -> bool:
        assert self._client is not None
        return self._send(self._requests.pop(self._client)[0], chunk)


INLETS = {"zmq-pull": Puller, "zmq-req": Requester}
OUTLETS = {"zmq-push": Pusher, "zmq-rep": Replier}
