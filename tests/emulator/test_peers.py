# SPDX-License-Identifier: GPL-3.0-or-later
"""Peers that come and go."""

from contextlib import ExitStack

import numpy as np
import pytest
import zmq
from gnuradio import fading

from tests.emulator.emulation import (
    A_TO_B,
    ONE_WAY,
    STILL,
    address,
    engine_for,
    node_state,
    receive,
    receiver,
    running,
    send,
    sender,
    stacks,
)
from tests.support import DELAY_ERROR, wait_until, white_noise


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


@pytest.mark.parametrize(
    ("keys", "error"),
    [({}, 0), ({"noise_db": -20}, 0), ({"max_latency_s": 4e-3}, 8 * DELAY_ERROR)],
    ids=["direct", "noisy", "FFTs"],
)
def test_links_keep_time_while_their_node_is_absent(tmp_path, keys, error):
    schedule = [
        {"at_sample": 7000, "gain_db": -6},
        {"at_s": 0.02, "doppler_hz": 9, "ramp_s": 0.05},
    ]
    own = {"profile": "ETU", "doppler_hz": 5, "max_delay_s": 3e-5, "seed": 3} | keys
    link = {"from": "base", "to": "ue", "two_way": True, "schedule": schedule} | own
    engine = engine_for(tmp_path, {"base": (1, 1), "ue": (1, 1, {"optional": True})}, [link])
    with running(engine), stacks(tmp_path, "base") as (base,):
        base.send(4000)
        for _ in range(10):
            base.step(4100)
        with stacks(tmp_path, "ue") as (ue,):
            ue.send(4000)
            origin = node_state(engine, "ue")["origin"]
            base.step(origin - len(base.heard))
            for _ in range(10):
                base.step(3000), ue.step(3000)
    down = fading.Channel(1e6, **own)
    down.schedule(schedule)
    assert (down.batch_latency() > 0) == ("max_latency_s" in keys)
    up = down.reverse().apply(np.append(np.zeros(origin), ue.sent))
    assert abs(base.heard - up[: len(base.heard)]).max() <= error
    wanted = down.apply(base.sent)[origin:][: len(ue.heard)]
    assert origin > 40_000 and abs(ue.heard - wanted).max() <= error


def test_no_request_is_lost_however_quickly_they_come(tmp_path):
    engine, sent = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL]), white_noise(3000)
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:
        send(tx, sent)
        assert np.array_equal(np.hstack([receive(rx, 1) for _ in sent]), sent)
