# SPDX-License-Identifier: GPL-3.0-or-later
"""What becomes of a send on its way to a USRP's antenna. Times are in samples.

Each class has the habits of one stage, as read in UHD's source and in that of the FPGA.
"""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Packet:
    rows: np.ndarray
    time: int | None = None
    starts: bool = False
    ends: bool = False

    @property
    def length(self):
        return self.rows.shape[1]


class Streamer:
    """It keeps an empty start of burst, and writes its flags over those of the next send."""

    def __init__(self, onward):
        self.onward, self.kept = onward, None

    def send(self, packet):
        if packet.starts and not packet.length:
            self.kept = packet
            return
        if kept := self.kept:
            time = kept.time if packet.time is None else packet.time
            packet, self.kept = Packet(packet.rows, time, kept.starts, kept.ends), None
        self.onward(packet)


class UpConverter:
    """An X3x0's: it reads a time only in a burst's first packet, and counts on from there.

    It swallows a burst of one sample, whose time then serves the next.
    """

    def __init__(self, onward):
        self.onward, self.has_header, self.is_in_burst, self.time = onward, False, False, None

    def send(self, packet):
        if not self.has_header:
            self.has_header, self.time = True, packet.time
        if packet.ends and packet.length == 1 and not self.is_in_burst:
            return
        self.onward(replace(packet, time=self.time))
        self.time = None if None in (self.time, packet.time) else self.time + packet.length
        self.has_header = self.is_in_burst = not packet.ends


class Core:
    """It looks at a packet's time only when idle, and then drops one that is late."""

    def __init__(self, now, play, report):
        self.now, self.play, self.report = now, play, report
        self.busy_until, self.is_in_burst = 0, False

    def send(self, packet):
        if self.is_in_burst and self.now() > self.busy_until:
            self.is_in_burst = False
            self.report("underflow")
        start = max(self.now(), self.busy_until)
        if not self.is_in_burst and packet.time is not None:
            if packet.time < start:
                self.report("time_error")
                return
            start = packet.time
        self.play(start, packet)
        self.busy_until, self.is_in_burst = start + packet.length, not packet.ends
        if packet.ends:
            self.report("burst_ack")
