# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables whose columns the caller names, and those of a time and one value, as gr-satellites'."""

import re
import reprlib
from contextlib import suppress
from itertools import islice
from typing import Any

from . import header_words, layout
from .numerals import is_number
from .rows import SPACES, Cell, Row, Table, split

_HEAD_LETTERS, _HEAD_ROWS = 1 << 16, 100
_ALONE = (["shift", "time"], ["delay", "time"])


def with_columns(text: str, columns: Any) -> Table:
    """The table in a `plain` text, under the headings `columns`."""
    names = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(names, list | tuple) or not all(isinstance(each, str) for each in names):
        raise TypeError(f"columns must be a list of headings, got {reprlib.repr(columns)}")
    names = [each.strip() for each in names]
    if not (header_words.is_header(names) or _is_alone(names)):
        raise ValueError(
            "columns must name a time with a shift or a delay, or a delay with a power, each with "
            f"its unit, as in time_s,shift_hz; got {reprlib.repr(columns)}"
        )
    for heading in header_words.read_all(names):
        if heading.is_numeric:
            heading.unit(None)  # refused here, since the file has no line to blame
    if not (start := _start(text)):
        raise ValueError("no row of numbers was found for the columns")
    delimiter, above, first = start
    if (count := len(list(filter(None, first.cells)))) != len(names):
        raise ValueError(f"line {first.line}: it has {count} cells, for {len(names)} columns")
    own = under_own_header(text)
    with suppress(ValueError):
        own = own or layout.find(text)
    if own and _meaning([each.text for each in own.headings]) != _meaning(names):
        raise ValueError(f"line {own.headings[0].line}: its own header contradicts the columns")
    # The headings have no line, so that none of the file's passes for read.
    return own or Table(delimiter, [Cell(0, each) for each in names], above or [Row(0, 0, [], "")])


def under_own_header(text: str) -> Table | None:
    """The table in a `plain` text, if it is headed by a time, and a shift or a delay alone."""
    if not (start := _start(text)) or not start[1]:
        return None
    delimiter, (*_, row), _ = start
    words = row.text.lstrip("#%/! ")
    for pattern in (r"[\t;,|]", r"(?<=[)\]]) ", r" +"):
        names = [name for each in re.split(pattern, words) if (name := each.strip('" '))]
        if _is_alone(names):
            return Table(delimiter, [Cell(row.line, each) for each in names], [row])
    return None


def refuse_two_columns(text: str) -> None:
    """Say what a `plain` text of two columns may be, which has no header that can be read."""
    if (start := _start(text)) and len(start[2].cells) == 2:
        raise ValueError(
            f"line {start[2].line}: no header says what the two columns are. Add one with units, "
            "or give columns (--columns): time_s,shift_hz or time_s,delay_s for gr-satellites' "
            "Doppler and delay files, or the like of delay_ns,power_db for paths"
        ) from None


def gives_delays_alone(table: Table) -> bool:
    """Whether `table` has a time and a delay, and nothing else."""
    return _quantities([each.text for each in table.headings]) == ["delay", "time"]


def _quantities(names: list[str]) -> list[str]:
    return sorted(str(each.quantity) for each in header_words.read_all(names[: layout.MAX_COLUMNS]))


def _is_alone(names: list[str]) -> bool:
    return _quantities(names) in _ALONE


def _meaning(names: list[str]) -> list[Any]:
    return [(each.quantity, each.units) for each in header_words.read_all(names)]


def _start(text: str) -> tuple[str, list[Row], Row] | None:
    """The delimiter, the rows above the numbers, and their first row."""
    found = []
    for delimiter in "\t;,|" + SPACES:
        rows = list(islice(split(text[:_HEAD_LETTERS], delimiter), _HEAD_ROWS))
        for index, row in enumerate(rows):
            if not row.is_comment and row.numbers >= 2 and is_number(row.cells[0]):
                found.append((delimiter, rows[:index], row))
                break
    return min(found, key=lambda each: each[2].line, default=None)
