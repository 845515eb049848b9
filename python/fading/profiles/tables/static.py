# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles as tables: CSV from a spreadsheet, or text pasted from a standard."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ... import _kernel
from ...design.spectra import Spectrum
from ...support import checks
from ..json_format import SEVERAL
from . import header_words, layout, numerals
from .columns import K_DB, LOSS_DB, NEEDED, Column, Unit
from .layout import Cell, Table

_FADING = {
    **dict.fromkeys(("rayleigh", "nlos"), "Rayleigh"),
    **dict.fromkeys(("rice", "rician", "ricean"), "Rice"),
    **dict.fromkeys(("los", "lospath", "lineofsight", "direct", "specular"), "LOS"),
    **dict.fromkeys(("static", "constant", "fixed"), "static"),
}
_WORDED = ("spectrum", "distribution")
_NEGLIGIBLE_K = 1e-3  # -99 dB and its like stand for none


@dataclass
class Field:
    """A `column` of this table, with its `heading`, its `unit` if it has one, and its `cells`."""

    heading: Cell
    column: Column
    unit: Unit | None
    cells: list[Cell]


@contextmanager
def _at(line: int, what: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"line {line}: {what}{error}") from None


def parse(text: str) -> tuple[dict[str, Any], list[str]]:
    """The table in `text` as a document for `json_format.arguments`, and what to warn of."""
    table = layout.find(text)
    fields = read_fields(table)
    for field in [each for each in fields if each.unit and not each.column.key]:
        fields.remove(field)
        doubt = f"the column {field.heading.text!r} is only for a table over time"
        table.doubts.append(Cell(field.heading.line, doubt))
    if len(table.paths) > _kernel.MAX_PATHS:
        line = table.paths[_kernel.MAX_PATHS][0].line
        raise ValueError(f"line {line}: a profile may have {_kernel.MAX_PATHS} paths at most")
    check_rows(table)
    _check_is_one_profile(fields)
    numeric = [field.cells for field in fields if field.unit]
    mark = decimal_mark(table, [cell.text for row in zip(*numeric, strict=True) for cell in row])
    by_quantity: dict[str, Field] = {}
    for field in fields:
        first = by_quantity.setdefault(field.column.quantity, field)
        if first is not field and field.column.quantity not in ("number", "label", "model"):
            _check_agree(first, field, mark)
            if field.unit and field.unit.name == "dB":  # the standards round the other
                by_quantity[field.column.quantity] = field

    document: dict[str, Any] = {}
    values = {}
    for quantity, field in by_quantity.items():
        if field.unit:
            values[quantity] = _values(field, field.unit, mark, table.doubts)
            document[field.column.key.format(field.unit.name)] = values[quantity]
    document |= _fading(table, by_quantity, values)
    _doubt_what_fades(table, by_quantity, document)
    _doubt_a_second_start(table, by_quantity["delay"], values["delay"])
    labels = [cell for each in fields if each.column.quantity == "label" for cell in each.cells]
    for line, remark in table.remarks + labels if not any(document["k_factors"]) else ():
        if re.search(r"(?i)\bk(.?factor|.?1)? ?(=|of) ?[-\d]|\bric(e|ian|ean)\b", remark):
            table.doubts.append(Cell(line, "this speaks of Rice's K, but no column gives one"))
    return document, [f"line {line}: {doubt}" for line, doubt in table.doubts]


