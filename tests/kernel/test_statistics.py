# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples of the source and the flat channel, against theory."""

import math

import numpy as np
import pytest
from gnuradio import fading
from scipy import signal, stats

from tests.support import (
    FLOAT_ERROR,
    SIGMAS,
    batch_bound,
    bound,
    correlate,
    jakes,
    jakes_bound,
    power,
    through,
    white_noise,
)

DEFAULT = fading.FittedArma()


def test_i_and_q_are_independent_and_follow_j0():
    n = 2_000_000
    gains = through(fading.fading_source(1e4, 100, seed=1), count=n)
    slack = np.sqrt(2) * jakes_bound(0.01, n)  # one part alone has twice the variance
    for part in (gains.real, gains.imag):
        found = 2 * correlate(part, part, 62).real[[10, 38, 61]]
        assert found == pytest.approx([0.904, 0.009, -0.403], abs=slack)
    for late, early in ((gains.real, gains.imag), (gains.imag, gains.real)):
        assert abs(2 * correlate(late, early, 1000)).max() < slack


@pytest.mark.parametrize("fm", [0.5, 0.3141, 0.11, 0.05, 0.0271, 3e-3, 2.1e-4])
def test_autocorrelation_at_any_doppler(fm):
    step = max(1, int(0.05 / fm))
    n = min(2**19 * step, 2**24)
    gains = DEFAULT.generate(fm, n, seed=2)[::step]
    lags = int(10 / (fm * step))
    assert abs(correlate(gains, gains, lags) - jakes(fm * step, lags)).max() < jakes_bound(fm, n)


@pytest.mark.parametrize("fm", [1e-9, 1 / 122.88e6, 70 / 30.72e6])
def test_a_tiny_doppler_is_the_same_fading_slowed_down(fm):
    n, stride = 2**24, 2**12
    slow = DEFAULT.generate(fm, n, seed=3)[::stride]
    fast = DEFAULT.generate(fm * stride, slow.size, seed=3)
    assert abs(slow - fast).max() < FLOAT_ERROR + 4 * (2 * np.pi * fm * 256) ** 2 / 8
    assert abs(slow[-1] - slow[0]) > 1e-3


def test_no_drift_after_billions_of_samples():
    """The line of sight shows the clock: its phase is known exactly at every sample."""
    fm, ones = math.pi * 1e-7, np.ones(2**16, np.complex64)
    channel = fading.Channel(1, fm, k_factor=1, los_doppler_ratio=1, seed=4)
    ends = np.array([channel.apply(ones)[0] for _ in range(2**15)])
    tone = np.exp(2j * np.pi * fm * ones.size * np.arange(ends.size))
    scatter = DEFAULT.generate(fm * ones.size, ends.size, seed=4)
    assert abs(ends - (tone + scatter) / np.sqrt(2)).max() < FLOAT_ERROR


