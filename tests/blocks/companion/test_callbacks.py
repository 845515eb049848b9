# SPDX-License-Identifier: GPL-3.0-or-later
"""Variables, through the setters that GRC writes: they move their own setting, and never raise."""

import math
import sys

import pytest
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Life

from tests.blocks.companion.canvas import CHANNELS, METERS, emitted, parameters_of, program, wired
from tests.support import run, tag, through

PATHS = "multipath_channel"
GARBAGE = [math.nan, -1e30, "text", [], [[1], 2], {}, 1j, object(), 10**400]
GETTERS = [name for name, row in SETTINGS.items() if row.life is Life.LIVE] + ["frozen"]
CUSTOM = {"model": "custom"}
OWN = {"family": "paths"}
# For each parameter: its first value, its second, what makes it apply, and the getters that move.
MOVES = {
    "samp_rate": (32000, 48000, {"max_delay_s": 1e-2}, "samp_rate"),
    "doppler_hz": (70, 5, {"doppler_from": "hertz", "own_doppler": False}, "doppler_hz"),
    "speed_kmh": (30, 50, {"doppler_from": "speed"}, "speed_kmh doppler_hz"),
    "carrier_hz": (1e9, 2e9, {"doppler_from": "speed"}, "carrier_hz doppler_hz"),
    "k_factor": (0, 4, {}, "k_factor profile"),
    "los_doppler_ratio": (0.7, -0.2, {}, "los_doppler_ratio profile"),
    "frequency_offset_hz": (0, 11, {}, "frequency_offset_hz"),
    "noise_db": (-20, -9, {"noise": True}, "noise_db"),
    "snr_db": (20, 7, {"noise": "snr"}, "snr_db"),
    "snr_bandwidth_hz": (None, 3000, {"noise": "snr"}, "snr_bandwidth_hz"),
    "input_db": (0, -12, {"noise": "snr"}, "input_db"),
    "gain_db": (0, -2, {}, "gain_db"),
    "backoff_db": (0, 6, {}, "backoff_db"),
    "shadowing_db": (0, 4, {}, "shadowing_db shadowing_s"),
    "shadowing_s": (1, 2, {"shadowing_db": 3}, "shadowing_s"),
    "block_length": (None, 100, {}, "block_length"),
    "seed": (0, 3, {}, "seed"),
    "frozen": (False, True, {}, "frozen"),
    "bypassed": (False, True, {}, "bypassed"),
    "random_los_phase": (False, True, {}, "random_los_phase"),
    "m": (2, 0.7, {"model": "nakagami"}, "model"),
    "fitted_order": (12, 2, {}, "model"),
    "order": (3, 4, {"model": "arma"}, "model"),
    "peak_db": (10, 12, {"model": "all_pole"}, "model"),
    "ar_order": (20, 10, {"model": "yule_walker"}, "model"),
    "bias": (1e-9, 1e-6, {"model": "yule_walker"}, "model"),
    "sinusoids": (16, 8, {"model": "sinusoids"}, "model"),
    "idft_length": (1024, 2048, {"model": "idft"}, "model"),
    "b": ([1, 2, 1], [1, 1], CUSTOM, "model"),
    "a": ([1, -0.5], [1, -0.9], CUSTOM, "model"),
    "design_doppler": (0.05, 0.1, CUSTOM, "model"),
    "delays_s": ([0, 1e-3], [0, 1.01e-3], OWN, "profile"),
    "powers_db": ([0, -3], [0, -9], OWN, "profile"),
    "path_k_factors": (0, [2, 0], OWN, "profile k_factor"),
    "path_los_ratios": (0.7, 0.1, OWN, "profile los_doppler_ratio"),
    "path_spectra": ("jakes", ["jakes", "flat"], OWN, "profile"),
    "profile_expression": ("EPA", "TDL-C", {"family": "expression"}, "profile"),
    "delay_spread_s": (1e-7, 3e-7, {"family": "nr"}, "profile"),
    "k_db": (20, 3, {"family": "nr", "profile_nr": "TDL-D"}, "profile k_factor"),
    "tx_matrix": ([[1, 0], [0, 1]], [[1, 0.3], [0.3, 1]], {"correlation": "matrix"}, "correlation"),
    "rx_matrix": ([[1, 0], [0, 1]], [[1, 0.3], [0.3, 1]], {"correlation": "matrix"}, "correlation"),
}
PANELS = {"family": "cdl", "base_size": "(1, 2)", "terminal_size": "(2, 1)"}
MOVES |= {
    name: (first, second, {k: v for k, v in PANELS.items() if k != name}, getters)
    for side in ("base", "terminal")
    for name, first, second, getters in (
        (f"{side}_size", (1, 2), (2, 1), "profile"),
        (f"{side}_slants_deg", [0], [45], "profile"),
        (f"{side}_spacing", (0.5, 0.5), (0.8, 0.8), "profile"),
        (f"{side}_orientation_deg", (0, 0, 0), (30, 10, 0), "profile"),
        (f"{side}_beams_deg", [0, 9], [(5, 70), 30], "profile"),
        (f"{side}_weights", None, [[1, 1], [1, -1]], "profile"),
        ("heading_deg", 0, 90, "profile los_doppler_ratio"),
        ("angle_spreads_deg", None, {"aod": 9}, "profile"),
        ("mean_angles_deg", None, {"zod": 95}, "profile"),
    )
}
TESTED_APART = {"profile_file", "profile_columns", "profile_carrier_hz"}
NOT_LIVE = {name for name, row in SETTINGS.items() if row.life is Life.FIXED}
NOT_LIVE |= {"schedule", "schedule_file", "gain_outputs", "lags", "bins", "channel", "path"}


