# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole cells over ZeroMQ: sums, noise, tags and pace."""

import math
import struct
import sys
import time
from contextlib import ExitStack

import numpy as np
import pmt
import pytest
from gnuradio import fading
from gnuradio.fading import _emulator
from gnuradio.fading.emulator import wire
from gnuradio.fading.emulator.streams import Chunk, Tag

from tests.emulator.emulation import (
    A_TO_B,
    ONE_WAY,
    STILL,
    address,
    engine_for,
    heard_at_b,
    node_state,
    receive,
    receiver,
    running,
    send,
    sender,
    started,
    write_scenario,
)
from tests.support import FLOAT_ERROR, ROOT, SIGMAS, tag, through, wait_until, white_noise

AHEAD = 4000  # samples, as in stack_peer.py


def stack(folder, node, subframes, seed, antennas=1):
    ends = [address(folder, node, side, n) for side in ("tx", "rx") for n in range(antennas)]
    script = ROOT / "tests" / "emulator" / "stack_peer.py"
    return started(sys.executable, script, subframes, seed, folder / f"{node}.npz", *ends)


def result(folder, node, process):
    assert process.stdout.readline() == "done\n"
    return dict(np.load(folder / f"{node}.npz"))


@pytest.mark.parametrize(("handsets", "antennas"), [(3, 1), (1, 2)])
def test_a_closed_loop_of_processes_4_ms_ahead(tmp_path, handsets, antennas):
    names = [f"ue{n}" for n in range(handsets)]
    nodes = dict.fromkeys(["base", *names], (antennas, antennas))
    links = [
        {"from": "base", "to": name, "profile": "EVA70", "two_way": True, "seed": n}
        for n, name in enumerate(names)
    ]
    path = write_scenario(tmp_path, nodes, links)
    with ExitStack() as exits:
        peers = {}
        for seed, name in enumerate(nodes):
            peers[name] = exits.enter_context(stack(tmp_path, name, 200, seed, antennas))
            if seed == 0:  # after one stack and before the others
                emulator = exits.enter_context(started("gr_fading", "emulate", "--scenario", path))
        found = {name: result(tmp_path, name, peer) for name, peer in peers.items()}
        emulator.terminate()
        assert emulator.wait(60) == 0
    uplink = 0
    for seed, name in enumerate(names):
        down = fading.Channel(1e6, None, "EVA70", antennas, antennas, seed=seed)
        uplink = uplink + down.reverse().apply(found[name]["sent"][:, :-AHEAD])
        assert np.array_equal(found[name]["heard"], down.apply(found["base"]["sent"][:, :-AHEAD]))
    assert np.array_equal(found["base"]["heard"], uplink)


def test_a_handset_comes_goes_and_comes_again_in_step_with_the_cell(tmp_path):
    nodes = {"base": (1, 1), "ue": (1, 1, {"optional": True})}
    engine = engine_for(tmp_path, nodes, [{"from": "base", "to": "ue", "two_way": True, **STILL}])
    down, heard, visits = white_noise(AHEAD), [], []
    with running(engine), sender(tmp_path, "base") as tx, receiver(tmp_path, "base") as rx:
        send(tx, down)

        def go_on(subframes):
            nonlocal down
            for _ in range(subframes):
                heard.append(receive(rx, 1000))
                down = np.append(down, white_noise(1000, len(heard)))
                send(tx, down[-1000:])

        for visit in range(2):
            go_on(30)  # the cell does not wait
            with sender(tmp_path, "ue") as ue_tx, receiver(tmp_path, "ue") as ue_rx:
                up = white_noise(40_000, 1000 + visit)
                send(ue_tx, up)
                go_on(40)
                origin = node_state(engine, "ue")["origin"]
                assert np.array_equal(receive(ue_rx, 20_000), down[origin : origin + 20_000])
            visits.append((origin, up))
            wait_until(lambda: node_state(engine, "ue")["departures"] == len(visits))
        go_on(30)
    wanted = np.zeros(1000 * len(heard), np.complex64)
    for origin, up in visits:
        assert not wanted[origin : origin + len(up)].any()
        wanted[origin : origin + len(up)] = up
    assert np.array_equal(np.concatenate(heard), wanted)


def test_noise_in_an_empty_cell_keeps_step_with_the_base(tmp_path):
    nodes = {"base": (1, 1, {"noise_db": 0}), "ue": (1, 1, {"optional": True})}
    engine = engine_for(tmp_path, nodes, [{"from": "base", "to": "ue", "two_way": True, **STILL}])
    with running(engine), stack(tmp_path, "base", 100, 0) as base:
        assert result(tmp_path, "base", base)["heard"].all()
        wait_until(lambda: node_state(engine, "base")["sent"] == 100_000 + AHEAD)
        assert node_state(engine, "base")["position"] <= 100_000 + AHEAD + 10_000


