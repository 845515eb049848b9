# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own paths, from arrays over time."""

import math

import numpy as np
import pytest
from gnuradio import fading

from tests.profiles.gains import gains_of
from tests.support import power

from_tracks = fading.Profile.from_tracks
NAN = math.nan


def test_a_satellite_pass_moves_envelope_and_carrier():
    rate, carrier_hz, tone_hz = 20_000, 137e6, 3000

    def delay_s(t):
        return np.hypot(600e3, 7500 * (t - 2)) / 3e8

    rows, times = np.linspace(0, 4, 2001), np.arange(4 * rate) / rate
    channel = fading.Channel(rate, None, from_tracks(rows, delay_s(rows), 0, carrier_hz=carrier_hz))
    out = channel.apply(np.exp(2j * np.pi * tone_hz * times))
    cycles = tone_hz * (times - channel.latency() / rate) - (carrier_hz + tone_hz) * delay_s(times)
    assert abs(out - np.exp(2j * np.pi * cycles))[200:].max() < 10 ** (-50 / 20)


@pytest.mark.parametrize("form", ["gains", "wrapped", "unwrapped", "shifts", "both"])
def test_each_way_to_give_the_phase(form):
    shift_hz = 2.0 if form in ("gains", "wrapped") else 37.0  # the rows follow only the first
    rows = np.linspace(0, 1, 11)
    turning = np.exp(2j * np.pi * shift_hz * rows)
    columns = {
        "gains": {"gains": turning},
        "wrapped": {"phases_rad": np.angle(turning)},
        "unwrapped": {"phases_rad": 2 * np.pi * shift_hz * rows, "wrapped": False},
        "shifts": {"shifts_hz": shift_hz},
        "both": {"gains": turning, "shifts_hz": shift_hz + 1},
    }[form]
    profile = from_tracks(rows, 0, None if "gains" in columns else 0, **columns)
    wanted = np.exp(2j * np.pi * shift_hz * np.arange(1000) / 1000)
    assert abs(gains_of(profile, 1000, 1)[0] - wanted).max() < 10 ** (-50 / 20)


def test_paths_come_and_go_with_their_doppler_and_the_mean_power_is_1():
    rows = np.arange(9.0)
    delays = np.array([[0] * 9, [NAN, NAN, 1e-3, 1e-3, NAN, 0.5, 0.5, NAN, NAN]]).T
    gains = np.column_stack([1e-5 / (1 + rows), 2e-5 * np.exp(1j * rows)])
    found = gains_of(from_tracks(rows, delays, gains=gains), 1000, 8)
    assert power(found).sum() == pytest.approx(1, rel=1e-3)  # a sum of 8,000 for the integral
    times = np.arange(8000) / 1000
    wanted = 2 * np.interp(times, rows, ~np.isnan(delays[:, 1])) * np.exp(1j * times)
    assert abs(found[1] / found[0, 0] - wanted).max() < 10 ** (-50 / 20)


@pytest.mark.parametrize(
    ("columns", "caveat"),
    [
        ({"phases_rad": [0, 3]}, "whole turns may be missing"),
        ({"phases_rad": [0, 13]}, "look unwrapped"),
    ],
)
def test_caveats(columns, caveat):
    with pytest.warns(UserWarning, match=caveat):
        from_tracks([0, 1], [0, 1e-6], 0, **columns)


def test_paths_with_times_of_their_own_are_warned_of():
    with pytest.warns(UserWarning, match="same times"):
        from_tracks(range(8), [[0, NAN], [NAN, 1e-6]] * 4, 0)


@pytest.mark.parametrize(
    ("arguments", "columns", "cause"),
    [
        (([1, 0], 0, 0), {}, "never fall"),
        (([0, 1], 0, 0), {"gains": 1}, "either powers_db"),
        (([0, 1],), {}, "another column"),
        (([0, 1],), {"powers_db": 0, "carrier_hz": 1e9}, "needs delays_s"),
        (([0, 1], [0, 1e-6], [[0, 0], [0, 0]]), {}, "delays_s must be one value, or have shape"),
        (([0, 1], [0, -1], 0), {}, "path 0: delays_s cannot be -1, at 1 s"),
        (([0, 1], [0, 1], 0), {}, "slope"),
        (([0, 1], 0, 0), {"phases_rad": [0, NAN]}, "phases_rad cannot be nan"),
        (([0, 1], [[0, NAN]], 0), {}, "path 1: it is never present"),
        (([0, 1], 0, 0), {"shifts_hz": 1, "carrier_hz": 1e9}, "give one of them"),
        ((np.arange(2**15), np.zeros((1, 256)), 0), {}, "4194304"),
    ],
)
def test_refusals(arguments, columns, cause):
    with pytest.raises(ValueError, match=cause):
        from_tracks(*arguments, **columns)
