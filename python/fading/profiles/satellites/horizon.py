# SPDX-License-Identifier: GPL-3.0-or-later
"""When a satellite is above the horizon."""

import math
from collections.abc import Iterator

import numpy as np

from .orbit import DAY_S, Arc, Orbit

SEARCH_DAYS = 3
Span = tuple[float, float]

_LOOK_S = 1.0  # a pass that is shorter than this may be missed
_PIECE_S = 7200.0
_SHORTEST_S = 1e-6


def spans_in_view(arc: Arc, first_s: float, last_s: float, horizon_deg: float) -> list[Span]:
    """Those parts of an `arc`, from `first_s` to `last_s`, that are above `horizon_deg`."""
    is_up, crossings_s = _crossings(arc, first_s, last_s, horizon_deg)
    edges_s = [first_s] * is_up + crossings_s + [last_s]
    spans = zip(edges_s[::2], edges_s[1::2], strict=False)
    return [(begin_s, end_s) for begin_s, end_s in spans if end_s - begin_s > _SHORTEST_S]


def is_in_view(orbit: Orbit, time_s: float, horizon_deg: float) -> bool:
    """Whether the satellite of `orbit` is above `horizon_deg` at `time_s`."""
    return bool(orbit.arc(time_s, time_s).elevation_deg(np.array([time_s]))[0] > horizon_deg)


def coming_crossings(orbit: Orbit, first_s: float, horizon_deg: float) -> Iterator[float]:
    """The times after `first_s` at which `orbit` crosses `horizon_deg`, for `SEARCH_DAYS`."""
    for begin_s in first_s + np.arange(0, SEARCH_DAYS * DAY_S, _PIECE_S):
        end_s = begin_s + _PIECE_S
        yield from _crossings(orbit.arc(begin_s, end_s), begin_s, end_s, horizon_deg)[1]


def _crossings(
    arc: Arc, first_s: float, last_s: float, horizon_deg: float
) -> tuple[bool, list[float]]:
    """Whether it is up at first, and when that changes."""
    times_s = np.linspace(first_s, last_s, math.ceil((last_s - first_s) / _LOOK_S) + 1)
    heights_deg = arc.elevation_deg(times_s) - horizon_deg
    before = np.flatnonzero(np.diff(heights_deg > 0))
    shares = heights_deg[before] / (heights_deg[before] - heights_deg[before + 1])
    crossings_s = times_s[before] + shares * (times_s[1] - times_s[0])
    return bool(heights_deg[0] > 0), crossings_s.tolist()