@pytest.mark.parametrize(
    "model",
    [
        fading.Arma(),
        fading.Arma(8, 20, 0.01),
        fading.Arma(4, 10, 0.3),
        fading.AllPole(5),
        fading.YuleWalker(100),
        fading.Idft(2**17),
        fading.FittedArma(spectrum="gaus1"),
        fading.CustomArma([1, 2, 1], [1, -1.8, 0.9]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("fm", [0.05, 0.0171])
def test_every_model_emits_what_its_theory_says(model, fm):
    n = 2**19
    gains = model.generate(fm, n, seed=5)
    theory = model.autocorrelation(fm, 2**15)
    assert abs(correlate(gains, gains, 200) - theory[:200]).max() < bound(theory, n)


@pytest.mark.parametrize(
    "model",
    [
        DEFAULT,
        fading.Arma(6, 20),
        fading.YuleWalker(50),
        fading.SumOfSinusoids(),
        fading.Arma(3, 10, 0.2),
        fading.FittedArma(spectrum="gaus1"),
        fading.Idft(1024),
    ],
    ids=repr,
)
def test_stationary_from_the_first_sample(model):
    seeds = 2000
    runs = np.array([model.generate(0.05, 400, seed) for seed in range(seeds)])
    slack = SIGMAS / np.sqrt(seeds)
    assert abs(power(runs, axis=0) - 1).max() < slack
    assert abs(runs.mean(axis=0)).max() < slack
    from_first = np.mean(runs * runs[:, :1].conj(), axis=0)
    assert abs(from_first[:60] - model.autocorrelation(0.05, 60)).max() < slack


def test_at_step_one_the_source_is_the_papers_filter():
    """Undoing the filter must leave white Gaussian noise of unit power."""
    model, n = fading.AllPole(2), 2**17
    b, a = model.coefficients()
    noise = signal.lfilter(a, b[1:], model.generate(0.05, n + 2, seed=6))[2:]
    assert abs(correlate(noise, noise, 50) - np.eye(1, 50)).max() < SIGMAS / np.sqrt(n)
    assert stats.kstest(np.sqrt(2) * noise.real, "norm").pvalue > 1e-6


def test_zero_doppler_holds_one_rayleigh_gain():
    held = through(fading.fading_source(1e6, 0, seed=9), count=20000)
    assert np.all(held == held[0])
    powers = [abs(DEFAULT.generate(0, 1, seed)[0]) ** 2 for seed in range(2000)]
    assert stats.kstest(powers, "expon").pvalue > 1e-6


@pytest.mark.parametrize("k_factor", [0, 4])
def test_power_and_distribution(k_factor):
    n = 2**20
    gains = through(fading.fading_source(1, 0.11, k_factor=k_factor, seed=7), count=n)
    assert power(gains) == pytest.approx(1, abs=batch_bound(abs(gains) ** 2))
    rice = stats.rice(np.sqrt(2 * k_factor), scale=np.sqrt(0.5 / (1 + k_factor)))
    for level in (0.1, 1, 2):
        below = abs(gains) ** 2 < level
        assert below.mean() == pytest.approx(rice.cdf(np.sqrt(level)), abs=batch_bound(below))
    turned_back = gains * np.exp(-2j * np.pi * 0.7 * 0.11 * np.arange(n))
    direct = np.sqrt(k_factor / (1 + k_factor))
    assert turned_back.mean() == pytest.approx(direct, abs=batch_bound(turned_back))


def test_crossings_and_fades_are_within_two_percent_of_rices_formulas():
    fm, n, runs = 0.004, 2**23, 8  # 190,000 crossings or more: 2% is over eight sigma
    levels = 10 ** (np.array([-10, -5, 0, 3]) / 20)
    crossings, time_below = np.zeros(4), np.zeros(4)
    for seed in range(runs):
        below = abs(DEFAULT.generate(fm, n, seed)) < levels[:, None].astype(np.float32)
        crossings += np.count_nonzero(below[:, :-1] & ~below[:, 1:], axis=1)
        time_below += np.count_nonzero(below, axis=1)
    rate = np.sqrt(2 * np.pi) * fm * levels * np.exp(-(levels**2))
    assert crossings / (n * runs) == pytest.approx(rate, rel=0.02)
    assert time_below / crossings == pytest.approx(-np.expm1(-(levels**2)) / rate, rel=0.02)


@pytest.mark.parametrize("fm", [0.2, 0.05, 0.0137, 2e-4])
def test_little_power_beyond_the_doppler(fm):
    gains = DEFAULT.generate(fm, 2**21, seed=8).astype(complex)
    frequencies, density = signal.periodogram(gains, window="blackmanharris", return_onesided=False)
    assert density[abs(frequencies) > 1.5 * fm].sum() / density.sum() < 1e-5


def test_the_channel_multiplies_by_the_sources_gain():
    sent = white_noise(50000)
    received, gains = through(fading.flat_channel(1e6, 70, k_factor=2, seed=3), sent, outputs=2)
    assert np.array_equal(
        gains, through(fading.fading_source(1e6, 70, k_factor=2, seed=3), count=sent.size)
    )
    assert abs(received - gains * sent).max() < FLOAT_ERROR


def test_no_fading_and_no_noise_change_nothing():
    sent = white_noise(1000)
    assert np.array_equal(through(fading.flat_channel(1e6, 0, k_factor=math.inf), sent), sent)


def test_noise_has_its_power_and_leaves_the_fading_alone():
    n = 200_000
    clean = through(fading.flat_channel(1e4, 100), np.ones(n))
    noisy, gains = through(fading.flat_channel(1e4, 100, noise_db=-10), np.ones(n), outputs=2)
    assert np.array_equal(gains, clean)
    noise = (noisy - clean) / np.sqrt(0.1)
    slack = SIGMAS / np.sqrt(n)
    assert abs(correlate(noise, noise, 100) - np.eye(1, 100)).max() < slack
    assert abs(correlate(noise, clean, 100)).max() < slack
    assert abs(np.mean(noise**2)) < np.sqrt(2) * slack


def test_speed_and_carrier_give_the_doppler():
    doppler_hz = 120 / 3.6 * 2.6e9 / 299792458
    assert fading.doppler_from_speed(120, 2.6e9) == pytest.approx(doppler_hz)
    moving = through(fading.fading_source(1e5, speed_kmh=120, carrier_hz=2.6e9), count=5000)
    assert abs(moving - DEFAULT.generate(doppler_hz / 1e5, 5000)).max() < FLOAT_ERROR


def test_idft_seam_joins_independent_blocks():
    seeds = 1000
    runs = np.array([fading.Idft(256).generate(0.05, 258, seed)[254:] for seed in range(seeds)])
    neighbours = np.mean(runs[:, 1:] * runs[:, :-1].conj(), axis=0)
    assert neighbours == pytest.approx([0.975, 0, 0.975], abs=SIGMAS / np.sqrt(seeds))
