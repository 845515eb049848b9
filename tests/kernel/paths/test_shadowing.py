# SPDX-License-Identifier: GPL-3.0-or-later
"""Shadowing keeps its deviation while the seed changes."""

import numpy as np
import pytest
from gnuradio import fading

from tests.support import SIGMAS

TRIALS, DEVIATION_DB = 1500, 8


def levels_db(seed, shadowing_s, starts):
    channel = fading.Channel(
        1e6, 0, k_factor=np.inf, shadowing_db=DEVIATION_DB, shadowing_s=shadowing_s, seed=seed
    )
    channel.schedule({"seed": seed + TRIALS * at, "at_sample": at, "ramp_s": 2e-3} for at in starts)
    return 20 * np.log10(abs(channel.apply(np.ones(3200))))


@pytest.mark.parametrize("shadowing_s", [10, 2e-4])
@pytest.mark.parametrize("starts", [[100], [100, 600, 1100]], ids=["one", "overlapping"])
def test_the_deviation_holds_through_a_cross_fade(shadowing_s, starts):
    levels = np.array([levels_db(seed, shadowing_s, starts)[::100] for seed in range(TRIALS)])
    assert abs(levels.std(axis=0) / DEVIATION_DB - 1).max() < SIGMAS / np.sqrt(2 * TRIALS)


def test_the_level_does_not_jump():
    """Two levels of 5 deviations each, whose weights move by a quarter turn in 2,000 samples."""
    steps = abs(np.diff(levels_db(1, 10, [100, 600, 1100])))
    assert 0 < steps.max() < 2 * SIGMAS * DEVIATION_DB * np.pi / 2 / 2000