def test_a_queue_is_bounded_and_loses_nothing(tmp_path):
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL], queue_samples=2000)
    sent = white_noise((40, 500))
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:
        for row in sent[:8]:  # 2000 before the channel, and 2000 after it
            send(tx, row)
        wait_until(lambda: node_state(engine, "a")["sent"] == 4000)
        assert not tx.poll(200)
        for number, row in enumerate(sent):
            assert np.array_equal(receive(rx, 500), row)
            if number + 8 < len(sent):
                send(tx, sent[number + 8])


def test_a_node_adds_its_noise_once_and_apart_from_all_other_noise(tmp_path):
    count, senders = 60_000, ["a", "c", "d"]
    nodes = dict.fromkeys(senders, (1, 0)) | {"b": (0, 2, {"noise_db": -10})}
    links = [{"from": name, "to": "b", **STILL} for name in senders]
    silent = dict.fromkeys(senders, np.zeros(count))
    alone = heard_at_b(tmp_path, engine_for(tmp_path, nodes, links), silent, 2)
    links[0] |= {"noise_db": -10, "seed": 0}
    (folder := tmp_path / "2").mkdir()
    of_link = heard_at_b(folder, engine_for(folder, nodes, links), silent, 2) - alone
    covariance = np.cov(np.vstack([alone, of_link])) / 0.1
    assert abs(covariance - np.eye(4)).max() < SIGMAS / math.sqrt(count)


def test_links_of_different_latency_arrive_together_and_nan_spoils_no_other(tmp_path, caplog):
    links = [A_TO_B | STILL, {"from": "c", "to": "b", "max_delay_s": 1e-5, **STILL}]
    engine = engine_for(tmp_path, ONE_WAY | {"c": (1, 0)}, links)
    latencies = [each.latency() for each in engine.channels().values()]
    assert latencies[0] < latencies[1]
    a, c = white_noise((2, 3000))
    a[:1000] = 0
    heard = heard_at_b(tmp_path, engine, {"a": np.where(a == 0, np.nan, a), "c": c})[0]
    assert abs(heard[latencies[1] :] - (a + c)[: -latencies[1]]).max() < FLOAT_ERROR
    assert node_state(engine, "a")["not_finite"] == 1000
    assert node_state(engine, "b")["latency"] == latencies[1]
    assert caplog.text.count("not finite") == 1


@pytest.mark.parametrize("keeps", [False, True])
def test_tags_pass_and_a_command_in_one_acts_as_in_a_block(tmp_path, keeps):
    link = A_TO_B | {"profile": "EVA70", "seed": 0}
    engine = engine_for(tmp_path, ONE_WAY, [link], pass_tags=True, keep_tag_offsets=keeps)
    commands = [
        pmt.to_pmt({"gain_db": -6, "powers_db": [0] * 9}),
        pmt.cons(pmt.intern("doppler_hz"), pmt.intern("300")),
        pmt.list1(pmt.to_pmt({"noise_db": -20, "profile": "EPA"})),
        pmt.cons(pmt.intern("noise_db"), pmt.PMT_NIL),
        pmt.cons(pmt.intern("model"), pmt.to_pmt({"name": "arma"})),
        pmt.intern("nonsense"),
        pmt.intern("freeze"),
    ]
    key, sent = pmt.intern("fading_cmd"), white_noise(8000)
    tags = [Tag(1000 * n + 995, key, each, pmt.PMT_F) for n, each in enumerate(commands)]
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:
        tx.recv()
        tx.send(wire.pack(Chunk(sent[None], tags), 77))
        heard = []
        for _ in range(8):
            rx.send(struct.pack("=I", 1000))
            heard.append(wire.unpack(rx.recv()))
    block = fading.multipath_channel(1e6, None, "EVA70", move_tags=not keeps)
    marks = [tag(each.offset, "fading_cmd") for each in tags]
    for mark, command in zip(marks, commands, strict=True):
        mark.value = command
    assert np.array_equal(
        np.hstack([each.samples[0] for each in heard]), through(block, sent, tags=marks)
    )
    offsets = [1000 * n + mark.offset for n, each in enumerate(heard) for mark in each.tags]
    assert offsets == [each.offset + (0 if keeps else block.latency()) for each in tags]


def test_pacing_follows_the_clock_and_does_not_rush_after_a_stall():
    pace = _emulator.Pace(1e6)
    gone = np.cumsum([pace.allow(10**9, now_s) for now_s in np.arange(1001) * 1e-3])
    assert (abs(gone - np.arange(1001) * 1000 - 1000) <= 1001).all()  # a step of 2 ms
    assert pace.allow(10**9, 60) <= 52_000


def test_a_paced_stream_is_the_same_stream_and_no_faster_than_the_clock(tmp_path):
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL], real_time=True)
    sent, start_s = white_noise(200_000), time.monotonic()
    assert np.array_equal(heard_at_b(tmp_path, engine, {"a": sent})[0], sent)
    assert time.monotonic() - start_s > 0.198  # the last step of 2 ms goes out at its start
