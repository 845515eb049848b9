# SPDX-License-Identifier: GPL-3.0-or-later
"""A line that holds numbers is a path, or is named; and what tells rows, rays and times apart."""

import math

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.profiles.tables import body

from tests.profiles.table_texts import CLEAN, WANTED, load

pytestmark = pytest.mark.filterwarnings("error")

NAMED = "name,delay (ns),power (dB)\n{},0,0\n{},30,-1.5\n{},1090,-7\n"
NOTED = "delay (ns),power (dB),note\n0,0,{}\n30,-1.5,{}\n1090,-7,{}\n"
NUMBERED = NAMED.format(1, 2, 3).replace("name", "tap")


def two_rays(times=("0", "0", ".3", ".3", ".6", ".6"), names="ababab", unit="s"):
    rest = ["1.5,-80", "2.5,-81"] * 3
    rows = "".join(f"{t},{n},{r}\n" for t, n, r in zip(times, names, rest, strict=True))
    return f"time ({unit}),path,delay (us),power (dB)\n{rows}"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("form", [NAMED, NOTED], ids=["first", "last"])
@pytest.mark.parametrize(
    "words",
    [
        ("direct", '"big wall', "hill"),
        ("wall", '"', '"'),
        ('"', '"', "hill"),
        ('"a', '"b, c"', '5" pipe'),
        ('"two\nlines"', '"a, ""b"""', '"3 m"'),
        ("Source", "Note", "notes 2"),
        ("#1", "#2", "#3"),
        ("LOS", "#1", "# 2"),
    ],
    ids=repr,
)
def test_no_name_or_note_hides_a_row(tmp_path, delimiter, form, words):
    assert load(tmp_path, form.replace(",", delimiter).format(*words)) == WANTED


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("form", [NAMED, NOTED], ids=["first", "last"])
@pytest.mark.parametrize("words", [('"a', "b", 'c"'), ("\u201cwall", "x", "hill\u201d")], ids=repr)
def test_rows_within_quotes_are_read_and_warned_of(tmp_path, delimiter, form, words):
    with pytest.warns(UserWarning, match="line 2: the lines in its quotes are read as rows"):
        assert load(tmp_path, form.replace(",", delimiter).format(*words)) == WANTED


def test_a_note_whose_numbers_are_under_no_others_is_no_row(tmp_path):
    with pytest.warns(UserWarning, match="line 3: .*holds numbers"):
        assert load(tmp_path, NOTED.format('"floors\nnumber 3,4,5"', "", "")) == WANTED


@pytest.mark.parametrize("encoding", ["cp932", "gbk", "big5", "euc-kr"])
def test_names_in_other_code_pages(tmp_path, encoding):
    road, bounce = "\u9053\u8def", "\u53cd\u5c04\u6ce2"
    assert load(tmp_path, NOTED.format(road, road, bounce).encode(encoding)) == WANTED
    text = two_rays(names=[road, bounce] * 3)
    assert load(tmp_path, text.encode(encoding)) == load(tmp_path, two_rays())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NUMBERED + ",,\nAverage,40,-3\n", "line 6: .*a summary, and left out"),
        (NUMBERED + "Total:,,1\n", "line 5: .*a summary"),
        (NUMBERED + "RMS delay spread,40,\n", "line 5: .*a summary"),
        (NUMBERED.replace("\n3,", "\nSubtotal,30,1\n3,"), "line 4: .*a summary"),
        (NAMED.format(*"abc") + "SUM,1120,1\n", "line 5: .*a summary"),
        (CLEAN + "Total,1\n", "line 5: .*a summary"),
        ("Tap,1,2,3,Mean\nDelay (ns),0,30,1090,9\nPower (dB),0,-1.5,-7,1\n", "Mean.*a summary"),
        (NAMED.format("a", "max", "b"), "line 3: .*may be a summary"),
        (NAMED.format(1, 2, "Yhteens\u00e4").replace("name", "tap"), "line 4: .*may be a summary"),
        (NOTED.format("", "", "max delay"), "line 4: .*may be a summary"),
        (NUMBERED + "#4,2000,-9\n", "line 5: .*holds numbers"),
        (CLEAN + "% 2000,-9\n", "line 5: .*holds numbers"),
        (NOTED.format('"a\n3, 4 floors"', "", ""), "line 3: .*holds numbers"),
        ("time (s),power (dBm)\n12,20\n" + CLEAN, "line 2: .*holds numbers"),
        ("time (s),12\npower (dBm),20\n" + NAMED.format(*"abc"), "line [12]: .*holds numbers"),
        (NOTED.format(1, 2, 3).replace("note", "tap") + "9,1,Mean\n", "line 5: .*a summary, and"),
        ("5,-1\n" + CLEAN, "line 1: .*holds numbers"),
        (NUMBERED + "Source: a survey,2019,12\n", "line 5: .*holds numbers"),
        (CLEAN + "NOTE\nx,4\n", "line 6: .*holds numbers"),
        ("Delay (ns),0,30,1090\nPower (dB),0,-1.5,-7\n# K (dB),1,2,3\n", "line 3: .*holds numbers"),
    ],
    ids=lambda each: repr(each)[-30:],
)
def test_a_row_that_is_left_out_or_uncertain_is_named(tmp_path, text, message):
    with pytest.warns(UserWarning, match=message):
        assert load(tmp_path, text) == WANTED


