# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables, JSON and progress bars."""

import json
import math
import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

_BAR_AFTER_S = 1


def _plain(value: Any) -> Any:
    """Strict JSON has no NaN, infinity or complex number: null, null and [real, imag]."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, complex):
        return _plain([value.real, value.imag])
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(value: Any) -> str:
    return json.dumps(_plain(value), allow_nan=False)


def cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " / ".join(map(cell, value))
    if isinstance(value, float):
        return (
            ""
            if math.isnan(value)
            else np.format_float_positional(value, 5, fractional=False, trim="-")
        )
    return "" if value is None else str(value)


def table(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """Aligned for a terminal, and valid Markdown."""
    lines = [list(headings), *([cell(each) for each in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


class Progress:
    """Counts work. tqdm is slow to import, so there is no bar until one is to be seen."""

    def __init__(self, total: int | None, unit: str) -> None:
        self._total, self._unit, self._done = total, unit, 0
        is_seen = sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + _BAR_AFTER_S if is_seen else math.inf
        self._bar: Any = None

    def update(self, count: int = 1) -> None:
        self._done += count
        if self._bar is not None:
            self._bar.update(count)
        elif time.monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                total=self._total,
                initial=self._done,
                unit=self._unit,
                unit_scale=self._unit == "S",
                leave=False,
            )

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()


def progress(total: int | None, unit: str) -> Progress:
    """A bar on standard error, if that is a terminal, once the work has taken a second."""
    return Progress(total, unit)
