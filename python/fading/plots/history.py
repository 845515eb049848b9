# SPDX-License-Identifier: GPL-3.0-or-later
"""The recent past of a channel: its level, and its frequency response."""

import numpy as np

from ..support.checks import Array
from .charts import decibels

ROWS = 1000
ROWS_PER_LINE = 5  # of the waterfall
BINS = 384


class History:
    """Rows of gains, kept as levels in dB, oldest first. NaN marks what was not seen."""

    def __init__(self, low_hz: float, high_hz: float) -> None:
        self.frequencies_hz = low_hz + (np.arange(BINS) + 0.5) * (high_hz - low_hz) / BINS
        self.middle_hz = (low_hz + high_hz) / 2
        self.total_db: Array = np.full(ROWS, np.nan)
        self.middle_db: Array = np.full(ROWS, np.nan)
        self.waterfall_db: Array = np.full((ROWS // ROWS_PER_LINE, BINS), np.nan, np.float32)
        self.response_db: Array = np.full(BINS, np.nan)
        self.paths_db: Array = np.empty(0)
        self._rows = 0
        self._delays_s: Array = np.empty(0)
        self._turns: Array = np.empty((0, BINS), np.complex64)

    def take(self, gains: Array, rows_lost: int, delays_s: Array) -> None:
        """`gains` has shape (rows, paths), and `rows_lost` came before it."""
        if not np.array_equal(delays_s, self._delays_s):
            phases = -2j * np.pi * np.outer(delays_s, self.frequencies_hz)
            self._delays_s, self._turns = delays_s, np.exp(phases).astype(np.complex64)
        first = self._rows + rows_lost
        lines = gains[-first % ROWS_PER_LINE :: ROWS_PER_LINE]
        lines_lost = -self._rows // ROWS_PER_LINE - -first // ROWS_PER_LINE
        self._rows = first + len(gains)
        powers = abs(gains) ** 2
        middle = (gains * np.exp(-2j * np.pi * delays_s * self.middle_hz)).sum(axis=1)
        self.total_db = _scrolled(self.total_db, rows_lost, decibels(powers.sum(axis=1)))
        self.middle_db = _scrolled(self.middle_db, rows_lost, decibels(abs(middle) ** 2))
        self.waterfall_db = _scrolled(self.waterfall_db, lines_lost, self._response_db(lines))
        if len(gains):
            self.paths_db, self.response_db = decibels(powers[-1]), self._response_db(gains[-1:])[0]

    def _response_db(self, gains: Array) -> Array:
        # Not a matrix product: BLAS would leave threads spinning on the stream's cores.
        response = np.zeros((len(gains), BINS), np.complex64)
        for path, turns in zip(gains.T, self._turns, strict=True):
            response += path[:, None] * turns
        return decibels(response.real**2 + response.imag**2)


def _scrolled(old: Array, gap: int, new: Array) -> Array:
    missing = np.full((min(gap, len(old)), *old.shape[1:]), np.nan, old.dtype)
    return np.concatenate([old, missing, new.astype(old.dtype)])[-len(old) :]
