# SPDX-License-Identifier: GPL-3.0-or-later
"""The level of a signal, as an SNR refers to it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks


def measure_input_db(samples: Any) -> float | None:
    """The mean power of one input while it is sending, in dB: a value for `input_db`.

    Silence between bursts and samples that are not finite are left out.

    Args:
        samples: Real or complex, of shape (n,) or (n_tx, n). An iterator of such pieces is
            read in constant memory.

    Returns:
        The level, or None if there is only silence.
    """
    meter, inputs = _kernel.LevelMeter(), None
    for piece in samples if isinstance(samples, Iterator) else [samples]:
        rows = np.atleast_2d(checks.numeric_array("samples", piece))
        inputs = inputs or len(rows)
        if rows.ndim != 2 or len(rows) != inputs or inputs > _kernel.MAX_ANTENNAS:
            raise ValueError(
                f"samples must have shape (n,) or (n_tx, n) throughout, got {rows.shape}"
            )
        meter.take(np.ascontiguousarray(rows, np.complex64))
    return 10 * math.log10(meter.power() / inputs) if inputs and meter.power() else None
