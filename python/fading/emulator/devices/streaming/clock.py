# SPDX-License-Identifier: GPL-3.0-or-later
"""The time at a receiver's antenna, in its samples, lost ones counted."""

import math
import time
from collections.abc import Callable

from ..drivers.radio import Time

_DRIFT_RATIO = 2e-4  # the most by which the host's clock and the radio's may differ
_CLOSE_S = 0.005
_PLAUSIBLE_S = 5.0


class SampleClock:
    """By the radio's own time where it has one; otherwise by when samples reach the host."""

    def __init__(
        self,
        samp_rate: float,
        radio_time: Callable[[], Time | None],
        host_time_s: Callable[[], float] = time.monotonic,
    ) -> None:
        self.samp_rate = samp_rate
        self.received = 0
        self.epoch: Time | None = None  # the radio's time at sample 0
        self._radio_time, self._host_time_s = radio_time, host_time_s
        self._host_epoch_s, self._heard_s = math.inf, host_time_s()

    def begin(self, stamp: Time | None) -> None:
        """Some drivers have a time, and stamp their samples with another or with none."""
        now = self._radio_time()
        if stamp and now and abs(now.since(stamp)) < _PLAUSIBLE_S:
            self.epoch = stamp

    def advance(self, count: int) -> None:
        """Samples only ever come late, so the earliest of them tell the time best."""
        self.received += count
        now_s = self._host_time_s()
        drifted_s = self._host_epoch_s + _DRIFT_RATIO * (now_s - self._heard_s)
        self._host_epoch_s = min(drifted_s, now_s - self.received / self.samp_rate)
        self._heard_s = now_s

    def skip(self, stamp: Time | None, waiting: int) -> int:
        """Goes to the first of the `waiting` samples after an overflow. Returns the number lost."""
        if self.epoch and stamp:
            position = round(stamp.since(self.epoch) * self.samp_rate)
            if not self.received - 1 <= position <= self._by_host() + _PLAUSIBLE_S * self.samp_rate:
                raise RuntimeError("its clock jumped")
        else:
            position = self._by_host() - waiting
        lost = max(0, position - self.received)
        self.received += lost
        return lost

    def now(self) -> int:
        if self.epoch and (now := self._radio_time()):
            return max(self.received, round(now.since(self.epoch) * self.samp_rate))
        return self._by_host()

    def has_passed(self, position: int) -> bool:
        """Asks the radio only when it is close, since that takes a trip over its bus."""
        return self._by_host() + _CLOSE_S * self.samp_rate > position and self.now() > position

    def _by_host(self) -> int:
        elapsed_s = max(0, self._host_time_s() - self._host_epoch_s)
        return max(self.received, round(elapsed_s * self.samp_rate))
