# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks follow the input, by every route, and packets belong to their own direction."""

import copy
import math

import numpy as np
import pytest
from gnuradio import blocks, fading, gr

from tests.support import flowgraph_around, tag, through

LATENCY = 10


def edges(gain):
    return (np.flatnonzero(np.diff(gain)) + 1).tolist()


def packets(count, length):
    return [tag(at, "packet_len", length) for at in range(0, count, length)]


@pytest.mark.parametrize(
    ("at", "change", "wanted"),
    [
        (400, {"redraw": True}, [200, 400, 600]),
        (333, {"redraw": True}, [200, 333, 533]),
        (4, {"redraw": True}, [4, 204, 404, 604]),
        (400, {"block_length": 125}, [200, 400, 525, 650]),
    ],
)
def test_a_block_begins_with_the_input_sample_by_every_route(at, change, wanted):
    arguments, ones = (1e6, None, "EVA"), np.ones(700)
    timed, called = (fading.Channel(*arguments, block_length=200) for _ in "ab")
    timed.configure(**change, at_sample=at + LATENCY)
    gains = timed.apply_with_gains(ones)[1][0]
    assert edges(gains) == [each + LATENCY for each in wanted]

    called.apply(ones[:at])
    called.configure(**change)
    called.apply(ones[:3])
    assert np.array_equal(copy.copy(called).apply_with_gains(ones[at + 3 :])[1][0], gains[at + 3 :])
    block = fading.multipath_channel(*arguments, block_length=200)
    tags = [tag(at, "fading_cmd", change)]
    assert np.array_equal(through(block, ones, outputs=2, tags=tags)[1], gains)


def test_blocks_may_be_shorter_than_the_latency():
    channel = fading.Channel(1e6, None, "EVA", block_length=math.inf)
    gains = []
    for _ in range(30):
        gains.append(channel.apply_with_gains(np.ones(2))[1][0])
        channel.configure(redraw=True)
    assert edges(np.concatenate(gains)) == list(range(2 + LATENCY, 60, 2))


@pytest.mark.parametrize("by_tag", [False, True])
@pytest.mark.parametrize("max_items", [100, 4096])
def test_packets_count_from_the_sample_where_block_fading_begins(by_tag, max_items):
    block, tags = fading.flat_channel(1e6, 0), packets(20000, 500)
    if by_tag:
        tags.insert(2, tag(1000, "fading_cmd", {"block_length": 10**6}))
    else:
        block.set_block_length(10**6, at_sample=1000)
    out = through(block, np.ones(20000), tags=tags, max_items=max_items)
    assert edges(out) == list(range(1000, 20000, 500))


def test_packets_change_no_bit_of_smooth_fading():
    block = fading.multipath_channel(1e6, 70, "EVA")
    out = through(block, np.ones(9000), tags=packets(9000, 70))
    assert np.array_equal(out, fading.Channel(1e6, 70, "EVA").apply(np.ones(9000)))


@pytest.mark.parametrize("up_length", [500, 800])
def test_the_kth_packet_of_each_direction_has_the_same_draw(up_length):
    down = fading.flat_channel(1e6, None, block_length=math.inf)
    flowgraph, sinks = gr.top_block(), []
    for block, length in ((down, 500), (down.reverse(), up_length)):
        sinks.append(blocks.vector_sink_c())
        source = blocks.vector_source_c([1] * 80 * length, tags=packets(80 * length, length))
        flowgraph.connect(source, block, sinks[-1])
    flowgraph.run()
    down_gains, up_gains = (np.reshape(each.data(), (80, -1)) for each in sinks)
    assert len(set(down_gains[:, 0])) == 80
    assert (down_gains == down_gains[:, :1]).all()
    assert (up_gains == down_gains[:, :1]).all()


def test_packets_are_not_limited_as_changes_are():
    down = fading.flat_channel(1e6, None, block_length=math.inf)
    up = down.reverse()
    flowgraph, (sink,) = flowgraph_around(down, [np.ones(40000)], tags=packets(40000, 2))
    flowgraph.run()
    assert (len(set(sink.data())), down.refusals(), up.position()) == (20000, 0, 0)


@pytest.mark.parametrize("was_frozen", [False, True])
def test_a_redraw_on_its_way_out_is_not_touched_by_a_later_freeze(was_frozen):
    channel = fading.Channel(1e6, None, "EVA", block_length=math.inf)
    channel.apply(np.ones(50))
    channel.configure(frozen=was_frozen, redraw=True)
    channel.configure(frozen=not was_frozen)
    assert edges(channel.apply_with_gains(np.ones(50))[1][0]) == ([] if was_frozen else [LATENCY])
