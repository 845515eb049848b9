# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs of one block, checked and compiled by GNU Radio Companion's own code."""

import runpy
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from tests.support import ROOT

RATE = 32000
DEFINITIONS = {
    each["id"].removeprefix("fading_"): each
    for each in (yaml.safe_load(path.read_text()) for path in sorted(ROOT.glob("grc/*.yml")))
}
CHANNELS = ["fading_source", "flat_channel", "multipath_channel", "mimo_channel", "audio_channel"]
METERS = ["autocorrelation", "quality_meter", "envelope_statistics", "doppler_spectrum"]


def parameters_of(kind):
    return {each["id"]: each for each in DEFINITIONS[kind]["parameters"]}


@cache
def platform():
    made = Platform(version=gr.version(), prefs=gr.prefs())
    made.build_library()
    return made


def _entry(name, kind, parameters):
    states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
    texts = {key: str(value) for key, value in parameters.items()}
    return {"name": name, "id": kind, "parameters": texts, "states": states}


def opened(kind, variables=None, **parameters):
    """A saved flowgraph that mentions only these parameters. Its block is `block`."""
    options = _entry("", "", {"id": "one", "generate_options": "no_gui", "run_options": "run"})
    values = {"samp_rate": RATE} | (variables or {})
    flowgraph = platform().make_flow_graph()
    flowgraph.import_data(
        {
            "options": {"parameters": options["parameters"], "states": options["states"]},
            "blocks": [
                *(_entry(name, "variable", {"value": repr(each)}) for name, each in values.items()),
                _entry("block", f"fading_{kind}", parameters),
            ],
            "metadata": {"file_format": 1},
        }
    )
    return flowgraph


def faults(flowgraph):
    """What turns the block red, apart from its ports."""
    flowgraph.validate()
    found = flowgraph.get_block("block").iter_error_messages()
    return [text for element, text in found if not element.is_port]


def shown(flowgraph, *, on_canvas=False):
    """The labels in the dialog, or on the canvas, by id."""
    wanted = ("none",) if on_canvas else ("none", "part")
    found = flowgraph.get_block("block").params
    return {key: each.name for key, each in found.items() if each.hide in wanted}


def add(flowgraph, name, kind, **parameters):
    block = flowgraph.new_block(kind)
    block.import_data(**_entry(name, kind, parameters))
    return block


def wire(flowgraph, outputs):
    block = flowgraph.get_block("block")
    for port in (each for each in block.active_sinks if each.domain == "stream"):
        given = {"type": port.dtype, "vector": "[1] * 400", "repeat": False}
        source = add(flowgraph, f"in{port.key}", "blocks_vector_source_x", **given)
        flowgraph.connect(source.sources[0], port)
    for port in block.active_sources:
        if port.domain == "stream" and (outputs is None or int(port.key) in outputs):
            given = {"type": port.dtype, "vlen": port.vlen}
            head = add(flowgraph, f"head{port.key}", "blocks_head", num_items=400, **given)
            sink = add(flowgraph, f"out{port.key}", "blocks_vector_sink_x", **given)
            flowgraph.connect(port, head.sinks[0])
            flowgraph.connect(head.sources[0], sink.sinks[0])


def compiled(flowgraph):
    """The program's top block, built and not started."""
    with tempfile.TemporaryDirectory() as folder:
        flowgraph.grc_file_path = str(Path(folder, "one.grc"))
        platform().Generator(flowgraph, folder).write()
        return runpy.run_path(str(Path(folder, "one.py")))["one"]()


def program(kind, variables=None, **parameters):
    """The program of a block that is not red, with nothing connected."""
    flowgraph = opened(kind, variables, **parameters)
    assert not (found := faults(flowgraph)), found
    return compiled(flowgraph)


def wired(kind, variables=None, outputs=None, **parameters):
    """As `program`, with 400 ones into each input, and a sink on each of the `outputs`."""
    flowgraph = opened(kind, variables, **parameters)
    wire(flowgraph, outputs)
    flowgraph.rewrite()
    flowgraph.validate()
    assert flowgraph.is_valid(), flowgraph.get_error_messages()
    return compiled(flowgraph)


def emitted(top_block):
    top_block.run()
    return np.array(top_block.out0.data())
