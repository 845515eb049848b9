# SPDX-License-Identifier: GPL-3.0-or-later
"""Moving paths for a real signal, whose own frequencies a moving delay already shifts.

A carrier within the audio band is in the signal, as in sonar, so its part of a path's phase would
shift it twice. One above the band is a radio's, and an SSB receiver passes its shift on.
"""

from dataclasses import replace

import numpy as np

from ..profiles.profile import Profile
from ..profiles.trajectory import Trajectory, turned_rad

_LOWEST_CARRIER_HZ = 20
_LEAST_LIKENESS = 0.9  # of the phase's steps to the delay's


def without_own_carrier(profile: Profile, band_hz: float) -> Profile:
    """Less the phases that are known to be those of a carrier below `band_hz`."""
    moved = tuple(
        _without_carrier(each, delay_s) if each and 0 < each._native.carrier_hz < band_hz else each
        for each, delay_s in zip(profile.trajectories, profile.delays_s, strict=True)
    )
    return profile if moved == profile.trajectories else replace(profile, trajectories=moved)


def _without_carrier(trajectory: Trajectory, path_delay_s: float) -> Trajectory:
    given = trajectory.arguments()
    carrier_rad = -2 * np.pi * given.pop("phase_carrier_hz") * (path_delay_s + given["delays_s"])
    return Trajectory(**given | {"phases_rad": given["phases_rad"] - carrier_rad})


def caveats(profile: Profile, band_hz: float) -> list[str]:
    """Of a phase that only looks like such a carrier's. It stays, because it may be meant."""
    for path, each in enumerate(profile.trajectories):
        if not each or each._native.carrier_hz:
            continue
        if _LOWEST_CARRIER_HZ < (carrier_hz := _apparent_carrier_hz(each)) < band_hz:
            return [
                f"path {path} turns with its delay as a carrier of {carrier_hz:.4g} Hz does, but "
                "on a real signal the moving delay already is that Doppler, so it comes twice; "
                "give the delays alone, and any mistuning as frequency_offset_hz"
            ]
    return []


def _apparent_carrier_hz(trajectory: Trajectory) -> float:
    """By least squares; 0 unless the phase follows the delay."""
    given = trajectory.arguments()
    phases_rad = given["phases_rad"] + turned_rad(given["times_s"], given["shifts_hz"])
    goes_on = np.diff(given["times_s"]) > 0
    moves_s, cycles = np.diff(given["delays_s"])[goes_on], np.diff(phases_rad)[goes_on] / 2 / np.pi
    overlap, size = -np.sum(moves_s * cycles), np.sum(moves_s**2)
    follows = overlap > _LEAST_LIKENESS * np.sqrt(size * np.sum(cycles**2))
    return float(overlap / size) if follows else 0.0
