# SPDX-License-Identifier: GPL-3.0-or-later
import json

import numpy as np

from . import FOLDER, channels, interface

lines = [f" {json.dumps(key)}: {json.dumps(each)}" for key, each in interface.describe().items()]
(FOLDER / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
np.savez_compressed(FOLDER / "samples.npz", **{n: channels.emitted(n) for n in channels.CASES})
channels.STORED_PROFILE.save(FOLDER / "profile_v1.json")
