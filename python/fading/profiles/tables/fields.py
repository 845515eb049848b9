# SPDX-License-Identifier: GPL-3.0-or-later
"""The columns of a table that are understood, each with its unit, and their numbers."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from ...design.spectra import Spectrum
from ...support import checks
from . import header_words, numerals
from .columns import NEEDED, Column, Unit
from .rows import Cell, Table

WORDED = ("spectrum", "distribution")
_FADING = {
    **dict.fromkeys(("rayleigh", "nlos"), "Rayleigh"),
    **dict.fromkeys(("rice", "rician", "ricean"), "Rice"),
    **dict.fromkeys(("los", "lospath", "lineofsight", "direct", "specular"), "LOS"),
    **dict.fromkeys(("static", "constant", "fixed"), "static"),
}


@contextmanager
def at(line: int) -> Iterator[None]:
    """Put the `line` before any refusal."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


@dataclass
class Field:
    """A `column` of this table: its `heading`, its `texts` and their `lines`, and any `unit`."""

    heading: Cell
    column: Column
    texts: list[str]
    lines: list[int]
    unit: Unit | None = None
    units: list[Unit] | None = None
    """Each cell's own, where they differ."""

    @cached_property
    def cells(self) -> list[Cell]:
        """Each text with its line."""
        return list(map(Cell, self.lines, self.texts))

    def number(self, index: int, mark: str | None) -> float:
        """The number in a cell, in the field's unit; `mark` is the decimal mark."""
        assert self.unit
        try:
            value = numerals.read_number(self.texts[index], mark)
            if self.units and (own := self.units[index]) is not self.unit:
                # In decimal, so that 30 ns and 0.03 us are the very same float.
                value = float(Decimal(repr(value)) * Decimal(own.size) / Decimal(self.unit.size))
            return checks.real("the value", value, self.unit.low, self.unit.high)
        except ValueError as error:
            raise ValueError(f"line {self.lines[index]}: {self.column.quantity}: {error}") from None


def read(table: Table) -> list[Field]:
    """The columns of `table` that are understood. The others join its caveats."""
    headings = header_words.read_all(each.text for each in table.headings)
    whole = {each.quantity for each in headings if not each.unknown}
    row_lines = [row.last for row in table.paths]
    fields = []
    for index, (cell, heading) in enumerate(zip(table.headings, headings, strict=True)):
        name = repr(cell.text[:60])
        texts = [row.cells[index] if index < len(row.cells) else "" for row in table.paths]
        is_in_part = heading.unknown and (
            heading.quantity in whole or (heading.lacks_unit and heading.quantity not in NEEDED)
        )
        # "Doppler" or "Type" may well hold something other than the names of spectra.
        is_other = (
            heading.column is not None
            and heading.column.only_whole
            and heading.quantity in WORDED
            and not all(map(_names_fading, set(texts)))
        )
        if heading.column is None or is_in_part or is_other:
            is_doppler = re.search(r"(?i)doppler.*hz", name)
            hint = "; write 'Doppler shift (Hz)' or 'max Doppler (Hz)'" if is_doppler else ""
            caveat = f"the column {name} is not part of a profile{hint}"
            table.caveats.append(Cell(cell.line, caveat))
            continue
        if not cell.text and any(texts) and index:
            caveat = f"column {index + 1} has no heading, and is left out"
            table.caveats.append(Cell(cell.line, caveat))
        lines = [cell.line] * len(texts) if table.is_transposed else row_lines
        fields.append(field := Field(cell, heading.column, texts, lines))
        if heading.is_numeric:
            _find_unit(field, heading)
        if heading.unknown:
            words = " ".join(heading.unknown)
            caveat = f"{name} is taken for the {heading.quantity}, but {words!r} is not understood"
            table.caveats.append(Cell(cell.line, caveat))
        if field.unit and field.unit.caveat:
            table.caveats.append(Cell(cell.line, f"{name} {field.unit.caveat}"))
    return fields


def _find_unit(field: Field, heading: header_words.Heading) -> None:
    """It stands in the heading, in the cells, or in both. The cells are left with their numbers."""
    parts = {text: numerals.split_unit(text) for text in field.texts if not text[-1:].isdigit()}
    spelt = {
        word: header_words.unit_of(field.column, word) for word in {p[1] for p in parts.values()}
    }
    words = [parts[text][1] if text in parts else "" for text in field.texts] if parts else []
    first = next(filter(spelt.get, words), "")
    with at(field.heading.line):
        field.unit = unit = heading.unit(spelt.get(first))
    if not first:
        return
    # Under "mW", a cell in W makes those with no unit ambiguous.
    is_headed = heading.units and (unit.size or header_words.mentions(heading.text, first))
    field.units = []
    for line, text, word in zip(field.lines, field.texts, words, strict=True):
        own, cause = spelt.get(word), ""
        if not own:
            if not is_headed and not word and re.search("[1-9]", text):
                cause = f"has no unit, where another cell has {first}"
        elif heading.units and own is not unit:
            cause = f"is not in the unit of its heading, {field.heading.text[:60]!r}"
        elif word.lower() != first.lower() and not (own.size and unit.size):
            cause = f"is not in {first}, as an earlier cell is"  # dBm and dBW are both "dB"
        if cause:
            raise ValueError(f"line {line}: {field.column.quantity}: {text[:40]!r} {cause}")
        field.units.append(own or unit)
    pairs = zip(field.texts, words, strict=True)
    field.texts = [parts[text][0] if spelt.get(word) else text for text, word in pairs]
    if all(each is unit for each in field.units):
        field.units = None


def check_rows(table: Table) -> None:
    """Refuse a `table` with no rows, or with one that is wider than its header."""
    if not table.paths:
        raise ValueError(f"line {table.headings[0].line}: no paths follow the header")
    width = max(index for index, heading in enumerate(table.headings) if heading.text) + 1
    for row in (each for each in table.paths if any(each.cells[width:])):
        hint = "; quote decimal commas, or use semicolons" if table.delimiter == "," else ""
        raise ValueError(f"line {row.line}: more cells than the header's {width}{hint}")


def decimal_mark(table: Table, fields: Iterable[Field]) -> str | None:
    """The decimal mark of `table`, if its delimiter or the numbers in its `fields` tell."""
    columns = [each.texts for each in fields if each.unit]
    if table.delimiter == "," and not any("," in "".join(each) for each in columns):
        return "."
    return numerals.decimal_mark(text for row in zip(*columns, strict=True) for text in row)


def power_and_phase(real: float, imaginary: float) -> tuple[float, float]:
    """Of a complex gain, in dB and radians."""
    size = math.hypot(real, imaginary)
    return 20 * math.log10(size) if size else -math.inf, math.atan2(imaginary, real)


def spectrum_and_kind(texts: list[str]) -> tuple[str, str | None]:
    """From the `texts` of a path's `WORDED` cells. Tables name either under either heading."""
    spectra, kinds = set(), set()
    for text in texts:
        key = checks.name_key(text).removesuffix("fading")
        if key in _FADING:
            kinds.add(_FADING[key])
        elif not numerals.is_blank(text):
            spectra.add("jakes" if key == "classic" else Spectrum.of(text).name)
    if len(spectra) > 1 or len(kinds) > 1:
        raise ValueError(f"{texts[0]!r} and {texts[1]!r} contradict each other")
    return next(iter(spectra), "jakes"), next(iter(kinds), None)


def _names_fading(text: str) -> bool:
    try:
        spectrum_and_kind([text])
    except ValueError:
        return False
    return True
