# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds where a column of a table over time stops following one ray."""

import numpy as np

from ..support.checks import Array

_SUSPECTS = 256
_CLOSER = 10  # times, for another column's ray to be the better fit
_LEAP = 30  # times the steps on either side


def first(times_s: Array, delays_s: Array) -> tuple[int, int] | None:
    """The row after which a column takes another ray, and that column; absent delays are NaN."""
    spans_s = np.diff(times_s)[:, None]
    spans_s = np.where(spans_s > 0, spans_s, np.nan)  # a time given twice is a jump on purpose
    rates = np.diff(delays_s, axis=0) / spans_s
    before, after = (
        np.pad(rates, ((1, 1), (0, 0)), constant_values=np.nan)[each]
        for each in (slice(-2), slice(2, None))
    )
    slower, faster = np.minimum(abs(before), abs(after)), np.maximum(abs(before), abs(after))
    leaps = (abs(rates) > _LEAP * faster) & (slower > 1e-6 * abs(rates))
    found = [(int(row), int(column)) for row, column in np.argwhere(leaps)[:1]]

    # Each ray should be found where it was, or where it was heading.
    misses_s = np.fmin(abs(rates), abs(rates - before)) * spans_s
    ranked = np.nan_to_num(misses_s * (misses_s > 1e-6 * delays_s[1:])).ravel()
    suspects = np.argpartition(-ranked, min(_SUSPECTS, ranked.size) - 1)[:_SUSPECTS]
    for row, column in (divmod(int(i), rates.shape[1]) for i in suspects if ranked[i]):
        moves_s = delays_s[row + 1, column] - delays_s[row]
        others_s = _CLOSER * np.fmin(abs(moves_s), abs(moves_s - before[row] * spans_s[row]))
        has_left = ~(misses_s[row] <= others_s)
        if (has_left & (others_s < misses_s[row, column])).any():
            found.append((row, column))
    return min(found, default=None)
