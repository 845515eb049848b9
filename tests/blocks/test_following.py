# SPDX-License-Identifier: GPL-3.0-or-later
"""Meters that take their theory from a channel."""

import numpy as np
import pytest
from gnuradio import blocks, fading, gr

from tests.blocks.companion.canvas import add, compiled, faults, opened
from tests.support import SIGMAS

RATE, DOPPLER_HZ, PERIODS = 2000, 100, 10_000
# Jakes' fading has about one independent sample in a period, at worst.
BOUND = SIGMAS / np.sqrt(PERIODS)


def run(source, *meters, periods=PERIODS):
    flowgraph, head = gr.top_block(), blocks.head(8, periods * RATE // DOPPLER_HZ)
    flowgraph.connect(source, head)
    for meter in meters:
        flowgraph.connect(head, meter)
    flowgraph.run()
    return [meter.report() for meter in meters]


@pytest.mark.parametrize(
    "settings",
    [
        {"k_factor": 5, "los_doppler_ratio": -0.3, "frequency_offset_hz": 333},
        {"k_factor": 5, "noise_db": -10, "gain_db": -5, "backoff_db": 3},
        {"snr_db": 10, "snr_bandwidth_hz": 500},
        {"model": fading.Nakagami(3)},
        {"model": fading.FittedArma(spectrum="flat")},
    ],
    ids=lambda settings: "-".join(settings),
)
def test_the_theory_is_that_of_the_channel(settings):
    source = fading.fading_source(RATE, DOPPLER_HZ, **settings)
    meters = fading.autocorrelation(50, RATE), fading.envelope_statistics(RATE, 1)
    correlation, envelope = run(source, *(each.follow(source) for each in meters))
    assert abs(correlation["real"] - correlation["theory"]).max() < BOUND
    assert abs(envelope["distribution"] - envelope["distribution_theory"]).max() < BOUND


def test_the_margins_are_against_j0_unless_the_meter_follows():
    source = fading.fading_source(RATE, DOPPLER_HZ, k_factor=5)
    meters = [fading.quality_meter(RATE, DOPPLER_HZ) for _ in "ab"]
    alone, following = run(source, meters[0], meters[1].follow(source))
    assert (alone["against"], following["against"]) == ("J0", "theory")
    assert alone["g_mean_db"] > 3
    assert abs(following["g_mean_db"]) < 0.15  # what chance adds to a twentieth of these periods


@pytest.mark.parametrize(
    "change",
    [{"k_factor": 5}, {"gain_db": -3}, {"noise_db": -20}, {"doppler_hz": 50}, {"seed": 2}],
    ids=str,
)
def test_a_scheduled_change_starts_the_estimate_anew(change):
    source = fading.fading_source(RATE, DOPPLER_HZ)
    source.configure(**change, at_s=PERIODS / DOPPLER_HZ / 2)
    meter = fading.doppler_spectrum(RATE, 1).follow(source)
    (report,) = run(source, meter)
    assert 100 < report["periods"] <= PERIODS / 2
    assert meter.doppler_hz() == change.get("doppler_hz", DOPPLER_HZ)


def test_noise_does_not_bear_on_a_gain_output():
    channel = fading.flat_channel(RATE, DOPPLER_HZ)
    meter = fading.autocorrelation(50, RATE).follow(channel, path=0)
    channel.set_noise_db(0)
    assert meter.report()["theory"][1] == pytest.approx(fading.Theory().autocorrelation(0.05).real)


def test_without_a_theory_it_says_so_and_recovers():
    source = fading.fading_source(RATE, DOPPLER_HZ, shadowing_db=4, shadowing_s=1)
    meter = fading.autocorrelation(50, RATE).follow(source)
    (report,) = run(source, meter, periods=3000)
    assert (report["status"], report["periods"] > 0) == ("no theory for shadowing", False)
    source.set_shadowing_db(0)
    assert meter.report()["status"] == "collecting: 0%"


@pytest.mark.parametrize(
    ("rate", "path", "words"),
    [(1000, 0, "samp_rate must be that of"), (RATE, 7, "from 0 to 6"), (RATE, None, "gain output")],
)
def test_what_cannot_be_followed_is_refused(rate, path, words):
    with pytest.raises(ValueError, match=words):
        fading.quality_meter(rate, 1).follow(fading.mimo_channel(RATE, 5, "EPA", 2, 2), path)


def test_a_dialog_names_the_channel_by_its_id():
    flowgraph = opened("quality_meter", channel="source")
    assert "ID of an enabled fading channel" in faults(flowgraph)[0]
    add(flowgraph, "source", "fading_fading_source", doppler_hz=33)
    flowgraph.rewrite()
    assert faults(flowgraph) == []
    assert compiled(flowgraph).block.doppler_hz() == pytest.approx(33)
