# SPDX-License-Identifier: GPL-3.0-or-later
"""The estimators, on signals made without the kernel."""

import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import fading
from scipy import signal, special, stats

from tests.analysis.signals import ESTIMATORS, GAINS, ideal_fading
from tests.support import SIGMAS, correlate, jakes, jakes_bound, white_noise


def test_autocorrelation_is_the_biased_estimate():
    lopsided = signal.lfilter([1], [1, -0.9j], white_noise(20001)).astype(np.complex64)
    found = fading.measure_autocorrelation(lopsided, 30)
    bias = 1 - np.arange(30) / lopsided.size
    wanted = correlate(lopsided, lopsided, 30) * bias
    assert found.values == pytest.approx(wanted / wanted[0], abs=1e-9)
    i, q = lopsided.real.astype(float), lopsided.imag.astype(float)
    assert found.iq == pytest.approx(
        (correlate(i, q, 30) * bias).real / np.sqrt(np.mean(i**2) * np.mean(q**2))
    )


def test_forgetting_follows_a_change_and_cumulative_averages_it():
    both = np.append(GAINS, white_noise(GAINS.size))
    recent = fading.measure_autocorrelation(both, 2, memory_samples=10000).values[1]
    assert abs(recent) < SIGMAS / np.sqrt(2 * 10000)
    overall = fading.measure_autocorrelation(both, 2).values[1]
    assert overall == pytest.approx(jakes(0.05, 2)[1] / 2, abs=jakes_bound(0.05, GAINS.size))


def test_margins_of_the_papers_filter_at_any_power():
    found = fading.run_trials(fading.Arma(3), trials=12, samples=2**18)
    assert np.all(abs(found.mean() - [1.9777, 1.9962]) < found.half_width(1 - 1e-5))
    scores = [fading.measure_margins(scale * GAINS, 0.05).g_mean_db for scale in (1, 2**-40, 2**40)]
    assert scores == pytest.approx([scores[0]] * 3)


@pytest.mark.parametrize(("fm", "k_factor"), [(0.05, 0), (0.2, 0), (0.002, 0), (0.02, 5)])
def test_envelope_against_rice(fm, k_factor):
    n, trials, levels_db = int(1500 / fm), 12, np.array([-10, 0, 3])
    theory, rows = fading.Theory(k_factor, 0.7), []
    for seed in range(trials):
        direct = np.sqrt(k_factor) * np.exp(2j * np.pi * 0.7 * fm * np.arange(n))
        found = fading.measure_envelope(
            3 * (ideal_fading(fm, n, seed) + direct), fm, theory=theory, levels_db=levels_db
        )
        rows.append(
            [
                *found.distribution,
                *found.crossing_rate,
                *found.fade_duration,
                found.fm,
                found.k_factor,
            ]
        )
    wanted = [
        *found.distribution_theory,
        *found.crossing_rate_theory,
        *found.fade_duration_theory,
        fm,
        k_factor,
    ]
    slack = stats.t.isf(1e-5, trials - 1) * stats.sem(rows)
    assert np.all(abs(np.mean(rows, axis=0) - wanted) < slack)


def test_theory_reduces_to_the_closed_forms():
    levels_db = np.arange(-30, 8)
    level = 10 ** (levels_db / 20)
    for k in (0, 4, 50):
        wanted = np.sqrt(2 * np.pi * (k + 1)) * level * np.exp(-k - (k + 1) * level**2)
        wanted *= special.i0(2 * level * np.sqrt(k * (k + 1)))
        assert fading.Theory(k, 0).crossing_rate(levels_db) == pytest.approx(wanted, rel=1e-5)
    assert fading.Theory().distribution(-10) == pytest.approx(0.0952, abs=5e-5)


def test_spectrum_against_theory():
    found = fading.measure_spectrum(ideal_fading(0.125, 2**19), 0.125)
    inside = abs(found.frequencies) < 1
    segments = 2**19 / 256  # at least this many are independent
    assert abs(
        10 ** ((found.density_db - found.theory_db)[inside] / 10) - 1
    ).max() < SIGMAS / np.sqrt(segments)
    assert found.theory_db[128] == pytest.approx(10 * np.log10(1 / np.pi), abs=0.01)
    tone = fading.measure_spectrum(np.exp(-2j * np.pi * 0.005 * np.arange(10**5)), 0.01)
    assert tone.frequencies[tone.density_db.argmax()] == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_an_estimator_does_not_keep_its_input(name):
    estimator = ESTIMATORS[name](0.05)
    estimator.update(GAINS)
    tracemalloc.start()
    for _ in range(4):
        estimator.update(GAINS)
    kept_bytes = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept_bytes < GAINS.nbytes / 2


class Shuffling(ThreadPoolExecutor):
    def map(self, function, seeds):
        futures = {
            seed: self.submit(function, seed) for seed in random.Random(0).sample(seeds, len(seeds))
        }
        return [futures[seed].result() for seed in seeds]


def trials_on(executor):
    return fading.run_trials(fading.Arma(), trials=6, samples=2**14, executor=executor).values


def test_trials_do_not_depend_on_their_order():
    with Shuffling(2) as executor:
        assert np.array_equal(trials_on(executor), trials_on(None))
    assert len(np.unique(trials_on(None)[:, 0])) == 6


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_trials_on_dask():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(
        n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        assert np.array_equal(trials_on(client.get_executor()), trials_on(None))
