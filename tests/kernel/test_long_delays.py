# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays of millions of samples."""

import math
import pickle

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import _kernel

from tests.support import DELAY_ERROR

MOST = _kernel.MAX_DELAY_SAMPLES


def fixed(delay_s, **others):
    return fading.Profile([delay_s], [0], k_factors=math.inf, **others)


def test_a_geostationary_hop_slides_and_is_pickled_on_the_way():
    rate, delay_s, slope, cycles = 23.04e6, 0.23874, 1e-5, 0.3
    drift = fading.Trajectory([0, 1], [0, slope])
    channel = fading.Channel(rate, 0, fixed(delay_s, trajectories=drift), max_latency_s=1e-3)
    sent = np.zeros(5_504_000, np.complex64)
    sent[:3000] = np.exp(2j * np.pi * cycles * np.arange(3000))
    first = channel.apply(sent[:10_000])
    heard = np.append(first, pickle.loads(pickle.dumps(channel)).apply(sent[10_000:]))
    assert not heard[:5_500_570].any()
    at = np.arange(5_501_000, 5_503_000)
    wanted = np.exp(2j * np.pi * cycles * (at * (1 - slope) - delay_s * rate - channel.latency()))
    assert abs(heard[at] - wanted).max() < DELAY_ERROR


def test_the_longest_delay_arrives_on_its_sample():
    channel, silence = fading.Channel(122.88e6, 0, fixed(MOST / 122.88e6)), np.zeros(2**20, "c8")
    assert MOST == 2**26
    channel.apply([1j])
    for _ in range(MOST // silence.size):
        heard = channel.apply(silence)
    assert (np.flatnonzero(heard).tolist(), heard[-1]) == ([silence.size - 1], 1j)


@pytest.mark.parametrize("kind", [fading.Channel, fading.AudioChannel, fading.multipath_channel])
def test_every_kind_takes_the_limit_and_no_more(kind):
    channel = kind(8000, 0, fixed(0), max_delay_s=MOST / 8000)
    channel.set_delays_s([(MOST - 0.5) / 8000])
    assert channel.reverse().delays_s() == ((MOST - 0.5) / 8000,)
    with pytest.raises(ValueError, match=r"2\^26 samples"):
        kind(8000, 0, fixed((MOST + 1) / 8000))
