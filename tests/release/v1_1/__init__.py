# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 1.1.0, commit 7deb649. flowgraphs/ and scenarios/ hold its examples."""

import importlib
import os
import shutil
import tempfile
from operator import attrgetter
from pathlib import Path

import numpy as np

from .. import facts, flowgraphs, interface
from . import checkpoints, files
from .channels import CASES, stored_profile

VERSION = "1.1.0"
FOLDER = Path(__file__).parent
MORE_GETTERS = ("samp_rate", "n_tx", "n_rx", "snr_db", "snr_bandwidth_hz", "gain_db", "backoff_db")
# What the manual, the examples and generated programs name, beyond `fading.__all__`.
MODULES = {
    "": ["channel_view", "meter_plot", "companion.build", "companion.end_outputs"],
    ".channel": ["AudioChannel", "Channel"],
    ".design.spectra": ["FREQUENCIES"],
    ".plots": [
        *("THEORY", "page", "draw_autocorrelation", "draw_design", "draw_envelope"),
        *("draw_profiles", "draw_spectrum"),
    ],
}


def describe():
    found = interface.describe()
    for module, names in MODULES.items():
        for name in names:
            value = attrgetter(name)(importlib.import_module(f"gnuradio.fading{module}"))
            entries = interface.named(f"{module}.{name}".lstrip("."), value)
            found |= [next(entries)]  # a widget's other members are Qt's, or serve it
    return found


def emitted(name):
    return CASES[name]()


def record():
    source = Path(os.environ["GRC_BLOCKS_PATH"]).parent
    for kind, pattern in (("flowgraphs", "*.grc"), ("scenarios", "scenarios/*.yml")):
        (FOLDER / kind).mkdir(exist_ok=True)
        for each in (source / "examples").glob(pattern):
            shutil.copy(each, FOLDER / kind)
    headers = sorted(each for each in (source / "include").rglob("*") if each.is_file())
    _write_lines("headers.txt", [each.relative_to(source / "include") for each in headers])
    with tempfile.TemporaryDirectory() as scratch:
        built = flowgraphs.channels_built(importlib.import_module(__name__), Path(scratch))
    _write_lines("flowgraphs/channels.txt", built)
    facts.write(FOLDER / "interface.json", describe())
    np.savez_compressed(FOLDER / "samples.npz", **{name: emitted(name) for name in CASES})
    stored_profile().save(FOLDER / "profile_v2.json")
    files.record()
    checkpoints.record()


def _write_lines(name, lines):
    (FOLDER / name).write_text("".join(f"{each}\n" for each in lines))
