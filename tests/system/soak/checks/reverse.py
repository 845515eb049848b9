# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel and its reverse: all is shared but the noise, whichever of them is ahead."""

import operator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from gnuradio.fading.channel.settings import SETTINGS

from ..compare import same_gains, same_result, transposed
from ..draws import omit, settings_in
from ..recipes import NOISE
from ..signals import tones
from ..streams import Stream, run
from .copies import MOST_WAITING, goes_on_alike
from .registry import check, require
from .routes import give, now, when_due


def both_ways(draw, dice, channel=None):
    forward = Stream(channel or draw.array(), tones(draw, dice))
    return forward, Stream(forward.channel.reverse(), tones(draw, dice, draw.scene.n_rx))


def take_turns(draw, streams, dice):
    """Gives each change to either direction, when either has come to its sample.

    Yields the change and the stream that was asked, once it has been given.
    """
    for change in draw.changes:
        leader, other = dice.sample(streams, 2)
        leader.run_to(change["at_sample"])
        if dice.chance(0.5):
            other.run_to(dice.randint(other.channel.position(), change["at_sample"]))
        asked = dice.choice(streams)
        give(asked.channel, when_due(change), dice)
        yield change, asked


def shared_getters(channel):
    names = SETTINGS.keys() - NOISE - {"n_tx", "n_rx", "reset", "redraw"}
    return {name: getattr(channel, name)() for name in sorted(names) if hasattr(channel, name)}


def same_getters(what, channel, other):
    wanted = shared_getters(other)
    for name, found in shared_getters(channel).items():
        equal = np.array_equal if name == "correlation" else operator.eq
        assert equal(found, wanted[name]), f"{what}: {name}() is {found}, not {wanted[name]}"


@check(share=0.4)
def reverse_gains(draw, dice):
    """Both directions have the gains of a lone channel that has the changes in one schedule."""
    draw = draw.with_room().without(*NOISE)
    forward, backward = streams = both_ways(draw, dice)
    list(take_turns(draw, streams, dice))
    wanted = run(draw.scheduled(), forward.samples)
    same_result("forward", forward.finish(), wanted)
    same_gains("backward", transposed(backward.finish().gains), wanted.gains)


@check(share=0.2)
def reverse_made_late(draw, dice):
    """It takes over the schedule and the ramps under way. Its first batch is its own affair."""
    forward = Stream(draw.scheduled(), tones(draw, dice))
    start, late = dice.randrange(draw.length), forward.channel.batch_latency()
    require(start + late < draw.length)
    forward.run_to(start)
    backward = run(forward.channel.reverse(), tones(draw, dice, draw.scene.n_rx))
    wanted = forward.finish().part(start + late)
    same_gains(f"from sample {start}", transposed(backward.part(late).gains), wanted.gains)


@check(share=0.4)
def reverse_own_noise(draw, dice):
    """Noise changes act on the direction that was asked, where it stands, and move no gain."""
    require(any(NOISE & set(each) for each in draw.changes))
    draw = draw.with_room()
    forward, backward = streams = both_ways(draw, dice)
    as_heard = []  # by the forward direction
    for change, asked in take_turns(draw, streams, dice):
        position = when_due(change).get("at_sample", forward.channel.position())
        if asked is forward and position == change["at_sample"]:
            as_heard.append(change)
            continue
        if asked is forward and NOISE & set(change):
            as_heard.append(omit(change, settings_in(change) - NOISE) | {"at_sample": position})
        if settings_in(change) - NOISE:
            as_heard.append(omit(change, NOISE))
    found = forward.finish()
    same_gains("backward", transposed(backward.finish().gains), found.gains)
    same_result("forward", found, run(draw.but(as_heard).scheduled(), forward.samples))


@check(share=0.15)
def reverse_getters(draw, dice):
    """Both give the latest value of a shared setting."""
    require(draw.changes)
    draw = draw.with_room()
    streams, lone = both_ways(draw, dice), draw.array()
    for change, _ in take_turns(draw, streams, dice):
        lone.configure(**now(change))
        for name, stream in zip(("forward", "backward"), streams, strict=True):
            same_getters(f"{name} after sample {change['at_sample']}", stream.channel, lone)


@check(share=0.15)
def reverse_copies(draw, dice):
    """A copy of the direction that is behind goes on as that does."""
    require(draw.changes)
    draw = draw.with_room()
    streams = both_ways(draw, dice)
    list(take_turns(draw, streams, dice))
    behind = min(streams, key=lambda each: each.channel.position())
    goes_on_alike(behind.channel, behind.samples, dice)


@check(share=0.015)
def reverse_idle(draw, dice):
    """One direction waits through more changes than a schedule holds, and then catches up."""
    batch = 3000
    draw = replace(draw, length=MOST_WAITING + batch)
    busy, idle = dice.sample(both_ways(draw, dice), 2)
    for start in range(0, draw.length, batch):
        moments = range(start, start + batch)
        busy.channel.schedule([{"gain_db": -(each % 7), "at_sample": each} for each in moments])
        busy.run_to(start + batch)
    same_gains("the idle direction", transposed(idle.finish().gains), busy.finish().gains)


@check(share=0.1)
def setters_from_another_thread(draw, dice):
    """While both directions stream, perhaps ahead of a long schedule. The timing is not seeded."""
    draw = draw.with_room().without("powers_db", "delays_s")  # those suit only one profile
    require(draw.changes)
    streams = both_ways(draw, dice)
    if dice.chance(0.5):
        words = [{"gain_db": -3}, {"k_factor": 2}, {"gain_db": 0}, {"k_factor": 0}]
        moments = range(draw.length // 2, draw.length // 2 + 100_000, 100)
        streams[0].channel.schedule([dice.choice(words) | {"at_sample": n} for n in moments])
    step = dice.randint(30, 200)

    def stream_in_steps(stream):
        for end in range(0, draw.length, step):
            stream.run_to(end)
        return stream.finish().gains

    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(stream_in_steps, each) for each in streams]
        for change in draw.changes * 3:
            give(dice.choice(streams).channel, now(change), dice)
        forward, backward = (each.result() for each in runs)
    # A call does not report paths that arrive while it runs.
    paths = min(len(piece.gains) for each in streams for piece in each.pieces)
    same_gains("backward", transposed(backward[:paths]), forward[:paths])
