# SPDX-License-Identifier: GPL-3.0-or-later
"""Nakagami's law in the samples that are emitted."""

import math
import pickle

import numpy as np
import pytest
from gnuradio import fading
from scipy import stats

from tests.support import FLOAT_ERROR, batch_bound, correlate, jakes_bound, through

RANKS = np.array([0.01, 0.1, 0.5, 0.9, 0.99])


def assert_law(gains, m):
    """The bounds come from the spread between batches, so the gains may be correlated."""
    for rank, level in zip(RANKS, stats.nakagami.ppf(RANKS, m), strict=True):
        below = abs(gains) < level
        assert abs(below.mean() - rank) < batch_bound(below), rank
    turn = gains / abs(gains)
    for centred in (abs(gains) ** 2 - 1, turn, turn**2, turn**4):
        assert abs(centred.mean()) < batch_bound(centred)


@pytest.mark.parametrize(("m", "fm"), [(0.5, 0.013), (0.8, 0.5), (2.5, 0.31), (30, 0.002)])
def test_the_law_holds_at_any_doppler(m, fm):
    assert_law(fading.Nakagami(m).generate(fm, int(4000 / min(fm, 0.05)) // 4, seed=3), m)


def test_the_law_holds_in_blocks_and_in_trials_that_stand_still():
    blocks = fading.Channel(1e6, None, block_length=2, model=fading.Nakagami(3))
    assert_law(blocks.apply(np.ones(40_000))[::2], 3)
    still = fading.Channel(1e6, 0, n_rx=2, model=fading.Nakagami(0.6))
    assert_law(still.apply_trials(np.ones((5000, 1))).ravel(), 0.6)


def test_no_fade_is_made_between_knots():
    """At this Doppler other models compute one gain in 16."""
    fm, m = 2e-4, 20
    gains = fading.Nakagami(m).generate(fm, 10**6, seed=1)
    rayleigh = fading.FittedArma().generate(fm, 10**6, seed=1)
    assert abs(rayleigh).min() < 0.003
    assert abs(gains).min() > stats.nakagami.ppf(1e-9, m)


def test_each_sample_has_the_rank_and_the_phase_of_the_default_models():
    rayleigh = fading.FittedArma().generate(0.03, 20_000, seed=5).astype(complex)
    ranks = stats.nakagami.cdf(abs(rayleigh), 1)
    for m in (0.5, 1, 7):
        wanted = stats.nakagami.ppf(ranks, m) * rayleigh / abs(rayleigh)
        gains = fading.Nakagami(m).generate(0.03, 20_000, seed=5)
        assert abs(gains / wanted - 1).max() < 0.75 / 8 / 64**2 + FLOAT_ERROR  # the table's step


def test_the_law_holds_while_seeds_cross_fade():
    channel = fading.Channel(1e4, 500, model=fading.Nakagami(4))
    channel.schedule([{"seed": n + 1, "at_s": n / 2, "ramp_s": 0.8} for n in range(16)])
    assert_law(channel.apply(np.ones(80_000)), 4)


@pytest.mark.parametrize("first", [None, fading.Nakagami(0.5)])
def test_a_cross_fade_to_another_law_keeps_the_power(first):
    channel = fading.Channel(1e4, 2000, model=first)
    channel.set_model(fading.Nakagami(8), ramp_s=6)
    gains = channel.apply(np.ones(90_000))
    powers = abs(gains[20_000:40_000]) ** 2
    assert abs(powers.mean() - 1) < batch_bound(powers)
    assert_law(gains[60_000:], 8)


@pytest.mark.parametrize("m", [0.5, 6])
def test_the_autocorrelation_and_the_crossing_rate_are_the_theorys(m):
    fm, n = 0.01, 600_000
    gains, theory = fading.Nakagami(m).generate(fm, n, seed=2), fading.Theory(m=m)
    wanted = fading.Nakagami(m).autocorrelation(fm, 100)
    assert abs(correlate(gains, gains, 100) - wanted).max() < jakes_bound(fm, n) / math.sqrt(
        min(m, 1)
    )
    assert abs(theory.autocorrelation(fm * np.arange(100)) - wanted).max() < 1e-3
    # Short lags, where the law shows most, have a far smaller variance as differences.
    steps = abs(gains[10:] - gains[:-10]) ** 2 / 2
    assert abs(steps.mean() - (1 - wanted[10].real)) < batch_bound(steps)
    for level_db in (-4, 0, 3):
        above = abs(gains) > 10 ** (level_db / 20)
        rises = (above[1:] & ~above[:-1]) / fm
        assert abs(rises.mean() - theory.crossing_rate(level_db)) < batch_bound(rises)
        assert theory.distribution(level_db) == pytest.approx(
            stats.nakagami.cdf(10 ** (level_db / 20), m)
        )


@pytest.mark.parametrize(("m", "noise_db"), [(0.6, None), (20, None), (3, -12)])
def test_the_meter_estimates_m(m, noise_db):
    fm, n = 0.05, 100_000
    gains = fading.Channel(1, fm, model=fading.Nakagami(m), noise_db=noise_db).apply(np.ones(n))
    powers = abs(gains.astype(complex)) ** 2
    moment = powers**2 - 2 * np.mean(powers**2) * powers / powers.mean()  # to first order
    assert abs(1 / fading.measure_envelope(gains, fm).m - 1 / m) < batch_bound(moment)


def test_blocks_pickles_cuts_and_the_reverse_agree():
    model, sent = fading.Nakagami(2), np.ones((2, 3000))
    assert np.array_equal(
        through(fading.fading_source(1e4, 70, model=model), count=500), model.generate(0.007, 500)
    )
    channel = fading.Channel(1e6, 70, "EPA", 2, 2, model=model, max_latency_s=1e-2)
    channel.set_model({"name": "nakagami", "m": 5}, at_sample=100, ramp_s=2e-3)
    assert channel.batch_latency() == 0
    back, twin = channel.reverse(), pickle.loads(pickle.dumps(channel))
    whole, gains = channel.apply_with_gains(sent)
    first = twin.apply(sent[:, :777])
    rest = pickle.loads(pickle.dumps(twin)).apply(sent[:, 777:])
    assert np.array_equal(np.hstack([first, rest]), whole)
    assert np.array_equal(back.apply_with_gains(sent)[1], gains.swapaxes(1, 2))
    assert twin.model() == fading.Nakagami(5)


@pytest.mark.parametrize(
    ("spoiler", "cause"),
    [
        ({"k_factor": 2}, "path 0 has a k_factor of 2"),
        ({"k_factor": math.inf}, "nothing fades"),
        ({"correlation": "high"}, "correlation between the antennas"),
        ({"profile": fading.Profile([0, 0], [0, 0], spectra=["jakes", "flat"])}, "path 1.*flat"),
        ({"profile": fading.cdl("CDL-A", 0, base=fading.AntennaArray(1, 2))}, "cluster of rays"),
    ],
)
def test_what_would_spoil_the_law_is_refused_whichever_comes_first(spoiler, cause):
    def made(**settings):
        return fading.Channel(1e6, 5, n_tx=2, **settings)

    law = {"model": fading.Nakagami(2)}
    waiting = made(**law)
    waiting.set_model(None, at_s=2)
    waiting.configure(**spoiler, at_s=3)
    for attempt in (
        lambda: made(**law, **spoiler),
        lambda: made(**law).configure(**spoiler),
        lambda: made(**spoiler).configure(**law),
        lambda: waiting.configure(**law, at_s=2.5),
    ):
        with pytest.raises(ValueError, match=f"Nakagami cannot keep its law.*{cause}"):
            attempt()


def test_a_bad_m_is_refused():
    for m in (0.49, math.nan, math.inf):
        with pytest.raises(ValueError, match=r"m must be from 0\.5"):
            fading.Nakagami(m)
    with pytest.raises(ValueError, match="nakagami needs its m"):
        fading.Channel(1e6, 5).set_model("nakagami")
    with pytest.raises(ValueError, match="not both"):
        fading.Theory(k_factor=1, m=2)
