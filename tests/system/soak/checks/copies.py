# SPDX-License-Identifier: GPL-3.0-or-later
"""A copy or a pickle, taken at any point, goes on as the original does."""

import copy
import pickle

from ..compare import same_result
from ..signals import tones
from ..streams import Stream, run
from .registry import check, require

MOST_WAITING = 16_384


def copy_of(channel, dice):
    return copy.deepcopy(channel) if dice.chance(0.5) else pickle.loads(pickle.dumps(channel))


def goes_on_alike(channel, samples, dice):
    what = f"a copy at sample {channel.position()}"
    same_result(what, run(copy_of(channel, dice), samples), run(channel, samples))


@check(share=0.4)
def copies(draw, dice):
    samples = tones(draw, dice)
    near_changes = [each["at_sample"] + dice.choice([0, 1, 30]) for each in draw.changes]
    start = dice.choice([dice.randrange(draw.length), *near_changes])
    goes_on_alike(Stream(draw.scheduled(), samples).run_to(start).channel, samples, dice)


@check(share=0.04)
def copy_with_full_schedule(draw, dice):
    """The schedule is filled, and topped up after some of it has been played."""

    def steps(moments):
        return [{"gain_db": -(each % 7), "at_sample": each} for each in moments]

    require(draw.scene.wants_ffts or dice.chance(0.3))  # a batch holds changes back
    samples, channel = tones(draw, dice), draw.array()
    channel.schedule(steps(range(50, 50 * MOST_WAITING + 1, 50)))
    start = dice.randrange(draw.length)
    Stream(channel, samples).run_to(start)
    channel.schedule(steps(range(10**7, 10**7 + start // 50)))
    goes_on_alike(channel, samples, dice)
