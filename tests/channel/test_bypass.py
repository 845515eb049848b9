# SPDX-License-Identifier: GPL-3.0-or-later
"""Taking a channel out of the signal's way, and putting it back."""

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.channel import bypass

from tests.support import FLOAT_ERROR, white_noise


@pytest.mark.parametrize(
    "make",
    [
        lambda **more: fading.Channel(1e5, 70, k_factor=3, **more),
        lambda **more: fading.Channel(1e5, None, "EVA70", 2, 2, **more),
        lambda **more: fading.Channel(1e5, None, "HST-750", **more),
        lambda **more: fading.Channel(1e5, None, "EPA", speed_kmh=50, carrier_hz=1e9, **more),
        lambda **more: fading.Channel(1e5, None, "CCIR520_poor", **more),
    ],
)
def test_a_bypass_is_a_wire_and_then_gives_everything_back(make):
    channel = make(snr_db=5, gain_db=-7, frequency_offset_hz=123, shadowing_db=4, shadowing_s=1)
    names = ("profile", "doppler_hz", "speed_kmh", "snr_db", "gain_db", "frequency_offset_hz")
    before = [getattr(channel, name)() for name in (*names, "shadowing_db", "latency")]
    sent = white_noise((channel.n_tx(), 3000))
    channel.apply(sent[:, :777])
    bypass.engage(channel)
    late = np.roll(sent, channel.latency(), axis=1)
    turn = np.exp(2j * np.pi * 123 * 777 / 1e5)  # where the offset's phase has stopped
    error = (channel.apply(sent) - turn * late)[:, 1000:]
    assert abs(error).max() < FLOAT_ERROR
    bypass.release(channel)
    assert [getattr(channel, name)() for name in (*names, "shadowing_db", "latency")] == before


def test_what_is_set_during_a_bypass_stays():
    channel = fading.Channel(1e5, 70, "EVA", snr_db=5, gain_db=-7)
    bypass.engage(channel)
    channel.configure(noise_db=-30, profile="ETU")
    bypass.settle(channel)
    assert (channel.snr_db(), channel.gain_db(), channel.profile().name) == (None, -7, "ETU")
