# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds that a transmitter which holds a delay has had nothing to send for too long."""

import math

from .pacing import Held

LOOKS = 3
"""It has failed after this many looks in a row at which nothing was sent."""
_GAIN_S = 0.05  # between looks, by which late samples count as catching up


class Starvation:
    def __init__(self, pacing: Held, hears_peer: bool) -> None:
        """`hears_peer`: whether its samples wait for a ZeroMQ peer, which may rightly come late."""
        self._pacing, self._hears_peer = pacing, hears_peer
        self._handed, self._position = pacing.handed, pacing.backlog.position
        self._looks, self._least_lag = 0, math.inf
        self.came_late = False
        """Whether samples came since the last look, if only to be dropped."""

    def has_failed(self) -> bool:
        pacing, position = self._pacing, self._pacing.backlog.position
        has_sent, self.came_late = pacing.handed > self._handed, position > self._position
        self._handed, self._position = pacing.handed, position
        if has_sent or pacing.is_early or (self._hears_peer and not self.came_late):
            self._looks, self._least_lag = 0, math.inf
            return False
        lag = pacing.clock.received - position
        if lag < self._least_lag - _GAIN_S * pacing.clock.samp_rate:
            self._looks, self._least_lag = 0, lag
        self._looks += 1
        return self._looks >= LOOKS
