# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own paths: tables over time, and the columns for phase, shift and Doppler."""

import math

import numpy as np
import pytest
from gnuradio import fading

from tests.support import power

from_tracks = fading.Profile.from_tracks
NAN = math.nan
TABLE = """time (s),path,delay (us),power (dB),phase (deg)
10,a,1,-80,0
10.5,a,1.5,-81.5,45
10.5,b,3,-86,170
11,a,2,-83,90
11,b,3.25,-86,-170
"""
WANTED = from_tracks(
    [10, 10.5, 11],
    np.array([[1, NAN], [1.5, 3], [2, 3.25]]) / 1e6,
    [[-80, NAN], [-81.5, -86], [-83, -86]],
    phases_rad=np.radians([[0, 0], [45, 170], [90, -170]]),
)


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "paths.csv").write_bytes(text.encode(encoding))
    return fading.Profile.load(tmp_path / "paths.csv")


def gains_of(profile, rate, seconds):
    return fading.Channel(rate, None, profile).apply_with_gains(np.ones(int(rate * seconds)))[1]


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
    ("columns", "doubt"),
    [
        ({"phases_rad": [0, 3]}, "whole turns may be missing"),
        ({"phases_rad": [0, 13]}, "look unwrapped"),
        ({}, "no Doppler shift"),
    ],
)
def test_doubts(columns, doubt):
    with pytest.warns(UserWarning, match=doubt):
        from_tracks([0, 1], [0, 1e-6], 0, **columns)


def test_paths_with_times_of_their_own_are_doubted():
    with pytest.warns(UserWarning, match="same times"):
        from_tracks(range(8), [[0, NAN], [NAN, 1e-6]] * 4, 0)


@pytest.mark.parametrize(
    ("arguments", "columns", "cause"),
    [
        (([1, 0], 0, 0), {}, "never fall"),
        (([0, 1], 0), {}, "either powers_db"),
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


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", " "),
        "Ray tracer, run 4\n" + TABLE.replace("\n", "\r\n") + "# end\n",
        TABLE + "10,b,,,\n",
        TABLE + "10,b,0,-inf,0\n",
    ],
)
def test_a_table_over_time(tmp_path, text):
    assert load(tmp_path, text) == load(tmp_path, text, "utf-16") == WANTED


def test_a_long_table_loads_and_is_saved(tmp_path):
    times = np.arange(30_000) / 100
    rows = "".join(f"{t},{2 + t / 1e3:.9f},{-t / 7:.9f},2\n" for t in times.tolist())
    loaded = load(tmp_path, "t_s,delay_ms,power_db,carrier_ghz\n" + rows + " " * 2**16)
    assert (tmp_path / "paths.csv").stat().st_size > 2**20
    gain = gains_of(loaded, 10_000, 0.1)[0]
    assert np.angle(gain[1:] / gain[:-1]) == pytest.approx(-2 * np.pi * 0.2, abs=1e-3)
    loaded.save(tmp_path / "saved.json")
    assert fading.Profile.load(tmp_path / "saved.json") == loaded


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE + "11,b,3,-86,0\n", "line 7: a second row"),
        ("time (s),delay (us),power (dB)\n0,0,0\n0,1,0\n1,0,0\n", "add a column 'path'"),
        (TABLE.replace("time (s)", "time"), "'time' needs one unit"),
        (TABLE.replace("(deg)", ""), "needs one unit"),
        (TABLE.replace("-83", "x"), "line 5: power"),
        (TABLE.replace(",90", ","), "path a: phases_rad cannot be nan, at 11 s"),
        (TABLE + "\n" * 500_000, "500000 lines"),
    ],
    ids=lambda each: each[:20],
)
def test_tables_that_are_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        load(tmp_path, text)


def test_a_static_tables_phase_shift_and_doppler(tmp_path):
    text = "delay (us),power (dB),Phase shift (°),Doppler shift (kHz),max Doppler (Hz),fading\n"
    assert load(
        tmp_path, text + "0,0,90,-1.5,,static\n1,-3,,,7,Rayleigh\n2,-6,,,,\n"
    ) == fading.Profile(
        [0, 1e-6, 2e-6],
        [0, -3, -6],
        k_factors=[math.inf, 0, 0],
        phases_rad=[np.pi / 2, 0, 0],
        shifts_hz=[-1500, 0, 0],
        dopplers_hz=[0, 7, None],
    )


@pytest.mark.parametrize(
    ("heading", "cell", "doubt"),
    [
        ("Doppler (Hz)", 1, "write 'Doppler shift"),
        ("Doppler shift (Hz)", 1, "shifts whole paths"),
        ("Doppler spread (Hz)", 1, "two sigma"),
        ("max Doppler (Hz)", 0, "one random draw"),
        ("phase (rad)", 1, "hides the phases"),
    ],
)
def test_static_columns_that_may_mean_something_else(tmp_path, heading, cell, doubt):
    with pytest.warns(UserWarning, match=doubt):
        load(tmp_path, f"delay (us),power (dB),{heading}\n0,0,{cell}\n")
