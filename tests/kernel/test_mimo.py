# SPDX-License-Identifier: GPL-3.0-or-later
"""Antennas and their correlation."""

import numpy as np
import pytest
from gnuradio import fading

from tests.support import (
    FLOAT_ERROR,
    SIGMAS,
    flowgraph_around,
    jakes_bound,
    tag,
    through,
    white_noise,
)

FLAT = fading.Profile([0], [0])
FM, COUNT = 0.11, 2**17


def links(n_tx, n_rx, **options):
    """Each link's gain as seen at the outputs, by sending on one antenna at a time."""
    return np.concatenate(
        [
            fading.Channel(1, FM, FLAT, n_tx, n_rx, **options).apply(np.outer(one, np.ones(COUNT)))
            for one in np.eye(n_tx)
        ]
    )


def covariance(rows):
    return rows.astype(complex) @ rows.conj().T / rows.shape[1]


@pytest.mark.parametrize(("n_tx", "n_rx"), [(2, 3), (3, 2), (1, 4), (8, 8)])
@pytest.mark.parametrize("fm", [0.01, 1e-5])
def test_y_is_h_times_x(n_tx, n_rx, fm):
    profile, sent = fading.Profile([0, 3], [0, -3]), white_noise((n_tx, 1500))
    block = fading.mimo_channel(1, fm, profile, n_tx, n_rx, correlation="medium")
    rows = through(block, *sent, outputs=n_rx + 2 * n_rx * n_tx)
    out, gains = rows[:n_rx], rows[n_rx:].reshape(2, n_rx, n_tx, -1)
    arrivals = np.array([sent, np.pad(sent, [(0, 0), (3, 0)])[:, :-3]])
    assert abs(out - np.einsum("prtn,ptn->rn", gains, arrivals)).max() < FLOAT_ERROR * n_tx
    assert np.array_equal(
        out, fading.Channel(1, fm, profile, n_tx, n_rx, correlation="medium").apply(sent)
    )


def test_each_link_is_a_multipath_channel():
    sent, silence = white_noise(4000), np.zeros(4000)
    alone = fading.Channel(30.72e6, 70, "EVA").apply(sent)
    assert (
        abs(fading.Channel(30.72e6, 70, "EVA", 2, 2).apply([sent, silence])[0] - alone).max()
        < FLOAT_ERROR
    )


# First rows of the tables of 3GPP TS 36.101 annex B.2.3, and of TS 36.104 for the uplink.
@pytest.mark.parametrize(
    ("level", "link", "n_tx", "n_rx", "first_row"),
    [
        ("low", "downlink", 2, 2, [1, 0, 0, 0]),
        ("medium", "downlink", 2, 2, [1, 0.9, 0.3, 0.27]),
        ("high", "downlink", 2, 2, [1, 0.9, 0.9, 0.81]),
        ("high", "downlink", 4, 2, [1, 0.8999, 0.9883, 0.8894, 0.9542, 0.8587, 0.8999, 0.8099]),
        ("medium", "downlink", 4, 4, [1, 0.9882, 0.9541, 0.8999, 0.8747, 0.8645, 0.8347, 0.7872,
                                      0.5855, 0.5787, 0.5588, 0.527, 0.3, 0.2965, 0.2862, 0.27]),
        ("medium", "uplink", 2, 2, [1, 0.9, 0.3, 0.27]),
        ("medium", "uplink", 2, 1, [1, 0.3]),
    ],
)  # fmt: skip
def test_standard_correlation(level, link, n_tx, n_rx, first_row):
    assert fading.spatial_correlation(level, n_tx, n_rx, link)[0] == pytest.approx(
        first_row, abs=1e-4
    )
    found = covariance(links(n_tx, n_rx, correlation=level, link=link))
    assert found[0] == pytest.approx(first_row, abs=jakes_bound(FM, COUNT))
    assert found.diagonal() == pytest.approx(1, abs=jakes_bound(FM, COUNT))


def test_own_complex_matrices():
    tx_side, rx_side = [[1, 0.6j], [-0.6j, 1]], [[1, 0.2, 0], [0.2, 1, -0.7], [0, -0.7, 1]]
    for given in ((tx_side, rx_side), np.kron(tx_side, rx_side)):
        found = covariance(links(2, 3, correlation=given))
        assert abs(found - np.kron(tx_side, rx_side)).max() < jakes_bound(FM, COUNT)


def test_a_singular_matrix_makes_links_equal():
    rows = links(2, 2, correlation=np.ones((4, 4)))
    assert abs(rows - rows[0]).max() < FLOAT_ERROR
    assert covariance(rows)[0, 0] == pytest.approx(1, abs=jakes_bound(FM, COUNT))


def test_each_output_has_noise_of_its_own():
    noise = fading.Channel(1, FM, FLAT, 2, 3, noise_db=0).apply(np.zeros((2, COUNT)))
    assert abs(covariance(noise) - np.eye(3)).max() < SIGMAS / np.sqrt(COUNT)


def test_a_tag_on_every_input_comes_out_once():
    block = fading.mimo_channel(1e6, 5, "EPA", 2, 3)
    flowgraph, sinks = flowgraph_around(block, np.ones((2, 99)), 3, tags=[tag(5, "packet_len", 40)])
    flowgraph.run()
    assert [[each.offset for each in sink.tags()] for sink in sinks] == [[5 + block.latency()]] * 3
