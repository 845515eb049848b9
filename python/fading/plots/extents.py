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
    excess_delay_s: float
    """The most by which two paths' delays can differ."""
    rms_delay_s: float
    """The delay spread, with each path in the middle of its trajectory."""
    _own_hz: tuple[float, ...]
    _apart_hz: tuple[float, ...]
    _dopplers: tuple[float, ...]

    @classmethod
    def of(cls, profile: Profile, spectra: tuple[Spectrum, ...]) -> "Extents":
        tracks = np.array([_track(each) for each in profile.trajectories])
        widths_hz, dopplers = np.zeros((2, len(profile)))
        for path, doppler_hz in enumerate(profile.dopplers_hz):
            width = abs(profile.los_doppler_ratios[path]) if profile.k_factors[path] else 0
            if profile.k_factors[path] < math.inf:
                width = max(width, _width(spectra[path]))
            if doppler_hz is None:
                dopplers[path] = width
            else:
                widths_hz[path] = width * doppler_hz
        # What all paths do together changes neither the level nor the notches.
        apart = tracks * any(each != profile.trajectories[0] for each in profile.trajectories)
        shifts_hz = np.array(profile.shifts_hz)
        middle_hz = (shifts_hz.min() + shifts_hz.max()) / 2
        delays_s = profile.delays_s + apart[:, :2].mean(axis=1)
        shares = profile.powers() / profile.powers().sum()
        return cls(
            float(min(profile.delays_s + tracks[:, 0])),
            float(max(profile.delays_s + tracks[:, 1])),
            any(profile.trajectories),
            bool(tracks[:, 2:].any()),
            float(max(profile.delays_s + apart[:, 1]) - min(profile.delays_s + apart[:, 0])),
            math.sqrt(shares @ (delays_s - shares @ delays_s) ** 2),
            tuple(widths_hz + abs(shifts_hz) + tracks[:, 2]),
            tuple(widths_hz + abs(shifts_hz - middle_hz) + apart[:, 2]),
            tuple(dopplers),
        )

    def reach_hz(self, doppler_hz: float) -> float:
        """The highest frequency in any path's gain, at the channel's `doppler_hz`."""
        return float(max(self._own_hz + doppler_hz * np.array(self._dopplers)))

    def fading_hz(self, doppler_hz: float) -> float:
        """The same without the shift that all paths share. Beats are up to twice as fast."""
        return float(max(self._apart_hz + doppler_hz * np.array(self._dopplers)))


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
