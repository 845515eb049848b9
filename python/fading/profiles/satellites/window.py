# SPDX-License-Identifier: GPL-3.0-or-later
"""The stretch of time that a profile covers, and the satellite's course in it."""

import math
from dataclasses import dataclass

import numpy as np

from ...support.checks import Array
from . import horizon, times
from .horizon import SEARCH_DAYS, Span
from .orbit import DAY_S, Arc, Orbit

_RANGE_ERROR_M = 0.25  # of the straight lines between rows; under 1 ns
_LONGEST_STEP_S = 30.0
# Rows come closer where the range bends. Where it stops bending, its rate still does.
_STEP_S_PER_M = 1e-6


@dataclass(frozen=True)
class Sighting:
    """Rows of one span in view. The times count from the window's start."""

    times_s: Array
    range_m: Array
    range_rate_m_per_s: Array
    elevation_deg: Array


class Window:
    """It begins at the orbit's origin or, with `next_pass`, at the next rise.

    With no `duration_s` it ends when the satellite next sets or, if it never does, after a day.
    """

    def __init__(
        self, orbit: Orbit, horizon_deg: float, duration_s: float | None, next_pass: bool
    ) -> None:
        self.orbit, self.horizon_deg = orbit, horizon_deg
        self.first_s = 0.0
        self.is_up_at_first = horizon.is_in_view(orbit, 0, horizon_deg)
        ends_by_setting = False
        if next_pass or duration_s is None:
            rise_s, set_s = self._search(next_pass)
            if next_pass and rise_s is not None:
                self.first_s, self.is_up_at_first = rise_s, False
            if duration_s is None:
                ends_by_setting = set_s is not None
                duration_s = DAY_S if set_s is None else set_s - self.first_s
        self.duration_s = duration_s
        last_s = self.first_s + duration_s
        arc = orbit.arc(self.first_s, last_s)
        spans = horizon.spans_in_view(arc, self.first_s, last_s, horizon_deg)
        self.is_up_at_last = bool(spans) and spans[-1][1] == last_s and not ends_by_setting
        self.sightings = [self._sighting(arc, each) for each in spans]

    def time(self, after_s: float) -> str:
        """The moment `after_s` past its start, as text."""
        return times.text(self.orbit.origin, self.first_s + after_s)

    def horizon_text(self) -> str:
        """For messages."""
        return f"{self.horizon_deg:g} degrees of elevation" if self.horizon_deg else "the horizon"

    def silences(self) -> list[Span]:
        """The spans below the horizon, but for what rounding leaves beside a rise or a set."""
        edges_s = [0, *(t for each in self.sightings for t in each.times_s[[0, -1]])]
        spans = list(zip(edges_s[::2], [*edges_s[1::2], self.duration_s], strict=True))
        return [each for each in spans if each[1] - each[0] > 0.01 or not self.sightings]

    def next_rise(self) -> str | None:
        """After a window that ends below the horizon."""
        last_s = self.first_s + self.duration_s
        rise_s = next(horizon.coming_crossings(self.orbit, last_s, self.horizon_deg), None)
        return None if rise_s is None else times.text(self.orbit.origin, rise_s)

    def _search(self, next_pass: bool) -> tuple[float | None, float | None]:
        """The rise and the set. None is a satellite that is up already, or stays up."""
        crossings_s = horizon.coming_crossings(self.orbit, 0, self.horizon_deg)
        if self.is_up_at_first:
            set_s = next(crossings_s, None)
            if set_s is None or not next_pass:
                return None, set_s
        if (rise_s := next(crossings_s, None)) is None:
            raise ValueError(
                f"{self.orbit.elements.name} does not rise above {self.horizon_text()} in the "
                f"{SEARCH_DAYS} days from {self.time(0)}; check the site, whose latitude counts "
                "north and whose longitude counts east"
            )
        return rise_s, next(
            horizon.coming_crossings(self.orbit, rise_s + 1, self.horizon_deg), None
        )

    def _sighting(self, arc: Arc, span: Span) -> Sighting:
        even_s = np.linspace(*span, max(3, math.ceil(span[1] - span[0])))
        bends = abs(np.gradient(arc.range_rate_m_per_s(even_s), even_s[1] - even_s[0]))
        longest_s = np.minimum(_LONGEST_STEP_S, _STEP_S_PER_M * arc.range_m(even_s))
        rows_per_s = np.maximum(np.sqrt(bends / (8 * _RANGE_ERROR_M)), 1 / longest_s)
        rows = np.append(0, np.cumsum(np.diff(even_s) * (rows_per_s[1:] + rows_per_s[:-1]) / 2))
        times_s = np.interp(np.linspace(0, rows[-1], math.ceil(rows[-1]) + 1), rows, even_s)
        return Sighting(
            times_s - self.first_s,
            arc.range_m(times_s),
            arc.range_rate_m_per_s(times_s),
            arc.elevation_deg(times_s),
        )
