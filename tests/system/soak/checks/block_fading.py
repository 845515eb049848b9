# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the blocks of block fading begin: they follow the input, and its packets."""

from dataclasses import replace

import numpy as np
from gnuradio.fading.channel.settings import Needs

from ..compare import same_bits
from ..flowgraphs import Bench
from ..signals import tones
from ..streams import Stream
from .copies import MOST_WAITING
from .registry import check, require
from .routes import give, in_seconds, now

ENDLESS = 10**9


def steady(draw):
    """The first path fades, and nothing moves its gain but a new block."""
    return draw.without("shadowing_db", "frequency_offset_hz").but([], k_factor=0)


def jumps_at(what, gain, starts, latency, first=0):
    """From input sample `first` on, the gain jumps where `starts` come out, and only there."""
    found = {int(each) + 1 for each in np.flatnonzero(np.diff(gain)) if each >= first + latency}
    wanted = {each + latency for each in starts if first < each < len(gain) - latency}
    assert found == wanted, (
        f"{what}, with a latency of {latency}: no new draw at {sorted(wanted - found)[:5]} "
        f"({len(wanted - found)} of {len(wanted)}); jumps elsewhere at {sorted(found - wanted)[:5]}"
    )


def packets(draw, dice):
    return [0, *sorted(dice.sample(range(1, draw.length), dice.randint(3, 30)))]


def length_tags(draw, starts):
    return [(each, 0, draw.arguments.get("length_tag_key", "packet_len"), 1) for each in starts]


@check(share=0.2)
def blocks_follow_input(draw, dice):
    """`redraw`, or a new length, begins a block with the next input sample, or at its own time."""
    size = dice.randint(50, 2000)
    draw = steady(draw).but(block_length=size)
    stream, times_s, starts = Stream(draw.array(), tones(draw, dice)), draw.times_s(), [0]
    latency = stream.channel.latency() - stream.channel.batch_latency()
    for sample in sorted(dice.sample(range(1, draw.length - latency, latency + 1), 4)):
        starts += [*range(starts[-1], sample, size), sample]
        change = {"redraw": True, "at_sample": sample + latency}
        if dice.chance(0.4):
            size += dice.randint(1, 100)
            change = {"block_length": size, "at_sample": sample + latency}
        if dice.chance(0.4):
            give(stream.run_to(sample).channel, now(change), dice)
        else:
            give(stream.channel, dice.choice([change, in_seconds(change, times_s)]), dice)
    starts += range(starts[-1], draw.length, size)
    jumps_at("on arrays", stream.finish().gains[0, 0, 0], starts, stream.channel.latency())


@check(share=0.15, starts_flowgraph=True)
def draw_for_each_packet(draw, dice):
    """Block fading is on from the start, or is turned on by a timed call or by a tag."""
    require(draw.has(Needs.INPUT))
    route = dice.choice(["argument", "call", "tag"])
    draw = steady(draw).without("move_tags") if route == "tag" else steady(draw)
    block = draw.block(block_length=ENDLESS if route == "argument" else None)
    draw = replace(draw, length=draw.length + block.latency())
    starts, first = packets(draw, dice), 0 if route == "argument" else dice.randrange(1000)
    tags = length_tags(draw, starts)
    if route == "call":
        block.set_block_length(ENDLESS, at_sample=first + block.latency() - block.batch_latency())
    elif route == "tag":
        tags.insert(0, (first, 0, "fading_cmd", {"block_length": ENDLESS}))
    bench = Bench(block, tones(draw, dice), tags, gains=1).run(dice)
    jumps_at(f"turned on by {route} at {first}", bench.gains()[0], starts, block.latency(), first)


@check(share=0.1, starts_flowgraph=True)
def packets_both_ways(draw, dice):
    """A length tag begins the next draw of its own direction; the k-th is the same in both."""
    require(draw.has(Needs.INPUT))
    draw = steady(draw).but(block_length=ENDLESS)
    forward = draw.block()
    latency, flowgraph, directions = forward.latency(), None, []
    draw = replace(draw, length=draw.length + latency)  # FFTs may pay now that nothing moves
    for block in (forward, forward.reverse()):
        starts = packets(draw, dice) if dice.chance(0.8) else [0]
        samples, links = tones(draw, dice, block.n_tx()), block.n_tx() * block.n_rx()
        bench = Bench(block, samples, length_tags(draw, starts), links, flowgraph=flowgraph)
        flowgraph = bench.flowgraph
        directions.append((bench, starts))
    bench.run(dice)
    matrices = []
    for name, (bench, starts) in zip(("forward", "backward"), directions, strict=True):
        jumps_at(name, bench.gains()[0], starts, latency)
        heard = [each + latency for each in starts if each + latency < draw.length]
        matrices.append(bench.gains()[:, heard].reshape(bench.block.n_rx(), -1, len(heard)))
    count = min(each.shape[-1] for each in matrices)
    same_bits("draws", matrices[1][..., :count].swapaxes(0, 1), matrices[0][..., :count])


@check(share=0.008, starts_flowgraph=True)
def packets_with_idle_reverse(draw, dice):
    """More packets than a schedule holds changes."""
    require(draw.has(Needs.INPUT))
    block = steady(draw).block(block_length=ENDLESS)
    idle = block.reverse()
    draw = replace(draw, length=2 * MOST_WAITING + 1000 + block.latency())
    starts = range(0, draw.length, 2)
    bench = Bench(block, tones(draw, dice), length_tags(draw, starts), gains=1).run(dice)
    jumps_at("forward", bench.gains()[0], starts, block.latency())
    assert idle.position() == 0
