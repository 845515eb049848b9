# SPDX-License-Identifier: GPL-3.0-or-later
"""The block before a radio's sink: it takes samples from the engine, and hands them on in time."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
import zmq
from gnuradio import gr

from ....support.checks import Array
from ..drivers.radio import Piece, Radio
from ..wire import Message, Wire, window
from .backlog import Backlog
from .pacing import AsItComes, Pacing, Prefilled, Timed
from .receiver import Receiver

_IDLE_MS = 5


class Transmitter(gr.sync_block):
    """It gives nothing until `release`."""

    def __init__(self, radio: Radio, samp_rate: float, wires: Sequence[Wire]) -> None:
        super().__init__("transmitter", None, [np.complex64] * radio.width)
        self.pacing: Pacing | None = None
        self.failure: Exception | None = None
        self.stopping = threading.Event()
        self._radio, self._samp_rate, self._wires = radio, samp_rate, wires
        self._receipt_step = window(samp_rate, None) // 4
        self._receipted = 0
        self._poller = zmq.Poller()
        for wire in wires:
            self._poller.register(wire.socket, zmq.POLLIN)
        # With room to spare, the scheduler keeps calling `work` while the radio stalls.
        self._most_pending = max(16384, round(0.01 * samp_rate))
        self.set_min_output_buffer(4 * self._most_pending)

    def release(self, receiver: Receiver | None, latencies: Sequence[int]) -> Pacing:
        """`latencies` are those of the channels, which count towards the delay."""
        stream = self._radio.stream
        if receiver is None:
            self.pacing = AsItComes(Backlog([0] * len(latencies)), self.accepted, self._radio)
            return self.pacing
        assert stream.follows and receiver.origin is not None
        shifts = [
            round(port.tx_delay_s * self._samp_rate) - latency
            for port, latency in zip(stream.ports, latencies, strict=True)
        ]
        least = min(shifts)
        shares_time = receiver.clock.epoch and stream.follows.radio == stream.radio
        kind = Timed if self._radio.transmits_on_time and shares_time else Prefilled
        backlog = Backlog([shift - least for shift in shifts])
        lead = max(1, least // 4)
        self.pacing = kind(backlog, self.accepted, receiver.clock, receiver.origin + least, lead)
        return self.pacing

    def accepted(self) -> int:
        return self._radio.block.nitems_read(0)

    def work(self, _: Any, outputs: Sequence[Array]) -> int:
        # It never returns 0, after which the scheduler would rest for a quarter of a second.
        try:
            while not self.stopping.is_set():
                if self.pacing is None:
                    self.stopping.wait(1e-3)
                elif piece := self._next(self.pacing, len(outputs[0])):
                    return self._hand(piece, outputs)
        except Exception as error:  # the scheduler would only print it
            self.failure = error
        return -1

    def _next(self, pacing: Pacing, most: int) -> Piece | None:
        backlog = pacing.backlog
        for channel, wire in enumerate(self._wires):
            for message in wire.receive():
                backlog.add(channel, message.samples)
                if channel == 0:
                    backlog.marks.extend(message.notes)
        room = min(most, self._most_pending - (pacing.handed - self.accepted()))
        piece = pacing.next(room)
        if backlog.position - self._receipted >= self._receipt_step:
            self._receipted = backlog.position
            for wire in self._wires:
                wire.send(Message(backlog.position))
        if piece is None and (pacing.is_settling or not room):
            self.stopping.wait(2e-4 if pacing.is_settling else 1e-3)
        elif piece is None:
            self._poller.poll(_IDLE_MS)
        return piece

    def _hand(self, piece: Piece, outputs: Sequence[Array]) -> int:
        for offset, key, value in self._radio.tags(piece):
            self.add_item_tag(0, self.nitems_written(0) + offset, pmt.intern(key), value)
        for output, row in zip(outputs, piece.rows, strict=True):
            output[: len(row)] = row
        return len(piece.rows[0])
