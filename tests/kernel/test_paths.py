# SPDX-License-Identifier: GPL-3.0-or-later
"""Paths with a phase, a shift, a matrix and a motion, on emitted samples."""

import json
import math
import pickle

import numpy as np
import pytest
from gnuradio import fading
from scipy import signal

from tests.support import (
    DELAY_ERROR,
    FLOAT_ERROR,
    RESAMPLER_ERROR,
    bound,
    correlate,
    power,
    white_noise,
)

RATE = 1e6


def steady(delay_s=0.0, **more):
    return fading.Profile([delay_s], [0], k_factors=math.inf, dopplers_hz=0, **more)


def test_taps_give_their_impulse_response():
    taps, sent = [0.8, 0.5j, 0, -0.3], white_noise(999)
    channel = fading.Channel(RATE, profile=fading.Profile.from_taps(taps, RATE))
    assert channel.latency() == 0
    assert abs(channel.apply(sent) - signal.lfilter(taps, 1, sent)).max() < FLOAT_ERROR


def test_taps_between_antennas_and_the_snr_that_they_give():
    taps, sent = white_noise((4, 3, 2), 1), white_noise((2, 999))
    profile = fading.Profile.from_taps(taps, RATE)
    channel = fading.Channel(RATE, None, profile, 2, 3)
    wanted = [sum(signal.lfilter(taps[:, r, t], 1, sent[t]) for t in range(2)) for r in range(3)]
    assert abs(channel.apply(sent) - wanted).max() < FLOAT_ERROR
    assert channel.profile() == profile
    doubled = steady(los_matrix=2 * np.eye(2))
    noise_db = fading.Channel(RATE, None, doubled, 2, 2, snr_db=0, input_db=0).readings()[
        "noise_db"
    ]
    assert noise_db == pytest.approx(10 * np.log10(4))
    with pytest.raises(ValueError, match=r"shape \(3, 2\).*n_rx=2"):
        fading.Channel(RATE, None, profile, 3, 2)


def test_a_line_of_sight_from_an_angle_and_the_standards_matrix():
    channel = fading.Channel(
        RATE, None, steady(los_matrix=fading.los_matrix(1, 4, arrival_deg=30)), 1, 4
    )
    assert np.allclose(channel.apply([[1]])[:, 0], [1, 1j, -1, -1j], atol=FLOAT_ERROR)
    channel = fading.Channel(RATE, None, steady(los_matrix="3gpp"), 2, 2)
    assert np.allclose(channel.apply(np.eye(2)), [[1, 1j], [1, -1j]], atol=FLOAT_ERROR)
    assert channel.profile().los_matrix == "3gpp"
    matrix = fading.static_matrix(8, 4)
    assert np.array_equal(matrix @ matrix.conj().T, 8 * np.eye(4))
    with pytest.raises(ValueError, match="not 3 and 2"):
        fading.Channel(RATE, None, steady(los_matrix="3gpp"), 3, 2)


def test_each_path_has_its_own_doppler_phase_and_shift():
    def gains(doppler_hz, **more):
        profile = fading.Profile([0, 1e-6], [0, 0], k_factors=[0, 3], **more)
        return fading.Channel(RATE, doppler_hz, profile).apply_with_gains(np.ones(20000))[1]

    found = gains(50, dopplers_hz=[None, 900], phases_rad=[1, -2], shifts_hz=[-3e3, 40])
    turns = np.exp(1j * ([[1], [-2]] + np.outer([-3e3, 40], np.arange(20000)) * 2 * np.pi / RATE))
    assert abs(found - turns * [gains(50)[0], gains(900)[1]]).max() < RESAMPLER_ERROR


