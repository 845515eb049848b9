# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example."""

import re
import sys

import numpy as np
import pytest
import soundfile
import yaml
from gnuradio import blocks, gr

from tests.support import FLOAT_ERROR, ROOT, run

FLOWGRAPHS = sorted((ROOT / "examples").glob("*.grc"))

# Runs each generated script until every block has passed items on.
DRIVER = """
import runpy, sys, time
from gnuradio import fading
from PyQt5 import Qt
application = Qt.QApplication([])
for name in sys.argv[1:]:
    flowgraph = runpy.run_path(name + ".py")[name]()
    sinks = [each for each in vars(flowgraph).values() if hasattr(each, "qwidget")]
    views = flowgraph.findChildren(fading.channel_view)
    plots = [each.widget for each in vars(flowgraph).values() if type(each) is fading.meter_plot]
    flowgraph.start()
    for view in views:
        view.window().show()
    while not all(each.nitems_read(0) for each in sinks):
        application.processEvents()
        time.sleep(0.01)
    while not all(bar.value() == 100 for each in plots for bar in each.bars):
        application.processEvents()
        time.sleep(0.01)
    while not all(view.monitor.input_db() is not None for view in views):
        application.processEvents()
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    for view in views:
        view.refresh()
        assert view.message.text() == "", view.message.text()
        assert view.figures["Input level"].text().endswith(" dB")
        view.window().hide()
    flowgraph.hide()
    print("ran", name, len(sinks + plots) > 0)
"""


def test_flowgraphs_compile_and_those_without_a_radio_run(tmp_path):
    run("grcc", "-o", tmp_path, *FLOWGRAPHS)
    for each in FLOWGRAPHS:
        compile((tmp_path / f"{each.stem}.py").read_text(), each.name, "exec")
    names = [each.stem for each in FLOWGRAPHS if not each.stem.startswith("emulator")]
    assert len(names) >= 7
    done = run(sys.executable, "-c", DRIVER, *names, cwd=tmp_path)
    assert re.findall(r"ran (\w+) True", done.stdout) == names
    assert "packet_headerparser" not in done.stdout + done.stderr  # the OFDM receiver is quiet


def embedded(example, name):
    """The class of a Python block in a flowgraph."""
    entries = yaml.safe_load((ROOT / "examples" / example).read_text())["blocks"]
    (code,) = (each["parameters"]["_source_code"] for each in entries if each["id"] == "epy_block")
    exec(code, names := {})
    return names[name]


@pytest.mark.parametrize(("arriving", "percent"), [(range(0, 700, 4), 75), (range(0), 100)])
def test_the_packet_error_rate_counts_what_is_missing(arriving, percent):
    counter = embedded("ofdm_eva.grc", "error_rate")(packet_bytes=2)
    taken = [0, 0]  # in place of a scheduler, whose timing would differ from run to run
    counter.nitems_read = taken.__getitem__
    counter.consume = lambda port, count: taken.__setitem__(port, taken[port] + count)
    packets = np.array([byte for number in arriving for byte in divmod(number, 256)], np.uint8)
    out = np.zeros(1)
    made = [counter.general_work([np.zeros(100), packets[taken[1] :]], [out]) for _ in range(10)]
    assert (sum(made), out[0]) == (6, percent)


def test_the_hf_example_plays_a_file_of_any_rate_and_outlives_a_bad_name(tmp_path):
    tone = np.sin(2 * np.pi * 1000 / 44100 * np.arange(44100))
    soundfile.write(tmp_path / "tone.wav", np.column_stack([tone, tone]) / 2, 44100)
    player = embedded("hf_audio.grc", "player")()
    player.path = str(tmp_path / "tone.wav")
    player.path = str(tmp_path / "missing.wav")
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(player, blocks.head(gr.sizeof_float, 8000), sink)
    flowgraph.run()
    assert abs(np.fft.rfft(sink.data())).argmax() == 1000
    assert np.std(sink.data()) == pytest.approx(0.1, abs=FLOAT_ERROR)


@pytest.mark.parametrize(
    ("script", "last_line", "picture"),
    [
        ("demo.py", "Plots", "demo.png"),
        ("error_rate.py", "2 rx, 20 dB", "error_rate.png"),
        ("drive_test.py", "11 s", None),
        ("replay_drive.py", "replayed", None),
        ("dask_sweep.py", "DVB-T_P1, 25 dB", "dask_sweep.png"),
    ],
)
def test_scripts(tmp_path, script, last_line, picture):
    if "dask" in script:
        pytest.importorskip("distributed")
    printed = run(sys.executable, ROOT / "examples" / script, cwd=tmp_path).stdout
    assert printed.splitlines()[-1].startswith(last_line)
    assert "nan" not in printed
    assert not picture or (tmp_path / picture).stat().st_size > 10000
