# SPDX-License-Identifier: GPL-3.0-or-later
"""What `profiles` and `design` refuse to write, and what `profiles` finds."""

import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli

from tests.cli.test_cli import command  # noqa: F401
from tests.profiles.table_texts import CLEAN


@pytest.mark.parametrize("flag", ["--save", "--plot"])
@pytest.mark.parametrize("target", ["t.png", "./in/../t.png", "soft.png", "hard.png"])
def test_an_input_is_not_replaced(command, flag, target):  # noqa: F811
    Path("in").mkdir()
    Path("t.png").write_text(CLEAN)
    Path("soft.png").symlink_to("t.png")
    os.link("t.png", "hard.png")
    assert "overwrite the input" in command("profiles", "t.png", flag, target, status=1)
    assert Path("t.png").read_text() == CLEAN


@pytest.mark.parametrize("start", [("profiles", "EVA", "--save"), ("design", "--header")])
def test_one_output_does_not_replace_another(command, start):  # noqa: F811
    assert "the same file" in command(*start, "a.png", "--plot", "./a.png", status=1)
    assert not Path("a.png").exists()


def test_watterson_finds_the_hf_profiles(command):  # noqa: F811
    found = [each["name"] for each in command("profiles", "--search", "watterson", "--json")]
    assert found == [n for n in fading.profile_names() if fading.profile_info(n).family == "HF"]
    assert "CCIR520_good" in command("profiles", "Watterson", status=1)


def test_the_file_that_a_profile_names_is_no_place_for_an_output(tmp_path):
    np.savez(traced := tmp_path / "rays.npz", a=[1, 0.5j], tau=[0, 1e-6])
    (named := tmp_path / "options.json").write_text('{"rays_file": "rays.npz"}')
    before = traced.read_bytes()
    assert cli.main(["profiles", str(named), "--save", str(traced)]) == 1
    assert traced.read_bytes() == before
    assert cli.main(["profiles", str(named), "--save", str(tmp_path / "two.ray")]) == 0
    assert len(fading.Profile.load(tmp_path / "two.ray")) == 2
