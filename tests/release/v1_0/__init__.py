# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 1.0.0, commit 11d2bb8. flowgraphs/ holds its examples."""

from pathlib import Path

import numpy as np

from .. import facts, interface, samples
from .channels import CASES, STORED_PROFILE

VERSION = "1.0.0"
FOLDER = Path(__file__).parent
MORE_GETTERS = ()
describe = interface.describe


def emitted(name):
    return samples.emitted(CASES[name]())


def record():
    facts.write(FOLDER / "interface.json", describe())
    np.savez_compressed(FOLDER / "samples.npz", **{name: emitted(name) for name in CASES})
    STORED_PROFILE.save(FOLDER / "profile_v1.json")
