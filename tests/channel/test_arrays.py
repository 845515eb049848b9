# SPDX-License-Identifier: GPL-3.0-or-later
"""Trials in worker processes."""

import multiprocessing
import warnings

import numpy as np
import pytest
from gnuradio import fading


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
