# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as spreadsheets and printed standards write them."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,090: a thousand, or about one
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf", re.ASCII)
_SIMPLE = re.compile(r"[+-]?\d{1,30}(\.\d{0,30})?([eE][+-]?\d{1,3})?", re.ASCII)
_WITH_UNIT = re.compile(r"(.{0,60}[\d.]|[+-]?inf) ?([^\W\d]{1,12}|[%\u00b0])")
_NUMBER = re.compile(
    r"([+-]?[.,]?\d[\d.,' \u2019]*(e[+-]?\d+)?|[+-]?inf) ?"
    r"(%|\u00b0|[mnpu\u00b5\u03bc]?[swv]|db.?|.?hz)?"
)


def _tidy(cell: str) -> str:
    """Without a gap after the sign, or the marks that keep a spreadsheet from reading it."""
    cell = re.sub(r'^="(.*)"$', r"\1", cell.lower()).removeprefix("'")
    cell = re.sub(r"\u221e|infinity", "inf", cell)
    cell = re.sub(r"^\((\d[\d.,]*)\)$", r"-\1", cell)  # an accountant's minus
    return re.sub(r"^([+-]) ", r"\1", cell)


def looks_numeric(cell: str) -> bool:
    """Whether `cell` starts as a number does."""
    return cell[:1].isdecimal() or bool(re.match(r"[+-]?[.,]?\d", _tidy(cell)))


def is_number(cell: str) -> bool:
    """Whether `cell` is a number and nothing more, but for a unit."""
    return is_plain(cell) or bool(_NUMBER.fullmatch(_tidy(cell[:100])))


def count(cells: Iterable[str]) -> int:
    """How many of `cells` are numbers."""
    return sum(is_number(each.strip()) for each in cells)


def is_plain(cell: str) -> bool:
    """Whether `cell` is a number as programs write it."""
    return bool(_SIMPLE.fullmatch(cell))


def plain_numbers(cells: list[str], mark: str | None) -> list[float]:
    """What `read_number` makes of the usual `cells`, but many times sooner; NaN for the others."""
    other = re.compile(rf"[^-+0-9eE{mark or ''}]")
    with suppress(ValueError):
        if not other.search("".join(cells)):
            return list(map(float, [each.replace(",", ".") for each in cells]))
    texts = ("" if other.search(each) else each.replace(",", ".") for each in cells)
    return [float(each) if is_plain(each) else math.nan for each in texts]


def split_unit(cell: str) -> tuple[str, str]:
    """The number in `cell`, and the word after it, if there is one."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found else (cell, "")


def is_blank(cell: str) -> bool:
    """Whether `cell` is empty, or says that there is no value."""
    return _tidy(cell).strip("-") in ("", "n/a", "na", "nan", "none", "null")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the first telling one of `cells` uses, if any cell tells."""
    for cell in (_tidy(each) for each in cells if "." in each or "," in each):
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
    return 0.5 * float(f"1e{int(exponent[:20] or 0) - len(digits.partition(mark or '.')[2])}")
