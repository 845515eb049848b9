# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches: a sample of a running channel's gains."""

import gc

import numpy as np
import pytest
from gnuradio import fading

from tests.support import FLOAT_ERROR, SIGMAS, white_noise


def test_watches_see_their_own_gains_and_change_no_sample():
    watched, plain = (fading.Channel(1e6, 300, "EPA", 2, 3, snr_db=10) for _ in "ab")
    first = watched.watch(77, tx=1, rx=2, rows=100, input_step=3)
    second, closed = watched.watch(500, rx=1), watched.watch(1)
    closed.close()
    sent = white_noise((2, 20000))
    out, gains = plain.apply_with_gains(sent)
    assert np.array_equal(watched.apply(sent), out)
    seen = first.read()
    assert abs(seen.gains - gains[:, 2, 1, ::77].T[seen.rows_lost :]).max() < FLOAT_ERROR
    assert (len(seen.gains), seen.delays_s) == (100, pytest.approx(plain.delays_s()))
    assert abs(seen.input_energy / seen.input_samples - 1) < SIGMAS / seen.input_samples**0.5
    assert abs(second.read().gains - gains[:, 1, 0, ::500].T).max() < FLOAT_ERROR
    with pytest.raises(ValueError, match="closed"):
        closed.read()
    with pytest.raises(ValueError, match="rx must be a whole number from 0 to 2"):
        watched.watch(1, rx=3)


def test_a_watch_that_is_dropped_ends():
    channel = fading.Channel(1e3, 10)
    number = channel.watch(1)._number
    gc.collect()
    channel.apply(np.ones(10))
    assert channel._channel.read_watch(number).gains.size == 0
