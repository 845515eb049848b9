# SPDX-License-Identifier: GPL-3.0-or-later
"""The output is the sum over the paths, whichever way it is worked out."""

from dataclasses import replace

import numpy as np

from ..compare import same_bits, within_bound
from ..delays import path_delays
from ..recipes import NOISE
from ..signals import Tones, tones
from ..streams import run, with_paths
from .registry import check, require


@check(share=0.8)
def sum_of_gains(draw, dice):
    """y[n] = sum over paths of g[n] x[n - latency - delay]."""
    draw = draw.without("bypassed", *NOISE)
    channel, sent = draw.scheduled(), Tones(draw, dice)
    late, latency = channel.batch_latency(), channel.latency() - channel.batch_latency()
    output, gains = run(channel, sent.samples(draw.length)).part(late)
    delays = path_delays(draw, len(gains))[:, : draw.length - late]
    times = np.arange(draw.length - late) - latency - delays
    # The input starts abruptly, and is band-limited only a filter's length later.
    known = (times >= latency).all(0)
    require(known.sum() >= 256)
    output, gains, times = output[:, known], gains[..., known], times[:, known]
    wanted = sum(
        gains[path, :, tx] * sent.at(tx, times[path])
        for path in range(len(gains))
        for tx in range(draw.scene.n_tx)
    )
    power = (abs(gains) ** 2).sum((0, 2))
    if draw.is_audio():
        wanted, power = wanted.real, power / 2
    within_bound("against NumPy's sum", output, wanted, power)


@check(share=1)
def fft_equals_direct(draw, dice):
    """It is the same channel, later: on each output, even if only one input is fed."""
    require("max_latency_s" in draw.arguments)
    draw = draw.without(*NOISE) if dice.chance(0.7) else draw
    if "los_matrix" in draw.arguments["profile"] and dice.chance(0.7):
        # On a weak antenna an error can grow unseen, given a long calm.
        draw = replace(draw.without("shadowing_db", "block_length"), changes=[], length=30_000)
    quick, direct = draw.scheduled(), draw.scheduled(max_latency_s=None)
    require(late := quick.batch_latency())
    assert quick.latency() == direct.latency() + late
    fed = np.ones(draw.scene.n_tx, bool)
    if dice.chance(0.5):
        fed = np.arange(draw.scene.n_tx) == dice.randrange(draw.scene.n_tx)
    samples = tones(draw, dice) * fed[:, None]
    found, wanted = run(quick, samples), run(direct, samples[:, :-late])
    same_bits("before the first batch", found.output[:, :late], 0 * found.output[:, :late])
    output, gains = found.part(late)
    powers = abs(wanted.gains) ** 2
    within_bound("output", output, wanted.output, powers[:, :, fed].sum((0, 2)))
    # The gains of each link, with its paths one after another.
    gains = with_paths(gains, len(wanted.gains))
    error = np.sqrt((abs(gains - wanted.gains) ** 2).sum(0)).reshape(-1, gains.shape[-1])
    within_bound("gains", error, 0 * error, powers.sum(0).reshape(error.shape))
