# SPDX-License-Identifier: GPL-3.0-or-later
"""Holding a stream to real time."""

_STEP_S = 2e-3
_CATCH_UP_S = 0.05  # after a longer stall the stream goes on from there, without a rush


class Pace:
    def __init__(self, samp_rate: float) -> None:
        self._samp_rate = samp_rate
        self._step = max(1, round(_STEP_S * samp_rate))
        self.due_s: float | None = None
        """When the samples so far will have been played."""

    def allow(self, wanted: int, now_s: float) -> int:
        """How many of `wanted` may go now. They are then counted as gone."""
        due_s = now_s if self.due_s is None else max(self.due_s, now_s - _CATCH_UP_S)
        if now_s < due_s:
            return 0
        count = min(wanted, self._step + int((now_s - due_s) * self._samp_rate))
        self.due_s = due_s + count / self._samp_rate
        return count
