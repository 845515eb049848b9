# SPDX-License-Identifier: GPL-3.0-or-later
"""Python's endpoints and format of tags, in the plain types that the C++ loop takes."""

import select
from collections.abc import Sequence
from typing import Any

import zmq

from .. import _emulator
from ..support.checks import Array
from . import wire
from .streams import Chunk, Endpoint, Inlet, Outlet, Tag, Wait

_Descriptors = list[tuple[int, int]]


def _chunk(samples: Array, tags: Sequence[Any]) -> Chunk:
    return Chunk(samples, [Tag(*each) for each in tags])


class TagFormat:
    def unpack(self, message: bytes) -> Chunk:
        return wire.unpack(message)

    def pack(self, samples: Array, tags: Sequence[Any], first: int) -> bytes:
        return wire.pack(_chunk(samples, tags), first)


class _Bridge:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint, self.description = endpoint, endpoint.description
        self._waits: list[Wait] = []

    def _descriptors(self) -> _Descriptors | None:
        """What to sleep on; None if there must be no sleep."""
        self._waits, found = list(self._endpoint.waits()), []
        if self._ready():  # a ZeroMQ socket's descriptor tells only of what comes after this
            return None
        for source, events in self._waits:
            reads = isinstance(source, zmq.Socket) or events == zmq.POLLIN
            descriptor = source if isinstance(source, int) else source.fileno()
            found.append((descriptor, select.POLLIN if reads else select.POLLOUT))
        return found

    def _ready(self) -> dict[Any, int]:
        return dict(zmq.zmq_poll(self._waits, 0)) if self._waits else {}

    def poll(self) -> None:
        self._endpoint.poll(self._ready())


class _InletBridge(_Bridge):
    _endpoint: Inlet
    _may_have_more = False

    def prepare(self, is_wanted: bool) -> _Descriptors | None:
        descriptors = self._descriptors()
        return None if is_wanted and self._may_have_more else descriptors

    def read(self) -> Chunk | None:
        chunk = self._endpoint.read()
        self._may_have_more = chunk is not None
        return chunk


class _OutletBridge(_Bridge):
    _endpoint: Outlet

    def prepare(self) -> _Descriptors | None:
        return self._descriptors()

    def room(self) -> int:
        return self._endpoint.room()

    def write(self, samples: Array, tags: Sequence[Any]) -> bool:
        return self._endpoint.write(_chunk(samples, tags))


def native_inlet(endpoint: Any) -> _emulator.Inlet:
    if isinstance(endpoint, Inlet):
        return _emulator.PythonInlet(_InletBridge(endpoint))
    return endpoint.native


def native_outlet(endpoint: Any) -> _emulator.Outlet:
    if isinstance(endpoint, Outlet):
        return _emulator.PythonOutlet(_OutletBridge(endpoint))
    return endpoint.native
