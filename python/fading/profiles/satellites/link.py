# SPDX-License-Identifier: GPL-3.0-or-later
"""What a satellite's range does to a signal: delay, Doppler shift and loss in free space."""

from typing import Any

import numpy as np

from ...support.checks import Array
from ..trajectory import Trajectory, turned_rad
from .window import Sighting, Window

LIGHT_M_PER_S = 299_792_458.0


def loss_db(range_m: Any, carrier_hz: float) -> Any:
    """Between isotropic antennas that are `range_m` apart, at `carrier_hz`."""
    return 20 * np.log10(4 * np.pi * range_m * carrier_hz / LIGHT_M_PER_S)


def shifts_hz(sighting: Sighting, carrier_hz: float) -> Array:
    """At each row of a `sighting`, for `carrier_hz`."""
    return -carrier_hz / LIGHT_M_PER_S * sighting.range_rate_m_per_s


def trajectory(window: Window, nearest_m: float, carrier_hz: float) -> Trajectory:
    """Over a `window` at `carrier_hz`, with the delay and the level of `nearest_m` taken out."""
    tables: list[Array] = []
    for sighting in window.sightings:
        heard = _rows(sighting, nearest_m, carrier_hz)
        # While it is silent a path keeps its delay, so the far side of the Earth costs no memory.
        held = tables[-1][0] if tables else heard[0]
        tables += [_silent(held, heard[0, 0]), heard, _silent(heard[-1], heard[-1, 0])]
    if not tables:
        return Trajectory([0, window.duration_s], gains_db=-np.inf)
    tables[0] = _silent(tables[0][0], 0, tables[0][0, 0]) if tables[0][0, 0] else tables[0][:0]
    return Trajectory(*np.concatenate(tables).T)


def _rows(sighting: Sighting, nearest_m: float, carrier_hz: float) -> Array:
    """The columns of a trajectory. Its phases add what straight shifts miss of the true turning."""
    times_s, shifts = sighting.times_s, shifts_hz(sighting, carrier_hz)
    delays_s = (sighting.range_m - nearest_m) / LIGHT_M_PER_S
    phases_rad = -2 * np.pi * carrier_hz * (delays_s - delays_s[0]) - turned_rad(times_s, shifts)
    gains_db = 20 * np.log10(nearest_m / sighting.range_m)
    return np.column_stack([times_s, delays_s, gains_db, phases_rad, shifts])


def _silent(row: Array, *times_s: float) -> Array:
    return np.array([[time_s, row[1], -np.inf, row[3], 0] for time_s in times_s])
