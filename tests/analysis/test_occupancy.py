# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of the band a signal fills."""

import numpy as np
import pytest
from gnuradio.fading.analysis.occupancy import Occupancy


@pytest.mark.parametrize("shape", [(2**14,), (2, 2**14)])
def test_every_piece_counts_once_although_the_caller_reuses_its_buffer(shape):
    occupancy, buffer = Occupancy(), np.empty(shape, np.complex64)
    for frequency in [0.1] * 30 + [np.nan] + [0.45] * 10:
        buffer[:] = np.exp(2j * np.pi * frequency * np.arange(2**14))
        occupancy.update(buffer)
    assert occupancy.share_beyond(0.8) == pytest.approx(0.25, abs=1e-4)
