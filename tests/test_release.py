# SPDX-License-Identifier: GPL-3.0-or-later
"""What was released keeps working: names, flags, ids, saved files, and the samples of a seed."""

import importlib
import json
import sys

import numpy as np
import pytest
from gnuradio import fading
from release import FOLDER, channels, interface
from support import power, run

RELEASED = json.loads((FOLDER / "interface.json").read_text())
FLOWGRAPHS = sorted((FOLDER / "flowgraphs").glob("*.grc"))


def test_nothing_public_has_gone():
    assert RELEASED.keys() - interface.describe().keys() == set()


def test_every_call_that_worked_means_the_same():
    now = interface.describe()
    for key, released in RELEASED.items():
        if not key.startswith("python"):
            assert not now[key] or set(released) <= set(now[key]), key
            continue
        places = {name: place for place, (name, _, _) in enumerate(now[key])}
        for place, (name, kind, default) in enumerate(released):
            if kind == "VAR_KEYWORD" and name == "when":
                assert name in places or {"ramp_s", "at_s", "at_sample"} <= places.keys(), key
                continue
            _, kind_now, default_now = now[key][places[name]]
            assert kind == "KEYWORD_ONLY" or (places[name], kind_now) == (place, kind), (key, name)
            assert default in (None, default_now), (key, name)
        added = [each for each in now[key] if each[0] not in {name for name, _, _ in released}]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), key


@pytest.mark.parametrize("name", channels.CASES)
def test_the_samples_of_a_seed_and_the_latency(name):
    released, now = np.load(FOLDER / "samples.npz")[name], channels.emitted(name)
    assert now[-1] == released[-1]
    assert power(now[:-1] - released[:-1]) < 1e-7 * power(released[:-1])


def test_a_version_1_profile_opens_whole_and_is_saved_as_it_was(tmp_path):
    loaded = fading.Profile.load(FOLDER / "profile_v1.json")
    assert (loaded, loaded.name, loaded.standard) == (channels.STORED_PROFILE, "stored", "none")
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (FOLDER / "profile_v1.json").read_text()


def test_saved_flowgraphs_compile_and_those_without_a_radio_build(tmp_path):
    run("grcc", "-o", tmp_path, *FLOWGRAPHS)
    assert len(list(tmp_path.glob("*.py"))) >= len(FLOWGRAPHS)
    script = """
import runpy, sys
from PyQt5 import Qt
application = Qt.QApplication([])
for name in sys.argv[1:]:
    for each in vars(runpy.run_path(name + ".py")[name]()).values():
        if hasattr(type(each), "latency"):
            print(name, type(each).__name__, round(each.doppler_hz(), 3), each.noise_db(),
                  each.seed(), each.latency(), len(getattr(each, "powers_db", lambda: [0])()))
"""
    names = [each.stem for each in FLOWGRAPHS if not each.stem.startswith("emulator")]
    printed = run(sys.executable, "-c", script, *names, cwd=tmp_path).stdout
    found = sorted(line for line in printed.splitlines() if line.startswith(tuple(names)))
    assert found == (FOLDER / "flowgraphs" / "channels.txt").read_text().splitlines()


def test_the_public_modules_can_be_imported_where_they_were():
    names = {
        "channel": "Channel",
        "controls": "AntennaControls",
        "doppler": "doppler_from_speed",
        "doctor": "explain_import_error",
        "plots": "draw_profiles",
    }
    for module, name in names.items():
        assert hasattr(importlib.import_module(f"gnuradio.fading.{module}"), name)
        assert hasattr(getattr(fading, module), name)
