# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables over time, and the columns for phase, shift and Doppler."""

import math

import numpy as np
import pytest
from gnuradio import fading

from tests.profiles.gains import gains_of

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
    ("heading", "cell", "caveat"),
    [
        ("Doppler (Hz)", 1, "write 'Doppler shift"),
        ("Doppler shift (Hz)", 1, "shifts whole paths"),
        ("Doppler spread (Hz)", 1, "two sigma"),
        ("max Doppler (Hz)", 0, "one random draw"),
        ("phase (rad)", 1, "hides the phases"),
    ],
)
def test_static_columns_that_may_mean_something_else(tmp_path, heading, cell, caveat):
    with pytest.warns(UserWarning, match=caveat):
        load(tmp_path, f"delay (us),power (dB),{heading}\n0,0,{cell}\n")
