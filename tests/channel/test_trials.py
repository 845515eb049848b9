# SPDX-License-Identifier: GPL-3.0-or-later
"""The level that trials refer to, and trials in worker processes."""

import multiprocessing
import warnings

import numpy as np
import pytest
from gnuradio import fading

from tests.support import SIGMAS, power, white_noise


def in_a_forked_worker(work):
    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()

    def run():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results.put((work(), [str(each.message) for each in caught]))

    worker = context.Process(target=run)
    worker.start()
    worker.join(60)
    assert worker.exitcode == 0
    return results.get()


@pytest.mark.parametrize("cure", [False, True])
def test_workers_that_would_run_the_same_trials_are_told_how_to_differ(cure):
    channel = fading.Channel(1e6, 70, seed=None)

    def work():
        if cure:
            channel.set_seed(None)
        return channel.apply_trials(np.ones((2, 4)))

    (first, said), (second, _) = (in_a_forked_worker(work) for _ in "ab")
    assert np.array_equal(first, second) != cure
    assert ["set_seed(None)" in each for each in said] == ([] if cure else [True])


def signal_and_noise(arguments, sent, **how):
    noisy, clean = (
        fading.Channel(1e6, 5, "EPA", 2, 3, **arguments, snr_db=each) for each in (7, None)
    )
    signal = clean.apply_trials(sent, range(len(sent)))
    return signal, noisy.apply_trials(sent, range(len(sent)), **how) - signal


SENT = white_noise((6, 2, 8000)) * np.array([1, 0.05] * 3)[:, None, None]
NOISE_ERROR = SIGMAS / np.sqrt(3 * 8000)


def test_each_trial_can_have_its_own_input_level():
    noise = signal_and_noise({}, SENT, own_levels=True)[1]
    snrs = 2 * power(SENT, (1, 2)) / power(noise, (1, 2))
    assert snrs == pytest.approx(10**0.7, rel=NOISE_ERROR)


def test_each_trial_can_have_its_snr_at_the_output():
    levels = {"gain_db": -4, "backoff_db": 9, "shadowing_db": 6, "shadowing_s": 1}
    signal, noise = signal_and_noise(levels, SENT, snr_at="output")
    assert power(signal, (1, 2)) / power(noise, (1, 2)) == pytest.approx(10**0.7, rel=NOISE_ERROR)


@pytest.mark.parametrize("profile", ["awgn", "static", "EPA"])
def test_the_snr_at_the_output_follows_no_click_wiring_or_given_level(profile):
    sent = SENT.copy()
    sent[:, :, 100] = 300
    sent[:, 0, -1] = np.nan
    noisy, clean = (
        fading.Channel(1e6, 0, profile, 2, 2, input_db=0, snr_db=each) for each in (7, None)
    )
    signal = clean.apply_trials(sent, range(6))[..., 600:-256]
    noise = noisy.apply_trials(sent, range(6), snr_at="output")[..., 600:-256] - signal
    error = SIGMAS / np.sqrt(signal.shape[-1])  # of two powers, each at two antennas
    assert power(signal, (1, 2)) / power(noise, (1, 2)) == pytest.approx(10**0.7, rel=error)


def test_trials_at_two_levels_are_told_of_it():
    with pytest.warns(UserWarning, match="two levels.*own_levels=True"):
        signal_and_noise({}, SENT)


@pytest.mark.parametrize(
    ("arguments", "sent", "how", "cause"),
    [
        ({}, 1, {"snr_at": "output"}, "need a channel with snr_db"),
        ({"snr_db": 3}, 1, {"snr_at": "middle"}, "snr_at"),
        ({"snr_db": 3}, 0, {"own_levels": True}, "trial 0 is silent"),
        ({"snr_db": 3, "input_db": 0}, 0, {"snr_at": "output"}, "trial 0 is silent"),
        ({"snr_db": 3, "input_db": 0}, 1, {"own_levels": True}, "not both"),
    ],
)
def test_what_has_no_level_is_refused(arguments, sent, how, cause):
    with pytest.raises(ValueError, match=cause):
        fading.Channel(1e6, 5, **arguments).apply_trials(np.full((2, 99), sent), **how)
