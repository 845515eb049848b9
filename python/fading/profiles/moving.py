# SPDX-License-Identifier: GPL-3.0-or-later
"""3GPP's delays that move: moving propagation, and birth-death."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..support import checks
from .profile import Profile
from .trajectory import Trajectory

_SINE_STEPS = 512  # straight lines then miss the sine by 1e-5 of its swing
_DWELLS = 8192


def moving_propagation(
    profile: Profile, swing_s: float, rate_rad_per_s: float, paths: Sequence[int] | None = None
) -> Profile:
    """A profile whose delays grow by swing_s / 2 * (1 + sin(rate * t)), as in TS 36.104 B.4.

    >>> moving_propagation(profile("ETU200"), 10e-6, 0.04)

    Args:
        profile: The paths, which must not move already. Their phases are not touched.
        swing_s: From the least delay to the most; the standard's A.
        rate_rad_per_s: The pace of the sine.
        paths: The indices of the paths that move; None is all.
    """
    if not isinstance(profile, Profile):
        raise TypeError(f"profile must be a Profile, such as profile('ETU200'), got {profile!r}")
    if any(profile.trajectories):
        raise ValueError("the profile's paths move already")
    every = range(len(profile))
    chosen = every if paths is None else [checks.integer("paths", p, 0, every[-1]) for p in paths]
    angles = np.linspace(0, 2 * np.pi, _SINE_STEPS + 1)
    sine = Trajectory(
        angles / checks.real("rate_rad_per_s", rate_rad_per_s, 1e-8, 1e6),
        checks.real("swing_s", swing_s, 0, 1) / 2 * (1 + np.sin(angles)),
        repeats=True,
    )
    return replace(profile, trajectories=tuple(sine if p in chosen else None for p in every))


def birth_death(grid_us: Sequence[float], dwell_ms: float) -> Profile:
    """Two equal paths that jump in turn, each to any delay but the other's (TS 25.104 B.4).

    The jumps repeat after 8,192 dwells, and a channel's seed picks where among them it starts.

    Args:
        grid_us: The delays to choose from; three or more.
        dwell_ms: The time from one jump to the next.
    """
    size = len(grid_us)
    draws = np.random.PCG64(0).random_raw(_DWELLS)  # a Generator's methods may change with NumPy
    picks = np.cumsum(1 + draws.astype(np.uint32).astype(int) % (size - 1)) % size
    free = np.setdiff1d(np.arange(size), picks[[-2, 0]])  # the last lives beside the first too
    picks[-1] = free[int(draws[-1]) % free.size]

    def path(first: int) -> Trajectory:
        """Pick n is born at dwell n - 1, and lives for two."""
        numbers = np.arange(first, _DWELLS + 1, 2)
        lives = np.clip(np.column_stack([numbers - 1, numbers + 1]), 0, _DWELLS)
        return Trajectory(
            lives.ravel() * dwell_ms / 1e3,
            np.repeat(np.array(grid_us)[picks[numbers % _DWELLS]], 2) / 1e6,
            repeats=True,
            start_step_s=2 * dwell_ms / 1e3,
        )

    return Profile(
        [0, 0], [0, 0], k_factors=math.inf, dopplers_hz=0, trajectories=[path(0), path(1)]
    )
