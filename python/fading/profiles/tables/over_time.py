# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables over time: a row for each path at each time."""

import math
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from ...support.checks import Array, as_list
from .. import tracks
from ..json_format import DELAY_EXPONENTS
from . import fields, numerals
from .columns import LOSS_DB, UNWRAPPED
from .fields import Field
from .rows import Cell, Table

_NUMBERS = ("time", "delay", "power", "phase", "shift", "carrier", "real", "imaginary")
_ROUNDING = 5e-7  # of a time that was kept in single precision, or printed to seven digits


def parse(table: Table, carrier_hz: float | None = None) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `Profile`, and what to warn of beside the caveats of `table`.

    `carrier_hz` is for a table that has no column for it.
    """
    given = _by_quantity(table)
    fields.check_rows(table)
    mark = fields.decimal_mark(table, given.values())
    values = {name: _values(given[name], mark, table) for name in _NUMBERS if name in given}
    if "real" in values:
        parts = map(fields.power_and_phase, as_list(values["real"]), as_list(values["imaginary"]))
        values["power"], values["phase"] = np.array(list(parts)).T
    _warn_of_short_rows(table, values)
    names, columns = _paths(given.get("number"), values["time"], table)
    times, rows = _times(values["time"], columns, table)
    tracks.check_size(times.size, len(names))
    _check_once_each(rows * len(names) + columns, given)

    def grid(quantity: str) -> Array | None:
        if quantity not in values:
            return None
        whole = np.full((times.size, len(names)), np.nan)
        whole[rows, columns] = values[quantity]
        return whole

    if np.ptp(values.get("carrier", 0)) != 0:
        raise ValueError(f"line {given['carrier'].heading.line}: the carrier must be one value")
    return tracks.arguments(
        times,
        grid("delay"),
        grid("power"),
        phases_rad=grid("phase"),
        shifts_hz=grid("shift"),
        carrier_hz=values["carrier"][0] if "carrier" in values else carrier_hz,
        wrapped="phase" not in given or given["phase"].column is not UNWRAPPED,
        labels=names,
    )


def _by_quantity(table: Table) -> dict[str, Field]:
    found: dict[str, Field] = {}
    for field in fields.read(table):
        quantity, (line, heading) = field.column.quantity, field.heading
        if quantity not in (*_NUMBERS, "number"):
            if quantity != "label":
                table.caveats.append(Cell(line, f"{heading!r} is not part of a table over time"))
        elif quantity in ("phase", "shift", "carrier") and not any(field.texts):
            table.caveats.append(Cell(line, f"the column {heading!r} is empty, and is left out"))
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

    def read(index: int, text: str) -> float:
        if quantity != "time" and numerals.is_blank(text):
            return math.nan
        if quantity == "power":
            with suppress(ValueError):
                if numerals.read_number(text, mark) == silence:
                    return -math.inf
        return unit.convert(field.number(index, mark))

    values = np.array(numerals.plain_numbers(field.texts, mark))
    is_done = (unit.low <= values) & (values <= unit.high)
    if field.units:
        is_done &= [each is unit for each in field.units]
    values[is_done] = list(map(unit.convert, as_list(values[is_done])))
    for index in as_list(np.flatnonzero(~is_done)):
        values[index] = read(index, field.texts[index])
    if unit is LOSS_DB and (values > 0).any():
        caveat = f"{field.heading.text!r} has a negative loss, which is read as a gain"
        table.caveats.append(Cell(field.heading.line, caveat))
    return values / 10.0 ** -DELAY_EXPONENTS.get(unit.name, 0)


def _warn_of_short_rows(table: Table, values: dict[str, Array]) -> None:
    """Empty cells say that a path is absent. Missing ones may be a file that was cut short."""
    for index in np.flatnonzero(np.isnan(values.get("delay", 0) + values.get("power", 0))):
        if len((row := table.paths[index]).cells) < len(table.headings):
            table.caveats.append(Cell(row.line, "the row ends early, so its path is absent then"))


def _name_key(name: str) -> Decimal | str:
    number = name.replace(",", ".")
    return Decimal(number) if numerals.is_plain(number) else name.casefold()


def _paths(field: Field | None, times: Array, table: Table) -> tuple[list[str], Array]:
    """The paths' names in the order of their first rows, and the path of each row.

    "LOS" and "los", or "1" and "1.0", are one path unless they have rows at the same time.
    """
    if field is None:
        return ["1"], np.zeros(times.size, int)
    rows_of: dict[str, list[int]] = {}
    for index, text in enumerate(field.texts):
        if text in ("", '"'):
            raise ValueError(f"line {field.lines[index]}: the row names no path")
        rows_of.setdefault(text, []).append(index)
    names: list[str] = []
    columns = np.zeros(times.size, int)
    seen: dict[Decimal | str, tuple[int, set[float]]] = {}
    for name, rows in rows_of.items():
        own = as_list(times[rows])
        path, taken = seen.setdefault(_name_key(name), (len(names), set()))
        if taken and taken.isdisjoint(own):
            caveat = f"{name[:40]!r} is taken for the same path as {names[path][:40]!r}"
            table.caveats.append(Cell(field.lines[rows[0]], caveat))
        else:
            path = len(names)
            names.append(name)
        taken.update(own)
        columns[rows] = path
    return names, columns


def _times(given: Array, columns: Array, table: Table) -> tuple[Array, Array]:
    """The table's times, and that of each row. Paths may round one time differently."""
    times, rows = np.unique(given, return_inverse=True)
    order = np.lexsort((rows, columns))
    goes_on = (np.diff(columns[order]) == 0) & (np.diff(rows[order]) > 0)
    early, late = order[:-1][goes_on], order[1:][goes_on]  # the rows of each step of a path
    if not early.size:
        return times, rows
    step, gaps = np.median(given[late] - given[early]), np.diff(times)
    is_apart = gaps > np.minimum(_ROUNDING * np.maximum(abs(times[1:]), step), step / 1000)
    groups = np.append(0, np.cumsum(is_apart))
    # Close times that one path has both of are a jump, and stay.
    jumps = groups[rows[late]][groups[rows[late]] == groups[rows[early]]]
    is_first = np.append(True, is_apart) | np.isin(groups, jumps)
    times, rows = times[is_first], (np.cumsum(is_first) - 1)[rows]
    near = np.minimum(times[rows[early] + 1] - given[early], given[late] - times[rows[late] - 1])
    skips = (rows[late] - rows[early] > 1) & (given[late] - given[early] < 1.5 * step)
    for index in early[skips & (near < step / 10)][:1]:
        caveat = "its path drops out before its next row, because another's time is a little off"
        table.caveats.append(Cell(table.paths[index].line, f"{caveat}; give all the same times"))
    return times, rows


def _check_once_each(places: Array, given: dict[str, Field]) -> None:
    is_first = np.zeros(places.size, bool)
    is_first[np.unique(places, return_index=True)[1]] = True
    if not is_first.all():
        line, time = given["time"].cells[is_first.argmin()]
        cure = "a file holds one link" if "number" in given else "add a column 'path'"
        raise ValueError(f"line {line}: a second row for one path at the time {time}; {cure}")