def read_fields(table: Table) -> list[Field]:
    """The columns of `table` that are understood. The others join its doubts."""
    headings = [header_words.read(each.text) for each in table.headings]
    whole = {each.quantity for each in headings if not each.unknown}
    fields = []
    for index, (cell, heading) in enumerate(zip(table.headings, headings, strict=True)):
        cells = [row[index] if index < len(row) else Cell(row[0].line, "") for row in table.paths]
        name, texts = repr(cell.text[:60]), [each.text for each in cells]
        is_in_part = heading.unknown and (
            heading.quantity in whole or (heading.lacks_unit and heading.quantity not in NEEDED)
        )
        # "Doppler" or "Type" may well hold something other than the names of spectra.
        is_other = (
            heading.column is not None
            and heading.column.only_whole
            and heading.quantity in _WORDED
            and not all(map(_names_fading, texts))
        )
        if heading.column is None or is_in_part or is_other:
            is_doppler = re.search(r"(?i)doppler.*hz", cell.text)
            hint = "; write 'Doppler shift (Hz)' or 'max Doppler (Hz)'" if is_doppler else ""
            doubt = f"the column {name} is not part of a profile{hint}"
            table.doubts.append(Cell(cell.line, doubt))
            continue
        if not cell.text and any(texts) and index:
            table.doubts.append(
                Cell(cell.line, f"column {index + 1} has no heading, and is left out")
            )
        with _at(cell.line):
            unit = heading.unit() if heading.is_numeric else None
        if heading.unknown:
            words = " ".join(heading.unknown)
            doubt = f"{name} is taken for the {heading.quantity}, but {words!r} is not understood"
            table.doubts.append(Cell(cell.line, doubt))
        if unit and unit.doubt:
            table.doubts.append(Cell(cell.line, f"{name} {unit.doubt}"))
        fields.append(Field(cell, heading.column, unit, cells))
    return fields


def check_rows(table: Table) -> None:
    """Refuse a `table` with no rows, or with one that is wider than its header."""
    if not table.paths:
        raise ValueError(f"line {table.headings[0].line}: no paths follow the header")
    width = max(index for index, heading in enumerate(table.headings) if heading.text) + 1
    for extra in (cell for row in table.paths for cell in row[width:] if cell.text):
        hint = "; quote decimal commas, or use semicolons" if table.delimiter == "," else ""
        raise ValueError(f"line {extra.line}: more cells than the header's {width}{hint}")


def _check_is_one_profile(fields: list[Field]) -> None:
    # Taps may be numbered anew in each cluster, so only the first numbers count.
    numbers = next((each for each in fields if each.column.quantity == "number"), None)
    for field in fields:
        filled = [cell for cell in field.cells if cell.text]
        if field.column.quantity == "model":
            for early, late in pairwise(filled):
                if checks.name_key(early.text) != checks.name_key(late.text):
                    both = f"{late.text[:40]!r} follows {early.text[:40]!r}"
                    raise ValueError(f"line {late.line}: {both}; {SEVERAL}")
        if field is numbers:
            for early, late in pairwise(filled[1:]):
                if late.text == filled[0].text != early.text:
                    raise ValueError(f"line {late.line}: the path numbers start again; {SEVERAL}")


def _doubt_a_second_start(table: Table, field: Field, delays: list[float]) -> None:
    for cell, (early, late) in zip(field.cells[1:], pairwise(delays), strict=True):
        if early > late == delays[0]:
            doubt = "the delays start again, as if of a second profile; all are read as one"
            table.doubts.append(Cell(cell.line, doubt))
            return


def _doubt_what_fades(table: Table, fields: dict[str, Field], document: dict[str, Any]) -> None:
    """Columns that were likely meant otherwise, if every path is Rayleigh."""
    if any(document["k_factors"]):
        return
    if any(document.get("phases_rad", ())):
        doubt = "fading hides the phases; for fixed paths add a column 'fading' that says 'static'"
        table.doubts.append(Cell(fields["phase"].heading.line, doubt))
    if "shift" in fields and "Doppler" not in fields:
        line, heading = fields["shift"].heading
        if "doppler" in heading.lower():
            doubt = (
                f"{heading!r} shifts whole paths; write 'frequency shift' to say so, "
                "or 'max Doppler' for the pace of their fading"
            )
            table.doubts.append(Cell(line, doubt))


def decimal_mark(table: Table, texts: list[str]) -> str | None:
    """The decimal mark of `table`, if its delimiter or the `texts` of its numbers tell."""
    is_plain_csv = table.delimiter == "," and "," not in "".join(texts)
    return numerals.decimal_mark(texts) or ("." if is_plain_csv else None)


def _without_unit(cell: Cell, unit: Unit) -> str:
    """A cell may repeat the unit of its column."""
    return re.sub(rf"(?i)(?<=[0-9]) ?({unit.spelling})$", "", cell.text)


def read_cell(field: Field, unit: Unit, cell: Cell, mark: str | None) -> float:
    """The number in a `cell` of `field`, still in its `unit`; `mark` is the decimal mark."""
    with _at(cell.line, f"{field.column.quantity}: "):
        value = numerals.read_number(_without_unit(cell, unit), mark)
        return checks.real("the value", value, unit.low, unit.high)


