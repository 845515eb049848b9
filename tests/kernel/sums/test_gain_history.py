# SPDX-License-Identifier: GPL-3.0-or-later
"""With FFTs, the true gains can be asked for at any time."""

import copy

import numpy as np
import pytest
from gnuradio import fading

from tests.support import RESAMPLER_ERROR, white_noise

ARGUMENTS = (30.72e6, 70, "EVA", 2, 3)
CHANGES = [
    {"at_sample": 9001, "gain_db": -9},
    {"at_sample": 12_000, "profile": "TDL-C", "delay_spread_s": 1e-7, "ramp_s": 2e-4},
    {"at_sample": 25_000, "doppler_hz": 9e4, "frequency_offset_hz": 3e5},
    {"at_sample": 26_000, "doppler_hz": 20},
    {"at_sample": 26_001, "profile": "EPA"},
]


def built(**more):
    channel = fading.Channel(*ARGUMENTS, **more)
    channel.schedule(CHANGES)
    return channel


@pytest.mark.parametrize("max_latency_s", [5e-5, 3e-4])
def test_gains_that_are_asked_for_late_are_the_true_ones(max_latency_s):
    sent, always = white_noise((2, 45_000)), built(max_latency_s=max_latency_s)
    wanted, late = always.apply_with_gains(sent)[1], always.batch_latency()
    direct = built().apply_with_gains(sent)[1]
    assert late > 0
    assert abs(wanted[..., late:] - direct[..., :-late]).max() < RESAMPLER_ERROR

    channel = built(max_latency_s=max_latency_s)
    for first in range(0, 45_000, 5000):
        channel.apply(sent[:, first : first + 3001])
        for each in (copy.copy(channel), channel):
            gains = each.apply_with_gains(sent[:, first + 3001 : first + 5000])[1]
            assert np.array_equal(gains, wanted[: len(gains), ..., first + 3001 : first + 5000])
            assert not wanted[len(gains) :, ..., first + 3001 : first + 5000].any()


def test_trials_after_a_stream_are_new_channels():
    channel, sent = fading.Channel(*ARGUMENTS, max_latency_s=1e-4), white_noise((2, 2, 10000))
    channel.apply(sent[0])
    out, gains = channel.apply_trials(sent, [7, 8], with_gains=True)
    wanted = fading.Channel(*ARGUMENTS, max_latency_s=1e-4, seed=7).apply_with_gains(sent[0])
    assert np.array_equal(out[0], wanted[0])
    assert np.array_equal(gains[0], wanted[1])


def test_a_trial_that_would_be_all_latency_is_refused():
    channel = fading.Channel(*ARGUMENTS, max_latency_s=1e-4)
    with pytest.raises(ValueError, match=f"within the latency of {channel.latency()}"):
        channel.apply_trials(np.ones((3, 2, 256)))
