# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes with clocks and oscillators of their own."""

import argparse

import numpy as np
import pytest
import zmq
from gnuradio.fading.cli import emulate

from tests.emulator.emulation import (
    A_TO_B,
    STILL,
    ask,
    engine_for,
    heard_at_b,
    node_state,
    receive,
    receiver,
    running,
    send,
    sender,
    stacks,
)
from tests.support import DELAY_ERROR, FLOAT_ERROR, wait_until

SHEET = [[10, -40], [1e4, -100]]
CYCLES = 0.05


def tone(times):
    return np.exp(2j * np.pi * CYCLES * times)


@pytest.mark.parametrize("align", [False, True])
def test_a_receiver_hears_the_ratio_of_two_clocks(tmp_path, align):
    nodes = {"a": (1, 0, {"clock_offset_ppm": 700}), "b": (0, 1, {"clock_offset_ppm": -200})}
    engine = engine_for(tmp_path, nodes, [A_TO_B | STILL], carrier_hz=1e8, align=align)
    with running(engine), sender(tmp_path, "a") as a, receiver(tmp_path, "b") as b:
        send(a, tone(np.arange(50_000)))
        heard, latency = receive(b, 49_900), node_state(engine, "b")["latency"]
    assert latency == (0 if align else 20)
    times = np.arange(heard.size) * (1 + 700e-6) / (1 - 200e-6)
    shift = np.exp(2j * np.pi * 100 * (times - np.arange(heard.size)))
    ratios = (heard / tone(times - latency) / shift)[50:]
    assert abs(ratios / ratios.mean() - 1).max() < 2 * DELAY_ERROR


@pytest.mark.parametrize("kinds", [("req", "rep"), ("pull", "push")])
def test_a_cell_in_lockstep_stays_in_step_through_a_change(tmp_path, kinds):
    """Whatever the handset's clock, the base hears its echo after the same time."""
    nodes = {"a": (1, 1), "b": (1, 1, {"clock_offset_ppm": -1000})}
    engine = engine_for(tmp_path, nodes, [A_TO_B | STILL | {"two_way": True}], kinds=kinds)
    sockets = {"req": (zmq.REP, zmq.REQ), "pull": (zmq.PUSH, zmq.PULL)}[kinds[0]]
    with running(engine), stacks(tmp_path, "a", "b", kinds=sockets) as (base, handset):
        send(base.tx, tone(np.arange(-1000, 0)))
        for step in range(60):
            if step == 30:
                assert ask(engine, {"node": "b", "clock_offset_ppm": 1000, "ramp_s": 0.003})["ok"]
            echoed = len(handset.heard)
            handset.hear(999)
            send(handset.tx, handset.heard[echoed:])
            base.hear(max(0, 998 * (step + 1) - len(base.heard)))
            send(base.tx, tone(np.arange(1000) + 1000 * step))
        assert node_state(engine, "b")["in_force"]["clock_offset_ppm"] == 1000
    # A ramp's steps fall differently each way, by up to 32 samples; and the latency is stretched.
    slip = 2 * np.pi * CYCLES * (32 * 2e-3 + 10 * 1e-3)
    wanted = tone(np.arange(base.heard.size) - 1020)
    assert abs(base.heard - wanted)[50:].max() < 2 * DELAY_ERROR + slip


def test_one_oscillator_serves_both_ways_and_all_antennas(tmp_path):
    ones = np.ones(20_000)
    engine = engine_for(
        tmp_path, {"a": (1, 0), "b": (0, 2, {"phase_noise": SHEET})}, [A_TO_B | STILL]
    )
    one, other = heard_at_b(tmp_path, engine, {"a": ones}, antennas=2)
    assert np.ptp(np.angle(one)) > 0.05
    assert abs(one / other - (one / other)[0]).max() < FLOAT_ERROR
    engine = engine_for(
        tmp_path, {"b": (1, 1, {"phase_noise": SHEET})}, [{"from": "b", "to": "b"} | STILL]
    )
    with running(engine), stacks(tmp_path, "b") as (own,):
        send(own.tx, ones)
        assert abs(receive(own.rx, ones.size) - 1).max() < FLOAT_ERROR


