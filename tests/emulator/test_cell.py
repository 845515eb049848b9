# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole cells over ZeroMQ: sums, noise, peers that come and go, and steering."""

import json
import math
import struct
import sys
import time
from contextlib import ExitStack

import numpy as np
import pmt
import pytest
import zmq
from gnuradio import fading
from gnuradio.fading import _emulator, cli
from gnuradio.fading.emulator import control, state, wire
from gnuradio.fading.emulator.streams import Chunk, Tag

from tests.emulator.emulation import (
    STILL,
    address,
    engine_for,
    receive,
    receiver,
    running,
    send,
    sender,
    started,
    write_scenario,
)
from tests.support import FLOAT_ERROR, ROOT, SIGMAS, power, tag, through, wait_until, white_noise

ONE_WAY = {"a": (1, 0), "b": (0, 1)}
A_TO_B = {"from": "a", "to": "b"}
AHEAD = 4000  # samples, as in stack_peer.py


def stack(folder, node, subframes, seed, antennas=1):
    ends = [address(folder, node, side, n) for side in ("tx", "rx") for n in range(antennas)]
    script = ROOT / "tests" / "emulator" / "stack_peer.py"
    return started(sys.executable, script, subframes, seed, folder / f"{node}.npz", *ends)


def result(folder, node, process):
    assert process.stdout.readline() == "done\n"
    return dict(np.load(folder / f"{node}.npz"))


def ask(engine, request):
    return control.answer(engine.cell, json.dumps(request).encode())


def node_state(engine, name):
    return ask(engine, {"node": name})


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


@pytest.mark.parametrize("first_to_go", ["base", "ue"])
def test_two_stacks_that_restart_hear_nothing_stale(tmp_path, first_to_go):
    nodes = {"base": (1, 1), "ue": (1, 1)}
    engine = engine_for(tmp_path, nodes, [{"from": "base", "to": "ue", "two_way": True, **STILL}])

    def has_wholly_gone(name):
        ends = (address(tmp_path, name, side) for side in ("tx", "rx"))
        return all(each in (node_state(engine, name)["stall"] or "") for each in ends)

    with running(engine):
        for run in range(1, 4):
            with ExitStack() as base, ExitStack() as ue:
                exits, sent = {"base": base, "ue": ue}, {}
                ears = {name: exits[name].enter_context(receiver(tmp_path, name)) for name in nodes}
                for name, count in (("base", 9000), ("ue", 5000 + run)):
                    sent[name] = white_noise(count, count + run)
                    send(exits[name].enter_context(sender(tmp_path, name)), sent[name])
                assert np.array_equal(receive(ears["ue"], 2000), sent["base"][:2000])
                assert np.array_equal(receive(ears["base"], 1000), sent["ue"][:1000])
                exits[first_to_go].close()
                wait_until(lambda: not node_state(engine, first_to_go)["present"])
            wait_until(lambda: all(map(has_wholly_gone, nodes)))


@pytest.mark.parametrize(
    ("kinds", "tx_kind", "rx_kind"),
    [(("req", "rep"), zmq.REP, zmq.REQ), (("pull", "rep"), zmq.PUSH, zmq.REQ)],
)
def test_one_way_nothing_is_lost_unless_both_ends_have_gone(tmp_path, kinds, tx_kind, rx_kind):
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL], kinds=kinds)
    sent = white_noise((3, 5000))

    def gone(name, times):
        wait_until(lambda: node_state(engine, name)["departures"] == times)

    def send_and_go(number):
        with sender(tmp_path, "a", tx_kind) as tx:
            send(tx, sent[number])
            wait_until(lambda: node_state(engine, "a")["sent"] == 5000 * (number + 1))
        gone("a", number + 1)

    with running(engine):
        send_and_go(0)  # before there is a receiver
        with receiver(tmp_path, "b", rx_kind) as rx:
            assert np.array_equal(receive(rx, 1000), sent[0, :1000])
        gone("b", 1)
        with sender(tmp_path, "a", tx_kind) as tx:
            send(tx, sent[1])
            for number in range(2):  # a new receiver goes on where the last one stopped
                with receiver(tmp_path, "b", rx_kind) as rx:
                    assert np.array_equal(receive(rx, 1000), sent[1, 1000 * number :][:1000])
                gone("b", 2 + number)
        gone("a", 2)
        send_and_go(2)
        with receiver(tmp_path, "b", rx_kind) as rx:
            assert np.array_equal(receive(rx, 5000), sent[2])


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


