# SPDX-License-Identifier: GPL-3.0-or-later
"""Separate calls, in any order, give the samples of one schedule."""

import copy
import itertools
import threading

import numpy as np
import pmt
import pytest
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Life, Scope

from tests.support import through, wait_until, white_noise

TWO_LINES_OF_SIGHT = fading.Profile([0, 1e-6], [0, -3], k_factors=[5, 5])


@pytest.mark.parametrize("profile", ["DVB-T_F1", "Brazil_A", TWO_LINES_OF_SIGHT], ids=range(3))
def test_a_k_factor_decides_which_paths_a_waiting_profile_keeps(profile):
    changes = [
        {"k_factor": 2, "at_sample": 500},
        {"profile": profile, "at_s": 1e-3},
        {"seed": 3, "at_sample": 1500},
    ]
    whole, sent = fading.Channel(1e6, 0, profile), white_noise(3000)
    whole.schedule(changes)
    wanted = whole.apply(sent)
    for order in itertools.permutations(changes):
        channel = fading.Channel(1e6, 0, profile)
        for each in order:
            channel.configure(**each)
        assert np.array_equal(channel.apply(sent), wanted)


@pytest.mark.parametrize(
    "row",
    [
        s
        for s in SETTINGS.values()
        if s.life is not Life.FIXED and Scope.NEITHER < s.scope < Scope.CHANNEL
    ],
    ids=lambda s: s.name,
)
def test_a_narrow_scope_is_true(row):
    """Such a change is never replayed, so later ones must not need other paths after it."""
    later = [{"profile": TWO_LINES_OF_SIGHT, "at_sample": 900}, {"seed": 4, "at_sample": 1200}]
    first = {row.name: True if np.isinf(row.low) else max(row.low, 3), "at_sample": 300}
    one, other = (fading.Channel(1e6, 50, TWO_LINES_OF_SIGHT) for _ in "ab")
    one.schedule([first, *later])
    other.schedule(later)
    other.schedule([first])
    (out, gains), (other_out, _) = (each.apply_with_gains(np.ones(2000)) for each in (one, other))
    assert np.array_equal(out, other_out)
    if row.scope < Scope.GAIN:
        untouched = fading.Channel(1e6, 50, TWO_LINES_OF_SIGHT)
        untouched.schedule(later)
        assert np.array_equal(gains, untouched.apply_with_gains(np.ones(2000))[1])


def test_a_copy_takes_a_full_schedule_and_the_changes_of_an_open_batch():
    channel = fading.Channel(30.72e6, 5, "ETU", 2, 2, max_latency_s=1e-3)
    channel.schedule({"gain_db": -(n % 7), "at_sample": 10 + 100 * n} for n in range(16384))
    channel.apply(np.ones((2, 5000)))
    channel.schedule({"gain_db": 0, "at_sample": 10**7 + n} for n in range(50))
    twin, sent = copy.deepcopy(channel), white_noise((2, 60000))
    for each in (channel, twin):
        with pytest.raises(ValueError, match="number of scheduled changes"):
            each.set_gain_db(0, at_s=9)
    assert np.array_equal(twin.apply(sent), channel.apply(sent))


def test_setters_ahead_of_a_long_schedule_reach_a_stream_that_never_pauses():
    channel = fading.Channel(1e6, 0, k_factor=np.inf)
    channel.schedule({"doppler_hz": n % 9, "at_sample": 10**15 + n} for n in range(16000))
    stopping, ones = threading.Event(), np.ones(10**6, np.complex64)

    def stream():
        while not stopping.is_set():
            channel.apply(ones)

    thread = threading.Thread(target=stream)
    thread.start()
    try:
        for offset_hz in range(1, 20):
            channel.set_frequency_offset_hz(offset_hz)
            assert channel.frequency_offset_hz() == offset_hz
        wait_until(lambda: channel.readings()["frequency_offset_hz"] == 19)
    finally:
        stopping.set()
        thread.join()


def test_a_profile_by_message_is_the_same_as_by_call():
    """Messages share one object for each name, which must not pass for no change."""
    changes = [
        {"profile": "EVA", "at_sample": 10},
        {"delays_s": [1e-6 * p for p in range(9)], "ramp_s": 0.0, "at_sample": 100},
        {"profile": "EVA", "at_sample": 1000},
    ]
    block = fading.multipath_channel(1e6, 50, "EVA")
    block._post(pmt.intern("cmd"), pmt.to_pmt(changes))
    channel = fading.Channel(1e6, 50, "EVA")
    channel.schedule(changes)
    assert np.array_equal(through(block, np.ones(4000)), channel.apply(np.ones(4000)))


def test_times_that_round_to_one_sample_are_checked_in_the_order_that_they_will_have():
    channel = fading.Channel(1e3, 1, fading.Profile(np.arange(24) * 1e-3, [0] * 24))
    channel.configure(profile=fading.Profile([0], [0]), at_s=0.1 + 0.2)
    with pytest.raises(ValueError, match="each of the 24 paths"):
        channel.configure(powers_db=[-3], at_s=0.3)