def _values(field: Field, unit: Unit, mark: str | None, doubts: list[Cell]) -> list[float]:
    blank = field.column.blank
    values = [
        blank
        if blank is not None and numerals.is_blank(cell.text)
        else unit.convert(read_cell(field, unit, cell, mark))
        for cell in field.cells
    ]
    if unit is LOSS_DB and max(values) > 0:
        line, name = field.heading.line, repr(field.heading.text[:60])
        if min(values) < 0:
            doubts.append(Cell(line, f"{name} has both signs; a negative loss is read as a gain"))
        else:
            doubts.append(Cell(line, f"{name} is never positive, so it is read as the power"))
            return [0.0 - value for value in values]
    return values


def _check_agree(first: Field, second: Field, mark: str | None) -> None:
    """One quantity may be given in two units, as COST 207 gives its powers."""

    def spans(field: Field, unit: Unit) -> Iterator[list[float]]:
        for cell in field.cells:
            value = read_cell(field, unit, cell, mark)
            slack = numerals.rounding(_without_unit(cell, unit), mark)
            yield sorted(unit.convert(max(unit.low, value + each)) for each in (-slack, slack))

    one, other = first.unit, second.unit
    if one and other and one.name != other.name and "{}" not in first.column.key:
        pairs = zip(spans(first, one), spans(second, other), strict=True)
        if all(a[0] <= b[1] and b[0] <= a[1] for a, b in pairs):
            return
    raise ValueError(
        f"line {second.heading.line}: {first.heading.text!r} and {second.heading.text!r} both give "
        f"the {first.column.quantity}; drop one, or else {SEVERAL}"
    )


def _fading(
    table: Table, fields: dict[str, Field], values: dict[str, list[float]]
) -> dict[str, Any]:
    """The spectrum, K and Doppler of each path, from the columns that bear on them."""
    given_k, given_hz = values.get("K"), values.get("Doppler", [math.nan] * len(table.paths))
    dopplers_hz = [None if math.isnan(each) else each for each in given_hz]
    spectra, k_factors, zeros = [], [], []
    worded = [fields[name] for name in _WORDED if name in fields]
    for path, k_factor in enumerate(given_k or [0.0] * len(table.paths)):
        cells = [field.cells[path] for field in worded]
        k_cell = fields["K"].cells[path] if given_k else Cell(0, "")
        is_0_db = k_factor == 1 and fields["K"].unit is K_DB
        with _at((cells or [k_cell])[0].line):
            spectrum, kind = _spectrum_and_kind([cell.text for cell in cells])
            if kind == "Rayleigh":
                if k_factor > _NEGLIGIBLE_K and not is_0_db:
                    raise ValueError(f"a Rayleigh path cannot have a K of {k_cell.text}")
                k_factor = 0.0
            elif kind == "static":
                if dopplers_hz[path] or 0 < k_factor < math.inf:
                    raise ValueError("a static path has neither a K nor a Doppler")
                k_factor, dopplers_hz[path] = math.inf, 0
            elif kind == "LOS" and numerals.is_blank(k_cell.text):
                k_factor = math.inf
            elif kind and not k_factor:
                raise ValueError(f"a {kind} path needs a column with its K factor, above 0")
        if is_0_db and kind in (None, "LOS"):
            zeros.append(k_cell.line)
        spectra.append(spectrum)
        k_factors.append(k_factor)
    if zeros:
        doubt = "a K of 0 dB is read as 1, half line of sight; leave the cell empty for Rayleigh"
        table.doubts.append(Cell(zeros[0], doubt))
    if frozen := [n for n, k in enumerate(k_factors) if dopplers_hz[n] == 0 and k < math.inf]:
        doubt = "a Doppler of 0 holds one random draw; mark the path 'static' for a fixed gain"
        table.doubts.append(Cell(fields["Doppler"].cells[frozen[0]].line, doubt))
    return {"spectra": spectra, "k_factors": k_factors, "dopplers_hz": dopplers_hz}


def _spectrum_and_kind(texts: list[str]) -> tuple[str, str | None]:
    """Tables name either under either heading."""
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
        _spectrum_and_kind([text])
    except ValueError:
        return False
    return True
