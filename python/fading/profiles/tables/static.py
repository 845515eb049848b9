# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles as tables: CSV from a spreadsheet, or text pasted from a standard."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ... import _kernel
from ...support import checks
from ..json_format import DELAY_EXPONENTS, SEVERAL
from . import header_words, numerals
from .columns import K_DB, LOSS_DB, Unit
from .fields import WORDED, Field, at, check_rows, decimal_mark, power_and_phase, spectrum_and_kind
from .fields import read as read_fields
from .rows import Cell, Table

_NEGLIGIBLE_K = 1e-3  # -99 dB and its like stand for none
_LONGEST_SURE_DELAY_S = 1e-3


def parse(table: Table, remarks: list[Cell]) -> dict[str, Any]:
    """`table` as a document for `json_format.arguments`. `remarks` are the text's other lines."""
    fields = read_fields(table)
    for field in [each for each in fields if each.unit and not each.column.key]:
        fields.remove(field)
        caveat = f"the column {field.heading.text!r} is only for a table over time"
        table.caveats.append(Cell(field.heading.line, caveat))
    if len(table.paths) > _kernel.MAX_PATHS:
        line = table.paths[_kernel.MAX_PATHS].line
        raise ValueError(f"line {line}: a profile may have {_kernel.MAX_PATHS} paths at most")
    check_rows(table)
    _check_is_one_profile(fields)
    mark = decimal_mark(table, fields)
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
            values[quantity] = _values(field, field.unit, mark, table.caveats)
            document[field.column.key.format(field.unit.name)] = values[quantity]
    document |= _fading(table, by_quantity, values)
    if "real" in values:
        parts = map(power_and_phase, document.pop("real"), document.pop("imaginary"))
        document["powers_db"], document["phases_rad"] = map(list, zip(*parts, strict=True))
        if not by_quantity.keys() & {*WORDED, "K", "Doppler"}:  # an impulse response
            document |= {"k_factors": [math.inf] * len(table.paths), "dopplers_hz": 0}
    _warn_of_what_fades(table, by_quantity, document)
    _warn_of_the_delays(table, by_quantity["delay"], values["delay"])
    labels = [cell for each in fields if each.column.quantity == "label" for cell in each.cells]
    for line, remark in remarks + labels if not any(document["k_factors"]) else ():
        if re.search(r"(?i)\bk(.?factor|.?1)? ?(=|of) ?[-\d]|\bric(e|ian|ean)\b", remark):
            table.caveats.append(Cell(line, "this speaks of Rice's K, but no column gives one"))
    return document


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


def _warn_of_the_delays(table: Table, field: Field, delays: list[float]) -> None:
    line, heading = field.heading
    exponent = DELAY_EXPONENTS.get(field.unit.name if field.unit else "", 0)
    is_long = max(delays) * 10.0**exponent > _LONGEST_SURE_DELAY_S
    if is_long and header_words.read(heading).quantity == "time":
        caveat = f"{heading!r} is read as the delay; a table over time needs a column for each"
        table.caveats.append(Cell(line, caveat))
    for cell, (early, late) in zip(field.cells[1:], pairwise(delays), strict=True):
        if early > late == delays[0]:
            caveat = "the delays start again, as if of a second profile; all are read as one"
            table.caveats.append(Cell(cell.line, caveat))
            return


def _warn_of_what_fades(table: Table, fields: dict[str, Field], document: dict[str, Any]) -> None:
    """Columns that were likely meant otherwise, if every path is Rayleigh."""
    if any(document["k_factors"]):
        return
    if any(document.get("phases_rad", ())):
        caveat = "fading hides the phases; for fixed paths add a column 'fading' that says 'static'"
        table.caveats.append(Cell((fields.get("phase") or fields["real"]).heading.line, caveat))
    if "shift" in fields and "Doppler" not in fields:
        line, heading = fields["shift"].heading
        if "doppler" in heading.lower():
            caveat = (
                f"{heading!r} shifts whole paths; write 'frequency shift' to say so, "
                "or 'max Doppler' for the pace of their fading"
            )
            table.caveats.append(Cell(line, caveat))


def _values(field: Field, unit: Unit, mark: str | None, caveats: list[Cell]) -> list[float]:
    blank = field.column.blank
    values = [
        blank
        if blank is not None and numerals.is_blank(text)
        else unit.convert(field.number(index, mark))
        for index, text in enumerate(field.texts)
    ]
    if unit is LOSS_DB and max(values) > 0:
        line, name = field.heading.line, repr(field.heading.text[:60])
        if min(values) < 0:
            caveats.append(Cell(line, f"{name} has both signs; a negative loss is read as a gain"))
        else:
            caveats.append(Cell(line, f"{name} is never positive, so it is read as the power"))
            return [0.0 - value for value in values]
    return values


def _check_agree(first: Field, second: Field, mark: str | None) -> None:
    """One quantity may be given in two units, as COST 207 gives its powers."""

    def spans(field: Field, unit: Unit) -> Iterator[list[float]]:
        for index, text in enumerate(field.texts):
            value, slack = field.number(index, mark), numerals.rounding(text, mark)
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
    worded = [fields[name] for name in WORDED if name in fields]
    for path, k_factor in enumerate(given_k or [0.0] * len(table.paths)):
        cells = [field.cells[path] for field in worded]
        k_cell = fields["K"].cells[path] if given_k else Cell(0, "")
        is_0_db = k_factor == 1 and fields["K"].unit is K_DB
        with at((cells or [k_cell])[0].line):
            spectrum, kind = spectrum_and_kind([cell.text for cell in cells])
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
        caveat = "a K of 0 dB is read as 1, half line of sight; leave the cell empty for Rayleigh"
        table.caveats.append(Cell(zeros[0], caveat))
    if frozen := [n for n, k in enumerate(k_factors) if dopplers_hz[n] == 0 and k < math.inf]:
        caveat = "a Doppler of 0 holds one random draw; mark the path 'static' for a fixed gain"
        table.caveats.append(Cell(fields["Doppler"].cells[frozen[0]].line, caveat))
    return {"spectra": spectra, "k_factors": k_factors, "dopplers_hz": dopplers_hz}
