# SPDX-License-Identifier: GPL-3.0-or-later
"""Setters, ramps and schedules: the statistic follows, and nothing clicks."""

import math

import numpy as np
import pytest
from gnuradio import fading

from tests.support import (
    DELAY_ERROR,
    FLOAT_ERROR,
    RESAMPLER_ERROR,
    SIGMAS,
    power,
    through,
    white_noise,
)

RATE, RAMP = 1e6, 1000  # the default ramp is a millisecond
TWO_PATHS = fading.Profile([0, 2.5e-6], [0, -3])


def ones(channel, count):
    return channel.apply(np.ones(count))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("samp_rate", 1.5e6),
        ("doppler_hz", 900.0),
        ("noise_db", -12.0),
        ("gain_db", -7.0),
        ("backoff_db", 9.0),
        ("seed", 8),
        ("model", fading.Arma()),
        ("correlation", "high"),
        ("profile", fading.profile("COST207_RA")),
    ],
)
def test_a_setter_gives_the_channel_that_the_argument_does(name, value):
    base = {
        "samp_rate": RATE,
        "doppler_hz": 50,
        "profile": TWO_PATHS,
        "n_tx": 1,
        "n_rx": 2,
        "noise_db": -30,
    }
    sent = white_noise(5000)
    wanted = through(fading.mimo_channel(**base | {name: value}), sent, outputs=2)
    block = fading.mimo_channel(**base)
    getattr(block, f"set_{name}")(value)
    assert getattr(block, name)() == value
    assert np.array_equal(through(block, sent, outputs=2), wanted)
    assert not np.allclose(wanted, through(fading.mimo_channel(**base), sent, outputs=2))


@pytest.mark.parametrize(
    ("change", "like"),
    [
        ({"k_factor": 5}, {"k_factor": 5}),
        ({"k_factor": math.inf}, {"k_factor": math.inf}),
        ({"gain_db": -20}, {"gain_db": -20}),
        ({"backoff_db": 12}, {"backoff_db": 12}),
        ({"powers_db": [-9, 0]}, {"profile": fading.Profile([0, 2.5e-6], [-9, 0])}),
        ({"profile": TWO_PATHS}, {}),
    ],
)
@pytest.mark.parametrize("doppler_hz", [20, 2000])
def test_after_a_ramp_the_fading_is_where_it_would_have_been(change, like, doppler_hz):
    base = {"samp_rate": RATE, "doppler_hz": doppler_hz, "profile": TWO_PATHS}
    channel = fading.Channel(**base)
    channel.configure(**change, at_sample=3001)
    out = ones(channel, 9000)
    before, after = ones(fading.Channel(**base), 9000), ones(fading.Channel(**base | like), 9000)
    assert np.array_equal(out[:3001], before[:3001])
    assert abs(out - after)[3001 + RAMP :].max() < RESAMPLER_ERROR


@pytest.mark.parametrize(
    "change",
    [
        {"doppler_hz": 10},
        {"doppler_hz": 0},
        {"k_factor": math.inf},
        {"los_doppler_ratio": -1},
        {"gain_db": -20},
        {"powers_db": [-30, 0]},
        {"samp_rate": 2e6},
        {"profile": "ETU"},
        {"seed": 5},
        {"model": fading.Arma()},
        {"frozen": True},
    ],
    ids=str,
)
def test_no_change_clicks(change):
    channel = fading.Channel(RATE, 30, TWO_PATHS, k_factor=1)
    out = [ones(channel, 777)[100:]]
    for _ in range(2):  # the second comes in the middle of the first's ramp
        channel.configure(**change)
        out.append(ones(channel, 400))
        channel.set_profile(fading.Profile([0, 7.7e-6], [0, 0]))
        out.append(ones(channel, 400))
    # Gains of up to 4 swing by at most a quarter turn in the shortest ramp, of 256 samples.
    assert abs(np.diff(np.concatenate(out))).max() < 4 * (np.pi / 2) / 256


