# SPDX-License-Identifier: GPL-3.0-or-later
"""Made-up elements, and their geometry from SGP4 alone, without Skyfield."""

from datetime import datetime, timezone

import numpy as np

EPOCH = datetime(2026, 3, 1, tzinfo=timezone.utc)
SITE = (48.0, 11.0)
LIGHT = 299_792_458.0


def elements(number=99001, *, day=60, drag=" 10000-3", orbit=(51.6, 120, 5, 30, 200, 15.5)):
    """`orbit` is the inclination, node, 1e4 x eccentricity, perigee, anomaly and turns a day."""
    tilt, node, oval, perigee, anomaly, turns = orbit
    lines = (
        f"1 {number}U 26001A   26{day:012.8f}  .00000000  00000-0 {drag} 0  999",
        f"2 {number} {tilt:8.4f} {node:8.4f} {oval:04}000 {perigee:8.4f} {anomaly:8.4f} "
        f"{turns:11.8f}    1",
    )
    return [f"{x}{(sum(int(c) for c in x if c.isdigit()) + x.count('-')) % 10}" for x in lines]


LOW = elements()
STATIONARY = elements(99002, drag=" 00000-0", orbit=(2, 80, 3, 0, 90, 1.0027))
FAR_SIDE = elements(99003, drag=" 00000-0", orbit=(0.1, 80, 3, 0, 270, 1.0027))
OVAL = elements(99004, drag=" 00000-0", orbit=(63.4, 120, 7200, 270, 10, 2.006))


def seen(lines, start, times_s, site=SITE, altitude_m=0):
    """The range in m, its rate by SGP4's own velocity, and the elevation in degrees."""
    from sgp4.api import Satrec, jday
    from sgp4.propagation import gstime

    day, fraction = jday(*start.timetuple()[:5], start.second + start.microsecond / 1e6)
    fractions = fraction + np.asarray(times_s) / 86400
    errors, place, speed = Satrec.twoline2rv(*lines).sgp4_array(day + 0 * fractions, fractions)
    assert not errors.any()
    spin = 7.2921158553e-5
    north = np.radians(site[0])
    east = np.radians(site[1]) + gstime(day) + spin * 86400 * fractions
    up = np.stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north) + 0 * east], 1
    )
    squared = 6.69437999014e-3  # WGS 84's eccentricity
    radius = 6378137 / np.sqrt(1 - squared * np.sin(north) ** 2)
    station = up * (radius * np.array([1, 1, 1 - squared]) + altitude_m)
    way, motion = 1e3 * place - station, 1e3 * speed - np.cross([0, 0, spin], station)
    range_m = np.linalg.norm(way, axis=1)
    elevation = np.degrees(np.arcsin(np.sum(way * up, 1) / range_m))
    return range_m, np.sum(way * motion, 1) / range_m, elevation
