# SPDX-License-Identifier: GPL-3.0-or-later
"""What must change no bit."""

from gnuradio.fading.channel.settings import Needs

from ..compare import same_gains, same_result
from ..recipes import NOISE
from ..signals import tones
from ..streams import Stream, run
from .registry import check, require


@check(share=0.5)
def cutting(draw, dice):
    samples = tones(draw, dice)
    stream = Stream(draw.scheduled(), samples)
    for end in dice.cuts(0, draw.length):
        stream.run_to(end)
    same_result("in pieces", stream.finish(), run(draw.scheduled(), samples))


@check(share=0.3)
def threads(draw, dice):
    require(draw.has(Needs.PATHS | Needs.IQ))
    samples, count = tones(draw, dice), dice.randint(2, 4)
    stream = Stream(draw.scheduled(threads=count), samples)
    stream.run_to(dice.randrange(draw.length))
    same_result(f"{count} threads", stream.finish(), run(draw.scheduled(threads=1), samples))


@check(share=0.3)
def gains_asked_late(draw, dice):
    """`apply_with_gains` after `apply` gives what it would have given all along."""
    samples, start = tones(draw, dice), dice.randrange(draw.length)
    channel = draw.scheduled()
    channel.apply(samples[:, :start])
    wanted = run(draw.scheduled(), samples).part(start)
    same_result(f"from sample {start}", run(channel, samples), wanted)


@check(share=0.3)
def noise_leaves_gains(draw, dice):
    require(any(NOISE & set(each) for each in draw.changes))
    samples = tones(draw, dice)
    noisy, quiet = (run(each.scheduled(), samples) for each in (draw, draw.without(*NOISE)))
    same_gains("with changes of noise", noisy.gains, quiet.gains)
