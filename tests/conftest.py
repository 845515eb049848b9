# SPDX-License-Identifier: GPL-3.0-or-later
import os
from pathlib import Path

# Before NumPy loads: the matrices are small, and BLAS threads only slow them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from tests.support import BUILD, ROOT


@pytest.fixture(autouse=True, scope="session")
def _environment(tmp_path_factory):
    """The programs that tests start find this build, and leave the user's home alone."""
    os.environ["PATH"] = f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"
    os.environ["GRC_BLOCKS_PATH"] = str(ROOT / "grc")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    # SoapySDR looks for drivers under its root, so this leaves it the mock alone.
    os.environ["SOAPY_SDR_ROOT"] = os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "mock-radio")
    home = tmp_path_factory.mktemp("home")
    Path(home, ".gnuradio").mkdir()
    os.environ["HOME"] = str(home)
    for name in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME"):
        os.environ.pop(name, None)
