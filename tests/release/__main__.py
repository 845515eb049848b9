# SPDX-License-Identifier: GPL-3.0-or-later
import importlib
import os
import sys

from gnuradio import fading

os.environ["QT_QPA_PLATFORM"] = "offscreen"
release = importlib.import_module(f"{__package__}.{sys.argv[1]}")
if fading.__version__ != release.VERSION:
    sys.exit(f"only release {release.VERSION} may write this folder, not {fading.__version__}")
release.record()
