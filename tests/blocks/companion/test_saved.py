# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph saved by release 1.0 makes the call that that release wrote for it."""

import json

import numpy as np
import pytest
from gnuradio import fading

from tests.blocks.companion.canvas import program
from tests.release.v1_0 import FOLDER
from tests.support import through

RATE = 1e6
RELEASED = json.loads((FOLDER / "interface.json").read_text())
MATRIX = [[1, 0.5], [0.5, 1]]
MODELS = {
    "fitted": fading.FittedArma(),
    "arma": fading.Arma(3, 10),
    "all_pole": fading.AllPole(3, 10),
    "yule_walker": fading.YuleWalker(20, 1e-9),
    "sinusoids": fading.SumOfSinusoids(16),
    "idft": fading.Idft(2**20),
    "custom": fading.CustomArma([1, 2, 1], [1, -1.8, 0.9], 0.05),
}
FIRST = {
    "fading_source": {},
    "flat_channel": {},
    "multipath_channel": {"profile": "EVA"},
    "mimo_channel": {"profile": "EVA", "n_tx": 2, "n_rx": 2},
}


def meaning(name, option, file):
    """What else the flowgraph must say, and the arguments that differ from the defaults."""
    special = {
        ("doppler_from", "speed"): ({}, {"doppler_hz": None, "speed_kmh": 30, "carrier_hz": 2.4e9}),
        ("doppler_from", "profile"): (
            {"profile": "CCIR520_good"},
            {"doppler_hz": None, "profile": "CCIR520_good"},
        ),
        ("profile", "paths"): ({}, {"profile": fading.Profile([0, 1e-6], [0, -3])}),
        ("profile", "file"): ({"profile_file": file}, {"profile": fading.Profile.load(file)}),
        ("profile", "expression"): ({}, {"profile": "ETU"}),
        ("correlation", "matrix"): ({}, {"correlation": (MATRIX, MATRIX)}),
        ("link", "uplink"): ({"correlation": "medium"}, {"correlation": "medium", "link": option}),
        ("noise", "True"): ({}, {"noise_db": -20}),
    }
    if (name, option) in special:
        return special[name, option]
    if name == "profile":
        return {}, {name: fading.profile(option, 100e-9 if option.startswith("TDL-") else None)}
    if name == "model":
        return {}, {name: MODELS[option]}
    if name == "spectrum":
        return {}, {"model": fading.FittedArma(12, option)}
    if name in ("follow_rx_tags", "move_tags"):
        return {}, {name: option == "True"}
    return {}, {name: option} if name in ("correlation", "link") else {}


def assert_alike(kind, parameters, arguments, variables=None):
    saved = program(kind, {"samp_rate": RATE} | (variables or {}), **parameters).block
    direct = getattr(fading, kind)(RATE, **{"doppler_hz": 70} | FIRST[kind] | arguments)
    antennas = 2 if kind == "mimo_channel" else 1
    count = 2100 + int(RATE * max(getattr(direct, "delays_s", lambda: [0])()))
    inputs = [np.ones(count)] * antennas * (kind != "fading_source")
    one, other = (through(each, *inputs, outputs=antennas, count=count) for each in (saved, direct))
    assert np.array_equal(one, other)
    for facts in ("latency", "doppler_hz"):
        assert getattr(saved, facts)() == getattr(direct, facts)()
    return saved


def released_options():
    """The blocks share their parameters, so each option is tried on the simplest that has it."""
    found = {}
    for kind in FIRST:
        for key, options in RELEASED.items():
            if key.startswith(f"grc fading_{kind} "):
                for option in options:
                    found.setdefault((key.split()[-1], option), kind)
    return [(kind, *each) for each, kind in found.items()]


@pytest.mark.filterwarnings("ignore:model has no effect")
@pytest.mark.parametrize(("kind", "name", "option"), released_options())
def test_every_option_alone(kind, name, option):
    also, arguments = meaning(name, option, FOLDER / "profile_v1.json")
    assert_alike(kind, {name: option} | also, arguments)


@pytest.mark.parametrize("kind", FIRST)
def test_no_parameter_at_all_and_those_that_are_typed(kind):
    assert_alike(kind, {}, {})
    typed = {"doppler_hz": 900, "seed": 5, "gain_db": -2, "backoff_db": 6}
    typed |= {"max_delay_s": 1e-5} if FIRST[kind] else {"k_factor": 4, "los_doppler_ratio": 0.1}
    assert_alike(kind, typed, typed)


def test_a_delay_in_a_variable_adds_no_latency():
    given = {"profile": "paths", "delays_s": "[0, 2 / samp_rate]"}
    profile = fading.Profile([0, 2e-6], [0, -3])
    assert assert_alike("multipath_channel", given, {"profile": profile}).latency() == 0


def test_a_freeze_and_a_schedule():
    top = program("flat_channel", frozen=True, schedule=[{"at_sample": 9, "gain_db": -20}])
    direct = fading.flat_channel(32000, 70)
    direct.freeze()
    direct.set_gain_db(-20, at_sample=9)
    assert np.array_equal(through(top.block, np.ones(999)), through(direct, np.ones(999)))


@pytest.mark.parametrize("figures", RELEASED["grc fading_envelope_statistics figures"])
def test_a_meters_options(figures):
    given = {"figures": figures, "k_factor": 2, "spectrum": "flat", "averaging": "forgetting"}
    saved = program("envelope_statistics", **given).block
    theory = fading.Theory(2, 0.7, "flat")
    direct = fading.envelope_statistics(
        32000, 70, theory=theory, outputs=figures, memory_s=30, update_s=0.25
    )
    assert (saved._analyser.settings, saved.output_lengths()) == (
        direct._analyser.settings,
        direct.output_lengths(),
    )
