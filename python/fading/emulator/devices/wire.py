# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples between the engine and the worker: a ZeroMQ PAIR for each antenna, each way."""

import pickle
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import zmq

from ...support.checks import Array

_QUEUED_MESSAGES = 4096


class Message(NamedTuple):
    position: int
    """Of its first sample. With no samples, from a transmitter: how many it has taken."""
    samples: Array = np.zeros(0, np.complex64)
    notes: Sequence[Any] = ()


class Hold(NamedTuple):
    """How a transmitter's antenna keeps its delay."""

    method: str
    delay: int
    """In samples, the channel's latency among them."""


class Wire:
    """`folder` is private to the user, so that nobody else can feed a transmitter."""

    def __init__(self, context: zmq.Context, folder: str, number: int, *, binds: bool) -> None:
        self.socket = context.socket(zmq.PAIR)
        self.socket.linger = 0
        self.socket.hwm = _QUEUED_MESSAGES
        (self.socket.bind if binds else self.socket.connect)(f"ipc://{folder}/{number}")

    def has_room(self) -> bool:
        return self._can(zmq.POLLOUT)

    def _can(self, event: int) -> bool:
        return bool(int(self.socket.get(zmq.EVENTS)) & event)

    def send(self, message: Message) -> bool:
        """False if the other end has gone, or is far behind."""
        head = pickle.dumps((message.position, message.notes))
        try:
            self.socket.send_multipart([head, np.ascontiguousarray(message.samples)], zmq.DONTWAIT)
        except zmq.Again:
            return False
        return True

    def receive(self) -> Iterator[Message]:
        while self._can(zmq.POLLIN):
            position, notes = pickle.loads(self.socket.recv())
            yield Message(position, np.frombuffer(self.socket.recv(), np.complex64), notes)


def window(samp_rate: float, delay_s: float | None) -> int:
    """The most samples that wait for a transmitter. With no delay to hold, it paces the engine."""
    return max(1024, round(samp_rate * (0.05 if delay_s is None else delay_s + 0.5)))
