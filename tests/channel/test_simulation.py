# SPDX-License-Identifier: GPL-3.0-or-later
"""Block fading, the reverse channel, copies, and batches of trials."""

import copy
import math
import pickle

import numpy as np
import pytest
from gnuradio import fading

from tests.kernel.random_channels import random_channel
from tests.support import SIGMAS, correlate, power, tag, through, white_noise

RATE = 1e6


@pytest.mark.parametrize("length", [1, 200])
def test_blocks_are_constant_independent_and_correlated_across_antennas(length):
    blocks = 3000
    channel = fading.Channel(RATE, None, None, 1, 2, correlation="high", block_length=length)
    out = channel.apply(np.ones((1, blocks * length))).reshape(2, blocks, length)
    assert (out == out[..., :1]).all()
    first, second = out[..., 0]
    limit = SIGMAS / np.sqrt(blocks)
    assert abs(correlate(first, first, 20) - np.eye(20)[0]).max() < limit
    assert abs(np.mean(first * second.conj()) - 0.9) < limit
    assert abs(power(first**2) - 2) < limit * np.sqrt(20)


def test_a_block_covers_its_input_samples_and_a_packet_begins_one():
    def edges(gain):
        return (np.flatnonzero(np.diff(gain)) + 1 - 10).tolist()

    gains = fading.Channel(RATE, None, "EVA", block_length=300).apply_with_gains(np.ones(999))[1]
    assert edges(gains[3]) == [300, 600, 900]
    tags = [tag(at, "packet_len", 1) for at in (0, 70, 300, 301)]
    for length, wanted in ((math.inf, [70, 300, 301]), (230, [70, 300, 301, 531])):
        block = fading.multipath_channel(RATE, None, "EVA", block_length=length, move_tags=False)
        assert edges(through(block, np.ones(600), outputs=2, tags=tags, max_items=64)[1]) == wanted


def rich(n_tx=2, n_rx=3, **more):
    profile = fading.Profile(
        [0, 1.3e-6],
        [0, -2],
        k_factors=[2, 0],
        spectra=["jakes", "flat"],
        los_matrix=white_noise((n_rx, n_tx)),
        trajectories=[None, fading.Trajectory([0, 0.01], [0, 1e-6], shifts_hz=9, repeats=True)],
    )
    return (RATE, 300, profile, n_tx, n_rx), {
        "correlation": "medium",
        "shadowing_db": 3,
        "shadowing_s": 0.01,
    } | more


@pytest.mark.parametrize("head_start", [0, 1234])
def test_the_reverse_has_the_transposed_gains_through_live_changes(head_start):
    positional, named = rich(noise_db=0)
    down = fading.Channel(*positional, **named)
    down.set_gain_db(-3, at_sample=7000)
    down.apply(np.ones((2, head_start)))
    up = down.reverse()
    assert (up.n_tx(), up.n_rx()) == (3, 2)
    parts = [down.apply_with_gains(np.zeros((2, 3000)))]
    down.configure(doppler_hz=900, seed=8)
    up.set_k_factor(9, ramp_s=2e-3)
    down.set_profile("EPA", at_s=1)
    if head_start:
        up.clear_schedule()
    parts.append(down.apply_with_gains(np.zeros((2, 5000))))
    noise, gains = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    up_noise, up_gains = up.apply_with_gains(np.zeros((3, 8000)))
    assert np.array_equal(up_gains, gains.swapaxes(1, 2))
    assert abs(up_noise @ noise.conj().T).max() / 8000 < SIGMAS / np.sqrt(8000)
    up.set_noise_db(-7)
    assert (down.noise_db(), up.noise_db(), down.k_factor()) == (0, -7, 9)


def test_the_reverse_applies_its_gains_in_arrays_and_flowgraphs():
    taps, sent = white_noise((1, 3, 2)), white_noise((3, 500))
    arguments = (RATE, None, fading.Profile.from_taps(taps, RATE), 2, 3)
    wanted = taps[0].T @ sent
    assert np.allclose(fading.Channel(*arguments).reverse().apply(sent), wanted, atol=1e-5)
    down = fading.mimo_channel(*arguments)
    up = down.reverse()
    down.set_gain_db(-20)
    assert np.allclose(through(up, *sent, outputs=2), wanted / 10, atol=1e-5)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_a_copy_goes_on_alike_from_any_sample(duplicate):
    positional, named = rich(snr_db=9, frequency_offset_hz=77)
    cases = [random_channel(seed) for seed in range(10)]
    cases.append((fading.Channel(*positional, **named), white_noise((2, 12000))))
    cases.append((fading.Channel(*positional, **named).reverse(), white_noise((3, 12000))))
    cases.append(
        (fading.AudioChannel(44100, None, "CCIR520_poor", snr_db=3), white_noise((1, 12000)).real)
    )
    for index, (channel, sent) in enumerate(cases):
        channel.set_profile(
            fading.Profile([0], [0]), at_sample=3000, ramp_s=4000 / channel.samp_rate()
        )
        first, rest = np.split(sent, [2001 + 700 * index], axis=1)
        channel.apply(first)
        twin = duplicate(channel)
        for each in (twin, channel):
            each.set_seed(2**70, at_sample=11000)
        assert np.array_equal(twin.apply(rest), channel.apply(rest)), index
        assert (twin.model(), twin.seed(), twin.readings()) == (
            channel.model(),
            channel.seed(),
            channel.readings(),
        )


def test_each_trial_is_a_new_channel_with_its_seed():
    positional, named = rich(noise_db=-10, frequency_offset_hz=50)
    channel, sent = fading.Channel(*positional, **named), white_noise((4, 2, 5000))
    channel.apply(sent[0])
    out, gains = channel.apply_trials(sent, [5, -1, 2**70, 5], with_gains=True)
    for trial, seed in enumerate([5, -1, 2**70, 5]):
        wanted = fading.Channel(*positional, **named, seed=seed).apply_with_gains(sent[trial])
        assert np.array_equal(out[trial], wanted[0])
        assert np.array_equal(gains[trial], wanted[1])
    assert channel.position() == 5000


def test_trials_are_independent_from_call_to_call_and_keep_the_snr():
    trials, channel = 4000, fading.Channel(RATE, 70, snr_db=6)
    (out, gains), (_, others) = (
        channel.apply_trials(np.full((trials, 8), 0.1), with_gains=True) for _ in "ab"
    )
    first, limit = gains[:, 0, 0], SIGMAS / np.sqrt(trials)
    assert abs(correlate(first, first, 9) - np.eye(9)[0]).max() < limit
    assert abs(correlate(first, others[:, 0, 0], 9)).max() < limit
    assert abs(power(out / 0.1 - gains[:, 0], None) * 10**0.6 - 1) < limit / np.sqrt(8)
    channel.set_gain_db(-3, at_s=1)
    with pytest.raises(ValueError, match="no schedule"):
        channel.apply_trials(np.ones((2, 8)))
