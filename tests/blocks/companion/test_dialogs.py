# SPDX-License-Identifier: GPL-3.0-or-later
"""The dialogs: what they show, what they build, and what turns them red."""

import math
import os

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Kind

from grc import generate
from tests.blocks.companion.canvas import (
    CHANNELS,
    DEFINITIONS,
    METERS,
    RATE,
    emitted,
    faults,
    opened,
    parameters_of,
    platform,
    program,
    shown,
    wired,
)
from tests.support import ROOT

AWKWARD_NAME = """it's "samp_rate" ${x}'); raise SystemExit #.csv"""
PATHS = "multipath_channel"


def test_the_definitions_are_up_to_date():
    assert {
        each.name: each.read_text() for each in (ROOT / "grc").glob("*.yml")
    } == generate.definitions()


@pytest.mark.parametrize("kind", CHANNELS + METERS)
def test_a_block_is_sound_as_soon_as_it_is_dropped(kind):
    flowgraph = opened("flat_channel")
    flowgraph.remove_element(flowgraph.get_block("block"))
    flowgraph.new_block(f"fading_{kind}").params["id"].set_value("block")
    flowgraph.rewrite()
    assert {"samp_rate", *(["seed"] * (kind in CHANNELS))} <= shown(
        flowgraph, on_canvas=True
    ).keys()
    assert faults(flowgraph) == []


@pytest.mark.parametrize("kind", CHANNELS)
def test_a_channel_runs(kind):
    out = emitted(wired(kind, gain_outputs=3, gain_output=True, n_rx=3, seed=None))
    assert out.size == 400
    assert 0 < abs(out).max() < 20


@pytest.mark.parametrize("kind", CHANNELS + METERS)
def test_every_option_builds(kind):
    """Profiles, their sources and the slow IDFT have tests of their own."""
    base = {"doppler_from": "hertz", "family": "lte"}
    for name, parameter in parameters_of(kind).items():
        if parameter["dtype"] == "enum" and not name.startswith(("profile", "family")):
            for option in set(parameter["options"]) - {parameter["default"], "profile", "idft"}:
                needs = {"link": "uplink"} if option == "xpol_low" else {}
                block = program(kind, **base | needs | {name: option}).block
                if name == "correlation" and option != "matrix":
                    assert block.correlation() == option
                assert block.samp_rate() == RATE


def test_a_search_finds_the_blocks():
    def found(word):  # as GRC's block tree does
        blocks = platform().blocks.values()
        return {each.key for each in blocks if word in f"{each.key} {each.label}".lower()}

    for word in ("rayleigh", "rician", "arma"):
        assert {f"fading_{each}" for each in CHANNELS} <= found(word)
    assert {"fading_multipath_channel", "fading_audio_channel"} <= found("watterson")


@pytest.mark.parametrize("kind", [PATHS, "mimo_channel", "audio_channel"])
def test_every_profile_is_in_one_family(kind):
    found = parameters_of(kind)
    lists = [found.get(f"profile_{each}", {}) for each in found["family"]["options"]]
    assert [name for each in lists for name in each.get("options", [])] == fading.profile_names()


@pytest.mark.parametrize("family", parameters_of(PATHS)["family"]["options"][:-3])
def test_a_family_shows_its_list_and_a_profile_brings_its_doppler(family):
    key = f"profile_{family}"
    name = parameters_of(PATHS)[key]["options"][-1]
    given = {"family": family, key: name, "variables": {"samp_rate": 1e6}}
    assert [each for each in shown(opened(PATHS, **given)) if "profile" in each] == [key]
    block = program(PATHS, **given).block
    assert block.profile().name == name
    own = block.profile()
    assert block.doppler_hz() == (70 if own.needs_doppler() else own.doppler_hz or 0)
    assert ("doppler_hz" in shown(opened(PATHS, **given))) == own.needs_doppler()


@pytest.mark.parametrize("kind", [PATHS, "mimo_channel", "audio_channel"])
def test_ccir520_good_has_its_own_doppler_unless_told_otherwise(kind):
    given = {"family": "hf", "profile_hf": "CCIR520_good"}
    assert program(kind, **given).block.doppler_hz() == 0.1
    other = {"own_doppler": False, "doppler_from": "hertz", "doppler_hz": 3}
    assert program(kind, **given, **other).block.doppler_hz() == 3
    assert program(kind, profile="EVA", doppler_from="hertz").block.profile().name == "EVA"


def test_the_canvas_tells_a_profiles_own_doppler():
    flowgraph = opened(PATHS, family="hf", profile_hf="CCIR520_good")
    assert "0.1 Hz" in shown(flowgraph, on_canvas=True)["own_doppler"]


def test_the_one_list_gives_way_to_the_families():
    assert "family" not in shown(opened(PATHS, profile="ETU"))
    assert {"family", "profile_lte"} <= shown(opened(PATHS, profile="family")).keys()
    assert program(PATHS, profile="TDLC300-100", doppler_hz=7).block.doppler_hz() == 100


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [("s", 1), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("samples", 1 / 1.92e6)],
)
def test_own_delays_take_a_unit(unit, seconds):
    given = {"family": "paths", "delay_unit": unit, "delays_s": "0, 0.05", "powers_db": [0, -3]}
    block = program(PATHS, {"samp_rate": 1.92e6}, **given).block
    assert block.delays_s() == pytest.approx([0, 0.05 * seconds], rel=1e-15, abs=0)
    assert shown(opened(PATHS, **given))["delays_s"] == f"Delays ({unit.replace('u', 'µ')})"


