# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a profile reaches in delay and in Doppler, which sets the scales of its pictures."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..design.spectra import FREQUENCIES, Spectrum
from ..profiles.profile import Profile
from ..profiles.trajectory import Trajectory


@dataclass(frozen=True)
class Extents:
    first_delay_s: float
    last_delay_s: float
    moves: bool
    """Whether any path has a trajectory."""
    spectrum_moves: bool
    _own_hz: tuple[float, ...]
    _dopplers: tuple[float, ...]

    @classmethod
    def of(cls, profile: Profile, spectra: tuple[Spectrum, ...]) -> "Extents":
        tracks = np.array([_track(each) for each in profile.trajectories])
        own_hz, dopplers = abs(np.array(profile.shifts_hz)) + tracks[:, 2], np.zeros(len(profile))
        for path, doppler_hz in enumerate(profile.dopplers_hz):
            width = abs(profile.los_doppler_ratios[path]) if profile.k_factors[path] else 0
            if profile.k_factors[path] < math.inf:
                width = max(width, _width(spectra[path]))
            if doppler_hz is None:
                dopplers[path] = width
            else:
                own_hz[path] += width * doppler_hz
        return cls(
            float(min(profile.delays_s + tracks[:, 0])),
            float(max(profile.delays_s + tracks[:, 1])),
            any(profile.trajectories),
            bool(tracks[:, 2:].any()),
            tuple(own_hz),
            tuple(dopplers),
        )

    def reach_hz(self, doppler_hz: float) -> float:
        """The highest frequency in any path's gain, at the channel's `doppler_hz`."""
        return float(max(self._own_hz + doppler_hz * np.array(self._dopplers)))


@lru_cache(maxsize=64)
def _width(spectrum: Spectrum) -> float:
    """In Dopplers: all but a ten-thousandth of the power lies within it."""
    order = np.argsort(abs(FREQUENCIES))
    edge = abs(FREQUENCIES[order][np.cumsum(spectrum.powers()[order]) > 1 - 1e-4][0])
    return math.ceil(100 * edge) / 100


def _track(trajectory: Trajectory | None) -> tuple[float, float, float, bool]:
    """Its least and most delay, its greatest shift, and whether its power changes."""
    if trajectory is None:
        return 0, 0, 0, False
    table = trajectory.arguments()
    steps_s, turns = np.diff(table["times_s"]), np.diff(table["phases_rad"]) / (2 * np.pi)
    turning_hz = abs(turns[steps_s > 0] / steps_s[steps_s > 0]).max(initial=0)
    return (
        table["delays_s"].min(),
        table["delays_s"].max(),
        turning_hz + abs(table["shifts_hz"]).max(),
        bool((table["gains_db"] != table["gains_db"][0]).any()),
    )