def typed_into(kind):
    found = parameters_of(kind).items()
    return {name for name, each in found if each["dtype"] != "enum"} - NOT_LIVE


def settings(block):
    return {name: repr(getattr(block, name)()) for name in GETTERS if hasattr(block, name)}


def test_every_parameter_that_can_move_is_tried():
    assert set.union(*map(typed_into, CHANNELS)) == MOVES.keys() | TESTED_APART
    assert set(GETTERS) - {"profile", "model", "correlation"} <= MOVES.keys()


@pytest.mark.parametrize("name", MOVES)
def test_a_variable_moves_its_own_setting_and_garbage_moves_none(name):
    first, second, needs, getters = MOVES[name]
    kind = "mimo_channel" if name in parameters_of("mimo_channel") else "flat_channel"
    top = program(kind, {"knob": first}, **needs, **{name: "knob"})
    # As messages and tags would leave them: no longer what the dialog says.
    others = {"samp_rate": 40000, "gain_db": -1, "seed": 9, "frequency_offset_hz": 2}
    others |= {"carrier_hz": 3e9} if name == "speed_kmh" else {"model": fading.Arma(2)}
    top.block.configure(**{key: value for key, value in others.items() if key not in getters})
    before = settings(top.block)
    # Anything is true or false, any integer is a seed, and any number is a filter.
    sound = {
        "frozen": object,
        "bypassed": object,
        "random_los_phase": object,
        "seed": int,
        "angle_spreads_deg": dict,
        "mean_angles_deg": dict,
        "a": float | complex,
        "b": float | complex,
    }.get(name, ())
    for count, value in enumerate((each for each in GARBAGE if not isinstance(each, sound)), 1):
        top.set_knob(value)
        assert (settings(top.block), top.block.refusals()) == (before, count), value
    top.set_knob(second)
    after = settings(top.block)
    assert {key for key in after if after[key] != before[key]} == set(getters.split())
    assert name not in after or getattr(top.block, name)() == second


@pytest.mark.parametrize("kind", CHANNELS + METERS)
def test_an_expression_that_fails_is_logged_and_holds_no_other_back(kind):
    given = {"doppler_from": "hertz", "doppler_hz": "100 / x", "samp_rate": "16000 + x"}
    top = program(kind, {"x": 2}, max_delay_s=1e-2, **given)
    top.set_x(0)
    assert (top.block.doppler_hz(), top.block.samp_rate()) == (50, 16000)
    assert kind in METERS or "ZeroDivisionError" in top.block.last_refusal()


