# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as spreadsheets and printed standards write them."""

import re
from collections.abc import Iterable

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,090: a thousand, or about one
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf", re.ASCII)


def _tidy(cell: str) -> str:
    """Without a gap after the sign, or the marks that keep a spreadsheet from reading it."""
    cell = re.sub(r'^="(.*)"$', r"\1", cell.lower()).removeprefix("'")
    cell = re.sub(r"\u221e|infinity", "inf", cell)
    cell = re.sub(r"^\((\d[\d.,]*)\)$", r"-\1", cell)  # an accountant's minus
    return re.sub(r"^([+-]) ", r"\1", cell)


def looks_numeric(cell: str) -> bool:
    """Whether `cell` starts as a number does."""
    return bool(re.match(r"[+-]?[.,]?\d", _tidy(cell)))


def is_blank(cell: str) -> bool:
    """Whether `cell` is empty, or says that there is no value."""
    return _tidy(cell).strip("-") in ("", "n/a", "na", "nan", "none", "null")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the first telling one of `cells` uses, if any cell tells."""
    for cell in map(_tidy, cells):
        marks = re.findall("[.,]", cell)
        if marks and looks_numeric(cell) and not _AMBIGUOUS.fullmatch(cell):
            return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]
    return None


def read_number(cell: str, mark: str | None) -> float:
    """The number in `cell`; `mark` is the decimal mark, or None if that is not known."""
    text = _tidy(cell)
    if mark is None and _AMBIGUOUS.fullmatch(text):
        raise ValueError(f"{cell!r} may be a decimal or thousands; add a digit or drop the mark")
    grouping = "[ '\u2019" + ("." if mark == "," else ",") + "]"
    if re.match(rf"[+-]?[1-9]\d{{0,2}}({grouping}\d{{3}})+($|{re.escape(mark or '.')})", text):
        text = re.sub(grouping, "", text)
    if mark and (other := {".": ",", ",": "."}[mark]) in text:
        raise ValueError(f"{cell!r} has {other!r}, but the table's decimal mark is {mark!r}")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError(f"{cell[:40]!r} is not a number" if cell else "the cell is empty")
    return float(text)


def rounding(cell: str, mark: str | None) -> float:
    """Half a unit in the last digit of a `cell` that `read_number` takes with `mark`."""
    digits, _, exponent = _tidy(cell).partition("e")
    return 0.5 * float(f"1e{int(exponent or 0) - len(digits.partition(mark or '.')[2])}")
