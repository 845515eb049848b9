# SPDX-License-Identifier: GPL-3.0-or-later
"""The time at a receiver's antenna, in its samples, lost ones counted."""

import time
from collections.abc import Callable

from ..drivers.radio import Time
from .host_clock import HostClock

_CLOSE_S = 0.005
_PLAUSIBLE_S = 5.0


class SampleClock:
    """By the radio's own time where it has one; otherwise by when samples reach the host.

    Either way a loss is measured against the time, whatever the driver says of overflows.
    """

    def __init__(
        self,
        samp_rate: float,
        radio_time: Callable[[], Time | None],
        host_time_s: Callable[[], float] = time.monotonic,
    ) -> None:
        self.samp_rate = samp_rate
        self.received = self.stamps = 0
        self.epoch: Time | None = None  # the radio's time at sample 0
        self.host = HostClock(samp_rate, host_time_s)
        self._radio_time = radio_time
        self._gaps = self._reported = 0
        self._surplus = 0  # samples yet to come, whose places silence has taken

    @property
    def overflows(self) -> int:
        return max(self._gaps, self._reported)

    @property
    def is_settled(self) -> bool:
        """The first samples may have waited in the driver, which would set the host's time late."""
        enough = 0 if self.epoch else self.host.window_s / 2 * self.samp_rate
        return self.received > enough

    def take_tag(self, stamp: Time | None) -> bool:
        """For a source's tags: at the start, after an overflow, and when it is asked for a stamp.

        Returns whether samples were lost.
        """
        if not self.received:
            # Some drivers have a time, and stamp their samples with another or with none.
            if stamp and (now := self._radio_time()) and abs(now.since(stamp)) < _PLAUSIBLE_S:
                self.epoch = stamp
            return False
        if not self.epoch:  # how many shows only once the driver's buffer is empty
            self._reported += 1
            return True
        return stamp is not None and self._go_to(self.epoch, stamp)

    def _go_to(self, epoch: Time, stamp: Time) -> bool:
        position = round(stamp.since(epoch) * self.samp_rate)
        if not self._is_plausible(position):
            raise RuntimeError("its clock jumped")
        if has_lost := position > self.received + 1:
            self._gaps += 1
            self.received = position
        # A driver may count its time at a rate that is not quite the one that it gives.
        self.epoch = stamp.plus(-self.received / self.samp_rate)
        self.stamps += 1
        return has_lost

    def advance(self, count: int) -> tuple[int, int]:
        """For samples that have come: how many to leave out, and the position of the rest."""
        left_out, position = min(self._surplus, count), self.received
        self._surplus -= left_out
        self.received += count - left_out
        if (gap := self.host.hear(self.received - self._surplus)) and not self.epoch:
            self.host.close_gap(gap)
            self._gaps += gap > 0
            self.received += max(0, gap)
            self._surplus += max(0, -gap)
        return left_out, position

    def now(self) -> int:
        if not (self.epoch and (now := self._radio_time())):
            return self._by_host()
        position = max(self.received, round(now.since(self.epoch) * self.samp_rate))
        if self._is_plausible(position):  # samples that are always late would set the host's wrong
            self.host.set(position)
        return position

    def has_passed(self, position: int) -> bool:
        """Asks the radio only when it is close, since that takes a trip over its bus."""
        return self._by_host() + _CLOSE_S * self.samp_rate > position and self.now() > position

    def _is_plausible(self, position: int) -> bool:
        return self.received - 1 <= position <= self._by_host() + _PLAUSIBLE_S * self.samp_rate

    def _by_host(self) -> int:
        return max(self.received, self.host.now())