@pytest.mark.parametrize(
    ("name", "value", "like"),
    [
        ("speed_kmh", 90, {"speed_kmh": 90}),
        ("carrier_hz", 3e9, {"carrier_hz": 3e9}),
        ("k_factor", 7, {"k_factor": 7}),
        ("los_doppler_ratio", -0.5, {"los_doppler_ratio": -0.5}),
        ("powers_db", (-9, 0), {"profile": fading.Profile([0, 2.5e-6], [-9, 0])}),
    ],
)
def test_the_setters_of_motion_and_paths(name, value, like):
    base = {
        "samp_rate": RATE,
        "profile": TWO_PATHS,
        "speed_kmh": 30,
        "carrier_hz": 1e9,
        "k_factor": 2,
    }
    channel = fading.Channel(**base)
    getattr(channel, f"set_{name}")(value)
    assert getattr(channel, name)() == value
    wanted = ones(fading.Channel(**base | like), 5000)
    assert np.array_equal(ones(channel, 5000), wanted)
    assert not np.allclose(wanted, ones(fading.Channel(**base), 5000))


def test_the_doppler_only_sets_the_pace():
    fast = fading.FittedArma().generate(2e-3, 3000)
    channel = fading.Channel(RATE, 2000)
    first = ones(channel, 1000)
    channel.set_doppler_hz(1000)
    halved = ones(channel, 2000)
    channel.freeze()
    held = ones(channel, 500)
    channel.resume()
    channel.set_samp_rate(RATE / 2)
    last = ones(channel, 1000)
    assert abs(np.concatenate([first, halved[::2], last]) - fast).max() < FLOAT_ERROR
    assert np.all(held == last[0])


def test_a_drive_test_follows_its_schedule_exactly():
    """With a pure line of sight the output is known in closed form."""
    rate, carrier_hz = 1e4, 2e9
    channel = fading.Channel(
        rate, speed_kmh=0, carrier_hz=carrier_hz, k_factor=math.inf, los_doppler_ratio=1
    )
    channel.schedule(
        [{"at_s": 10, "gain_db": -20, "ramp_s": 1}, {"at_s": 0, "speed_kmh": 120, "ramp_s": 10}]
    )
    times = np.arange(120_000) / rate
    top_hz = fading.doppler_from_speed(120, carrier_hz)
    cycles = top_hz * np.where(times < 10, times**2 / 20, times - 5)
    wanted = 10 ** -np.clip(times - 10, 0, 1) * np.exp(2j * np.pi * cycles)
    chord_error = (math.log(10) * 256 / rate) ** 2 / 8  # the level is a line over each frame
    assert abs(ones(channel, times.size) - wanted).max() < FLOAT_ERROR + chord_error


def test_the_carrier_moves_the_doppler_only_of_a_speed():
    channel = fading.Channel(RATE, speed_kmh=50, carrier_hz=1e9)
    channel.set_carrier_hz(3e9)
    assert channel.doppler_hz() == pytest.approx(fading.doppler_from_speed(50, 3e9))
    channel.set_doppler_hz(11)
    channel.set_carrier_hz(1e9)
    assert channel.doppler_hz() == 11


def test_reset_replays_fading_and_noise():
    channel = fading.Channel(RATE, 300, "EVA", noise_db=-10)
    first = ones(channel, 5000)
    channel.set_profile("ETU")
    ones(channel, 3000)
    channel.set_profile("EVA")
    ones(channel, 100)
    channel.reset()
    assert np.array_equal(ones(channel, 5000)[50:], first[50:])  # the delay line is still full