def test_impulses_reach_a_node_that_hears_silence_and_are_counted(tmp_path):
    nodes = {"a": (1, 0), "b": (0, 1, {"impulses_per_s": 1000, "impulse_db": 20})}
    engine = engine_for(tmp_path, nodes, [A_TO_B | STILL])
    (heard,) = heard_at_b(tmp_path, engine, {"a": np.zeros(30_000)})
    assert 10 < np.count_nonzero(heard) == node_state(engine, "b")["impulses"]


def test_a_new_peer_counts_from_0_again(tmp_path):
    nodes = {"a": (1, 0, {"optional": True}), "b": (0, 1, {"optional": True, "phase_noise": SHEET})}
    engine = engine_for(tmp_path, nodes, [A_TO_B | STILL])
    with running(engine):
        for run in range(2):
            with receiver(tmp_path, "b") as b:
                receive(b, 3000)
            wait_until(lambda run=run: node_state(engine, "b")["departures"] > run)
            assert engine.cell.impairments["b"]._receivers[0].readings().outputs == 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"node": "a", "clock_offset_ppm": 5}, "a was started without clock_offset_ppm"),
        ({"node": "b", "clock_offset_ppm": 5, "at_s": 9}, "take no at_s"),
        ({"node": "b", "clock_offset_ppm": 5, "gain_db": 999}, "gain_db must be"),
        ({"node": "b", "clock_offset_ppm": 5000, "gain_db": -3}, "clock_offset_ppm must be"),
        ({"node": "a", "impulses_per_s": 1}, "a has no outputs"),
        ({"clock_offset_ppm": 5}, "give --node b"),
        ({"carrier_hz": 2e9}, "the clock of b cannot follow"),
        ({"samp_rate": 2e6}, "b has impairments"),
    ],
)
def test_a_bad_change_changes_nothing(tmp_path, change, words):
    engine = engine_for(
        tmp_path, {"a": (1, 0), "b": (0, 1, {"clock_offset_ppm": 1})}, [A_TO_B | STILL]
    )
    assert words in ask(engine, change)["error"]
    now = node_state(engine, "b")
    assert (now["clock_offset_ppm"], now["gain_db"]) == (1, 0)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"a": {"impulses_per_s": 1}}, "node a: impulses_per_s acts on what a node hears"),
        ({"b": {"carrier_hz": 1e9}}, "node b: a node's carrier_hz goes with its clock_offset_ppm"),
        (
            {
                "a": {
                    "clock_offset_ppm": 1,
                    "inputs": ["soapy:driver=none"],
                    "device": {"rx_freq_hz": 1e9},
                }
            },
            "is for ZeroMQ peers",
        ),
        ({"b": {"schedule": [{"clock_offset_ppm": 1}]}}, "through the control socket"),
    ],
)
def test_bad_keys_are_named(tmp_path, keys, words):
    nodes = {"a": (1, 0, keys.get("a", {})), "b": (0, 1, keys.get("b", {}))}
    with pytest.raises(ValueError, match=words.replace(": ", ".*: ")):
        engine_for(tmp_path, nodes, [A_TO_B | STILL])


def test_a_links_carrier_may_change_only_if_no_clock_took_it(tmp_path):
    links = [A_TO_B | STILL | {"schedule": [{"at_s": 1, "carrier_hz": 2e9}]}]
    clock = {"clock_offset_ppm": 1}
    with pytest.raises(ValueError, match="the clock of a cannot follow"):
        engine_for(tmp_path, {"a": (1, 0, clock), "b": (0, 1)}, links, carrier_hz=1e9)
    nodes = {"a": (1, 0, clock | {"carrier_hz": 1e9}), "b": (0, 1)}
    engine_for(tmp_path, nodes, links, carrier_hz=1e9)


def test_one_links_back_off_lowers_the_impulses_as_in_apply():
    parser = argparse.ArgumentParser()
    emulate.add_arguments(parser)
    flags = "--samp-rate 1M --profile awgn --impulses-per-s 9 --impulse-db 3 --backoff-db 12"
    scenario = emulate.scenario_from(parser.parse_args(flags.split()))
    assert scenario.nodes[1].impairments["impulse_db"] == -9
