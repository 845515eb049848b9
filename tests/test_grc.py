# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC definitions, through GNU Radio's own compiler."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import fading, gr
from gnuradio.grc.core.platform import Platform
from support import ROOT, run

from grc import generate

DEFINITIONS = {each["id"]: each for each in map(yaml.safe_load, generate.definitions().values())}
AWKWARD_NAME = """it's "samp_rate" ${x}'); raise SystemExit #.csv"""


def entry(name, kind, **parameters):
    states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
    return {
        "name": name,
        "id": kind,
        "parameters": {k: str(v) for k, v in parameters.items()},
        "states": states,
    }


def document(name, entries, connections=()):
    options = entry("", "", id=name, generate_options="no_gui", run_options="run")
    return {
        "options": {"parameters": options["parameters"], "states": options["states"]},
        "blocks": [entry("samp_rate", "variable", value=32000), *entries],
        "connections": list(connections),
        "metadata": {"file_format": 1},
    }


@pytest.fixture(scope="module")
def place():
    """Puts one block on a canvas, as the editor does."""
    platform = Platform(version=gr.version(), prefs=gr.prefs())
    platform.build_library()

    def placed(kind, **parameters):
        flowgraph = platform.make_flow_graph()
        flowgraph.import_data(document("one", [entry("block", kind, **parameters)]))
        flowgraph.rewrite()
        flowgraph.validate()
        return flowgraph.get_block("block")

    return placed


def wired(place, name, kind, **parameters):
    """The block, with a short constant into each input and a sink on each output."""
    block = place(kind, **parameters)
    inputs, outputs = (
        [p for p in side if p.domain == "stream"]
        for side in (block.active_sinks, block.active_sources)
    )
    entries, connections = [entry(name, kind, **parameters)], []
    if inputs:
        entries.append(
            entry(
                f"{name}_in",
                "blocks_vector_source_x",
                type=inputs[0].dtype,
                vector="[1] * 400",
                repeat=False,
            )
        )
        connections += [[f"{name}_in", "0", name, port.key] for port in inputs]
    for port in outputs:
        sink, upstream = f"{name}_out{port.key}", [name, port.key]
        entries.append(entry(sink, "blocks_vector_sink_x", type=port.dtype, vlen=port.vlen))
        if not inputs:
            entries.append(entry(f"{name}_head", "blocks_head", num_items=400))
            connections.append([*upstream, f"{name}_head", "0"])
            upstream = [f"{name}_head", "0"]
        connections.append([*upstream, sink, "0"])
    return entries, connections


def compiled(folder, documents):
    for name, each in documents.items():
        (folder / f"{name}.grc").write_text(yaml.safe_dump(each))
    run("grcc", "-o", folder, *(folder / f"{name}.grc" for name in documents))
    for name in documents:
        yield runpy.run_path(str(folder / f"{name}.py"))[name]()


def is_tried(option):
    """Standard profiles share their templates, so one of each kind stands for the rest."""
    kinds = ("ETU", "TDL-A", "TDL-D", "EVA70", "HST-750", "CCIR520_good", "static", "flat")
    return option in kinds or option not in fading.profile_names()


def every_option(kind, profile_file):
    """Each option of each drop-down, beside whatever it needs to be valid."""
    yield {}
    base = {"profile": "EVA", "doppler_from": "hertz"} if "audio" in kind else {}
    for parameter in DEFINITIONS[kind]["parameters"]:
        for option in filter(is_tried, parameter.get("options", [])):
            if option != parameter["default"]:
                needs = {
                    "file": {"profile_file": profile_file},
                    "profile": {"profile": "CCIR520_poor"},
                    "xpol_low": {"link": "uplink"},
                }
                yield base | {parameter["id"]: option} | needs.get(option, {})
    names = {each["id"] for each in DEFINITIONS[kind]["parameters"]}
    others = {
        "gain_outputs": 3,
        "n_rx": 3,
        "seed": None,
        "k_factor": 4,
        "frozen": True,
        "max_delay_s": 3e-3,
        "schedule": [{"at_sample": 9, "gain_db": -3}],
    }
    yield {name: value for name, value in others.items() if name in names}


def test_the_definitions_are_up_to_date():
    assert {
        each.name: each.read_text() for each in (ROOT / "grc").glob("*.yml")
    } == generate.definitions()


@pytest.mark.parametrize("kind", DEFINITIONS)
def test_every_option_compiles_and_runs(place, tmp_path, kind):
    profile_file = tmp_path / AWKWARD_NAME
    profile_file.write_text("delay (ms),power (dB)\n0,0\n1,-3\n")
    cases = {f"case{n}": each for n, each in enumerate(every_option(kind, profile_file))}
    documents = {}
    for first in range(0, len(cases), 12):  # GRC's time grows with the square of a flowgraph
        parts = [
            wired(place, name, kind, **cases[name]) for name in list(cases)[first : first + 12]
        ]
        entries, connections = (
            [x for part in side for x in part] for side in zip(*parts, strict=True)
        )
        documents[f"options{first}"] = document(f"options{first}", entries, connections)

    checked = 0
    for flowgraph in compiled(tmp_path, documents):
        flowgraph.run()
        flowgraph.set_samp_rate(48000)
        for name in filter(flowgraph.__dict__.__contains__, cases):
            block, checked = getattr(flowgraph, name), checked + 1
            if hasattr(block, "latency"):
                out = np.array(getattr(flowgraph, f"{name}_out0").data())
                assert out.size == 400
                assert 0 < abs(out).max() < 20
            # With no room reserved, whole-sample delays cannot follow just any rate.
            assert block.samp_rate() == 48000 or re.search(
                "max_delay_s|audio", block.last_refusal()
            )
            if cases[name].get("profile") in fading.profile_names():
                assert block.profile().name == cases[name]["profile"]
    assert checked == len(cases)


