# SPDX-License-Identifier: GPL-3.0-or-later
"""The block before a radio's sink: it takes samples from the engine, and hands them on in time."""

import threading
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
import zmq
from gnuradio import gr

from ....support.checks import Array
from ..drivers.radio import Piece, Radio, Reading
from ..wire import Message, Wire, window
from .backlog import Backlog
from .conditioning import Shifter, limit
from .delays import Delays
from .pacing import AsItComes, Held, Pacing, Prefilled, Timed
from .receiver import Receiver

_IDLE_MS = 5


class Transmitter(gr.sync_block):
    """It gives nothing but the radio's opening until it is released."""

    def __init__(self, radio: Radio, readings: Sequence[Reading], wires: Sequence[Wire]) -> None:
        super().__init__("transmitter", None, [np.complex64] * radio.width)
        self.pacing: Pacing | None = None
        self.failure: Exception | None = None
        self.stopping = threading.Event()
        self.limited = [0] * radio.width
        samp_rate = readings[0].samp_rate
        self._radio, self._wires = radio, wires
        self._shifters = [Shifter(-got.shift_hz, samp_rate) for got in readings]
        self._opening: deque[Piece] = deque()
        self._opening_samples = 0
        self._receipt_step = window(samp_rate, None) // 4
        self._receipted = 0
        self._poller = zmq.Poller()
        for wire in wires:
            self._poller.register(wire.socket, zmq.POLLIN)
        # With room to spare, the scheduler keeps calling `work` while the radio stalls.
        self._most_pending = max(16384, round(0.01 * samp_rate), radio.habits.tx_buffers.samples)
        self.set_min_output_buffer(4 * self._most_pending)

    def open(self) -> None:
        """Once the sink has started."""
        pieces = self._radio.opening()
        self._opening_samples = sum(len(each.rows[0]) for each in pieces)
        self._opening.extend(pieces)

    def release(self) -> None:
        """To send samples as they come."""
        self.pacing = AsItComes(Backlog([0] * self._radio.width), self.accepted, self._radio)

    def release_behind(self, receiver: Receiver, delays: Delays) -> Held:
        radio, least = self._radio, min(delays.shifts)
        assert radio.stream.follows and receiver.origin is not None
        backlog = Backlog([shift - least for shift in delays.shifts])
        times = (receiver.clock, receiver.origin + least, max(1, delays.spare // 4))
        shares_time = receiver.clock.epoch and radio.stream.follows.radio == radio.stream.radio
        if radio.transmits_on_time and shares_time:
            self.pacing = Timed(backlog, self.accepted, *times)
        else:
            self.pacing = Prefilled(backlog, self.accepted, *times, radio.habits.tx_buffers)
        return self.pacing

    def accepted(self) -> int:
        """Of the samples that the pacing has handed on."""
        return self._radio.block.nitems_read(0) - self._opening_samples

    def work(self, _: Any, outputs: Sequence[Array]) -> int:
        # It never returns 0, after which the scheduler would rest for a quarter of a second.
        try:
            while not self.stopping.is_set():
                if self._opening:
                    return self._hand(self._opening.popleft(), outputs)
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
        for channel, (output, row) in enumerate(zip(outputs, piece.rows, strict=True)):
            output[: len(row)] = self._shifters[channel].shifted(row, self.nitems_written(0))
            self.limited[channel] += limit(output[: len(row)])
        return len(piece.rows[0])
