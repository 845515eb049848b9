# SPDX-License-Identifier: GPL-3.0-or-later
"""Emulators on the mock drivers, and what those were told and have sent."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pmt
import zmq
from gnuradio.fading.emulator import scenario_file, state, wire
from gnuradio.fading.emulator.engine import Engine
from gnuradio.fading.emulator.streams import Chunk, Side, Tag

from tests.emulator.emulation import STILL, connected
from tests.support import wait_until

RATE, DELAY = 1e5, 5000  # the default delay, in samples
TUNED = {"rx_freq_hz": 915e6, "tx_freq_hz": 920e6, "tx_gain_db": 10}
PATIENT = TUNED | {"radio_timeout_s": 60}


class Mock:
    """What the mock driver has been told, and has sent."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.folder = folder

    def name(self, faults="", driver="mock"):
        """Only the mock is loaded; and no real radio has this serial."""
        return f"soapy:driver={driver},serial=mock,folder={self.folder},{faults}".rstrip(",")

    def log(self):
        path = self.folder / "log"
        return path.read_text().splitlines() if path.exists() else []

    def has(self, call):
        return any(line.startswith(call) for line in self.log())

    def number(self, call):
        return next(int(line.split()[-1]) for line in self.log() if line.startswith(call))

    def air(self, channel=0):
        path = self.folder / f"air{channel}"
        return np.fromfile(path, np.complex64) if path.exists() else np.zeros(0, np.complex64)

    def wait_for_air(self, count):
        wait_until(lambda: np.count_nonzero(self.air()) >= count)

    def echoes(self, channel=0):
        """For each sample sent: its delay, and the channel on which it was received."""
        air = self.air(channel).astype(complex) * 2**24
        times = np.flatnonzero(abs(air) > 0.5)
        return times - (air[times].real - 1).round(), air[times].imag.round() - 1

    def is_off(self):
        calls = [line for line in self.log() if line.startswith(("tx.gain 0", "tx.deact"))]
        return set(calls[-2:]) == {"tx.deactivate", "tx.gain 0 0"}


def engine_for(folder, nodes, links, **top):
    whole = {"version": 1, "samp_rate": RATE, "nodes": nodes, "links": links} | top
    (folder / "cell.json").write_text(json.dumps(whole))
    return Engine(scenario_file.load(folder / "cell.json"))


def one_link(folder, source, target, settings, **top):
    nodes = {"a": {"inputs": [source]}, "b": {"outputs": [target], "device": settings}}
    if not source.startswith("zmq"):
        nodes["a"]["device"] = settings
    return engine_for(folder, nodes, [{"from": "a", "to": "b", **STILL}], **top)


def command(device, *more, **settings):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in (PATIENT | settings).items()]
    return ["gr_fading", "emulate", "--input", device, "--output", device, *flags, *more]


def both_ways(descriptions, settings, rate=RATE):
    return [
        Side("a", True, descriptions, rate, settings),
        Side("b", False, descriptions, rate, settings, hears=["a"]),
    ]


def figures(engine):
    return {
        key: value
        for each in state.figures(engine.cell)["endpoints"].values()
        for key, value in each.items()
    }


def send_tagged(address, samples, tags):
    made = [Tag(at, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F) for at, key, value in tags]
    with connected(zmq.PUSH, address, bind=True) as peer:
        peer.linger = 60_000
        peer.send(wire.pack(Chunk(samples[None], made), 0))


def side_by_side(check, radio, cases):
    """For cases that mostly wait for a timeout. Each has a radio of its own."""
    with ThreadPoolExecutor(len(cases)) as pool:
        radios = [Mock(radio.folder / str(number)) for number in range(len(cases))]
        list(pool.map(lambda each, case: check(each, *case), radios, cases))
