# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables over time: a row for each path at each time."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from ...support.checks import Array
from .. import tracks
from ..json_format import DELAY_EXPONENTS
from . import header_words, layout, numerals, static
from .columns import LOSS_DB, UNWRAPPED
from .layout import Cell, Table
from .static import Field

MAX_LINES = 500_000

_HEAD_LINES, _HEAD_LETTERS = 200, 100_000
_TELLING_ROWS = 2000
_NUMBERS = ("time", "delay", "power", "phase", "shift", "carrier")


def find(text: str) -> Table | None:
    """The start of the table in `text`, if it has a column for the time."""
    with suppress(ValueError):  # the reader of other tables says what is wrong
        table = layout.find("".join(text[:_HEAD_LETTERS].splitlines(True)[:_HEAD_LINES]))
        if any(header_words.read(each.text).quantity == "time" for each in table.headings):
            return table
    return None


def parse(text: str, table: Table) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `Profile`, and what to warn of, from `text` and the `table` at its start."""
    if (lines := max(text.count("\n"), text.count("\r"))) > MAX_LINES:
        raise ValueError(f"a table over time may have {MAX_LINES} lines at most, got {lines}")
    if len({each.line for each in table.headings}) > 1:
        raise ValueError("a table over time needs its headings in one row, above the numbers")
    table = layout.read_on(table, text)
    fields = _by_quantity(table)
    static.check_rows(table)
    telling = [
        cell.text for each in fields.values() if each.unit for cell in each.cells[:_TELLING_ROWS]
    ]
    mark = static.decimal_mark(table, telling)
    values = {name: _values(fields[name], mark, table) for name in _NUMBERS if name in fields}
    times, rows = np.unique(values["time"], return_inverse=True)
    names, columns = _paths(fields.get("number"), rows.size)
    tracks.check_size(times.size, len(names))
    _check_once_each(rows * len(names) + columns, fields)

    def grid(quantity: str) -> Array | None:
        if quantity not in values:
            return None
        whole = np.full((times.size, len(names)), np.nan)
        whole[rows, columns] = values[quantity]
        return whole

    if np.ptp(values.get("carrier", 0)) != 0:
        raise ValueError(f"line {fields['carrier'].heading.line}: the carrier must be one value")
    found, doubts = tracks.arguments(
        times,
        grid("delay"),
        grid("power"),
        phases_rad=grid("phase"),
        shifts_hz=grid("shift"),
        carrier_hz=values["carrier"][0] if "carrier" in values else None,
        wrapped="phase" not in fields or fields["phase"].column is not UNWRAPPED,
        labels=names,
    )
    return found, [f"line {line}: {doubt}" for line, doubt in table.doubts] + doubts


def _by_quantity(table: Table) -> dict[str, Field]:
    found: dict[str, Field] = {}
    for field in static.read_fields(table):
        quantity, (line, heading) = field.column.quantity, field.heading
        if quantity not in (*_NUMBERS, "number"):
            if quantity != "label":
                table.doubts.append(Cell(line, f"{heading!r} is not part of a table over time"))
        elif (first := found.setdefault(quantity, field)) is not field:
            both = f"{first.heading.text!r} and {heading!r}"
            raise ValueError(f"line {line}: {both} both give the {quantity}; drop one")
    return found


def _values(field: Field, mark: str | None, table: Table) -> Array:
    """In seconds, dB, radians and Hz. An empty delay or power is NaN: the path is absent."""
    unit, quantity = field.unit, field.column.quantity
    assert unit
    if unit.name == "normalized":
        raise ValueError(f"line {field.heading.line}: delays over time need a unit of time")
    silence = {"dB": math.inf if unit is LOSS_DB else -math.inf}.get(unit.name, 0.0)

    def read(cell: Cell) -> float:
        value = math.nan
        if mark == ".":  # most cells are plain, and this is many times quicker
            try:
                value = float(cell.text)
            except ValueError:
                value = math.nan
        if unit.low <= value <= unit.high:
            return unit.convert(value)
        if quantity != "time" and numerals.is_blank(cell.text):
            return math.nan
        if quantity == "power":
            with suppress(ValueError):
                if numerals.read_number(cell.text, mark) == silence:
                    return -math.inf
        return unit.convert(static.read_cell(field, unit, cell, mark))

    values = np.array([read(cell) for cell in field.cells])
    if unit is LOSS_DB and (values > 0).any():
        doubt = f"{field.heading.text!r} has a negative loss, which is read as a gain"
        table.doubts.append(Cell(field.heading.line, doubt))
    return values / 10.0 ** -DELAY_EXPONENTS.get(unit.name, 0)


def _paths(field: Field | None, rows: int) -> tuple[list[str], Array]:
    """The paths' names in the order of their first rows, and the path of each row."""
    if field is None:
        return ["1"], np.zeros(rows, int)
    indices: dict[str, int] = {}
    for cell in field.cells:
        if not cell.text:
            raise ValueError(f"line {cell.line}: the row names no path")
        indices.setdefault(cell.text, len(indices))
    return list(indices), np.array([indices[cell.text] for cell in field.cells])


def _check_once_each(places: Array, fields: dict[str, Field]) -> None:
    is_first = np.zeros(places.size, bool)
    is_first[np.unique(places, return_index=True)[1]] = True
    if not is_first.all():
        line, time = fields["time"].cells[is_first.argmin()]
        cure = "a file holds one link" if "number" in fields else "add a column 'path'"
        raise ValueError(f"line {line}: a second row for one path at the time {time}; {cure}")
