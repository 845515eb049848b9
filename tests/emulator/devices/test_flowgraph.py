# SPDX-License-Identifier: GPL-3.0-or-later
"""The example that puts a channel between Soapy's blocks."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import gr

from tests.emulator.emulation import started
from tests.support import ROOT, run

from .radios import Mock


def compile_with_its_own_blocks(path, folder):
    """GRC takes many seconds to read all that are installed."""
    blocks, installed = folder / "blocks", gr.prefs().get_string("grc", "global_blocks_path", "")
    blocks.mkdir()
    ids = {"options", *re.findall(r"^  id: (\w+)", path.read_text(), re.MULTILINE)}
    first_lines = re.compile(rf"^id: ({'|'.join(ids)})$", re.MULTILINE)
    for place in (*installed.split(os.pathsep), ROOT / "grc"):
        for each in Path(place).glob("*.yml"):
            if each.name.endswith(".domain.yml") or first_lines.search(each.read_text()):
                (blocks / each.name).write_bytes(each.read_bytes())
    places = {"HOME": folder, "GRC_BLOCKS_PATH": "", "GR_CONF_GRC_GLOBAL_BLOCKS_PATH": blocks}
    places["MPLCONFIGDIR"] = Path.home() / ".cache" / "matplotlib"  # for the fonts found so far
    run("grcc", "-o", folder, path, env=os.environ | places)


def test_the_soapy_flowgraph_checks_its_radio_and_runs(radio):
    compile_with_its_own_blocks(ROOT / "examples" / "emulator_soapy.grc", radio.folder)

    def script(mock, tx_gain_db):
        words = [sys.executable, radio.folder / "emulator_soapy.py", "--driver=mock"]
        words += [f"--device=folder={mock.folder},steady=8,waits=0,haste=4", "--samp-rate=200k"]
        return [
            *words,
            "--rx-antenna=A",
            "--tx-antenna=B",
            "--tx-freq=920M",
            f"--tx-gain={tx_gain_db}",
        ]

    refused = Mock(radio.folder / "refused")
    with started(*script(refused, -10)) as refusal:
        with started(*script(radio, 10)):
            radio.wait_for_air(20_000)
        printed = refusal.communicate(timeout=60)[1]
    assert "tx_gain should be -10, but the radio took 30" in printed
    assert (refusal.returncode, refused.has("tx.setup")) == (1, False)
    assert {"rx.agc 0 0", "tx.gain 0 10", "tx.RF 0 920000000"} <= set(radio.log())
    air = radio.air()[radio.air() != 0][100:]
    assert np.ptp(abs(air)) > 0.01  # it fades
    assert abs(air.view(np.float32)).max() == pytest.approx(0.999)