def test_own_paths_take_linear_powers_k_and_spectra():
    block = program(
        PATHS,
        family="paths",
        power_unit="linear",
        powers_db=[1, 0.1],
        path_k_factors=[4, 0],
        path_los_ratios=-0.5,
        path_spectra=["jakes", "gaussian"],
        normalize=False,
    ).block
    more = {"los_doppler_ratios": -0.5, "spectra": ["jakes", "gaussian"], "normalize": False}
    assert block.profile() == fading.Profile([0, 1e-6], [0, -10], k_factors=[4, 0], **more)


@pytest.mark.parametrize("way", ["profile", "family"])
def test_normalized_delays_take_the_delay_spread_wherever_they_come_from(tmp_path, way):
    (tmp_path / "n.json").write_text('{"delays_normalized": [0, 2], "powers_db": [0, 0]}')
    cases = {
        ("expression", "'TDL-C'"): fading.profile("TDL-C", 3e-7).delays_s,
        ("file", tmp_path / "n.json"): (0, 6e-7),
    }
    for (source, text), delays_s in cases.items():
        given = {way: source, f"profile_{source}": text, "delay_spread_s": 3e-7}
        assert "delay_spread_s" in shown(opened(PATHS, **given), on_canvas=True)
        assert program(PATHS, **given).block.delays_s() == delays_s
    assert "delay_spread_s" not in shown(opened(PATHS, **{way: "expression"}), on_canvas=True)


def test_the_users_text_stays_text(tmp_path):
    file = tmp_path / AWKWARD_NAME
    file.write_text("delay (ms),power (dB)\n0,0\n1,-3\n")
    top = program(PATHS, family="file", profile_file=file, length_tag_key=AWKWARD_NAME)
    file.unlink()
    top.set_samp_rate(48000)
    assert (top.block.delays_s(), top.block.refusals()) == ((0, 1e-3), 0)
    assert top.block._options.length_tag_key == AWKWARD_NAME


# What makes a parameter apply.
NEEDS = {
    "speed_kmh": {"doppler_from": "speed"},
    "carrier_hz": {"doppler_from": "speed"},
    "delay_spread_s": {"family": "nr"},
    "noise_db": {"noise": True},
    "los_doppler_ratio": {"k_factor": 1},
    "shadowing_s": {"shadowing_db": 3},
    **{name: {"noise": "snr"} for name in ("snr_db", "snr_bandwidth_hz", "input_db")},
}


@pytest.mark.parametrize(
    "row",
    [
        each
        for each in SETTINGS.values()
        if each.kind in (Kind.NUMBER, Kind.WHOLE)
        and each.low > -math.inf
        and each.name in parameters_of("mimo_channel") | parameters_of("flat_channel")
    ],
    ids=lambda row: row.name,
)
def test_a_number_out_of_its_range_turns_red_and_is_named(row):
    kind = "mimo_channel" if row.name in parameters_of("mimo_channel") else "flat_channel"
    scale = RATE if row.of_rate else 1
    for value in {row.low * scale - 1, 2 * row.high * scale} - {math.inf}:
        text = int(value) if row.kind is Kind.WHOLE else value
        flowgraph = opened(kind, **NEEDS.get(row.name, {}), **{row.name: text})
        (found,) = faults(flowgraph)
        assert f"{row.label} must be" in found
        assert not flowgraph.get_block("block").params[row.name].is_valid()


