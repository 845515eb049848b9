# SPDX-License-Identifier: GPL-3.0-or-later
"""In a flowgraph: the samples of the arrays, steered by messages and tags, which pass through."""

import numpy as np
import pmt
from gnuradio.fading.channel.settings import Needs

from ..compare import same_bits
from ..flowgraphs import Bench
from ..signals import tones
from ..streams import run, with_paths
from .registry import check, require
from .routes import in_seconds, now

DEVICE_TAGS = {"samp_rate": "rx_rate", "carrier_hz": "rx_freq"}


def block_gives(draw, block, dice, tags=()):
    """The block's outputs are those of a channel for arrays with the draw's schedule."""
    if draw.has(Needs.INPUT):
        samples = tones(draw, dice)
        ports = dice.randint(0, min(6, len(block.profile()) * block.n_rx() * block.n_tx()))
    else:
        samples, ports = np.ones((1, draw.length), np.complex64), 0
    bench = Bench(block, samples, tags, ports).run(dice)
    wanted = run(draw.scheduled(), samples)
    gains = with_paths(wanted.gains, ports).reshape(-1, draw.length)[:ports]
    same_bits("gain outputs", bench.gains(), gains)
    same_bits("output", bench.output(), wanted.output)


@check(share=0.2, starts_flowgraph=True)
def block_equals_array(draw, dice):
    block = draw.block()
    block.schedule(draw.changes)
    block_gives(draw, block, dice)


@check(share=0.2, starts_flowgraph=True)
def messages(draw, dice):
    """Timed messages that wait at the port when the flowgraph starts."""
    require(draw.changes)
    draw = draw.with_room()
    block, times_s = draw.block(), draw.times_s()
    for change in draw.changes:
        timed = in_seconds(change, times_s) if dice.chance(0.3) else change
        block.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt(timed))
    block_gives(draw, block, dice)


@check(share=0.25, starts_flowgraph=True)
def command_tags(draw, dice):
    """A tag acts when its sample comes out."""
    require(draw.changes and draw.has(Needs.INPUT))
    draw = draw.with_room().without("move_tags")
    block = draw.block()
    latency = block.latency() - block.batch_latency()
    port, tags, timed = dice.randrange(draw.scene.n_tx), [], []
    moments = [each["at_sample"] for each in draw.changes]
    for change in draw.changes:
        sample = change["at_sample"]
        words = now(change)
        timed.append(words | {"at_sample": sample + latency})
        name = next(iter(words))
        is_alone = len(words) == 1 and moments.count(sample) == 1
        if is_alone and name in DEVICE_TAGS and draw.arguments.get("follow_rx_tags"):
            tags.append((sample, port, DEVICE_TAGS[name], words[name]))
        else:
            tags.append((sample, port, "fading_cmd", words))
    block_gives(draw.but(timed), block, dice, tags)


@check(share=0.15, starts_flowgraph=True)
def tags_across_restarts(draw, dice):
    """Every tag comes out on every output, latency() later, and the samples go on unbroken."""
    require(draw.has(Needs.INPUT))
    block, samples = draw.block(), tones(draw, dice)
    block.schedule(draw.changes)
    stops = sorted(dice.sample(range(1, draw.length), 2))
    marked = {*dice.sample(range(draw.length), 10), *stops, *(stop - 1 for stop in stops)}
    tags = [(each, dice.randrange(draw.scene.n_tx), "mark", each) for each in marked]
    bench = Bench(block, samples, tags, gains=dice.randint(0, 1), key="mark")
    bench.feed.stops, flowgraph = list(stops), bench.flowgraph
    flowgraph.start()
    for stop in stops:
        bench.keep.wait_for(stop)
        if dice.chance(0.5):
            flowgraph.stop()
            flowgraph.wait()
            flowgraph.start()
        else:
            flowgraph.lock()
            flowgraph.unlock()
    bench.keep.wait_for(draw.length)
    flowgraph.stop()
    flowgraph.wait()
    same_bits("output", bench.output(), run(draw.scheduled(), samples).output)
    delay = block.latency() if draw.arguments.get("move_tags", True) else 0
    wanted = sorted((each + delay, each) for each in marked if each + delay < draw.length)
    for port, found in enumerate(bench.keep.tags):
        assert sorted(found) == wanted, (
            f"with restarts at {stops}, output {port} has {len(found)} tags of {len(wanted)}; "
            f"wrong or missing: {sorted(set(found) ^ set(wanted))}"
        )
