# SPDX-License-Identifier: GPL-3.0-or-later
"""A ZeroMQ REP socket that takes changes as JSON. It has no password, so it stays on loopback."""

import ipaddress
import reprlib
from collections.abc import Collection
from typing import Any
from urllib.parse import urlsplit

import zmq

from ..channel.schedules import parse_changes
from .calls import Call
from .cell import Cell
from .scenario import nearest
from .sockets import context
from .state import State

MOST_REQUEST_BYTES = 1 << 20
_POLL_MS = 50


def on_loopback(address: str) -> str:
    if address.startswith("ipc://"):
        return address
    address = address.replace("//localhost:", "//127.0.0.1:")
    try:
        parts = urlsplit(address)
        host = ipaddress.IPv4Address(parts.hostname)
        if host.is_loopback and address == f"tcp://{host}:{parts.port}":
            return address
    except ValueError:
        pass
    raise ValueError(
        f"the control address must be on loopback, as tcp://127.0.0.1:5557 is; got {address!r}"
    )


def answer(cell: Cell, request: bytes) -> dict[str, Any]:
    try:
        return {"ok": True} | _obey(cell, parse_changes(request))
    except (ValueError, TypeError, RuntimeError, MemoryError) as error:
        return {"ok": False, "error": str(error)}


def _obey(cell: Cell, changes: list[dict[str, Any]]) -> dict[str, Any]:
    named = [(key, each.pop(key)) for each in changes for key in ("link", "node") if key in each]
    if any(each != named[0] for each in named):
        raise ValueError("a request is for one link or one node")
    changes = changes if any(changes) else []
    if not named and len(cell.links) > 1:
        if changes:
            raise ValueError(f"name a link or a node; the links are {', '.join(cell.links)}")
        return State(cell).whole()
    kind, name = named[0] if named else ("link", next(iter(cell.links)))
    _check_name(kind, name, cell.links if kind == "link" else cell.nodes)
    if kind == "node":
        if changes:
            if name not in cell.mixers or not (front_end := cell.mixers[name].front_end):
                raise ValueError(f"the node {name} has no settings; change a link")
            front_end.schedule(changes)
        return State(cell).node(name)
    if len(cell.links) > 1 and any("samp_rate" in each for each in changes):
        raise ValueError("samp_rate cannot change: the scenario has one rate")
    cell.links[name][1].channel.schedule(changes)
    state = State(cell)
    return state.link(name) | ({} if named else state.whole())


def _check_name(kind: str, name: Any, names: Collection[str]) -> None:
    if not isinstance(name, str) or name not in names:
        raise ValueError(
            f"unknown {kind} {reprlib.repr(name)}; the nearest is {nearest(str(name), names)}"
        )


class Server:
    """It has a thread of its own, so that the stream runs on while a change is designed."""

    def __init__(self, address: str) -> None:
        self._address = on_loopback(address)
        self._socket: zmq.Socket | None = None
        self._call: Call | None = None
        self._closing = False

    def open(self) -> None:
        self._socket = context().socket(zmq.REP)
        self._socket.setsockopt(zmq.MAXMSGSIZE, MOST_REQUEST_BYTES)
        try:
            self._socket.bind(self._address)
        except zmq.ZMQError as error:
            raise RuntimeError(
                f"cannot open the control endpoint {self._address}: {zmq.strerror(error.errno)}"
            ) from None

    def start(self, cell: Cell) -> None:
        socket, self._socket = self._socket, None
        self._call = Call(lambda: self._serve(socket, cell))

    def check(self) -> None:
        """Raises what has ended the thread, if anything has."""
        if self._call:
            self._call.result()

    def close(self) -> None:
        self._closing = True
        if self._socket:
            self._socket.close()
        if self._call:
            self._call.join(2e-3 * _POLL_MS)

    def _serve(self, socket: Any, cell: Cell) -> None:
        with socket:
            while not self._closing:
                if socket.poll(_POLL_MS):
                    socket.send_json(answer(cell, b"".join(socket.recv_multipart())))
