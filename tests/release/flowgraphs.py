# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels that a release's saved flowgraphs build."""

import sys

from tests.support import run

_SCRIPT = """
import runpy, sys
from PyQt5 import Qt
application = Qt.QApplication([])
for name in sys.argv[2:]:
    for each in vars(runpy.run_path(name + ".py")[name]()).values():
        if hasattr(type(each), "latency"):
            print(name, type(each).__name__, round(each.doppler_hz(), 3), each.noise_db(),
                  each.seed(), each.latency(), len(getattr(each, "powers_db", lambda: [0])()),
                  *(getattr(each, getter)() for getter in sys.argv[1].split()))
"""


def channels_built(release, scratch):
    """A line for each channel. All flowgraphs are compiled, and those without a radio built."""
    saved = sorted((release.FOLDER / "flowgraphs").glob("*.grc"))
    run("grcc", "-o", scratch, *saved)
    assert len(list(scratch.glob("*.py"))) >= len(saved)
    names = [each.stem for each in saved if not each.stem.startswith("emulator")]
    getters = " ".join(release.MORE_GETTERS)
    printed = run(sys.executable, "-c", _SCRIPT, getters, *names, cwd=scratch).stdout
    return sorted(line for line in printed.splitlines() if line.startswith(tuple(names)))
