# SPDX-License-Identifier: GPL-3.0-or-later
"""Each trial is a new channel with the present settings and a seed of its own."""

from dataclasses import replace

import numpy as np

from ..compare import same_result
from ..draws import omit
from ..signals import tones
from ..streams import Result, Stream, run
from .registry import check, require
from .routes import now

SEEDS = [7, 8]


def for_trials(draw):
    """With the input level given: measured, it would be that of all the trials together."""
    require(not draw.is_audio())
    draw = draw.with_room().without("input_db", "measure_input")
    return draw.but(input_db=-3)


def trials_equal_new_channels(channel, draw, dice):
    short = replace(draw, length=channel.latency() + dice.randint(1, 1000))
    samples = np.array([tones(short, dice) for _ in SEEDS])
    position = channel.position()
    outputs, gains = channel.apply_trials(samples, SEEDS, with_gains=True)
    assert channel.position() == position, "the trials moved the stream"
    assert np.isfinite(outputs).all() and np.isfinite(gains).all(), "NaN or infinity in a trial"
    for trial, seed in enumerate(SEEDS):
        new = draw.array(seed=seed)
        if draw.changes:
            new.schedule([omit(each, ["at_sample", "ramp_s"]) for each in draw.changes])
            new.configure(seed=seed, reset=True)
        found = Result(outputs[trial], gains[trial])
        same_result(f"trial {trial}", found, run(new, samples[trial]))


@check(share=0.35)
def trials(draw, dice):
    """On a channel that has been running."""
    draw, end = for_trials(draw), dice.randrange(draw.length)
    channel = draw.scheduled()
    channel.apply(tones(draw, dice)[:, :end])
    channel.clear_schedule()
    begun = [each for each in draw.changes if each["at_sample"] <= end]
    trials_equal_new_channels(channel, draw.but(begun), dice)


@check(share=0.1)
def trials_behind_reverse(draw, dice):
    """A direction that is behind takes the newest settings."""
    draw = for_trials(draw)
    require(draw.changes)
    channel = draw.array()
    ahead = Stream(channel.reverse(), tones(draw, dice, draw.scene.n_rx))
    for change in draw.changes:
        ahead.run_to(change["at_sample"])
        channel.configure(**now(change))
    trials_equal_new_channels(channel, draw, dice)


@check(share=0.2)
def short_trials(draw, dice):
    """With FFTs, a trial that would end before its first sample comes out is refused."""
    require("max_latency_s" in draw.arguments)
    channel = draw.array()
    require(channel.batch_latency())
    length = dice.choice([1, dice.randint(1, channel.latency()), channel.latency()])
    try:
        channel.apply_trials(np.ones((2, draw.scene.n_tx, length)))
    except ValueError:
        return
    raise AssertionError(f"trials of {length} samples ran, with a latency of {channel.latency()}")
