# SPDX-License-Identifier: GPL-3.0-or-later
"""Shadowing's depth, and the bypass."""

import numpy as np
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS

from ..compare import same_bits, same_gains
from ..signals import tones
from ..streams import run
from .registry import check, require

SIGMAS = 5
FLOAT_ERROR = 2e-5  # some dozens of float32 roundings


@check(share=0.02)
def shadowing_through_set_seed(draw, dice):
    """Its deviation holds through the cross-fade, be that quicker or slower than the shadowing."""
    channels, rate = 400, draw.scene.rate
    deviation_db, ramp = dice.number(2, 10), dice.randint(500, 2000)
    shadowing_s = dice.magnitude(100, 1e6) / rate
    moments = [0, 10 + ramp // 4, 10 + ramp // 2, 10 + ramp]
    levels_db = []
    for _ in range(channels):
        channel = fading.Channel(
            rate,
            0,
            k_factor=np.inf,
            shadowing_db=deviation_db,
            shadowing_s=shadowing_s,
            seed=dice.getrandbits(48),
        )
        channel.set_seed(dice.getrandbits(48), at_sample=10, ramp_s=ramp / rate)
        levels_db.append(20 * np.log10(abs(channel.apply(np.ones(ramp + 11))[moments])))
    found_db = np.sqrt(np.mean(np.square(levels_db), 0))
    # The RMS of n Gaussians has a relative deviation of 1 / sqrt(2 n).
    assert abs(found_db / deviation_db - 1).max() < SIGMAS / np.sqrt(2 * channels), (
        f"{deviation_db} dB over {shadowing_s * rate:.0f} samples is {found_db.round(1)} dB "
        f"before, early in, half-way through and after a ramp of {ramp}"
    )


@check(share=0.4)
def bypass(draw, dice):
    """The input comes out while the channel runs on unheard; then it is a twin's samples again."""
    require("bypassed" in SETTINGS)  # so that the soak also runs on earlier releases
    draw = draw.without("bypassed")
    backoff_db = draw.arguments.get("backoff_db", 0)
    draw = draw.without("backoff_db").but(backoff_db=backoff_db)
    from_start, is_reverse = dice.chance(0.2), dice.chance(0.3)
    channel, twin = draw.scheduled(bypassed=from_start), draw.scheduled()
    latency, late = channel.latency(), channel.batch_latency()
    on, off = sorted(dice.sample(range(1, draw.length - late), 2))
    on, times_s, settled = 0 if from_start else on, draw.times_s(), []
    heard, twin = (each.reverse() if is_reverse else each for each in (channel, twin))
    for bypassed, sample in ((True, on), (False, off)):
        change = {"at_sample": sample}
        if dice.chance(0.7):
            change["ramp_s"] = dice.choice([0, dice.randint(1, 300)]) / draw.scene.rate
        if sample > 0:
            channel.set_bypassed(bypassed, **change)
        end_s = times_s[sample] + draw.ramp_s(change) + 4 / draw.rates().min()  # with rounding
        settled.append(int(np.searchsorted(times_s, end_s)) if sample > 0 else 0)
    require(settled[0] < off or settled[1] < draw.length - late)
    samples = tones(draw, dice, heard.n_tx())
    found, wanted = run(heard, samples).part(late), run(twin, samples).part(late)
    same_gains("unheard", found.gains, wanted.gains)
    same_bits("before", found.output[:, :on], wanted.output[:, :on])
    same_bits("afterwards", found.output[:, settled[1] :], wanted.output[:, settled[1] :])
    wire, shared = np.zeros_like(found.output), min(heard.n_tx(), heard.n_rx())
    wire[:shared, latency - late :] = samples[:shared, : draw.length - latency]
    error = abs(found.output * 10 ** (backoff_db / 20) - wire)[:, settled[0] : off]
    assert (error <= FLOAT_ERROR).all(), (
        f"bypassed from {on} to {off}, the output misses the input by {error.max():.2g}"
    )
