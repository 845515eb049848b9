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
from .state import State
from .steering import steer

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


def _obey(cell: Cell, entries: list[dict[str, Any]]) -> dict[str, Any]:
    targets = [_take_targets(cell, each) for each in entries]
    named = list(dict.fromkeys(target for each in targets for target in each))
    if not named and len(cell.links) == 1:
        defaults = [("link", next(iter(cell.links)))]
    else:
        defaults = named if len(named) == 1 else []
    changes: dict[str, dict[str, list[dict[str, Any]]]] = {"link": {}, "node": {}}
    for entry, own in zip(entries, targets, strict=True):
        if entry and not (own or defaults):
            raise ValueError(f"name a link or a node; the links are {', '.join(cell.links)}")
        for kind, name in (own or defaults) if entry else ():
            changes[kind].setdefault(name, []).append(entry)
    steer(cell, changes["link"], changes["node"])

    state = State(cell)
    if len(named) > 1:
        return state.of(*([name for of, name in named if of == kind] for kind in ("node", "link")))
    found = {} if named else state.of(cell.nodes, cell.links)
    for kind, name in defaults:
        found = (state.link(name) if kind == "link" else state.node(name)) | found
    return found


def _take_targets(cell: Cell, entry: dict[str, Any]) -> list[tuple[str, str]]:
    """Removes the keys `link` and `node`, each of which is a name or a list of names."""
    targets = []
    for kind, known in (("link", cell.links), ("node", cell.nodes)):
        if kind in entry:
            given = entry.pop(kind)
            for name in given if isinstance(given, list) and given else [given]:
                _check_name(kind, name, known)
                targets.append((kind, name))
    return list(dict.fromkeys(targets))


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
        self._socket = zmq.Context.instance().socket(zmq.REP)
        self._socket.setsockopt(zmq.LINGER, 0)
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
