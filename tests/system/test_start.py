# SPDX-License-Identifier: GPL-3.0-or-later
"""A short run imports only what it uses, and every name is still there when it is wanted."""

import ast
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio import fading

from tests.support import run, white_noise

HEAVY = {"scipy", "matplotlib", "yaml", "pmt", "zmq", "tqdm", "PyQt5", "gnuradio.gr", "soundfile"}
COMMAND = """
import sys
from gnuradio.fading import cli
assert cli.main(sys.argv[1:]) == 0
print(*sys.modules)
"""
IQ = "--samp-rate 1M --doppler-hz 70 --profile"


def python(code, *words, **options):
    """In a process of its own, since this one has imported everything."""
    return run(sys.executable, "-c", code, *words, **options)


@pytest.mark.parametrize(
    ("words", "needed"),
    [
        ("in.wav out.wav --profile CCIR520_poor", {"soundfile"}),
        ("in.wav out.wav --profile F1487_mid_moderate", {"soundfile"}),
        (f"in.cf32 out.cf32 {IQ} EVA", set()),
        (f"in.cf32 out.sigmf {IQ} TDLC300", set()),
        ("in.cf32 out.cf32 --samp-rate 1M --doppler-hz 0 --k-factor inf", set()),
    ],
)
def test_apply_leaves_heavy_packages_unimported(tmp_path, words, needed):
    soundfile.write(tmp_path / "in.wav", 0.1 * np.sin(np.arange(12000)), 12000)
    white_noise(12000).tofile(tmp_path / "in.cf32")
    printed = python(COMMAND, "apply", *words.split(), "--snr-db", 0, cwd=tmp_path).stdout
    modules = set(printed.splitlines()[-1].split())
    assert "gnuradio.fading.cli.apply" in modules
    assert modules & HEAVY <= needed


@pytest.mark.parametrize(
    "code",
    [
        "assert {*fading.__all__, 'companion'} <= set(dir(fading))",
        "from gnuradio.fading import *; flat_channel(1e6, 70); Theory()",
        "fading.companion.build, fading.analysis.envelope.LEVELS_DB, fading.design.fit.to_digital",
        "fading.blocks.meters.quality_meter, fading.channel.controls, fading._blocks.Options",
        "import gnuradio.fading.controls, gnuradio.fading.doppler; fading.controls.Controls",
        "assert not any(hasattr(fading, name) for name in ('nothing', '__main__', 'no.thing'))",
    ],
)
def test_names_are_there_before_their_modules_are_imported(code):
    python(f"from gnuradio import fading\n{code}")


def test_type_checkers_see_each_late_name_where_python_finds_it():
    tree = ast.parse(Path(fading.__file__).read_text())
    (block,) = (each for each in tree.body if isinstance(each, ast.If))
    typed = {(line.module, each.name) for line in block.body for each in line.names}
    late = {(module, name) for module, names in fading._LATE_NAMES.items() for name in names}
    assert typed == {each for each in late if not each[0].startswith("view.")}


def test_a_failure_to_load_the_blocks_is_explained_at_their_first_use():
    code = "import sys; sys.modules['gnuradio.gr'] = None\nfrom gnuradio.fading import flat_channel"
    assert "GNU Radio does not load" in python(code, status=1).stderr
