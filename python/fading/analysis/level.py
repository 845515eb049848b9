# SPDX-License-Identifier: GPL-3.0-or-later
"""The level of a signal, as an SNR refers to it."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks

_SAME_LEVEL_DB = 1


@dataclass(frozen=True)
class InputLevel:
    """Mean powers of one input, in dB. None is for what the signal does not have."""

    level_db: float | None
    floor_db: float | None
    """Of the noise or DC between bursts."""
    other_db: float | None
    """Another level that it could be said to have."""
    has_clicks: bool

    def warning(self, argument: str = "input_db=") -> str:
        """Empty, unless it has two levels; `argument` is how a user chooses one."""
        if self.level_db is None or self.other_db is None:
            return ""
        return _kernel.describe_two_levels(self.level_db, self.other_db, argument)

    def as_chosen(self, given_db: float | None) -> "InputLevel":
        """Of two levels, the signal is the other one if the user has named that."""
        if given_db is None or self.other_db is None or self.level_db is None:
            return self
        if abs(given_db - self.other_db) > min(_SAME_LEVEL_DB, abs(given_db - self.level_db)):
            return self
        floor_db = self.level_db if self.has_clicks and self.other_db > self.level_db else None
        return replace(self, level_db=self.other_db, floor_db=floor_db, has_clicks=False)


class LevelMeter:
    """Takes a signal in pieces, in constant memory."""

    def __init__(self) -> None:
        self._meter, self._inputs = _kernel.LevelMeter(), 0

    def update(self, samples: Any) -> None:
        rows = np.atleast_2d(checks.numeric_array("samples", samples))
        self._inputs = self._inputs or len(rows)
        if rows.ndim != 2 or len(rows) != self._inputs or len(rows) > _kernel.MAX_ANTENNAS:
            raise ValueError(
                f"samples must have shape (n,) or (n_tx, n) throughout, got {rows.shape}"
            )
        self._meter.take(np.ascontiguousarray(rows, np.complex64))

    def result(self) -> InputLevel:
        *powers, has_clicks = self._meter.examine()
        level, floor, other = (10 * math.log10(p / self._inputs) if p else None for p in powers)
        return InputLevel(level, floor, other, has_clicks)


def measure_input(samples: Any) -> InputLevel:
    """All that the meter finds in an array, or in an iterator of its pieces."""
    meter = LevelMeter()
    for piece in samples if isinstance(samples, Iterator) else [samples]:
        meter.update(piece)
    return meter.result()


def measure_input_db(samples: Any) -> float | None:
    """The mean power of one input while it is sending, in dB: a value for `input_db`.

    Silence or a floor between bursts, clicks, and samples that are not finite are left out. It
    warns if the signal could be said to have another level.

    Args:
        samples: Real or complex, of shape (n,) or (n_tx, n). An iterator of such pieces is
            read in constant memory.

    Returns:
        The level, or None if there is only silence.
    """
    found = measure_input(samples)
    if warning := found.warning():
        warnings.warn(warning, stacklevel=2)
    return found.level_db