@pytest.mark.parametrize(
    ("kind", "parameters", "reason"),
    [
        ("flat_channel", {"doppler_hz": 20000}, "from 0 to 16000 (half of Sample Rate), got 20000"),
        ("flat_channel", {"doppler_from": "speed", "speed_kmh": 1e5}, "from Speed and Carrier"),
        ("flat_channel", {"model": "arma", "order": 9}, "from 2 to 8"),
        ("flat_channel", {"fitted_order": 21}, "from 2 to 20"),
        ("flat_channel", {"model": "idft", "idft_length": 3}, "from 64"),
        ("flat_channel", {"model": "custom", "a": [1, -2]}, "stable"),
        ("flat_channel", {"block_length": 2.5}, "whole number"),
        ("flat_channel", {"shadowing_db": 3, "shadowing_s": 1e-4}, "64 samples"),
        ("flat_channel", {"schedule": [{"at_s": 1, "gain": -3}]}, "nearest are gain_db"),
        ("flat_channel", {"schedule": [{"at_s": 1, "doppler_hz": 1e5}]}, "Schedule: "),
        ("flat_channel", {"schedule": {"at_s": 1}}, "list of dicts"),
        ("fading_source", {"seed": 0.5}, "integer"),
        (PATHS, {"profile": "ETU", "doppler_from": "profile"}, "no Doppler of its own"),
        (PATHS, {"profile": "expression", "doppler_from": "profile"}, "no Doppler of its own"),
        (PATHS, {"profile": "ETU", "max_delay_s": 1e-6}, "Longest Delay must be from 5e-06"),
        (PATHS, {"family": "paths", "powers_db": [0]}, "one power for each of the 2 delays"),
        (PATHS, {"family": "paths", "path_k_factors": [1, 2, 3]}, "K Factors must hold"),
        (PATHS, {"family": "paths", "path_spectra": "'jake'"}, "jakes"),
        (PATHS, {"family": "paths", "power_unit": "linear"}, "cannot be negative"),
        (PATHS, {"family": "paths", "delays_s": [0, 3200]}, "2^26 samples"),
        (PATHS, {"family": "file"}, "Profile File is empty"),
        (PATHS, {"family": "file", "profile_file": "gain_db.csv"}, "/gain_db.csv'"),
        (PATHS, {"family": "expression", "profile_expression": "'EVB'"}, "nearest are"),
        (PATHS, {"family": "nr", "profile_nr": "TDL-D", "k_db": 200}, "K over All Scatter"),
        (PATHS, {"profile": "HST-1667", "samp_rate": 1000}, "half of Sample Rate"),
        (PATHS, {"gain_outputs": 257}, "from 0 to 256"),
        ("mimo_channel", {"model": "idft", "idft_length": 2**24}, "MiB"),
        ("audio_channel", {"samp_rate": 1e6}, "for audio"),
        ("mimo_channel", {"correlation": "xpol_high", "n_rx": 3}, "pairs"),
        ("mimo_channel", {"correlation": "matrix", "n_rx": 3}, "3"),
        ("quality_meter", {"lags": 0}, "Lags"),
        ("quality_meter", {"channel": "x); exit("}, "ID of an enabled fading channel"),
        ("doppler_spectrum", {"k_factor": -1}, "K Factor"),
        (
            "quality_meter",
            {"samp_rate": 1e3, "doppler_hz": 5, "averaging": "forgetting", "memory_s": 30},
            "Memory must be more than 100",
        ),
    ],
)
def test_what_would_stop_the_program_turns_red_and_says_why(kind, parameters, reason):
    (found,) = faults(opened(kind, **parameters))
    assert reason in found


def test_a_file_is_checked_as_it_is_now_and_a_pipe_is_not_read(tmp_path):
    file = tmp_path / "paths.csv"
    file.write_text("delay (us),power (dB)\n0,0\n1,-3\n")
    assert faults(opened(PATHS, family="file", profile_file=file)) == []
    file.write_text("")
    assert "empty" in faults(opened(PATHS, family="file", profile_file=file))[0]
    os.mkfifo(tmp_path / "pipe")
    assert "no file" in faults(opened(PATHS, family="file", profile_file=tmp_path / "pipe"))[0]


def test_a_file_is_found_beside_its_flowgraph(tmp_path):
    (tmp_path / "beside.csv").write_text("delay (us),power (dB)\n0,0\n1,-3\n")
    flowgraph = opened(PATHS, family="file", profile_file="beside.csv")
    flowgraph.grc_file_path = str(tmp_path / "one.grc")
    assert faults(flowgraph) == []


def test_a_check_designs_no_filter_that_takes_seconds(monkeypatch):
    monkeypatch.delattr("gnuradio.fading.design.fitted.fit_roots")
    assert faults(opened("flat_channel", fitted_order=19)) == []


def test_a_field_that_grc_cannot_evaluate_draws_no_second_cause():
    assert not any("profile" in each for each in faults(opened(PATHS, doppler_hz="typo")))


def test_what_does_not_apply_is_hidden_and_not_checked():
    flowgraph = opened("flat_channel", model="arma", sinusoids=0, speed_kmh=-1)
    assert {"order", "peak_db", "doppler_hz"} <= shown(flowgraph).keys()
    assert not {"sinusoids", "speed_kmh", "noise_db", "los_doppler_ratio"} & shown(flowgraph).keys()
    assert faults(flowgraph) == []


@pytest.mark.parametrize("kind", METERS)
def test_a_meters_last_output_can_be_used_alone(kind):
    last = sum(each["domain"] == "stream" for each in DEFINITIONS[kind]["outputs"]) - 1
    top = wired(kind, outputs=[last])
    top.run()
    assert top.block.periods() == pytest.approx(400 * 70 / RATE, abs=1 / 8)


def test_the_meter_plot_needs_a_window_and_a_name_for_each_input():
    found = " ".join(faults(opened("meter_plot", inputs=2, labels=["one"])))
    assert "in mode" in found
    assert "a name for each input" in found


def test_a_channels_gain_output_alone_is_red():
    with pytest.raises(AssertionError, match="not connected"):
        wired("flat_channel", outputs=[1], gain_output=True)


def test_the_snr_is_counted_in_its_band():
    top = program("audio_channel", noise="snr", snr_db=7, snr_bandwidth_hz=3000, input_db=-12)
    noise_db = -12 - 7 + 10 * np.log10(16000 / 3000)
    assert top.block.readings()["noise_db"] == pytest.approx(noise_db)