def test_a_fault_in_choosing_rows_cannot_be_silent(tmp_path, monkeypatch):
    monkeypatch.setattr(body, "drop_summaries", lambda table: table.paths.pop(1))
    with pytest.warns(UserWarning, match="line 3: '30,-1.5' holds numbers"):
        load(tmp_path, CLEAN)


def test_many_lines_are_named_together(tmp_path):
    with pytest.warns(UserWarning, match="line") as caught:
        load(tmp_path, CLEAN + "# 1,2\n" * 500)
    assert len(caught) == 21
    assert str(caught[-1].message).endswith("480 more lines are left out or uncertain: 25 to 504")


@pytest.mark.parametrize(
    "text",
    [
        "delay,power\n0 ns,0 dB\n30 ns,-1.5 dB\n1090 ns,-7 dB\n",
        "Delay Power\n0 ns 0 dB\n30 ns -1.5 dB\n1090 ns -7 dB\n",
        "delay;power (dB)\n0;0\n30ns;-1,5\n1,09 \u00b5s;-7\n",
        "delay,0 us,30 ns,1090 ns\npower,0,-1.5dB,-7dB\n",
        CLEAN.replace("delay", "Time"),
        CLEAN.replace("delay", "t").replace(",", " "),
        "time,power\n0 ns,0 dB\n30 ns,-1.5 dB\n1090 ns,-7 dB\n",
    ],
)
def test_units_in_the_cells_and_a_time_for_the_delay(tmp_path, text):
    assert load(tmp_path, text) == WANTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("delay,power (dB)\n20 ns,0\n30,-1\n", "line 3: delay: '30' has no unit"),
        ("delay,power (dB)\n20 ns,0\n30 m,-1\n", "line 3: delay: '30 m' is not a number"),
        ("delay (ns),power\n0,0 dBm\n30,-31 dBW\n", "line 3: power: .*not in dBm"),
        ("delay (ns),power\n0,1 W\n30,5 mW\n", "line 3: power: .*not in W"),
        ("delay (ns),power (mW)\n0,1 W\n30,5\n", "line 3: power: '5' has no unit"),
        ("delay (ns),power (dB)\n0,0\n3 us,-1\n", "line 3: delay: .*unit of its heading"),
        ('delay (ns),power (dB),K (dB)\n0,0,3\n30,-1,"\n', "line 3: K"),
        (two_rays(names='ab""ab'), "line 4: the row names no path"),
    ],
)
def test_cells_that_are_ambiguous_are_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        load(tmp_path, text)


def test_a_long_time_may_not_be_a_delay(tmp_path):
    with pytest.warns(UserWarning, match="is read as the delay"):
        load(tmp_path, "time (s),power (dB)\n0,0\n1,-3\n")


@pytest.mark.parametrize("parts", ["real,imag", "Re(h),Im(h)", "I,Q", "gain_real,gain_imag"])
def test_complex_gains(tmp_path, parts):
    found = load(tmp_path, f"delay (us),{parts}\n0,1,0\n1,0.2,-0.4\n2,0,0\n")
    out = fading.Channel(1e6, None, found).apply([1, 0, 0, 0])
    assert out == pytest.approx(np.array([1, 0.2 - 0.4j, 0, 0]) / math.sqrt(1.2), abs=1e-6)
    moving = load(tmp_path, f"time (s),delay (us),{parts}\n0,1,1,0\n1,1,0.4,0.3\n")
    assert moving == fading.Profile.from_tracks([0, 1], 1e-6, gains=[1, 0.4 + 0.3j])


@pytest.mark.parametrize(("unit", "seconds"), [("min", 60), ("hours", 3600), ("day", 86400)])
def test_long_units_of_time(tmp_path, unit, seconds):
    found = load(tmp_path, two_rays("001122", unit=unit))
    assert found == load(tmp_path, two_rays([n // 2 * seconds for n in range(6)]))


@pytest.mark.parametrize("other", [0.1 + 0.2, float(np.float32(0.3)), 0.29999999])
def test_one_time_rounded_two_ways(tmp_path, other):
    assert load(tmp_path, two_rays([0, 0, other, 0.3, 0.6, 0.6])).powers_db == (-80, -81)


def test_close_times_that_are_meant_stay_apart(tmp_path):
    times = [0, 1, 1 + 1e-9, 2]
    rows = "".join(f"{t!r},1,{db}\n" for t, db in zip(times, [0, 0, -9, -9], strict=True))
    found = load(tmp_path, "t (s),delay (us),power (dB)\n" + rows)
    assert found.trajectories[0].arguments()["times_s"].tolist() == times


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (two_rays([0, 0, 0.3, 0.301, 0.6, 0.6]), "line 4: .*a little off"),
        (two_rays().removesuffix(",-81\n"), "line 7: the row ends early"),
        (two_rays().replace("(dB)", "(dB),phase (deg)"), "line 1: .*is empty, and is left out"),
    ],
)
def test_caveats_about_a_table_over_time(tmp_path, text, message):
    with pytest.warns(UserWarning, match=message):
        load(tmp_path, text)


@pytest.mark.parametrize("names", [("LOS", "los"), ("1", "1.0"), ("01", "1")])
def test_two_spellings_are_one_ray_unless_they_meet(tmp_path, names):
    one, other = names
    with pytest.warns(UserWarning, match="line 4: .*the same path as"):
        respelt = load(tmp_path, two_rays(names=[one, "x", other, "x", one, "x"]))
    assert respelt == load(tmp_path, two_rays(names=names * 3)) == load(tmp_path, two_rays())
