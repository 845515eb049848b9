# SPDX-License-Identifier: GPL-3.0-or-later
"""What a transmitter is handed next: as it comes, or so that a delay holds."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from ..drivers.radio import Piece, Radio
from .backlog import Backlog
from .clock import SampleClock

_PROMPT_MS = 5  # a sink that takes longer over its input is waiting for its radio
_RADIO_BUFFER_S = 0.25  # the most that a radio is taken to hold


class Pacing(ABC):
    method: str
    is_settling = False
    """Whether it should be asked again at once."""

    def __init__(self, backlog: Backlog, accepted: Callable[[], int]) -> None:
        """`accepted` counts the samples that the driver has taken."""
        self.backlog, self.accepted = backlog, accepted
        self.handed = self.underruns = self.dropped = 0
        self.doubt = 0  # the samples by which the delay may be longer than stated

    def next(self, most: int) -> Piece | None:
        self._check()
        if piece := self._next(most) if most else None:
            self.handed += len(piece.rows[0])
        return piece

    def _check(self) -> None:  # noqa: B027
        """Looks for an underrun."""

    @abstractmethod
    def _next(self, most: int) -> Piece | None: ...


class AsItComes(Pacing):
    """For samples from a peer, which the radio paces. Bursts keep their starts and ends."""

    method = "as it comes"

    def __init__(self, backlog: Backlog, accepted: Callable[[], int], radio: Radio) -> None:
        super().__init__(backlog, accepted)
        self._radio = radio
        self._left: int | None = None  # of this burst; None until a length has come

    def _next(self, most: int) -> Piece | None:
        backlog, marks = self.backlog, self.backlog.marks
        while self._left == 0 and backlog.ready():  # between bursts, nothing is sent
            while marks and not marks[0].length:
                marks.popleft()
            if marks and marks[0].position == backlog.position:
                break
            end = marks[0].position if marks else backlog.position + backlog.ready()
            self.dropped += backlog.drop_until(end)
        if not backlog.ready():
            return None
        starts, length = self.handed == 0, None
        while marks and marks[0].position <= backlog.position:
            if marks[0].length and self._left:  # cut short: the radio still expects the rest
                count = min(most, self._left)
                self._left -= count
                return Piece(backlog.silence(count), ends_burst=not self._left)
            if marks[0].length and self._left is None:
                self.is_settling = self.accepted() < self.handed
                if self.is_settling:
                    return None
                self._radio.expect_lengths()
            mark = marks.popleft()
            starts |= mark.starts
            if mark.length:
                self._left = length = mark.length
                break
        marks_ahead = (mark.position - backlog.position for mark in marks)
        to_mark = next(filter(None, marks_ahead), most)
        rows = backlog.take(min(most, to_mark, self._left or most))
        if self._left is None:
            ends = bool(marks) and marks[0].position == backlog.position and not marks[0].starts
        else:
            self._left -= len(rows[0])
            ends = not self._left
        return Piece(rows, starts, ends, length)


class _Held(Pacing):
    """Sample n of the backlog goes on the air at `n + due` by the clock, or not at all."""

    def __init__(
        self, backlog: Backlog, accepted: Callable[[], int], clock: SampleClock, due: int, lead: int
    ) -> None:
        """`lead` is the time in hand with which a run of samples must begin."""
        super().__init__(backlog, accepted)
        self._clock, self._due, self._lead = clock, due, lead
        self._is_running = False

    def _next_due(self) -> int:
        return self.backlog.position + self._due

    def _can_begin(self, now: int) -> bool:
        self.dropped += self.backlog.drop_until(now + self._lead - self._due)
        return self._next_due() >= now + self._lead


class Timed(_Held):
    """The radio is told when each run of samples is due."""

    method = "timed transmit"
    _is_in_burst = True  # gr-uhd opens one as it starts

    def _check(self) -> None:
        if self._is_running and self._clock.has_passed(self._next_due()):
            self._is_running = False
            self.underruns += 1

    def _next(self, most: int) -> Piece | None:
        if not self.backlog.ready():
            return None
        if self._is_running:
            return Piece(self.backlog.take(most))
        if self._is_in_burst:  # only a new burst takes a new time
            self._is_in_burst = False
            return Piece(self.backlog.silence(1), ends_burst=True)
        if not self._can_begin(self._clock.now()) or not self.backlog.ready():
            return None
        assert self._clock.epoch
        due = self._clock.epoch.plus(self._next_due() / self._clock.samp_rate)
        self._is_running = self._is_in_burst = True
        return Piece(self.backlog.take(most), starts_burst=True, time=due)


class Prefilled(_Held):
    """An idle radio sends what it is given at once, so silence ahead of a run sets its delay."""

    method = "prefill"
    _began = _first = 0  # of this run: the time, and the samples handed before it
    _sound = 0  # the samples accepted when all was last seen to be well
    _held = 0  # those that the radio may still hold, after a run has slipped
    _has_stalled = False

    def _check(self) -> None:
        if self._is_running and self._has_slipped():
            self.underruns += 1
            self._is_running = self.is_settling = False
            self._held = self.handed - self._sound
        if not self._is_running:
            self._wait_until_idle()

    def _next(self, most: int) -> Piece | None:
        if not self._is_running:
            if self._has_stalled or not self._can_begin(now := self._clock.now()):
                return None
            self._began, self._first, self._sound = now, self.handed, self.handed
            self._is_running = self.is_settling = True
        if (silence := self._next_due() - self._time_of(self.handed)) > 0:
            # A new burst, or gr-uhd would go on from a time of its own.
            starts = self.handed == self._first
            return Piece(self.backlog.silence(min(most, silence)), starts_burst=starts)
        return Piece(self.backlog.take(most)) if self.backlog.ready() else None

    def _time_of(self, handed: int) -> int:
        return self._began + handed - self._first

    def _has_slipped(self) -> bool:
        """Whether a sample is overdue, and the driver has not taken it."""
        accepted = self.accepted()
        if accepted == self._first:
            return self._clock.has_passed(self._began + self._lead)
        if self.is_settling:
            self.is_settling = False
            self.doubt = self._clock.now() - self._began
        if self._clock.has_passed(self._time_of(accepted)):
            return True
        self._sound = accepted
        return False

    def _wait_until_idle(self) -> None:
        """The radio must play out what it holds, or that would add to the next run's delay."""
        for _ in range(_PROMPT_MS):
            if self.accepted() == self.handed:
                break
            time.sleep(1e-3)
        else:
            self._has_stalled, self._held = True, self.handed - self._first
            self.dropped += self.backlog.drop_until(self._clock.received - self._due)
            return
        if self._held:
            time.sleep(min(_RADIO_BUFFER_S, self._held / self._clock.samp_rate))
        self._has_stalled, self._held = False, 0
