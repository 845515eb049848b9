# SPDX-License-Identifier: GPL-3.0-or-later
"""What release 1.0.0 (commit 11d2bb8) offered and emitted.

`python -m release`, run in tests/ with that release on PYTHONPATH, wrote interface.json,
samples.npz and profile_v1.json. flowgraphs/ holds its examples. None of these may change.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
