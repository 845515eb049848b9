# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of a time and one value, as gr-satellites has them, and others with no header."""

import numpy as np
import pytest
from gnuradio import fading

UNIX_S = 1772326325.25
TIMES_S = np.arange(21) / 8
SHIFTS_HZ, DELAYS_S = 100 - 80 * TIMES_S, 0.004 - 2e-5 * TIMES_S


@pytest.fixture
def load(tmp_path):
    def call(values, header="", delimiter="\t", **options):
        rows = zip((UNIX_S + TIMES_S).tolist(), values.tolist(), strict=True)
        (tmp_path / "t.txt").write_text(header + "".join(f"{t}{delimiter}{v}\n" for t, v in rows))
        return fading.Profile.load(tmp_path / "t.txt", **options)

    return call


def test_the_phase_is_the_integral_of_a_shift_alone_and_the_last_shift_holds(load):
    samples = fading.Channel(1000, None, load(SHIFTS_HZ, columns="time_s,shift_hz")).apply(
        np.ones(3000)
    )
    times_s = np.arange(3000) / 1000
    within_s = np.minimum(times_s, 2.5)
    turns = 100 * within_s - 40 * within_s**2 - 100 * (times_s - within_s)
    assert abs(samples - np.exp(2j * np.pi * turns)).max() < 10 ** (-50 / 20)


@pytest.mark.parametrize(
    ("header", "delimiter", "columns"),
    [
        ("", " ", ["time (s)", "Doppler shift (Hz)"]),
        ("", ", ", "time_s, shift_hz"),
        ("# my pass\ntime,doppler\n", ",", "time_s,shift_hz"),
        ("time (s),Doppler shift (Hz)\n", ",", None),
        ("time (s) Doppler shift (Hz)\n", " ", None),
        ("# time_s shift_hz\n", " ", None),
        ("A pass\ntime_s;shift_hz\n", ";", "time_s,shift_hz"),
    ],
)
def test_a_header_or_columns_say_what_they_are(load, header, delimiter, columns):
    wanted = fading.Profile.from_tracks(TIMES_S, shifts_hz=SHIFTS_HZ)
    assert load(SHIFTS_HZ, header, delimiter, columns=columns) == wanted


def test_a_delay_alone_shifts_only_with_a_carrier(load):
    def emitted_hz(profile):
        samples = fading.Channel(1000, None, profile).apply(np.ones(2000))[1000:]
        return np.angle(np.vdot(samples[:-1], samples[1:])) * 1000 / 2 / np.pi

    plain = load(DELAYS_S, columns="time_s,delay_s")
    with pytest.warns(UserWarning, match="no Doppler shift; give the carrier"):
        plain_hz = emitted_hz(plain)
    assert plain.delays_s == (DELAYS_S.min(),)
    assert plain.trajectories[0].arguments()["delays_s"] == pytest.approx(DELAYS_S - DELAYS_S.min())
    assert load(DELAYS_S, columns="time_s,delay_s", carrier_hz=0) == plain
    shifted = load(DELAYS_S * 1e3, "time (s)\tdelay (ms)\n", channel_carrier_hz=1e6)
    assert [plain_hz, emitted_hz(shifted)] == pytest.approx([0, 20], abs=1e-3)


def test_columns_name_a_static_table_too(tmp_path):
    (tmp_path / "t.txt").write_text("0 0\n1.5 -3\n")
    loaded = fading.Profile.load(tmp_path / "t.txt", columns="delay_us,power_db")
    assert loaded == fading.Profile([0, 1.5e-6], [0, -3])


@pytest.mark.parametrize(
    ("header", "options", "cause"),
    [
        ("", {}, "line 1: no header says what the two columns are.*time_s,shift_hz"),
        ("time (s)\tDoppler (Hz)\n", {}, "no header says what the two columns are"),
        ("", {"columns": "time_s,speed"}, "columns must name"),
        ("", {"columns": "time,shift"}, "txt: the heading 'time' needs one unit"),
        ("", {"columns": "time_s,delay_s,power_db"}, "2 cells, for 3 columns"),
        ("", {"columns": "time_s,delay_s"}, "line 12: delay"),
        ("", {"columns": "time_s,shift_hz", "carrier_hz": 1e9}, "takes no carrier_hz"),
        ("time_s\tshift_khz\n", {"columns": "time_s,shift_hz"}, "header contradicts"),
        ('{"a": 1}\n', {"columns": "time_s,shift_hz"}, "takes no columns"),
    ],
)
def test_refusals(load, header, options, cause):
    with pytest.raises(ValueError, match=cause):
        load(SHIFTS_HZ, header, **options)
