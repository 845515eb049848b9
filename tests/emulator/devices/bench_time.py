# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios' worker, on a host whose clock is the mock driver's.

A radio with no time of its own is judged by the host's clock, which a test's load would spoil.
"""

import ctypes
import os
import runpy
import time
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

from gnuradio.fading.emulator.devices.streaming import pacing, receiver


@cache
def driver():
    library = ctypes.CDLL(str(next(Path(os.environ["SOAPY_SDR_PLUGIN_PATH"]).glob("*.so"))))
    library.mock_radio_time_s.restype = ctypes.c_double
    return library


def work(self, *arguments, work=receiver.Receiver.work):
    count = work(self, *arguments)
    driver().mock_radio_heard(ctypes.c_long(self.nitems_read(0) + count))
    return count


def sleep(seconds):
    """A wait for the radio to play is by the bench's clock too, unless that waits for the host."""
    end_s, last_s = driver().mock_radio_time_s() + seconds, time.monotonic() + 20 * seconds
    while driver().mock_radio_time_s() < end_s and time.monotonic() < last_s:
        time.sleep(1e-3)


if __name__ == "__main__":
    pacing.time = SimpleNamespace(sleep=sleep)
    receiver.Receiver.work = work
    receiver.SampleClock = partial(
        receiver.SampleClock, host_time_s=lambda: driver().mock_radio_time_s()
    )
    runpy.run_module("gnuradio.fading.emulator.devices.worker", run_name="__main__")
