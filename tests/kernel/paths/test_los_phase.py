# SPDX-License-Identifier: GPL-3.0-or-later
"""`random_los_phase`."""

import math
import pickle

import numpy as np
import pytest
from gnuradio import fading

from tests.support import FLOAT_ERROR, RESAMPLER_ERROR, SIGMAS, tag, through


def direct(doppler_hz=0, **settings):
    settings = {"k_factor": math.inf, "random_los_phase": True} | settings
    return fading.Channel(1e4, doppler_hz, **settings)


def assert_uniform_and_independent(turns):
    assert abs(abs(turns) - 1).max() < FLOAT_ERROR
    for each in (turns, turns**2, turns**4, turns[1:] / turns[:-1]):
        assert abs(each.mean()) < SIGMAS / math.sqrt(each.size)


def test_each_trial_block_and_path_draws_its_own():
    assert_uniform_and_independent(direct().apply_trials(np.ones((2000, 1)))[:, 0])
    blocks = direct(None, block_length=3).apply(np.ones(6000)).reshape(-1, 3)
    assert (blocks == blocks[:, :1]).all()
    assert_uniform_and_independent(blocks[:, 0])
    paths = fading.Profile(np.zeros(256), np.zeros(256), k_factors=math.inf, normalize=False)
    assert_uniform_and_independent(direct(profile=paths).apply_with_gains([1])[1][:, 0])


@pytest.mark.parametrize("pace", [{"doppler_hz": 300}, {"block_length": 2000}])
def test_a_matrix_turns_as_one_and_the_scatter_stays(pace):
    matrix = np.array([[1, 1j], [-1, 0.5]])

    def made(k_factor, **settings):
        profile = fading.Profile([0], [0], k_factors=k_factor, los_matrix=matrix)
        return fading.Channel(1e4, profile=profile, n_tx=2, n_rx=2, seed=4, **pace, **settings)

    def gains(channel):
        return channel.apply_with_gains(np.ones((2, 1000)))[1][0]

    assert np.array_equal(gains(made(0, random_los_phase=True)), gains(made(0)))
    channel = made(1, random_los_phase=True)
    back, both = channel.reverse(), gains(channel)
    turns = (math.sqrt(2) * both - gains(made(0))) / gains(made(math.inf))
    assert abs(turns - turns[0, 0, 0]).max() < FLOAT_ERROR
    assert abs(turns[0, 0, 0]) == pytest.approx(1, abs=FLOAT_ERROR)
    assert abs(turns[0, 0, 0] - 1) > 0.01
    assert np.array_equal(gains(back), both.swapaxes(0, 1))


@pytest.mark.parametrize("pace", [{"doppler_hz": 10}, {"doppler_hz": None, "block_length": 900}])
@pytest.mark.parametrize(
    ("first", "change"),
    [({}, {"seed": 9}), ({"random_los_phase": False}, {"random_los_phase": True})],
)
def test_a_change_turns_it_to_the_phase_of_a_channel_built_so(pace, first, change):
    channel, ones = direct(**pace, **first), np.ones(1800)
    channel.configure(**change, at_sample=1000, ramp_s=0.05)
    start = channel.apply(ones[:1200])
    channel = pickle.loads(pickle.dumps(channel))
    gains, wanted = (
        np.append(start, channel.apply(ones[1200:])),
        direct(**pace, **change).apply(ones),
    )
    assert abs(gains[999] - wanted[999]) > 0.1
    assert abs(gains[1500:] - wanted[1500:]).max() < RESAMPLER_ERROR
    assert abs(np.diff(gains[900:])).max() < np.pi / 500 + 2 * np.pi * 10 / 1e4
    channel.reset()
    assert np.array_equal(channel.apply(ones), wanted)
    assert channel.random_los_phase()


def test_a_command_turns_it_on_and_each_packet_draws():
    block = fading.flat_channel(1e4, k_factor=math.inf, block_length=math.inf)
    tags = [tag(100, "fading_cmd", {"random_los_phase": True, "ramp_s": 0})]
    gains = through(block, np.ones(300), tags=[*tags, tag(200, "packet_len", 100)])
    assert gains[99] == 1
    assert len(set(gains)) == 3