def test_a_path_may_be_switched_off_and_numpy_values_are_taken():
    profile = fading.Profile([0, 1e-6], [-math.inf, np.array(0)])
    channel = fading.Channel(np.array(RATE), np.array(5), profile, seed=np.array(3))
    assert not channel.apply_with_gains(np.ones(9))[1][0].any()
    with pytest.raises(ValueError, match="not all be -inf"):
        channel.set_powers_db([-math.inf] * 2)
    for make in (np.random.SeedSequence, np.random.default_rng):
        seeds = [fading.Channel(1, 0, seed=make(each)).seed() for each in (1, 1, 2)]
        assert seeds[0] == seeds[1] != seeds[2]


def tones(times):
    return np.exp(2j * np.pi * np.multiply.outer([-0.4, -0.23, 0.01, 0.37, 0.4], times))


def worst_delay_error(make, delays, first):
    times = np.arange(delays.size)
    out = np.array([make().apply(each) for each in tones(times)])
    return abs(out - tones(times - make().latency() - delays))[:, first:].max()


@pytest.mark.parametrize(
    ("start_s", "end_s", "ramp_s"),
    [
        (0, 4e-6, 0.1),
        (3e-3, 3.004e-3, 0.1),
        (12.004e-3, 12e-3, 0.1),
        (8.19e-3, 8.194e-3, 0.1),
        (9e-6, 1e-6, 1e-3),
    ],
)
def test_a_delay_slides_within_the_error_of_a_fixed_one(start_s, end_s, ramp_s):
    def make():
        channel = fading.Channel(RATE, None, steady(start_s), max_delay_s=0.02)
        channel.set_delays_s([end_s], ramp_s=ramp_s, at_sample=14000)
        return channel

    delays = RATE * np.interp(np.arange(120_000), [14000, 14000 + ramp_s * RATE], [start_s, end_s])
    assert worst_delay_error(make, delays, 13000) < DELAY_ERROR


def test_a_slide_leaves_the_fading_alone_and_needs_room():
    moved, fixed = (fading.Channel(RATE, 300, "EPA") for _ in "ab")
    moved.set_delays_s(np.arange(7) * 1e-6, ramp_s=0.01)
    assert moved.delays_s()[6] == 6e-6
    found, wanted = (each.apply_with_gains(np.ones(20000))[1] for each in (moved, fixed))
    assert abs(found - wanted).max() < RESAMPLER_ERROR
    flat = fading.Channel(RATE, 5)
    flat.apply([1])
    with pytest.raises(ValueError, match=r"slides to.*max_delay_s"):
        flat.set_delays_s([1e-6])


TIMES_S = [0, 0.004, 0.004, 0.0101]
MOTION = {
    "delays_s": [0, 2e-6, 5e-6, 4.5e-6],
    "gains_db": [0, -10, -3, -3],
    "phases_rad": [0, 7, 1, 1],
    "shifts_hz": [500, -130, 900, 0],
}


@pytest.mark.parametrize("repeats", [False, True])
def test_a_path_follows_its_trajectory(repeats):
    def column(name, samples):
        within = samples % 10100 if repeats else samples
        return np.interp(within, np.round(np.array(TIMES_S) * RATE), MOTION[name])

    times = np.arange(40000)
    cycles = np.cumsum(column("shifts_hz", times + 0.5)) / RATE
    phase = column("phases_rad", times) + 2 * np.pi * np.append(0, cycles[:-1])
    gain = 10 ** (column("gains_db", times) / 20) * np.exp(1j * phase)
    profile = steady(1e-6, trajectories=fading.Trajectory(TIMES_S, **MOTION, repeats=repeats))
    delays = 1 + RATE * column("delays_s", times) + 10
    for sent, late in zip(tones(times), tones(times - delays), strict=True):
        out, gains = fading.Channel(RATE, None, profile).apply_with_gains(sent)
        assert abs(gains[0] - gain).max() < RESAMPLER_ERROR
        assert abs(out - gain * late)[40:].max() < DELAY_ERROR


