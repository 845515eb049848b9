# SPDX-License-Identifier: GPL-3.0-or-later
"""What a transmitter is handed next: as it comes, or so that a delay holds."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from ..drivers.known import TxBuffers
from ..drivers.radio import Piece, Radio
from .backlog import Backlog
from .clock import SampleClock

_PROMPT_MS = 5  # a sink that takes longer over its input is waiting for its radio
_RADIO_BUFFER_S = 0.25  # the most that a radio is taken to hold
_BETWEEN_RUNS_S = 0.001
_EARLIEST_S = 0.25  # a radio that waits longer for a burst's time would seem to be stuck


class Pacing(ABC):
    method: str
    is_settling = False
    """Whether it should be asked again at once."""

    def __init__(self, backlog: Backlog, accepted: Callable[[], int]) -> None:
        """`accepted` counts the samples that the driver has taken."""
        self.backlog, self.accepted = backlog, accepted
        self.handed = self.underruns = self.dropped = 0
        self.uncertainty = 0  # the samples by which the delay may be longer than stated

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
        self._first = 0  # the samples handed before this burst
        self._silence = 0  # with which this burst is yet to end

    def _padding(self, end: int) -> int:
        """A driver keeps a part of a buffer until it is full, and a USRP swallows a lone sample."""
        habits = self._radio.habits
        return max(-end % habits.tx_buffers.samples, habits.shortest_burst - (end - self._first))

    def _next(self, most: int) -> Piece | None:
        backlog, marks = self.backlog, self.backlog.marks
        if self._silence:
            count = min(most, self._silence)
            self._silence -= count
            return Piece(backlog.silence(count), ends_burst=not self._silence)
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
            while marks[0].length and len(marks) > 1 and marks[1].position == marks[0].position:
                marks.popleft()  # bursts that start together are one, and the longest comes last
            if marks[0].length and self._left:  # cut short: the radio still expects the rest
                self._silence = self._left + self._padding(self.handed + self._left)
                self._left = 0
                return self._next(most)
            if marks[0].length and self._left is None:
                self.is_settling = self.accepted() < self.handed
                if self.is_settling:
                    return None
                self._radio.expect_lengths()
            mark = marks.popleft()
            starts |= mark.starts
            if mark.length:
                self._left, self._first = mark.length, self.handed
                length = mark.length + self._padding(self.handed + mark.length)
                break
        marks_ahead = (mark.position - backlog.position for mark in marks)
        to_mark = next(filter(None, marks_ahead), most)
        rows = backlog.take(min(most, to_mark, self._left or most))
        if self._left is None:
            ends = bool(marks) and marks[0].position == backlog.position and not marks[0].starts
        else:
            self._left -= len(rows[0])
            ends = not self._left
        if ends:
            end = self.handed + len(rows[0])
            self._silence = self._padding(end)
            self._first = end + self._silence
        return Piece(rows, starts, ends and not self._silence, length)


class Held(Pacing):
    """Sample n of the backlog goes on the air at `n + due` by the clock, or not at all."""

    is_early = False
    """Whether samples are waiting for their time."""

    def __init__(
        self, backlog: Backlog, accepted: Callable[[], int], clock: SampleClock, due: int, lead: int
    ) -> None:
        """`lead` is the time in hand with which a run of samples must begin."""
        super().__init__(backlog, accepted)
        self.clock, self._due, self._lead = clock, due, lead
        self._is_running = False
        self._has_lost_count = False
        self._busy_until = 0  # the end of a run that was given up while the radio still had it

    def start_afresh(self) -> None:
        """From any thread. After a packet is lost on its way, a radio sends the rest early."""
        self._has_lost_count = True

    def _check(self) -> None:
        if self._has_lost_count:
            self._has_lost_count = False
            if self._is_running:
                self._is_running = self.is_settling = False
                self._busy_until = self._next_due() + self._samples(_BETWEEN_RUNS_S)

    def _samples(self, seconds: float) -> int:
        return math.ceil(seconds * self.clock.samp_rate)

    def _next_due(self) -> int:
        return self.backlog.position + self._due

    def _can_begin(self, earliest: int) -> bool:
        self.dropped += self.backlog.drop_until(earliest - self._due)
        return self._next_due() >= earliest


class Timed(Held):
    """The radio is told when each run of samples is due."""

    method = "timed transmit"
    _is_in_burst = False

    def _check(self) -> None:
        super()._check()
        if self._is_running and self.clock.has_passed(self._next_due()):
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
        now, furthest = self.clock.now(), self._samples(_EARLIEST_S)
        earliest = max(now + min(self._lead, furthest // 4), self._busy_until)
        if not self._can_begin(earliest) or not self.backlog.ready():
            return None
        self.is_early = self._next_due() > now + furthest
        if self.is_early:
            return None
        assert self.clock.epoch
        due = self.clock.epoch.plus(self._next_due() / self.clock.samp_rate)
        self._is_running = self._is_in_burst = True
        return Piece(self.backlog.take(most), starts_burst=True, time=due)


class Prefilled(Held):
    """An idle radio sends what it is given at once, so silence ahead of a run sets its delay."""

    method = "prefill"
    _began = _first = 0  # of this run: the time, and the samples sent before it
    _sound = 0  # the samples accepted when all was last seen to be well
    _held = 0  # those that the radio may still hold, after a run has slipped
    _first_uncertainty = _most_uncertainty = 0
    _has_stalled = False

    def __init__(
        self,
        backlog: Backlog,
        accepted: Callable[[], int],
        clock: SampleClock,
        due: int,
        lead: int,
        buffers: TxBuffers,
    ) -> None:
        """Its times are those at which the driver takes a buffer, before that crosses the bus."""
        super().__init__(
            backlog, accepted, clock, due - buffers.transit, lead + buffers.samples - 1
        )
        self._buffers = buffers

    def _check(self) -> None:
        super()._check()
        if self._is_running and self._has_slipped():
            self.underruns += 1
            self._is_running = self.is_settling = False
            self._held = self._in_whole_buffers(self.handed) - self._sound
        if not self._is_running:
            self._wait_until_idle()

    def _next(self, most: int) -> Piece | None:
        starts = not self._is_running
        if starts and not self._begin():
            return None
        if (silence := self._next_due() - self._time_of(self.handed)) > 0:
            # A new burst, or gr-uhd would go on from a time of its own.
            return Piece(self.backlog.silence(min(most, silence)), starts_burst=starts)
        return Piece(self.backlog.take(most)) if self.backlog.ready() else None

    def _begin(self) -> bool:
        if self._has_stalled:
            return False
        now = self.clock.now()
        if not self._can_begin(now + self._lead) or now < self._busy_until:
            return False
        # What an earlier run left in a part of a buffer goes out first.
        self._began, self._first = now, self._in_whole_buffers(self.handed)
        self._sound = self._first
        self._is_running = self.is_settling = True
        return True

    def _in_whole_buffers(self, count: int) -> int:
        return count - count % self._buffers.samples

    def _time_of(self, handed: int) -> int:
        return self._began + handed - self._first

    def _has_slipped(self) -> bool:
        """Whether a sample is overdue, and the driver has not taken it."""
        accepted = self._in_whole_buffers(self.accepted())
        if accepted == self._first:
            return self.clock.has_passed(self._began + self._lead)
        if self.clock.has_passed(self._time_of(accepted)):
            return True
        self._revise_uncertainty(accepted)
        self._sound = accepted
        return False

    def _revise_uncertainty(self, accepted: int) -> None:
        if self.is_settling:
            self.is_settling = False
            self.uncertainty = self.clock.now() - self._began + self._buffers.uncertainty
            self._most_uncertainty = self._first_uncertainty = self.uncertainty
        elif self.clock.has_passed(dry_at := self._time_of(self._sound)):
            # The sink caught up while the host was away, so the radio may have run dry unseen.
            self.uncertainty = min(
                self.uncertainty + self.clock.now() - dry_at, self._most_uncertainty
            )
        # More than the radio's buffer could not stay hidden.
        in_hand = self._time_of(accepted) - self.clock.received
        self._most_uncertainty = max(self._most_uncertainty, self._first_uncertainty + in_hand)

    def _wait_until_idle(self) -> None:
        """The radio must play out what it holds, or that would add to the next run's delay."""
        for _ in range(_PROMPT_MS):
            if self.accepted() == self.handed:
                break
            time.sleep(1e-3)
        else:
            self._has_stalled, self._held = True, self.handed - self._first
            self.dropped += self.backlog.drop_until(self.clock.received - self._due)
            return
        if self._held:
            time.sleep(min(_RADIO_BUFFER_S, self._held / self.clock.samp_rate))
        self._has_stalled, self._held = False, 0
