# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the fields are, the files that they name, and the units that they question."""

import re

import pytest
from gnuradio import fading

from tests.blocks.companion.canvas import DEFINITIONS, faults, opened, program, shown

PATHS = "multipath_channel"
ROWS_IN_SIGHT = 11  # of GRC's dialog, which opens at 600 by 500 pixels on any screen
TAB_LETTERS = 38  # that fit beside GRC's own three tabs; a tab's margins count as 5
TLE = """TOY
1 99001U 26001A   26060.00000000  .00000000  00000-0  10000-3 0  9996
2 99001  51.6000 120.0000 0005000  30.0000 200.0000 15.50000000    18
"""


@pytest.mark.parametrize("kind", DEFINITIONS)
def test_the_title_is_one_line_and_the_tabs_and_the_first_tab_fit(kind):
    flowgraph = opened(kind)
    flowgraph.validate()
    block = flowgraph.get_block("block")
    assert "\n" not in block.label
    tabs = {each.category for each in block.params.values()} - {"General", "Advanced"}
    assert sum(len(each) + 5 for each in tabs) <= TAB_LETTERS
    assert sum(block.params[key].category == "General" for key in shown(flowgraph)) <= ROWS_IN_SIGHT


def test_the_arrays_sizes_and_the_noise_are_in_sight():
    flowgraph = opened("mimo_channel", family="cdl")
    flowgraph.validate()
    fields = flowgraph.get_block("block").params
    first = [key for key in shown(flowgraph) if fields[key].category == "General"]
    assert {"base_size", "terminal_size", "noise"} <= set(first[:ROWS_IN_SIGHT])


@pytest.mark.parametrize(
    ("kind", "fields", "unit"),
    [
        ("flat_channel", {"doppler_from": "speed", "carrier_hz": 2400}, "MHz"),
        ("impairments", {"carrier_hz": 2.4}, "GHz"),
        (PATHS, {"family": "paths", "powers_db": [0, 0, 0], "delays_s": [0, 1, 2]}, "µs"),
        (PATHS, {"family": "nr", "delay_spread_s": 0.3}, "ns"),
    ],
)
def test_a_number_in_another_unit_draws_a_question(kind, fields, unit):
    assert f"not {unit}" in shown(opened(kind, **fields), on_canvas=True)[list(fields)[-1]]
    with pytest.warns(UserWarning, match=re.escape(f"Did you mean {unit}?")):
        program(kind, **fields)


def test_a_table_of_delays_follows_its_columns_and_its_carrier(tmp_path):
    (tmp_path / "bare.txt").write_text("0 1e-6\n1 2e-6\n")
    given = {"family": "file", "profile_file": tmp_path / "bare.txt"}
    variables = {"columns": "time_s,shift_hz", "hz": 1e8}
    top = program(PATHS, variables, **given, profile_columns="columns", profile_carrier_hz="hz")
    top.set_columns("time_s,delay_s")
    top.set_hz(2e8)
    wanted = fading.Profile.load(given["profile_file"], columns="time_s,delay_s", carrier_hz=2e8)
    assert (top.block.last_refusal(), top.block.profile().trajectories) == ("", wanted.trajectories)


def test_a_table_without_a_header_takes_columns(tmp_path):
    (tmp_path / "bare.txt").write_text("0 0\n500 -3\n")
    given = {"family": "file", "profile_file": tmp_path / "bare.txt"}
    assert "columns" in faults(opened(PATHS, **given))[0].lower()
    block = program(PATHS, **given, profile_columns="delay_ns,power_db").block
    assert block.delays_s() == pytest.approx((0, 5e-7))


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_pass_finds_its_elements_beside_the_flowgraph_and_needs_no_doppler(tmp_path):
    (tmp_path / "toy.tle").write_text(TLE)
    keys = {"tle": "toy.tle", "latitude_deg": 48, "longitude_deg": 11, "carrier_hz": 137e6}
    keys |= {"start": "2026-03-01T00:00:00Z", "next_pass": True}
    flowgraph = opened(PATHS, family="expression", profile_expression=keys)
    assert "no file" in faults(flowgraph)[0]
    flowgraph.grc_file_path = str(tmp_path / "one.grc")
    flowgraph.rewrite()
    assert faults(flowgraph) == []
    assert "doppler_hz" not in shown(flowgraph, on_canvas=True)
    keys["tle"] = str(tmp_path / "toy.tle")
    assert program(PATHS, family="expression", profile_expression=keys).block.profile().trajectories


def test_a_faulty_schedule_file_turns_its_own_field_red(tmp_path):
    (tmp_path / "changes.yaml").write_text("- {gain: -7}")
    flowgraph = opened(PATHS, schedule_file=tmp_path / "changes.yaml")
    assert "nearest are gain_db" in faults(flowgraph)[0]
    assert not flowgraph.get_block("block").params["schedule_file"].is_valid()
