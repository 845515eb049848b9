# SPDX-License-Identifier: GPL-3.0-or-later
"""Taking the channels' latency out."""

from contextlib import ExitStack

import numpy as np
import pmt
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.emulator import wire
from gnuradio.fading.emulator.streams import Chunk, Tag

from tests.emulator.emulation import (
    A_TO_B,
    ONE_WAY,
    STILL,
    engine_for,
    node_state,
    receiver,
    running,
    sender,
    stacks,
)
from tests.support import FLOAT_ERROR, wait_until, white_noise

SLOW = {"profile": "ETU", "doppler_hz": 5}  # enough so that FFTs pay
PAIR = {"base": (1, 1), "ue": (1, 1)}


def link_with(**keys):
    return [{"from": "base", "to": "ue", "two_way": True, "seed": 1} | SLOW | keys]


@pytest.mark.parametrize("keys", [{}, {"max_latency_s": 3e-3}], ids=["direct", "FFTs"])
def test_each_stack_hears_its_channel_without_the_latency(tmp_path, keys):
    engine = engine_for(tmp_path, PAIR, link_with(**keys), align=True, queue_samples=2000)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, ue):
        base.send(4000), ue.send(4000)
        for _ in range(20):
            base.step(), ue.step()
        assert node_state(engine, "ue")["latency"] == 0
    down = fading.Channel(1e6, **SLOW, seed=1, **keys)
    assert down.latency() > (2000 if keys else 0)
    for channel, talker, listener in ((down.reverse(), ue, base), (down, base, ue)):
        assert np.array_equal(listener.heard, channel.apply(talker.sent)[down.latency() :][:20_000])


def test_links_of_any_latency_and_their_tags_come_out_where_they_went_in(tmp_path):
    links = [A_TO_B | STILL, {"from": "c", "to": "b", "max_delay_s": 1e-5, **STILL}]
    engine = engine_for(tmp_path, ONE_WAY | {"c": (1, 0)}, links, align=True, pass_tags=True)
    a, c = white_noise((2, 3000))
    mark = Tag(5, pmt.intern("mark"), pmt.PMT_T, pmt.PMT_F)
    with running(engine), ExitStack() as exits:
        for name, samples in (("a", a), ("c", c)):
            tx = exits.enter_context(sender(tmp_path, name))
            tx.recv()
            tx.send(wire.pack(Chunk(samples[None], [mark]), 0))
        rx = exits.enter_context(receiver(tmp_path, "b"))
        rx.send(b"\xff")
        heard = wire.unpack(rx.recv())
    assert heard.samples.size == 3000 - engine.channels()["c:b"].latency()
    assert abs(heard.samples[0] - (a + c)[: heard.samples.size]).max() < FLOAT_ERROR
    assert [each.offset for each in heard.tags] == [5]


def test_stacks_that_begin_with_silence_and_only_then_send_ahead_get_going(tmp_path):
    """As srsRAN's radio fills the time up to the end of what it is about to receive."""
    engine = engine_for(tmp_path, PAIR, link_with(), align=True)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, ue):
        base.send(1000, level=0), ue.send(1000, level=0)
        base.ask(1000), ue.ask(1000)
        for each in (base, ue):
            each.hear(990)
            each.ask(10)
        base.hear(10), ue.hear(10)
        base.send(4000)
        ue.hear(3000)
    down = fading.Channel(1e6, **SLOW, seed=1)
    assert np.array_equal(ue.heard[1000:], down.apply(base.sent)[down.latency() :][1000:4000])


def test_stacks_that_do_not_send_ahead_are_told_and_lose_nothing(tmp_path):
    engine = engine_for(tmp_path, PAIR, link_with(), align=True)
    with running(engine), stacks(tmp_path, "base", "ue") as (base, ue):
        base.send(1000), ue.send(1000)
        for each in (base, ue):
            each.hear(990)
            each.ask(10)
        wait_until(lambda: "send ahead" in str(node_state(engine, "ue")["stall"]))
        assert not ue.rx.poll(150)


def test_a_device_is_refused(capsys):
    flags = ["--samp-rate", "1M", "--input", "soapy:driver=absent", "--rx-freq-hz", "1G"]
    assert cli.main(["emulate", *flags, "--doppler-hz", "5", "--align", "--check"]) == 1
    assert "tx_delay_s" in capsys.readouterr().err
