# SPDX-License-Identifier: GPL-3.0-or-later
"""The FFTs' bound holds on each output, however weak."""

import numpy as np
import pytest
from gnuradio import fading

from tests.support import DELAY_ERROR, power, white_noise


@pytest.mark.parametrize(
    ("matrix", "levels"),
    [([[1, 1], [0, 0]], [1, 1]), ([[1, 0], [1, 0]], [0, 1]), ([[1, 0.01], [0, 0]], [0.01, 1])],
    ids=["weak output", "weak input", "both"],
)
@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_strong_line_of_sight_hides_no_error(matrix, levels, is_reversed):
    eva = fading.profile("EVA")
    profile = fading.Profile(
        [*eva.delays_s, 0],
        [*eva.powers_db, 40],
        k_factors=[0] * 9 + [np.inf],
        los_doppler_ratios=0,
        los_matrix=np.transpose(matrix) if is_reversed else matrix,
    )
    quick, direct = (
        fading.Channel(30.72e6, 100, profile, 2, 2, max_latency_s=each) for each in (2e-4, None)
    )
    if is_reversed:
        quick, direct = quick.reverse(), direct.reverse()
    sent, late = np.c_[levels] * white_noise((2, 200_000)), quick.batch_latency()
    wanted = direct.apply(sent)[:, :-late]
    assert (power(quick.apply(sent)[:, late:] - wanted) < DELAY_ERROR**2 * power(wanted)).all()
