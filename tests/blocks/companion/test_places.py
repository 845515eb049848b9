# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block that has a definition, in each place where a stock block works."""

import runpy
import shutil
import time
import warnings

import numpy as np
import pytest
import yaml
from PyQt5 import QtWidgets

from tests.blocks.companion.canvas import (
    DEFINITIONS,
    add,
    compiled,
    faults,
    opened,
    parameters_of,
    platform,
    shown,
    wire,
)

# What a block needs in order to be sound, and to draw random numbers.
NEEDS = {"channel_view": {"channel": "watched"}, "impairments": {"impulses_per_s": 900}}
WIDGETS = [kind for kind, each in DEFINITIONS.items() if "need_qt_gui" in each["flags"]]
SEEDED = [kind for kind in DEFINITIONS if "seed" in parameters_of(kind)]
IN_LINE = [
    kind
    for kind, each in DEFINITIONS.items()
    if each["inputs"]
    and each["outputs"]
    and each["inputs"][0].get("dtype") == each["outputs"][0]["dtype"]
]
TABLE = "delay (us),power (dB)\n0,0\n7,-3\n"


@pytest.fixture(autouse=True, scope="module")
def application():
    return QtWidgets.QApplication.instance() or QtWidgets.QApplication([])


@pytest.fixture(autouse=True)
def _hier_blocks_in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.setattr(platform().config, "hier_block_lib_dir", str(tmp_path))
    monkeypatch.setenv("GRC_HIER_PATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)


def canvas(kind, mode, name="one", **parameters):
    flowgraph = opened(kind, **NEEDS.get(kind, {}), **parameters)
    for key, value in {"generate_options": mode, "id": name}.items():
        flowgraph.options_block.params[key].set_value(value)
    if kind == "channel_view":
        add(flowgraph, "watched", "fading_fading_source", seed=9)
    return flowgraph


def generated(flowgraph, folder):
    """Writes the program of a flowgraph saved in `folder`, and returns its file."""
    flowgraph.grc_file_path = str(folder / "saved.grc")
    (folder / "saved.grc").touch()
    flowgraph.rewrite()
    assert faults(flowgraph) == []
    generator = platform().Generator(flowgraph, str(folder))
    generator.write()
    return generator.file_path


@pytest.mark.parametrize(
    ("kind", "mode"),
    [(kind, "hb_qt_gui") for kind in WIDGETS]
    + [(k, "hb") for k in DEFINITIONS if k not in WIDGETS],
)
def test_in_a_hier_block_with_a_parameter(tmp_path, kind, mode):
    flowgraph = canvas(kind, mode)
    flowgraph.remove_element(flowgraph.get_block("samp_rate"))
    add(flowgraph, "samp_rate", "parameter", value=32000, type="eng_float")
    hier = runpy.run_path(generated(flowgraph, tmp_path))["one"](samp_rate=48000)
    if kind in WIDGETS:
        assert hier.top_layout.itemAt(1).widget() is getattr(hier.block, "widget", hier.block)
    else:
        assert hier.block.samp_rate() == 48000
        hier.set_samp_rate(24000)
        assert hier.block.samp_rate() == 24000 or "samp_rate" in hier.block.last_refusal()


def test_all_together_in_a_hier_block_with_a_window(tmp_path):
    """GRC leaves the import of Qt to a widget, so the others need one beside them."""
    flowgraph = canvas("channel_view", "hb_qt_gui")
    for kind in DEFINITIONS:
        add(flowgraph, f"a_{kind}", f"fading_{kind}", **NEEDS.get(kind, {}))
    hier = runpy.run_path(generated(flowgraph, tmp_path))["one"]()
    assert [type(getattr(hier, f"a_{kind}")).__name__ for kind in DEFINITIONS] == list(DEFINITIONS)


def around_hier_block(tmp_path, name, more_channels=()):
    """A canvas whose view watches `box`, a hier block that holds the source `block`."""
    inside = canvas("fading_source", "hb", name)
    for seed, each in enumerate(more_channels, 1):
        add(inside, each, "fading_fading_source", seed=seed)
    generated(inside, tmp_path)
    definition = tmp_path / f"{name}.block.yml"
    platform().load_block_description(yaml.safe_load(definition.read_text()), str(definition))
    outside = canvas("channel_view", "qt_gui")
    add(outside, "box", name)
    outside.get_block("block").params["channel"].set_value("box")
    outside.rewrite()
    return outside


def test_a_view_outside_a_hier_block_finds_the_channel_and_two_copies_draw_a_warning(tmp_path):
    outside = around_hier_block(tmp_path, "holds_one")
    assert faults(outside) == []
    add(outside, "copy", "holds_one")
    with pytest.warns(UserWarning, match="two fading_source blocks have Seed 0"):
        top = compiled(outside)
    assert top.block.monitor.channel is top.box.block


def test_a_view_is_told_which_of_several_channels_in_a_hier_block(tmp_path):
    outside = around_hier_block(tmp_path, "holds_two", ["second"])
    with pytest.raises(ValueError, match="must be block or second for holds_two"):
        compiled(outside)
    outside.get_block("block").params["inner"].set_value("second")
    outside.rewrite()
    top = compiled(outside)
    assert top.block.monitor.channel is top.box.second


@pytest.mark.parametrize("kind", DEFINITIONS)
def test_a_copy_is_built_and_warns_if_it_draws_the_same_numbers(kind):
    flowgraph = canvas(kind, "qt_gui" if kind in WIDGETS else "no_gui")
    copy = flowgraph.new_block(f"fading_{kind}")
    copy.import_data(**flowgraph.get_block("block").export_data() | {"name": "pasted"})
    flowgraph.rewrite()
    assert faults(flowgraph) == []
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always", UserWarning)
        top = compiled(flowgraph)
    assert top.pasted is not top.block
    assert sum("have Seed 0" in str(each.message) for each in given) == (kind in SEEDED)
    if kind in SEEDED:
        assert "not unique" in shown(flowgraph)["seed"]
        copy.params["seed"].set_value("1")
        flowgraph.rewrite()
        assert shown(flowgraph)["seed"] == "Seed"


@pytest.mark.parametrize("kind", IN_LINE)
def test_bypassed_from_the_first_tab_with_a_message_connected(kind):
    assert "category" not in parameters_of(kind)["bypassed"]
    flowgraph = canvas(kind, "no_gui", bypassed=True, family="basic", doppler_from="hertz")
    wire(flowgraph, None)
    sender = add(flowgraph, "sender", "blocks_var_to_msg", target="samp_rate")
    flowgraph.connect(sender.sources[0], flowgraph.get_block("block").get_sink("cmd"))
    flowgraph.rewrite()
    top = compiled(flowgraph)
    top.start()
    top.set_samp_rate(32000)  # which sends a message
    deadline = time.monotonic() + 10
    while len(top.out0.data()) < 400 and time.monotonic() < deadline:
        time.sleep(0.002)
    top.stop()
    top.wait()
    assert np.array_equal(top.out0.data()[-50:], np.ones(50))


@pytest.mark.parametrize("mode", ["no_gui", "hb"])
@pytest.mark.parametrize("kind", [k for k in DEFINITIONS if "schedule" in parameters_of(k)])
def test_files_count_from_the_flowgraphs_folder(tmp_path, monkeypatch, kind, mode):
    (folder := tmp_path / "it's a project").mkdir()
    (folder / "paths.csv").write_text(TABLE)
    (folder / "changes.yaml").write_text("- {gain_db: -7}")
    given = {"family": "file", "profile_file": "paths.csv", "doppler_from": "hertz"}
    script = generated(canvas(kind, mode, schedule_file="changes.yaml", **given), folder)
    if mode == "no_gui":  # the copy of a project uses its own files
        script = shutil.copytree(folder, tmp_path / "copy") / "one.py"
        (folder / "paths.csv").write_text("")
    monkeypatch.chdir("/")
    block = runpy.run_path(str(script))["one"]().block
    assert block.gain_db() == -7
    assert "profile_file" not in parameters_of(kind) or block.delays_s() == pytest.approx((0, 7e-6))
