# SPDX-License-Identifier: GPL-3.0-or-later
"""The profile that is a plain wire."""

import pickle

import numpy as np
import pmt
import pytest
from gnuradio import fading

from tests.support import through, white_noise


@pytest.mark.parametrize("antennas", [1, 2, 3])
def test_each_input_comes_back_on_its_own_output(tmp_path, antennas):
    def channel(profile="awgn"):
        return fading.Channel(1e6, None, profile, antennas, antennas)

    channel().profile().save(tmp_path / "wire.json")
    loaded = fading.Profile.load(tmp_path / "wire.json")
    assert loaded == fading.profile("AWGN")
    sent = white_noise((antennas, 300))
    copy = pickle.loads(pickle.dumps(channel()))
    for each in (channel(), channel(loaded), channel().reverse(), copy):
        assert each.profile() == loaded
        assert np.allclose(each.apply(sent), sent, atol=1e-6)


def test_a_message_makes_a_block_a_wire():
    block = fading.mimo_channel(1e6, 70, "flat", n_tx=2, n_rx=2)
    block._post(pmt.intern("cmd"), pmt.to_pmt({"profile": "awgn"}))
    sent = white_noise((2, 200_000))
    out = np.array(through(block, *sent, outputs=2))
    assert block.profile() == fading.profile("awgn")
    assert np.allclose(out[:, -100:], sent[:, -100:], atol=1e-6)


def test_unequal_antennas_are_refused():
    with pytest.raises(ValueError, match="must be equal, not 2 and 1"):
        fading.Channel(1e6, None, "awgn", 2, 1)
