# SPDX-License-Identifier: GPL-3.0-or-later
"""What release 1.1 made of scenario files, and a recording that it wrote."""

import json
import tempfile
from pathlib import Path

import numpy as np
from gnuradio.fading.emulator import scenario_file
from gnuradio.fading.emulator.engine import Engine

from tests.support import run

from .. import facts, samples

FOLDER = Path(__file__).parent
SCENARIOS = FOLDER / "scenarios"
RECORDING = FOLDER / "faded.sigmf-meta"
_FLAGS = """--samp-rate 1e6 --profile TDL-D --delay-spread-s 1e-6 --k-db 10 --speed-kmh 90
    --carrier-hz 2e9 --n-rx 2 --correlation medium --link uplink --snr-db 15 --snr-bandwidth-hz 5e5
    --frequency-offset-hz 250 --gain-db -2 --backoff-db 6 --shadowing-db 3 --shadowing-s 0.01
    --max-delay-s 3e-5 --bandwidth-hz 9e5 --threads 2 --model arma --order 4 --seed 11 --align"""
_CHANGES = [
    {"at_s": 0.0005, "speed_kmh": 200, "ramp_s": 0.0005},
    {"at_sample": 1200, "k_factor": 2},
]


def built_from(path):
    """The facts of a scenario, and each link's samples. Nothing is opened."""
    scenario = scenario_file.load(path)
    channels = Engine(scenario).channels()
    whole = ("samp_rate", "control", "real_time", "queue_samples", "pass_tags", "keep_tag_offsets")
    told = {key: getattr(scenario, key) for key in whole}
    for node in scenario.nodes:
        own = {key: getattr(node, key) for key in ("inputs", "outputs", "optional", "device")}
        if node.front_end:
            own |= {**node.front_end.arguments, "schedule": node.front_end.schedule}
        told[f"node {node.name}"] = own
    for link in scenario.links:
        own = {"from": link.source, "to": link.target, "schedule": link.settings.schedule}
        told[f"link {link.name}"] = own | facts.of_channel(channels[link.name])
    emitted = {f"{path.stem} {name}": samples.emitted(each) for name, each in channels.items()}
    return facts.plain(told), emitted


def write_recording(target, scratch):
    samples.chirps(1, 1500).astype(np.complex64).tofile(scratch / "sent.cf32")
    (scratch / "changes.json").write_text(json.dumps(_CHANGES))
    flags = [*_FLAGS.split(), "--schedule", "changes.json"]
    run("gr_fading", "apply", "sent.cf32", target, *flags, cwd=scratch)


def record():
    built = {path.stem: built_from(path) for path in sorted(SCENARIOS.glob("*.yml"))}
    facts.write(SCENARIOS / "built.json", {name: told for name, (told, _) in built.items()})
    emitted = {link: each for _, links in built.values() for link, each in links.items()}
    np.savez_compressed(SCENARIOS / "samples.npz", **emitted)
    with tempfile.TemporaryDirectory() as scratch:
        write_recording(RECORDING, Path(scratch))
