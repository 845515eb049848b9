# SPDX-License-Identifier: GPL-3.0-or-later
"""The host's clock, in a receiver's samples, and the gaps between the two."""

import math
from collections.abc import Callable

_DRIFT_RATIO = 2e-4  # the most by which the host's clock and the radio's may differ
_SLACK_S, _SLACK_PACKETS = 0.002, 1 / 8  # a smaller gap could be the host's own unsteadiness
_WINDOW_S, _WINDOW_PACKETS = 0.2, 3


class HostClock:
    """Samples only ever come late, so the least lag in each window of time tells the truth.

    A stall of the host makes a lag that falls again, as the driver's buffer empties. A loss makes
    one that stays. Drift makes one that grows too slowly to matter, and is followed.
    """

    def __init__(self, samp_rate: float, time_s: Callable[[], float]) -> None:
        self.packet = 0  # the samples that the driver gives at once
        self.is_prompt = False  # whether the last samples came on time
        self._samp_rate, self._time_s = samp_rate, time_s
        self._epoch_s = math.inf
        self._presumed_lost = 0
        self._window_began_s, self._window_began = math.inf, 0
        self._least_s, self._least_before_s = math.inf, 0.0

    @property
    def window_s(self) -> float:
        return max(_WINDOW_S, _WINDOW_PACKETS * self.packet / self._samp_rate)

    @property
    def _slack_s(self) -> float:
        return max(_SLACK_S, _SLACK_PACKETS * self.packet / self._samp_rate)

    def now(self) -> int:
        return round(max(0, self._time_s() - self._epoch_s) * self._samp_rate)

    def set(self, position: int) -> None:
        """From a radio that has a time of its own."""
        self._epoch_s = self._time_s() - position / self._samp_rate

    def hear(self, position: int) -> int:
        """The samples before `position` have come. Returns a lasting gap, or else 0.

        A gap is negative if samples that were presumed lost have come after all.
        """
        now_s = self._time_s()
        epoch_s = now_s - position / self._samp_rate
        if not self._presumed_lost:
            self._epoch_s = min(self._epoch_s, epoch_s)
        self._least_s = min(self._least_s, epoch_s - self._epoch_s)
        self.is_prompt = epoch_s - self._epoch_s <= self._slack_s
        self._window_began_s = min(self._window_began_s, now_s)
        lasted_s = now_s - self._window_began_s
        heard_s = (position - self._window_began) / self._samp_rate
        # A window that the host slept through says nothing.
        if lasted_s < self.window_s or heard_s < self.window_s / 4:
            return 0
        self._window_began_s, self._window_began = now_s, position
        return self._judge(lasted_s)

    def close_gap(self, gap: int) -> None:
        """The caller has added it to its position."""
        self._presumed_lost += gap
        self._window_began += gap
        self._least_before_s = 0.0

    def _judge(self, lasted_s: float) -> int:
        lag_s, before_s = self._least_s, self._least_before_s
        self._least_s, self._least_before_s = math.inf, lag_s
        if abs(lag_s) <= self._slack_s:
            most_s = _DRIFT_RATIO * lasted_s
            self._epoch_s += min(max(lag_s, -most_s), most_s)
            return 0
        if lag_s < 0:
            return max(round(lag_s * self._samp_rate), -self._presumed_lost)
        is_lasting = before_s > self._slack_s and lag_s > before_s - self._slack_s
        return round(lag_s * self._samp_rate) if is_lasting else 0
