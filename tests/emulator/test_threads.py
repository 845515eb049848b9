# SPDX-License-Identifier: GPL-3.0-or-later
"""Threads, shared work and skipped silence change no sample."""

from contextlib import ExitStack

import numpy as np
import pytest
import zmq
from gnuradio import fading

from tests.emulator.emulation import (
    address,
    connected,
    engine_for,
    node_state,
    receive,
    receiver,
    running,
    send,
)
from tests.support import white_noise

COUNT = 60_000
HANDSETS = {  # each shares the base's oversampling, or has a reason not to
    "plain": {"profile": "EVA70"},
    "short": {"profile": "ETU300", "snr_db": 20},
    "long": {"profile": "EPA5", "max_delay_s": 2e-3},
    "wide": {"profile": "EVA70", "bandwidth_hz": 0.9e6},
    "whole": {"profile": "flat", "doppler_hz": 40, "max_delay_s": None},
    "threaded": {"profile": "ETU70", "threads": 2},
    "batched": {"profile": "ETU", "doppler_hz": 5, "max_latency_s": 2e-3},
}
SCHEDULE = [{"at_sample": 9000, "gain_db": -3}, {"at_sample": 31_000, "noise_db": -30}]


@pytest.mark.parametrize(("threads", "antennas"), [(1, 1), (3, 1), (5, 2)])
def test_a_cell_is_the_sum_of_its_channels_on_any_number_of_threads(tmp_path, threads, antennas):
    nodes = {"base": (antennas, antennas)} | dict.fromkeys(HANDSETS, (1, 1))
    links = [
        {"from": "base", "to": name, "two_way": True, "seed": n, "schedule": SCHEDULE} | keys
        for n, (name, keys) in enumerate(HANDSETS.items())
    ]
    engine = engine_for(tmp_path, nodes, links, threads=threads)
    sent = {name: white_noise((nodes[name][0], COUNT), n) for n, name in enumerate(nodes)}
    for samples in sent.values():
        samples[:, 20_000:40_000] = 0
    with running(engine), ExitStack() as exits:
        for name, rows in sent.items():
            for antenna, row in enumerate(rows):
                end = connected(zmq.REP, address(tmp_path, name, "tx", antenna), bind=True)
                tx = exits.enter_context(end)
                for message in np.split(row, [17_001 + antenna, 20_000, 25_000, 30_000, 40_000]):
                    send(tx, message)
        heard = {
            name: [
                receive(exits.enter_context(receiver(tmp_path, name, antenna=n)), COUNT)
                for n in range(len(rows))
            ]
            for name, rows in sent.items()
        }
    assert engine.channels()["base:batched"].batch_latency() > 0
    latency, uplink = node_state(engine, "base")["latency"], 0
    for seed, (name, keys) in enumerate(HANDSETS.items()):
        down = fading.Channel(1e6, n_tx=antennas, seed=seed, **{"max_delay_s": 25e-6} | keys)
        down.schedule(SCHEDULE)
        up = down.reverse().apply(sent[name])
        uplink = uplink + np.pad(up, ((0, 0), (latency - down.latency(), 0)))[:, :COUNT]
        assert np.array_equal(heard[name], down.apply(sent["base"])), name
    assert np.array_equal(heard["base"], uplink)
