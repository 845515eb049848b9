# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of release 1.1: a profile, scenarios, and a recording with its record."""

import numpy as np
import pytest
from gnuradio import fading

from tests.support import run

from .. import facts, samples
from . import FOLDER, files
from .channels import stored_profile

BUILT = facts.read(files.SCENARIOS / "built.json")


def record_in(path):
    return {k: v for k, v in facts.read(path)["global"].items() if k.startswith("fading:")}


def rows_of(path):
    return np.fromfile(path.with_suffix(".sigmf-data"), np.complex64).reshape(-1, 2).T


def test_a_version_2_profile_opens_whole_and_is_saved_as_it_was(tmp_path):
    loaded = fading.Profile.load(FOLDER / "profile_v2.json")
    assert (loaded, loaded.name, loaded.standard) == (stored_profile(), "stored", "none")
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (FOLDER / "profile_v2.json").read_text()


@pytest.mark.parametrize("name", BUILT)
def test_a_scenario_builds_the_same_cell(name):
    told, emitted = files.built_from(files.SCENARIOS / f"{name}.yml")
    assert told.keys() == BUILT[name].keys()
    facts.assert_holds(told, BUILT[name])
    released = np.load(files.SCENARIOS / "samples.npz")
    for link, now in emitted.items():
        samples.assert_same_channel(now, released[link], link)


def test_a_recording_opens_whole_and_keeps_its_record(tmp_path):
    again = tmp_path / "again.sigmf-meta"
    wires = fading.Profile.from_taps([np.eye(2)], 1e6)
    wires.save(tmp_path / "wires.json")
    flags = ["--profile", tmp_path / "wires.json", "--n-rx=2", "--doppler-hz=0"]
    run("gr_fading", "apply", files.RECORDING, again, *flags)
    samples.assert_near(rows_of(again), rows_of(files.RECORDING))
    assert record_in(again)["fading:earlier"] == record_in(files.RECORDING)


def test_the_same_command_writes_the_same_samples_and_all_of_the_record(tmp_path):
    files.write_recording(again := tmp_path / "again.sigmf-meta", tmp_path)
    samples.assert_near(rows_of(again), rows_of(files.RECORDING))
    released = record_in(files.RECORDING) | {"fading:version": fading.__version__}
    model = {"name": "arma", "order": 4, "peak_db": 10.0, "design_doppler": 0.05}  # was its repr
    released["fading:channel"]["model"] = model
    facts.assert_holds(record_in(again), released)


def test_its_record_makes_the_channel_again(tmp_path):
    sent = samples.chirps(1, 1500).astype(np.complex64)
    sent.tofile(tmp_path / "sent.cf32")
    again = tmp_path / "again.sigmf-meta"
    run("gr_fading", "apply", tmp_path / "sent.cf32", again, "--like", files.RECORDING)
    samples.assert_near(rows_of(again), rows_of(files.RECORDING))
    assert fading.channel_like(files.RECORDING).model() == fading.Arma(4)