def test_noise_ramps_in_and_out():
    channel = fading.Channel(RATE, 0)
    channel.schedule([{"at_sample": 100, "noise_db": 0}, {"at_sample": 5000, "noise_db": None}])
    noise = channel.apply(np.zeros(7000))
    level = np.interp(np.arange(7000), [100, 100 + RAMP, 5000, 5000 + RAMP], [0, 1, 1, 0])
    assert (
        abs(noise - level * fading.Channel(RATE, 0, noise_db=0).apply(np.zeros(7000))).max()
        < FLOAT_ERROR
    )


def test_a_cross_fade_keeps_the_mean_power():
    seeds, runs = 1500, []
    for seed in range(seeds):
        channel = fading.Channel(RATE, 0, TWO_PATHS, seed=seed)
        channel.set_profile(fading.Profile([0, 1e-6, 4e-6], [0, 0, 0]), at_sample=50, ramp_s=200e-6)
        runs.append(ones(channel, 300)[30:])
    assert abs(power(np.array(runs), axis=0) - 1).max() < SIGMAS / np.sqrt(seeds)


def test_a_new_rate_moves_the_delays_and_not_the_latency():
    channel = fading.Channel(
        RATE, 0, fading.Profile([4e-6], [0], k_factors=math.inf), max_delay_s=20e-6
    )
    latency = channel.latency()
    channel.apply(np.zeros(10))
    channel.set_samp_rate(2.6e6)
    times = np.arange(9000)
    out = channel.apply(np.exp(1j * times))
    assert channel.latency() == latency
    assert abs(out - np.exp(1j * (times - latency - 10.4)))[3000:].max() < DELAY_ERROR


def test_a_refused_change_changes_nothing():
    channel, untouched = (
        fading.Channel(RATE, 50, fading.Profile([0, 2e-6], [0, 0])) for _ in range(2)
    )
    for each in (channel, untouched):
        each.set_doppler_hz(4e5, at_sample=900)
    for changes, cause in (
        ([{"gain_db": -3, "doppler_hz": -1}], "doppler_hz"),
        ([{"gain_db": -3}, {"at_sample": 5, "powers_db": [0]}], "sample 5: powers_db"),
        ([{"profile": "CCIR520_poor", "samp_rate": 1e7}], "max_delay_s"),
        ([{"profile": "EVA"}], "whole samples only"),
        ([{"samp_rate": 5e5}], "scheduled for sample 900"),
    ):
        with pytest.raises(ValueError, match=cause):
            channel.schedule(changes)
    assert np.array_equal(ones(channel, 2000), ones(untouched, 2000))


def test_a_scheduled_profile_takes_the_model_set_meanwhile():
    late, early = (fading.Channel(RATE, 500, "EPA") for _ in range(2))
    early.set_model(fading.Arma())
    for each in (late, early):
        each.set_profile("ETU", at_sample=500)
    late.set_model(fading.Arma())
    assert np.array_equal(ones(late, 3000), ones(early, 3000))


def test_clear_schedule():
    channel = fading.Channel(RATE, 500)
    channel.set_gain_db(-40, at_sample=10)
    channel.clear_schedule()
    assert np.array_equal(ones(channel, 3000), ones(fading.Channel(RATE, 500), 3000))


def test_samples_over_full_scale_are_counted():
    block = fading.mimo_channel(RATE, 9000, "EPA", 1, 2, backoff_db=3, noise_db=-10)
    out = through(block, white_noise(20003), outputs=2, max_items=777)
    over = np.count_nonzero(np.maximum(abs(out.real), abs(out.imag)) > 1)
    assert 0 < over == block.over_full_scale()
    full = fading.Channel(RATE, 9000, "EPA", 1, 2, noise_db=-10).apply([white_noise(20003)])
    assert abs(out - full * 10 ** (-3 / 20)).max() < FLOAT_ERROR


def test_denormal_input_is_taken_for_silence():
    assert not fading.Channel(RATE, 70, "EVA").apply(np.full(999, 1e-41)).any()
    assert np.float32(1e-41) * np.float32(2) > 0  # and the caller's arithmetic is as it was