def test_motion_does_not_depend_on_the_cutting():
    profile = fading.Profile(
        [0, 9e-3], [0, 0], trajectories=fading.Trajectory(TIMES_S, **MOTION, repeats=True)
    )
    whole, cut = (
        fading.Channel(RATE, 70, profile, 2, 2, shadowing_db=4, shadowing_s=1e-3) for _ in "ab"
    )
    sent = white_noise((2, 30000))
    parts = np.split(sent, np.sort(np.random.default_rng(0).integers(0, 30000, 400)), axis=1)
    assert np.array_equal(whole.apply(sent), np.hstack([cut.apply(each) for each in parts]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fading.Trajectory([1, 2]), "first time"),
        (lambda: fading.Trajectory([0, 2, 1]), "step between"),
        (lambda: fading.Trajectory([0, 1], [0, 1]), "slope"),
        (lambda: fading.Trajectory([0, 1], [0, 1, 2]), "each of the 2 times"),
        (lambda: fading.Trajectory([0, 1], gains_db=math.nan), "gain"),
        (lambda: fading.Trajectory([0], repeats=True), "last time"),
        (lambda: fading.Trajectory(np.arange(2**20 + 1)), "1048576"),
        (
            lambda: fading.Channel(RATE, 0, steady(trajectories=fading.Trajectory([0], -1e-6))),
            "delay along",
        ),
        (
            lambda: fading.Channel(RATE, 0, steady(trajectories=fading.Trajectory([0], 80))),
            r"2\^26",
        ),
        (
            lambda: fading.Channel(
                RATE, 0, steady(trajectories=fading.Trajectory([0, 1e-9], phases_rad=[0, 1]))
            ),
            "shift",
        ),
        (lambda: fading.Channel(RATE, 0, steady(shifts_hz=RATE)), "shifts_hz"),
        (lambda: fading.Channel(RATE, 0, shadowing_db=3), "needs shadowing_s"),
        (lambda: fading.Channel(RATE, None, steady()).set_profile("flat"), "doppler_hz is needed"),
        (lambda: fading.Channel(RATE, block_length=2.5), "whole number"),
        (lambda: fading.Profile.from_taps(np.ones(300), RATE), "256"),
    ],
)
def test_limits_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_shadowing_is_log_normal_with_an_exponential_correlation():
    count, lags = 2**20, 300
    channel = fading.Channel(1e3, None, steady(), 1, 2, shadowing_db=6, shadowing_s=0.1)
    out = channel.apply(np.ones((1, count)))
    assert np.array_equal(*out)
    unit = 20 * np.log10(abs(out[0])) / 6
    theory = np.exp(-np.arange(count) / 100)
    limit = np.sqrt(2) * bound(theory, count)  # real, not complex
    assert abs(unit.mean()) < limit
    assert abs(correlate(unit, unit, lags) - theory[:lags]).max() < limit
    assert abs(power(unit**2) - 3) < np.sqrt(48) * limit  # the fourth moment varies more


def test_version_2_holds_what_is_new_and_nothing_else_needs_it(tmp_path):
    for more in (
        {"phases_rad": [0, 1]},
        {"shifts_hz": 3},
        {"dopplers_hz": [None, 0]},
        {"los_matrix": "3gpp"},
        {"los_matrix": white_noise((2, 3, 2))},
        {"doppler_hz": 5, "sets_doppler": True},
        {"powers_db": [0, -math.inf]},
        {"trajectories": [None, fading.Trajectory([0, 1], gains_db=[0, -math.inf], repeats=True)]},
        {},
    ):
        profile = fading.Profile(**{"delays_s": [0, 1e-6], "powers_db": [0, -3]} | more)
        profile.save(tmp_path / "p.json")
        text = (tmp_path / "p.json").read_text()
        assert json.loads(text, parse_constant=pytest.fail)["version"] == (2 if more else 1)
        assert (
            fading.Profile.load(tmp_path / "p.json")
            == profile
            == pickle.loads(pickle.dumps(profile))
        )
