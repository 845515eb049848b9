# SPDX-License-Identifier: GPL-3.0-or-later
"""Who is named when the cell stops, and how it goes on without a node that has hung."""

import time

import numpy as np
import pytest
import zmq
from gnuradio.fading.emulator import state

from tests.emulator.emulation import (
    A_TO_B,
    ONE_WAY,
    STILL,
    address,
    engine_for,
    node_state,
    receiver,
    running,
    send,
    sender,
    stacks,
)
from tests.support import wait_until, white_noise

TWO_WAY = [{"from": "base", "to": "ue", "two_way": True, **STILL}]
PAIR = {"base": (1, 1), "ue": (1, 1)}


def named(engine, *nodes):
    """What is awaited, once these nodes alone are blamed, and all are connected."""

    def stalls():
        found = state.figures(engine.cell)
        is_final = "not connected" not in str(found["stalls"])
        return is_final and list(found["stalls"]) == list(nodes) == found["waiting_for"] and found

    return " ".join(wait_until(stalls)["stalls"].values())


def test_a_node_that_is_not_connected_is_named_with_the_endpoint(tmp_path):
    with running(engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL])) as engine, sender(tmp_path, "a"):
        wait_until(lambda: node_state(engine, "a")["present"])
        stall = wait_until(lambda: node_state(engine, "b")["stall"])
    assert stall == f"is not connected to zmq-rep:{address(tmp_path, 'b', 'rx')}"


def test_a_node_that_neither_sends_nor_asks_is_named_and_not_those_who_wait_for_it(tmp_path):
    engine = engine_for(tmp_path, PAIR, TWO_WAY)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, _):
        base.send(4000)
        base.ask(1000)
        words = named(engine, "ue")
    assert f"sends no samples to zmq-req:{address(tmp_path, 'ue', 'tx')}" in words
    assert "asks for no samples" in words and "does not repeat a request" in words


def test_a_node_that_goes_on_asking_but_has_stopped_sending_is_named(tmp_path):
    engine = engine_for(tmp_path, PAIR, TWO_WAY)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, ue):
        base.send(4000)
        ue.hear(4000)
        base.ask(1000), ue.ask(1000)
        assert "asks for no" not in named(engine, "ue")


def test_nodes_that_wait_for_each_other_are_all_named(tmp_path):
    engine = engine_for(tmp_path, PAIR, TWO_WAY)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, ue):
        base.ask(1000), ue.ask(1000)
        assert named(engine, "base", "ue").count("while it waits to hear") == 2


def test_a_receiver_that_takes_nothing_is_named_and_not_the_sender_it_holds_up(tmp_path):
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL], queue_samples=2000)
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b"):
        send(tx, white_noise(5000))
        assert "asks for no samples" in named(engine, "b")


@pytest.mark.parametrize("goes_on_asking", [False, True])
def test_an_optional_node_that_hangs_is_silence_and_comes_back_in_step(
    tmp_path, caplog, goes_on_asking
):
    nodes = PAIR | {"ue": (1, 1, {"optional": True, "hang_timeout_s": 0.3})}
    engine = engine_for(tmp_path, nodes, TWO_WAY)
    with running(engine), stacks(tmp_path, "ue", "base") as (ue, base):
        ue.send(3000)
        first = node_state(engine, "ue")["origin"]
        base.send(first + 4000)
        ue.hear(heard := 4000 if goes_on_asking else 1000)
        if goes_on_asking:
            ue.ask(1000)
        base.hear(first + 3000)
        base.hear(1000)  # which waits for the timeout
        base.send(4000)
        for _ in range(20):
            base.step()
        assert state.figures(engine.cell)["hung"] == ["ue"] and "ue has hung" in caplog.text
        ue.send(30_000)
        wait_until(lambda: not node_state(engine, "ue")["hung"])
        for _ in range(25):
            base.step()
        ue.hear(5000)
        again = node_state(engine, "ue")
    second, wanted = again["origin"], np.zeros(len(base.heard) + 60_000, np.complex64)
    wanted[first:][:3000], wanted[second:][3000:33_000] = ue.sent[:3000], ue.sent[3000:]
    assert np.array_equal(base.heard, wanted[: len(base.heard)]) and base.heard[-1] != 0
    assert np.array_equal(ue.heard[heard:], base.sent[second + heard :][:5000])
    assert again["departures"] == 0


def test_an_optional_node_that_only_waits_for_the_base_has_not_hung(tmp_path):
    nodes = PAIR | {"ue": (1, 1, {"optional": True, "hang_timeout_s": 0.25})}
    engine = engine_for(tmp_path, nodes, TWO_WAY)
    with running(engine), stacks(tmp_path, "ue", "base") as (ue, _):
        ue.ask(1000)
        named(engine, "base")
        time.sleep(0.4)
        assert not node_state(engine, "ue")["hung"]


def test_an_optional_relay_is_not_blamed_while_its_own_receiver_is_missing(tmp_path):
    nodes = {"a": (1, 0), "relay": (1, 1, {"optional": True, "hang_timeout_s": 0.25}), "b": (0, 1)}
    links = [{"from": "a", "to": "relay", **STILL}, {"from": "relay", "to": "b", **STILL}]
    engine = engine_for(tmp_path, nodes, links, queue_samples=2000)
    with running(engine), sender(tmp_path, "a") as tx, stacks(tmp_path, "relay") as (relay,):
        relay.send(4000)  # which fills its queues, so it waits to send more, and does not ask
        send(tx, white_noise(9000))
        time.sleep(0.6)
        assert not node_state(engine, "relay")["hung"]
        assert list(state.figures(engine.cell)["stalls"]) == ["b"]


@pytest.mark.parametrize("paused", ["ue", "base"])
def test_with_push_and_pull_the_cell_goes_on_whichever_has_paused(tmp_path, caplog, paused):
    caplog.set_level("INFO")
    nodes = PAIR | {"ue": (1, 1, {"optional": True, "hang_timeout_s": 1})}
    engine = engine_for(tmp_path, nodes, TWO_WAY, kinds=("pull", "push"))
    with running(engine), stacks(tmp_path, "ue", "base", kinds=(zmq.PUSH, zmq.PULL)) as (ue, base):
        ue.send(1000)
        wait_until(lambda: node_state(engine, "ue")["sent"] > node_state(engine, "ue")["origin"])
        base.send(node_state(engine, "ue")["origin"] + 1000)
        wait_until(lambda: node_state(engine, "ue")["hung"])  # each has sent what it has heard
        base.hear(len(base.sent))
        base.send(4000)
        end_s = time.monotonic() + 60

        def answers(stack):
            heard = np.frombuffer(stack.rx.recv(), np.complex64) if stack.rx.poll(5) else []
            send(stack.tx, np.ones(len(heard)))
            return heard

        if paused == "base":  # so the handset was only waiting, and gets samples again
            while not np.any(answers(base)):
                answers(ue)
                assert time.monotonic() < end_s
        else:  # after its second chance, it is silence for good
            while caplog.text.count("ue joins") < 2 or not node_state(engine, "ue")["hung"]:
                answers(base)
                assert time.monotonic() < end_s
