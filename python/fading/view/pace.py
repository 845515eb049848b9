# SPDX-License-Identifier: GPL-3.0-or-later
"""How often to draw, so that the pictures give way to the stream."""

import os
import time

_SLOWER = 4
_SPARE_CORES = 1.1  # a little over one, because a thread that is flat out measures under one


def period_s(wanted_s: float, busy_cores: float, cores: int) -> float:
    """`busy_cores` is what the program's other threads take."""
    return wanted_s * (_SLOWER if busy_cores > max(0.5, cores - _SPARE_CORES) else 1)


class Pace:
    """For the thread that draws."""

    def __init__(self, wanted_s: float) -> None:
        self._wanted_s, self._last = wanted_s, _clocks_s()

    def next_s(self) -> float:
        """The time to the next picture, judged by the load since the last call."""
        (others_before_s, before_s), self._last = self._last, _clocks_s()
        others_s, now_s = self._last
        busy_cores = (others_s - others_before_s) / max(now_s - before_s, 1e-3)
        has_affinity = hasattr(os, "sched_getaffinity")
        cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
        return period_s(self._wanted_s, busy_cores, cores)


def _clocks_s() -> tuple[float, float]:
    return time.process_time() - time.thread_time(), time.monotonic()
