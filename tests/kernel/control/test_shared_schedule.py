# SPDX-License-Identifier: GPL-3.0-or-later
"""What a channel and its reverse share, whichever is ahead."""

import copy

import numpy as np
import pytest
from gnuradio import fading

from tests.support import white_noise

MAX_BACKLOG = 131072


def gains_of(channel, count):
    return channel.apply_with_gains(np.zeros((channel.n_tx(), count)))[1]


def pair_with_one_behind():
    down = fading.Channel(1e6, 70, "EVA", snr_db=20, input_db=0)
    up = down.reverse()
    down.apply(np.ones(5000))
    return down, up


@pytest.mark.parametrize("max_latency_s", [None, 1e-3])
def test_the_noise_of_one_direction_moves_no_gain(max_latency_s):
    arguments = {"shadowing_db": 10, "shadowing_s": 1e-2, "max_latency_s": max_latency_s}
    down = fading.Channel(30.72e6, 100, "EVA", 2, 2, **arguments)
    up = down.reverse()
    up.schedule({"snr_db": n % 9, "at_sample": 777 * n} for n in range(1, 50))
    assert np.array_equal(gains_of(down, 90000), gains_of(up, 90000).swapaxes(1, 2))


def test_a_reverse_that_is_behind_gets_the_paths_that_a_k_factor_calls_for():
    down = fading.Channel(1e6, 0, "HST-SFN-872")
    up, parts = down.reverse(), [gains_of(down, 3000)]
    for change in ({"k_factor": 2}, {"profile": "HST-SFN-872"}):
        down.configure(**change)
        parts.append(gains_of(down, 3000))
    assert np.array_equal(gains_of(up, 9000), np.concatenate(parts, axis=-1))


def test_an_idle_reverse_holds_up_nothing_and_loses_nothing():
    down = fading.Channel(1e6, 70)
    up, parts = down.reverse(), []
    for n in range(18000):
        parts.append(gains_of(down, 3))
        down.configure(**({"gain_db": -(n % 5)} if n % 2 else {"seed": n}))
    assert np.array_equal(gains_of(up, 54000), np.concatenate(parts, axis=-1))


def test_a_reverse_that_is_too_far_behind_is_moved_on_and_stays_true():
    down = fading.Channel(1e6, 70)
    up, parts = down.reverse(), []
    for first in range(0, 160000, 16000):
        down.schedule(
            {"gain_db": -(n % 5), "at_sample": n} for n in range(first + 1, first + 16001)
        )
        parts.append(gains_of(down, 16000))
    down.set_seed(1)
    assert up.position() == 160001 - MAX_BACKLOG
    wanted = np.concatenate(parts, axis=-1)[..., up.position() :]
    assert np.array_equal(gains_of(up, wanted.shape[-1]), wanted)


def test_getters_give_the_new_value_in_the_direction_that_is_behind():
    down, up = pair_with_one_behind()
    up.configure(doppler_hz=9, profile="EPA", gain_db=-4, snr_db=3, ramp_s=0)
    for each in (up, down, copy.copy(up)):
        assert (each.doppler_hz(), each.profile().name, each.gain_db()) == (9, "EPA", -4)
    assert (up.snr_db(), down.snr_db()) == (3, 20)
    assert (up.readings()["gain_db"], up.readings()["snr_db"]) == (0, pytest.approx(3))


def test_the_latest_change_wins_in_a_copy_and_after_the_leader_has_gone():
    down, up = pair_with_one_behind()
    down.set_gain_db(-9)
    twin = copy.copy(up)
    del down
    for each in (up, twin):
        each.set_gain_db(-2)
        each.apply(np.ones(9000))
        assert each.readings()["gain_db"] == -2


def test_trials_in_the_direction_that_is_behind_have_the_latest_settings():
    down, up = pair_with_one_behind()
    down.configure(profile="EPA", gain_db=-6)
    sent = white_noise((2, 300))
    found, wanted = (each.apply_trials(sent, [1, 2], with_gains=True)[1] for each in (up, down))
    assert np.array_equal(found, wanted)


def test_clearing_keeps_the_backlog_and_drops_the_noise_that_has_not_begun():
    down, up = pair_with_one_behind()
    down.set_gain_db(-9)
    down.set_gain_db(-1, at_sample=6000)
    up.set_snr_db(0, at_sample=100)
    up.clear_schedule()
    for each in (down, up):
        each.apply(np.ones(9000))
        assert (each.readings()["gain_db"], each.snr_db()) == (-9, 20)
