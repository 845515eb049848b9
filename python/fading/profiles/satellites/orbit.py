# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite as a site sees it. Only this file knows Skyfield, and imports it when it is used."""

import math
from datetime import datetime
from typing import Any

import numpy as np

from ...support.checks import Array
from . import times
from .elements import Elements

DAY_S = 86400.0
# SGP4 is slow in Python, so a spline fills in. It misses the lowest orbit by 3 cm.
_KNOT_S = 20.0
_MARGIN_KNOTS = 4  # a spline is poorer at its ends
_DECAY_PROBES = 64


class Arc:
    """The way from the site to the satellite over some time. Times have shape (n,)."""

    def __init__(self, times_s: Array, offsets_m: Array, zenith: Array) -> None:
        from scipy.interpolate import CubicSpline  # slow to import

        self._offsets_m, self._zenith = CubicSpline(times_s, offsets_m), zenith

    def range_m(self, times_s: Array) -> Array:
        return np.linalg.norm(self._offsets_m(times_s), axis=1)

    def range_rate_m_per_s(self, times_s: Array) -> Array:
        """The range's own slope: SGP4's velocities are not quite those of its positions."""
        along = np.sum(self._offsets_m(times_s) * self._offsets_m(times_s, 1), axis=1)
        return along / self.range_m(times_s)

    def elevation_deg(self, times_s: Array) -> Array:
        sines = self._offsets_m(times_s) @ self._zenith / self.range_m(times_s)
        return np.degrees(np.arcsin(np.clip(sines, -1, 1)))


class Orbit:
    """That of `elements`, seen from a site on WGS 84. Its times count from `origin`."""

    def __init__(
        self,
        elements: Elements,
        latitude_deg: float,
        longitude_deg: float,
        altitude_m: float,
        origin: datetime,
    ) -> None:
        try:
            from skyfield.api import EarthSatellite, load, wgs84
        except ImportError as error:
            raise ImportError(
                f"a satellite pass needs Skyfield ({error}): apt install python3-skyfield"
            ) from error
        self.elements, self.origin = elements, origin
        # UT1 is taken for UTC, which it stays within 0.9 s of. Beyond its built-in table Skyfield
        # would guess, and each of its releases differently.
        guessed = load.timescale(builtin=True).from_datetime(origin)
        self._scale = load.timescale(delta_t=round(guessed.delta_t + guessed.dut1, 3), builtin=True)
        self._origin = self._scale.from_datetime(origin)
        # Older readers refuse a catalogue number with a letter, and SGP4 has no use for it.
        first, second = (f"{line[:2]}00000{line[7:]}" for line in elements.lines)
        try:
            self._satellite = EarthSatellite(first, second, ts=self._scale)
        except (ValueError, ArithmeticError, TypeError):
            raise ValueError(f"SGP4 cannot use the elements of {elements.name}") from None
        self._site_m = wgs84.latlon(latitude_deg, longitude_deg, altitude_m).itrs_xyz.m
        north, east = np.radians([latitude_deg, longitude_deg])
        self._zenith = np.append(
            np.cos(north) * np.array([np.cos(east), np.sin(east)]), np.sin(north)
        )
        # Long after a decay SGP4 gives positions again, with no complaint.
        self._positions_m(np.linspace((elements.epoch - origin).total_seconds(), 0, _DECAY_PROBES))

    def arc(self, first_s: float, last_s: float) -> Arc:
        """From `first_s` to `last_s`."""
        first, last = math.floor(first_s / _KNOT_S), math.ceil(last_s / _KNOT_S)
        times_s = _KNOT_S * np.arange(first - _MARGIN_KNOTS, last + _MARGIN_KNOTS + 1)
        return Arc(times_s, self._positions_m(times_s) - self._site_m, self._zenith)

    def _positions_m(self, times_s: Array) -> Array:
        """Fixed to the Earth; shape (times, 3)."""
        from skyfield.framelib import itrs
        from skyfield.nutationlib import iau2000b_radians

        at: Any = self._scale.tt_jd(self._origin.whole, self._origin.tt_fraction + times_s / DAY_S)
        # Skyfield's own recipe for speed. Nutation cancels between SGP4's frame and the Earth's.
        at._nutation_angles_radians = iau2000b_radians(at)
        position = self._satellite.at(at)
        positions_m = position.frame_xyz(itrs).m.T
        is_lost = ~np.isfinite(positions_m).all(axis=1) | list(map(bool, position.message))
        for index in np.flatnonzero(is_lost)[:1]:
            raise ValueError(
                f"{self.elements.name} has decayed or left its orbit by "
                f"{times.text(self.origin, times_s[index])}, going by its elements of "
                f"{times.text(self.elements.epoch)} (SGP4: {position.message[index]}); give "
                "elements and a start that are near in time"
            )
        return positions_m
