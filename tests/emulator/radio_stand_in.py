# SPDX-License-Identifier: GPL-3.0-or-later
"""An endpoint that is both ways, and whose faults a test chooses."""

from gnuradio.fading.emulator.streams import Inlet, Outlet


class Radio(Inlet, Outlet):
    """It rounds the rate, and does `faults[phase]` in that phase."""

    def __init__(self, description, log):
        self.description, self.log = description, log
        self.true_rate, self.faults, self.chunks = 1.5e6, {}, []

    def enter(self, phase):
        self.log.append(f"{phase} {self.description}")
        self.faults.get(phase, lambda: None)()

    def open(self):
        self.enter("open")
        self.samp_rate, self.carrier_hz = self.true_rate, 2e9

    def start(self):
        self.enter("start")

    def close(self):
        self.enter("close")

    def poll(self, ready):
        self.faults.get("poll", lambda: None)()

    def read(self):
        return self.chunks.pop(0) if self.chunks else None

    def room(self):
        return 999

    def write(self, chunk):
        self.chunks.append(chunk)
        return True