@pytest.mark.parametrize("kind", METERS)
def test_a_meter_follows_each_variable_and_bears_garbage(kind):
    moves = {"samp_rate": 48000, "doppler_hz": 90, "memory_s": 40, "update_s": 1}
    moves |= {"k_factor": 3, "los_doppler_ratio": 0.1} if kind != "quality_meter" else {}
    nakagami = moves | {"m": 3} if "k_factor" in moves else moves
    assert nakagami.keys() == typed_into(kind)
    follow_each(kind, moves)
    if "m" in nakagami:  # which no K may stand beside
        follow_each(kind, {"m": 3})


def follow_each(kind, moves):
    first = {f"my_{name}": 0.9 * value for name, value in moves.items()}
    top = program(kind, first, averaging="forgetting", **{name: f"my_{name}" for name in moves})
    for name, value in moves.items():
        before = dict(top.block._analyser.settings)
        for each in GARBAGE:
            getattr(top, f"set_my_{name}")(each)
        assert top.block._analyser.settings == before
        getattr(top, f"set_my_{name}")(value)
        (moved,) = (
            each for key, each in top.block._analyser.settings.items() if each != before[key]
        )
        assert getattr(moved, name, moved) == value


@pytest.mark.parametrize("way", ["profile", "family"])
def test_lists_of_other_lengths_wait_for_each_other(way):
    first = {"delays": [0, 1e-3, 2e-3], "powers": [0, -3, -6], "k": 0}
    given = {"delays_s": "delays", "powers_db": "powers", "path_k_factors": "k"}
    top = program(PATHS, first, **{way: "paths"}, **given)
    top.set_powers([0, -1])
    assert "one power for each of the 3 delays" in top.block.last_refusal()
    top.set_k(2)
    assert (top.block.powers_db(), top.block.k_factor()) == ((0, -3, -6), 2)
    top.set_delays([0, 2e-3])
    assert top.block.profile() == fading.Profile([0, 2e-3], [0, -1], k_factors=2)
    assert top.block.refusals() == 1


def test_a_rate_and_a_doppler_move_in_either_order_or_as_one():
    top = program("flat_channel", {"fd": 10000, "gain": 0}, doppler_hz="fd", gain_db="gain")
    top.set_samp_rate(1000)
    top.set_gain(-3)
    assert (top.block.samp_rate(), top.block.gain_db()) == (32000, -3)
    top.set_fd(100)
    assert (top.block.samp_rate(), top.block.doppler_hz()) == (1000, 100)
    top.set_fd(20000)
    top.set_samp_rate(1e5)
    assert (top.block.samp_rate(), top.block.doppler_hz(), top.block.refusals()) == (1e5, 2e4, 2)

    top = program("flat_channel", doppler_hz="samp_rate / 4")
    top.set_samp_rate(100)
    assert (top.block.doppler_hz(), top.block.refusals()) == (25, 0)


def test_a_speed_leaves_what_a_radios_tags_have_set():
    radio = {"radio": {"rate": 1e6, "carrier": 1e9, "speed": 3}}
    given = {"samp_rate": "radio['rate']", "carrier_hz": "radio['carrier']"}
    given |= {"speed_kmh": "radio['speed']", "seed": "__import__('random').getrandbits(60)"}
    top = program("flat_channel", radio, doppler_from="speed", follow_rx_tags=True, **given)
    through(top.block, [1] * 9, tags=[tag(0, "rx_rate", 2e6), tag(0, "rx_freq", 9e8)])
    seed = top.block.seed()
    top.set_radio(radio["radio"] | {"speed": 50})
    found = top.block.samp_rate(), top.block.carrier_hz(), top.block.speed_kmh(), top.block.seed()
    assert found == (2e6, 9e8, 50, seed)


def test_a_power_slider_leaves_the_rest_of_the_paths_and_a_list_may_change_in_place():
    top = program(PATHS, {"powers": [0, -3]}, family="paths", powers_db="powers")
    top.block.set_k_factor(5)
    top.powers[1] = -9
    top.set_powers(top.powers)
    assert (top.block.powers_db(), top.block.k_factor()) == ((0, -9), 5)