def test_a_name_brings_its_doppler_and_k_follows_its_variable(place, tmp_path):
    kind = "fading_multipath_channel"
    named = wired(place, "named", kind, profile="TDLC300-100", doppler_hz=7)
    entries, connections = wired(place, "scaled", kind, profile="TDL-D", doppler_hz=7)
    entries[0]["parameters"]["k_db"] = "k_db"
    entries += [entry("k_db", "variable", value=20), *named[0]]
    (flowgraph,) = compiled(tmp_path, {"k": document("k", entries, connections + named[1])})
    assert flowgraph.scaled.profile() == fading.profile("TDL-D", 1e-7, k_db=20)
    flowgraph.set_k_db(3)
    flowgraph.set_samp_rate(48000)
    assert flowgraph.scaled.profile() == fading.profile("TDL-D", 1e-7, k_db=3)
    assert (flowgraph.named.doppler_hz(), flowgraph.scaled.doppler_hz()) == (100, 7)
    assert place(kind, profile="EVA70").params["doppler_hz"].hide == "all"
    assert place(kind, profile="EVA").params["doppler_hz"].hide == "none"


def test_variables_reach_a_running_block(place, tmp_path):
    values = {
        "speed_kmh": 50,
        "noise_db": -9,
        "gain_db": -2,
        "frequency_offset_hz": 11,
        "backoff_db": 6,
        "seed": 3,
        "frozen": True,
    }
    entries, connections = wired(
        place,
        "channel",
        "fading_multipath_channel",
        doppler_from="speed",
        noise=True,
        profile="expression",
    )
    entries[0]["parameters"] |= {name: f"my_{name}" for name in values} | {
        "profile_expression": "choice"
    }
    entries += [entry(f"my_{name}", "variable", value=0) for name in values]
    entries.append(entry("choice", "variable", value="'EPA'"))
    (flowgraph,) = compiled(tmp_path, {"live": document("live", entries, connections)})
    for name, value in values.items():
        getattr(flowgraph, f"set_my_{name}")(value)
        assert getattr(flowgraph.channel, name)() == value
    flowgraph.set_choice("ETU")
    flowgraph.set_my_speed_kmh(-1)  # a slider must not end the program
    assert (flowgraph.channel.profile().name, flowgraph.channel.speed_kmh()) == ("ETU", 50)


@pytest.mark.parametrize(
    ("kind", "parameters", "reason"),
    [
        ("fading_flat_channel", {"doppler_hz": 20000}, "half the sample rate"),
        ("fading_flat_channel", {"k_factor": -1}, "K Factor"),
        ("fading_flat_channel", {"model": "arma", "order": 9}, "from 2 to 8"),
        ("fading_flat_channel", {"model": "custom", "a": [1, -2]}, "stable"),
        ("fading_fading_source", {"seed": 0.5}, "integer"),
        ("fading_multipath_channel", {"doppler_from": "profile"}, "HF profiles"),
        ("fading_multipath_channel", {"profile": "paths", "powers_db": [0]}, "one for each delay"),
        (
            "fading_multipath_channel",
            {"profile": "file", "profile_file": Path("absent.csv")},
            "must load",
        ),
        ("fading_mimo_channel", {"correlation": "xpol_high", "n_rx": 3}, "in pairs"),
        ("fading_mimo_channel", {"n_tx": 9}, "from 1 to 8"),
        ("fading_mimo_channel", {"correlation": "matrix", "n_rx": 3}, "a row for each antenna"),
        ("fading_quality_meter", {"lags": 0}, "Lags"),
    ],
)
def test_a_bad_value_turns_the_block_red(place, kind, parameters, reason):
    def assertions(block):
        return [text for _, text in block.iter_error_messages() if "Assertion" in text]

    assert not assertions(place(kind))
    (found,) = assertions(place(kind, **parameters))
    assert reason in found


def test_what_does_not_apply_is_hidden(place):
    shown = {
        key
        for key, each in place("fading_flat_channel", model="arma").params.items()
        if each.hide != "all"
    }
    assert {"order", "peak_db", "doppler_hz"} <= shown
    assert not {"sinusoids", "speed_kmh", "noise_db", "los_doppler_ratio"} & shown


def test_the_snr_follows_its_variables(place, tmp_path):
    values = {"snr_db": 7, "snr_bandwidth_hz": 3000, "input_db": -12}
    given = {name: f"my_{name}" for name in values}
    entries, connections = wired(place, "channel", "fading_audio_channel", noise="snr")
    entries[0]["parameters"] |= given
    entries += [entry(name, "variable", value=1) for name in given.values()]
    (flowgraph,) = compiled(tmp_path, {"snr": document("snr", entries, connections)})
    for name, value in values.items():
        getattr(flowgraph, f"set_my_{name}")(value)
    noise_db = -12 - 7 + 10 * np.log10(16000 / 3000)
    assert flowgraph.channel.readings()["noise_db"] == pytest.approx(noise_db)
