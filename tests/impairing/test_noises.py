# SPDX-License-Identifier: GPL-3.0-or-later
"""Phase noise against its data sheet, and impulses against Poisson's law."""

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.impairing import phase_noise
from scipy import signal, stats

from tests.support import FLOAT_ERROR, SIGMAS, power

RATE = 1e6
SHEETS = {
    "synthesizer": [(30, -62), (300, -85), (8e3, -87), (2e4, -84), (1e5, -118), (4e5, -135)],
    "free-running": [(30, -25), (300, -65), (3e3, -95), (3e4, -125), (3e5, -150)],
}


def phase_of(points, count, seed=0):
    radio = fading.Impairments(RATE, phase_noise=points, seed=seed)
    return np.unwrap(np.angle(radio.apply(np.ones(count, np.complex64))).astype(float))


@pytest.mark.parametrize("name", SHEETS)
def test_the_emitted_phase_follows_the_points_over_four_decades(name):
    points, count = SHEETS[name], 1 << 23
    phase = phase_of(points, count)
    for length, low_hz, high_hz in ((1 << 19, 30, 2e3), (1 << 13, 2e3, 5e5)):
        used = phase[: 128 * length]
        offsets_hz, density = signal.welch(used, RATE, "hann", length, detrend=False)
        ratios = density / 2 / 10 ** (phase_noise.level_db(points, offsets_hz) / 10)
        edges_hz = np.geomspace(low_hz, high_hz, 9)
        for band in np.split(ratios, np.searchsorted(offsets_hz, edges_hz))[1:-1]:
            # Hann's window leaves half of the bins independent.
            spread = 1 / np.sqrt(band.size * used.size / length / 2)
            limit_db = 0.5 + 10 * np.log10(1 + SIGMAS * spread)
            assert abs(10 * np.log10(band.mean())) < limit_db


@pytest.mark.parametrize("samp_rate", [8e3, 1.92e6, 122.88e6])
def test_random_data_sheets_are_designed_within_half_a_decibel(samp_rate):
    random = np.random.default_rng(0)
    offsets_hz = 10.0 ** np.arange(8) * random.uniform(1, 3, 8)
    points = tuple(zip(offsets_hz, -20 - np.cumsum(random.uniform(-2, 30, 8)), strict=True))
    assert abs(phase_noise._designed(points, samp_rate)[1]) < 0.5


def test_a_spur_is_told_of():
    points = [(100, -80), (9990, -90), (1e4, -50), (10_010, -90), (1e5, -120)]
    with pytest.warns(UserWarning, match=r"dB from its points near 1e\+04 Hz"):
        fading.Impairments(RATE, phase_noise=points)


def test_the_phase_is_stationary_from_the_first_sample_and_its_rms_is_reported():
    points, trials = [(1, -40), (1e3, -100), (1e5, -120)], 400
    firsts = [np.degrees(phase_of(points, 1, seed)[0]) for seed in range(trials)]
    rms_deg = fading.Impairments(RATE, phase_noise=points).readings()["phase_noise_rms_deg"]
    assert abs(np.mean(np.square(firsts)) / rms_deg**2 - 1) < SIGMAS * np.sqrt(2 / trials)


def test_antennas_share_the_oscillator_and_the_times_but_not_the_noise_of_impulses():
    sent = np.ones((2, 20_000), complex)
    turned = fading.Impairments(RATE, phase_noise=SHEETS["free-running"]).apply(sent)
    assert np.array_equal(*turned)
    assert np.ptp(np.angle(turned)) > 0.1
    assert abs(abs(turned) - 1).max() < FLOAT_ERROR
    one, other = fading.Impairments(RATE, impulses_per_s=1e5).apply(0 * sent)
    assert np.array_equal(one != 0, other != 0)
    assert abs(np.vdot(one, other)) < SIGMAS * np.linalg.norm(one * other)


@pytest.mark.parametrize("kind", [complex, float])
def test_impulses_have_their_rate_length_and_level(kind):
    radio = fading.Impairments(RATE, impulses_per_s=500, impulse_s=20e-6, impulse_db=13)
    heard = radio.apply(np.zeros(2_000_000, kind))
    starts, ends = np.flatnonzero(np.diff(heard != 0, prepend=False, append=False)).reshape(-1, 2).T
    assert abs(radio.readings()["impulses"] - 1000) < SIGMAS * np.sqrt(1000)
    is_alone = ends - starts == 20
    assert abs(np.mean(~is_alone) - 0.01) < SIGMAS * np.sqrt(0.01 / 1000)
    assert stats.kstest(starts[1:] - ends[:-1], "expon", (0, 2000)).pvalue > 1e-4
    noise = heard[starts[is_alone, None] + np.arange(20)].ravel()
    spread = np.sqrt((1 if kind is complex else 2) / noise.size)
    assert abs(power(noise) / 10**1.3 - 1) < SIGMAS * spread


def test_impulses_that_overlap_add_their_powers_and_can_be_changed():
    radio, count = fading.Impairments(RATE, impulses_per_s=3e5, impulse_s=1e-5), 200_000
    # The number of impulses, and the noise of each sample.
    spread = np.sqrt(1 / (0.3 * count) + (1 + 1 / 3) / count)
    assert abs(power(radio.apply(np.zeros(count, complex))) / 3 - 1) < SIGMAS * spread
    radio.set_impulses_per_s(0)
    assert not radio.apply(np.zeros(1000, complex))[10:].any()
    with pytest.warns(UserWarning, match="no impulses until impulses_per_s"):
        fading.Impairments(RATE, impulse_db=10)
