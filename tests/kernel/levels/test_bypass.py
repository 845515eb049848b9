# SPDX-License-Identifier: GPL-3.0-or-later
"""A bypass is a wire, and the channel runs on behind it."""

import math

import numpy as np
import pytest
from gnuradio import fading

from tests.support import FLOAT_ERROR, SIGMAS, power, through, white_noise

CROSS_FADE_DB = 0.1
LEVELS = {"snr_db": 5, "gain_db": -7, "backoff_db": 6, "frequency_offset_hz": 123}
KINDS = {
    "flat": lambda **more: fading.Channel(1e5, 70, k_factor=3, **more),
    "more outputs": lambda **more: fading.Channel(1e5, None, "EVA70", 2, 3, **more),
    "more inputs": lambda **more: fading.Channel(1e5, 9, "ETU", 8, 4, threads=2, **more),
    "train": lambda **more: fading.Channel(1e5, None, "HST-750", **more),
    "blocks": lambda **more: fading.Channel(1e5, None, "EPA", block_length=700, **more),
    "audio": lambda **more: fading.AudioChannel(8000, None, "CCIR520_poor", **more),
    "FFTs": lambda **more: fading.Channel(7.68e6, 5, "ETU", 2, 2, max_latency_s=4e-4, **more),
}


def signal_for(channel, count):
    sent = white_noise((channel.n_tx(), count))
    return sent.real if isinstance(channel, fading.AudioChannel) else sent


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_a_wire_and_afterwards_a_twin_that_was_never_bypassed(kind):
    channel, twin = (KINDS[kind](**LEVELS, shadowing_db=4, shadowing_s=1) for _ in "ab")
    channel.set_bypassed(True, at_sample=777, ramp_s=500 / channel.samp_rate())
    channel.set_bypassed(False, at_sample=9000, ramp_s=500 / channel.samp_rate())
    for each in (channel, twin):
        each.configure(snr_db=12, gain_db=-1, k_factor=0, frequency_offset_hz=0, at_sample=3000)
        each.set_seed(5, at_sample=8800)
    sent = signal_for(channel, 20000)
    (out, gains), (wanted, wanted_gains) = (each.apply_with_gains(sent) for each in (channel, twin))
    late = channel.batch_latency()
    assert (late > 0) == (kind == "FFTs")

    wire = np.eye(channel.n_rx(), channel.n_tx()) @ np.roll(sent, channel.latency(), axis=1)
    assert abs(out - 10 ** (-6 / 20) * wire)[:, late + 1277 : late + 9000].max() < FLOAT_ERROR
    assert np.array_equal(out[:, : late + 777], wanted[:, : late + 777])
    assert np.array_equal(out[:, late + 9500 :], wanted[:, late + 9500 :])
    assert np.array_equal(gains, wanted_gains)


@pytest.mark.parametrize("kind", KINDS)
def test_from_the_first_sample_it_changes_no_bit(kind):
    channel = KINDS[kind](bypassed=True, snr_db=0)
    sent, outputs = signal_for(channel, 6000), min(channel.n_tx(), channel.n_rx())
    out = channel.apply(sent)[:outputs, channel.latency() :]
    assert np.array_equal(out, sent[:outputs, : out.shape[1]])
    assert (channel.bypassed(), channel.readings()["bypass_share"]) == (True, 1)


def test_a_source_gives_one_and_full_scale_counts_what_is_heard():
    source = fading.fading_source(1e4, 70, backoff_db=20, bypassed=True)
    assert through(source, count=500) == pytest.approx(0.1)
    channel = fading.Channel(1e4, 70, gain_db=40, bypassed=True)
    channel.apply([0.5, 0.5, 2])
    assert channel.over_full_scale() == 1


@pytest.mark.parametrize("phase_rad", [0, 1, -2, 2.9])
def test_a_line_of_sight_neither_swells_nor_cancels_nor_clicks(phase_rad):
    profile = fading.Profile([0], [0], k_factors=math.inf, phases_rad=phase_rad)
    channel = fading.Channel(1e6, 0, profile)
    channel.schedule(
        {"bypassed": n % 2 == 0, "at_sample": at} for n, at in enumerate([100, 1500, 2000, 2300])
    )
    out = channel.apply(np.ones(4000))
    assert abs(20 * np.log10(abs(out))).max() < CROSS_FADE_DB
    assert abs(np.diff(out)).max() < 0.02  # a step would be up to 2


def test_the_mean_power_holds_over_seeds():
    trials, runs = 1500, []
    for seed in range(trials):
        channel = fading.Channel(1e6, 0, k_factor=1, seed=seed)
        channel.set_bypassed(True, at_sample=10)
        runs.append(channel.apply(np.ones(1100))[::50])
    assert abs(power(np.array(runs), axis=0) - 1).max() < SIGMAS / np.sqrt(trials)


def test_either_direction_ends_it():
    down = fading.Channel(1e6, 70, "EPA", 2, 3, snr_db=10)
    up = down.reverse()
    down.set_bypassed(True)
    down.apply(np.ones((2, 3000)))
    assert up.bypassed()
    up.set_bypassed(False)
    assert (down.bypassed(), down.snr_db(), down.profile().name) == (False, 10, "EPA")