def test_a_second_client_is_told_of_and_waits_its_turn(tmp_path, caplog):
    engine, sent = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL]), white_noise(3000)
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as second:
        send(tx, sent)
        with receiver(tmp_path, "b") as first:
            receive(first, 1000)
            second.send(b"\xff")
            wait_until(lambda: "a second client" in caplog.text)
            assert np.array_equal(receive(first, 1000), sent[1000:2000])
        assert second.recv() == sent[2000:].tobytes()


def test_a_peer_of_the_wrong_kind_is_told_of_and_can_be_put_right(tmp_path, caplog):
    with running(engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL])):
        with sender(tmp_path, "a", zmq.PUSH):
            wait_until(lambda: "is it a REP socket?" in caplog.text)
        with sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:
            send(tx, sent := white_noise(99))
            assert np.array_equal(receive(rx, 99), sent)


def heard_at_b(folder, engine, sent, antennas=1):
    with running(engine), ExitStack() as exits:
        for name, samples in sent.items():
            send(exits.enter_context(sender(folder, name)), samples)
        ears = [exits.enter_context(receiver(folder, "b", antenna=n)) for n in range(antennas)]
        return np.array([receive(each, len(sent["a"])) for each in ears])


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


def test_the_state_tells_the_level_and_the_snr_that_are_heard(tmp_path):
    nodes = {"a": (1, 0), "c": (1, 0), "b": (0, 1, {"noise_db": -40, "gain_db": -2})}
    links = [
        A_TO_B | STILL | {"gain_db": -3, "backoff_db": 1, "noise_db": -38},
        {"from": "c", "to": "b", "gain_db": -10, **STILL},
    ]
    engine, count = engine_for(tmp_path, nodes, links), 50_000
    tones = 0.1 * np.exp(2j * np.pi * np.outer([0.01, 0.02], np.arange(count)))
    heard = heard_at_b(tmp_path, engine, dict(zip("ac", tones, strict=True)))[0]
    amplitudes = tones.conj() @ heard / count / 0.01
    signals, noise = 0.01 * abs(amplitudes) ** 2, power(heard - amplitudes @ tones)
    whole = ask(engine, {})
    error_db = SIGMAS * 10 * math.log10(math.e) * math.sqrt((1 + 2 * noise / signals[1]) / count)
    for found, signal in zip(
        [*whole["links"].values(), whole["nodes"]["b"]], [*signals, sum(signals)], strict=True
    ):
        assert found["snr_db"] == pytest.approx(10 * math.log10(signal / noise), abs=error_db)
        assert found["output_db"] == pytest.approx(10 * math.log10(signal), abs=error_db)
    assert whole["links"]["a:b"]["input_db"] == pytest.approx(-20, abs=FLOAT_ERROR * 9)


def test_a_shell_script_steers_links_and_nodes(tmp_path, capsys):
    steering = f"ipc://{tmp_path}/control"
    links = [{"from": "base", "to": "ue", "profile": "EPA5", "two_way": True}]
    engine = engine_for(tmp_path, {"base": (1, 1), "ue": (1, 1)}, links, control=steering)

    def command(*words, status=0):
        assert cli.main(["control", "--control", steering, "--timeout-s", "60", *words]) == status
        return capsys.readouterr()[status].strip()

    with running(engine):
        command("--link", "base:ue", "gain_db=-7", "profile=ETU", "doppler_hz=0.3k")
        assert command("--link", "ue:base", "--get", "gain_db") == "-7.0"
        assert command("--node", "ue", "noise_db=-30", "--get", "noise_db") == "-30.0"
        whole = json.loads(command("--json"))
        assert (whole["nodes"]["base"]["noise_db"], whole["nodes"]["ue"]["present"]) == (
            None,
            False,
        )
        assert "ETU" in command()
        for words, cause in (
            (["gain_db=1"], "base:ue, ue:base"),
            (["--link", "base-ue"], "the nearest is base:ue"),
            (["--node", "ue", "doppler_hz=5"], "a node has only"),
            (["--link", "base:ue", "gain_db=900"], "gain_db must be from"),
            (["--link", "base:ue", "samp_rate=2M"], "one rate"),
            (["--link", "base:ue", "gain_db"], "KEY=VALUE"),
            (["--link", "base:ue", "--get", "gain"], "gain_db"),
        ):
            assert cause in command(*words, status=1)
        assert state.figures(engine.cell)["waiting_for"] == ["base", "ue"]
    assert engine.channels()["base:ue"].doppler_hz() == 300
    assert "no answer" in command("--timeout-s", "0.01", status=1)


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
