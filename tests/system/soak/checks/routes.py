# SPDX-License-Identifier: GPL-3.0-or-later
"""However a change is given to a channel for arrays, it is the same change."""

from ..compare import same_result
from ..draws import omit, settings_in
from ..recipes import FOLLOW_THE_INPUT
from ..signals import tones
from ..streams import Stream, run
from .registry import check, require


def give(channel, change, dice):
    """By a setter if there is one, or by `configure`, or as a schedule of one."""
    setters = sorted(name for name in settings_in(change) if hasattr(channel, f"set_{name}"))
    if setters and dice.chance(0.6):
        name = dice.choice(setters)
        getattr(channel, f"set_{name}")(change[name], **omit(change, [name]))
    elif dice.chance(0.7):
        channel.configure(**change)
    else:
        channel.schedule([change])


def now(change):
    return omit(change, ["at_sample"])


def when_due(change):
    """To be given at its sample. With no time, a block would wait for the input to come out."""
    return change if FOLLOW_THE_INPUT & set(change) else now(change)


def in_seconds(change, times_s):
    return now(change) | {"at_s": float(times_s[change["at_sample"]])}


def give_in_any_order(channel, groups, dice):
    """Each group is the changes for one sample, which act in the order given.

    A list of powers or delays is rightly refused until the profile that it is for has been
    given, and a profile while a list for a later one waits. Those are tried again.
    """
    while groups:
        refused, cause = [], None
        for group in dice.sample(groups, len(groups)):
            try:
                give(channel, group[0], dice) if len(group) == 1 else channel.schedule(group)
            except ValueError as error:
                if "one value for each" not in str(error):
                    raise
                refused, cause = [*refused, group], error
        assert len(refused) < len(groups), f"no order is taken: {cause}"
        groups = refused


@check(share=0.5)
def setters_equal_schedule(draw, dice):
    """Each change is given when its sample has come."""
    require(draw.changes)
    draw = draw.with_room()
    samples = tones(draw, dice)
    stream = Stream(draw.array(), samples)
    for change in draw.changes:
        give(stream.run_to(change["at_sample"]).channel, when_due(change), dice)
    same_result("by setters", stream.finish(), run(draw.scheduled(), samples))


@check(share=0.2)
def times_within_a_sample(draw, dice):
    """Calls whose times differ by less than a sample are taken or refused as one schedule is."""
    require(len(draw.changes) > 1)
    draw = draw.with_room()
    samples, channel, taken = tones(draw, dice), draw.array(), []
    for change in draw.changes:
        timed = now(change) | {"at_s": dice.number(499.6, 500.4) / draw.scene.rate}
        try:
            channel.configure(**timed)
        except ValueError:
            continue
        taken.append(timed)
    same_result("by calls", run(channel, samples), run(draw.but(taken).scheduled(), samples))


@check(share=0.8)
def any_order_of_calls(draw, dice):
    """Timed calls, by sample or by seconds, some before the stream starts and some on its way."""
    require(len(draw.changes) > 1)
    draw = draw.with_room()
    samples, times_s, groups = tones(draw, dice), draw.times_s(), {}
    for change in draw.changes:
        timed = in_seconds(change, times_s) if dice.chance(0.3) else change
        groups.setdefault(change["at_sample"], []).append(timed)
    stream = Stream(draw.array(), samples)
    stream.run_to(dice.choice([0, dice.randint(0, min(groups))]))
    give_in_any_order(stream.channel, list(groups.values()), dice)
    same_result("by timed calls", stream.finish(), run(draw.scheduled(), samples))
