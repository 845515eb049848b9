# SPDX-License-Identifier: GPL-3.0-or-later
"""3GPP's high-speed train: TS 36.104 annex B.3, and TS 38.101-4 annexes B.3.1 to B.3.3."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array
from .profile import Profile
from .trajectory import Trajectory, turned_rad

_LIGHT_M_PER_S = 299_792_458.0
# Rows lie at even steps of asinh(distance along the track / distance from it). Straight lines
# between them then miss the Doppler by under 1e-4 of its peak.
_STEP = 0.02
_SFN_MASTS = 4


@dataclass(frozen=True)
class _Line:
    """A railway. Places along it are in mast spacings."""

    spacing_m: float
    track_distance_m: float
    speed_m_per_s: float
    doppler_hz: float

    def leaving(self) -> Array:
        """The places of the rows from a mast, at 0, to half way to the next."""
        end = math.asinh(self.spacing_m / 2 / self.track_distance_m)
        places = np.sinh(np.linspace(0, end, max(32, math.ceil(end / _STEP)) + 1))
        return places / places[-1] / 2

    def between(self) -> Array:
        """From one mast to the next, with the middle twice."""
        return np.concatenate([self.leaving(), 1 - self.leaving()[::-1]])

    def distances_m(self, ahead: Array) -> Array:
        return np.hypot(ahead * self.spacing_m, self.track_distance_m)

    def ray(self, ahead: Array) -> tuple[Array, Array]:
        """The shift in Hz and the phase in radians from a mast that is so far ahead."""
        distances_m = self.distances_m(ahead)
        return (
            self.doppler_hz * ahead * self.spacing_m / distances_m,
            -2 * np.pi * self.doppler_hz * distances_m / self.speed_m_per_s,
        )

    def lap(self, places: Array, shifts_hz: Array, phases_rad: Array, **columns: Any) -> Trajectory:
        times_s = places * self.spacing_m / self.speed_m_per_s
        rest_rad = phases_rad - turned_rad(times_s, shifts_hz)
        return Trajectory(
            times_s, phases_rad=rest_rad, shifts_hz=shifts_hz, repeats=True, **columns
        )


def _single_tap(line: _Line) -> list[Trajectory]:
    """From half way between two masts. The second half mirrors the first, so nothing jumps."""
    ahead = np.concatenate([line.leaving()[::-1], -line.leaving()[1:]])
    shifts_hz, phases_rad = line.ray(ahead)
    places = np.concatenate([0.5 - ahead, 1.5 - ahead])
    signs = [1, -1]
    return [line.lap(places, np.kron(signs, shifts_hz), np.kron(signs, phases_rad - phases_rad[0]))]


def _dps(line: _Line) -> list[Trajectory]:
    """The nearest mast alone."""
    places = line.between()
    return [line.lap(places, *line.ray(np.repeat([0, 1], places.size // 2) - places))]


def _sfn(line: _Line) -> list[Trajectory]:
    """Path p follows every fourth mast from mast p on, while it is among the nearest four."""
    gaps = np.repeat(np.arange(_SFN_MASTS), line.between().size)
    places = gaps + np.tile(line.between(), _SFN_MASTS)
    masts = gaps - 1 + (np.arange(_SFN_MASTS)[:, None] - gaps + 1) % _SFN_MASTS
    distances_m = line.distances_m(masts - places)
    gains_db = 10 * np.log10(distances_m**-2 / np.mean(distances_m**-2, axis=0))
    return [
        line.lap(places, *line.ray(ahead), delays_s=distance_m / _LIGHT_M_PER_S, gains_db=gain_db)
        for ahead, distance_m, gain_db in zip(masts - places, distances_m, gains_db, strict=True)
    ]


_KINDS = {"single_tap": _single_tap, "sfn": _sfn, "dps": _dps}


def high_speed_train(
    *,
    spacing_m: float,
    track_distance_m: float,
    speed_kmh: float,
    doppler_hz: float,
    kind: str = "single_tap",
    los_matrix: Any = None,
) -> Profile:
    """A train that passes a row of masts for ever, by 3GPP's formulas. Nothing fades.

    >>> high_speed_train(spacing_m=300, track_distance_m=2, speed_kmh=300, doppler_hz=750)

    Args:
        spacing_m: Between masts; the standard's Ds.
        track_distance_m: From a mast to the track; Dmin.
        speed_kmh: The train's speed.
        doppler_hz: The shift of a mast straight ahead. As in the standard it is given apart
            from the speed: an uplink sees twice `doppler_from_speed`.
        kind: "single_tap" starts half way between masts, and has one path whose shift swings
            down and up again. "sfn" has a path from each of the four nearest masts, with a
            total power of 1. "dps" has the nearest mast alone. These two start at a mast.
        los_matrix: As for `Profile`.
    """
    kind = checks.choice("kind", kind, _KINDS)
    line = _Line(
        checks.real("spacing_m", spacing_m, 1, 1e6),
        checks.real("track_distance_m", track_distance_m, 0.01, 1e6),
        checks.real("speed_kmh", speed_kmh, 0.1, 1e5) / 3.6,
        checks.real("doppler_hz", doppler_hz, 0, 1e7),
    )
    paths = _KINDS[kind](line)
    return Profile(
        [0] * len(paths),
        [0] * len(paths),
        k_factors=math.inf,
        dopplers_hz=0,
        trajectories=paths,
        los_matrix=los_matrix,
        name=f"train, {kind}",
    )