@pytest.mark.parametrize("way", ["profile", "family"])
def test_a_file_is_read_when_its_variable_is_set_and_only_then(tmp_path, way):
    one, two = tmp_path / "one.csv", tmp_path / "two.json"
    one.write_text("delay (ms),power (dB)\n0,0\n1,-3\n")
    two.write_text('{"delays_normalized": [0, 2], "powers_db": [0, 0]}')
    given = {way: "file", "profile_file": "name", "delay_spread_s": 1e-3}
    top = program(PATHS, {"name": str(one)}, **given)
    one.write_text("delay (ms),power (dB)\n0,0\n13,-3\n")
    top.set_samp_rate(48000)
    assert top.block.delays_s() == (0, 1e-3)
    top.set_name(str(one))
    assert top.block.delays_s() == pytest.approx((0, 13e-3))
    top.set_name(str(two))
    for count, value in enumerate([*GARBAGE, str(tmp_path), "\0", "\udcff"], 1):
        top.set_name(value)
        assert (top.block.delays_s(), top.block.refusals()) == ((0, 2e-3), count)


def test_a_delay_slider_has_room():
    given = {"family": "paths", "delay_unit": "us", "delays_s": "[0, delay]"}
    top = wired(PATHS, {"samp_rate": 1e6, "delay": 2}, **given)
    emitted(top)
    for delay in (2.5, 0, 50_000):
        top.set_delay(delay)
        assert top.block.delays_s() == (0, delay / 1e6)
    assert (top.block.refusals(), top.block.latency()) == (0, 10)


@pytest.mark.parametrize(
    "given",
    [
        {"family": "paths", "delays_s": "[0, float('1e-6')]"},
        {"family": "expression", "profile_expression": "fading.profile('CCIR520_poor', None)"},
    ],
)
def test_delays_with_no_variable_get_no_room(given):
    assert program(PATHS, {"samp_rate": 1e6}, **given).block.latency() == 0


def test_delays_in_samples_follow_the_rate():
    top = program(PATHS, family="paths", delay_unit="samples", delays_s=[0, 3])
    top.set_samp_rate(44100)
    assert (top.block.delays_s(), top.block.refusals()) == ((0, 3 / 44100), 0)


@pytest.mark.parametrize("source", ["hertz", "speed"])
def test_a_chooser_takes_each_profiles_own_doppler_or_else_the_dialogs(source):
    given = {"family": "expression", "profile_expression": "choice", "doppler_from": source}
    top = program(PATHS, {"choice": "CCIR520_good"}, **given)
    usual = 70 if source == "hertz" else fading.doppler_from_speed(30, 2.4e9)
    assert top.block.doppler_hz() == 0.1
    for name, doppler_hz in [("EPA", usual), ("EVA5", 5), ("no such", 5), ("TDL-A", usual)]:
        top.set_choice(name)
        assert top.block.doppler_hz() == pytest.approx(doppler_hz)


def test_a_saved_delay_slider_gets_room_only_until_the_start_and_then_says_where():
    given = {"profile": "paths", "delays_s": "[0, delay]"}
    early, late = (wired(PATHS, {"samp_rate": 1e6, "delay": 2e-6}, **given) for _ in range(2))
    emitted(late)
    for top in (early, late):
        top.set_delay(2.5e-6)
    assert (early.block.delays_s(), early.block.latency()) == ((0, 2.5e-6), 10)
    assert (late.block.delays_s(), late.block.latency()) == ((0, 2e-6), 0)
    assert "Longest Delay" in late.block.last_refusal()


def test_a_typo_in_an_entry_does_not_abort_the_program():
    script = """
from gnuradio import fading
from PyQt5 import QtWidgets
application = QtWidgets.QApplication([])
entry = QtWidgets.QLineEdit("[0, -3")
entry.returnPressed.connect(lambda: eval(entry.text()))  # as GRC writes it
meter = {"samp_rate": 1e3, "doppler_hz": 5, "averaging": "cumulative"}
fading.companion.build("quality_meter", meter)
entry.returnPressed.emit()
"""
    assert "SyntaxError" in run(sys.executable, "-c", script).stderr
