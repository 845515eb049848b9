# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example, and every snippet of the manual."""

import re
import sys

import pytest
from support import ROOT, run

FLOWGRAPHS = sorted((ROOT / "examples").glob("*.grc"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# Runs each generated script until every block has passed items on.
DRIVER = """
import runpy, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
for name in sys.argv[1:]:
    flowgraph = runpy.run_path(name + ".py")[name]()
    sinks = [each for each in vars(flowgraph).values() if hasattr(each, "qwidget")]
    flowgraph.start()
    while not all(each.nitems_read(0) for each in sinks):
        application.processEvents()
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    print("ran", name, len(sinks) > 0)
"""


def test_flowgraphs_compile_and_those_without_a_radio_run(tmp_path):
    run("grcc", "-o", tmp_path, *FLOWGRAPHS)
    for each in FLOWGRAPHS:
        compile((tmp_path / f"{each.stem}.py").read_text(), each.name, "exec")
    names = [each.stem for each in FLOWGRAPHS if not each.stem.startswith("emulator")]
    assert len(names) >= 6
    printed = run(sys.executable, "-c", DRIVER, *names, cwd=tmp_path).stdout
    assert re.findall(r"ran (\w+) True", printed) == names


@pytest.mark.parametrize(
    ("script", "last_line", "picture"),
    [
        ("demo.py", "Plots", "demo.png"),
        ("error_rate.py", "2 rx, 20 dB", "error_rate.png"),
        ("drive_test.py", "11 s", None),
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_snippets_run_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {}
    for language, snippet in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M):
        if language == "python":
            exec(snippet, names)
        elif language == "csv":
            (tmp_path / "paths.csv").write_text(snippet)
        elif language == "sh":  # commands that need root, a radio or minutes are marked "console"
            run("bash", "-e", "-c", snippet)
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", text)
    assert [each for each in targets if not (page.parent / each).exists()] == []
