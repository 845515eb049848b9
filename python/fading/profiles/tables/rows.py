# SPDX-License-Identifier: GPL-3.0-or-later
"""A text as rows of cells, and the table that is made of them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from . import numerals, pasted

SPACES = " "
_RULES = "-:=+_#| "
_ESCAPE = "\ue000"
_COMMENT = re.compile(r"#(?![a-z]+[!?/]|#+ [-\d])|%|//|!", re.IGNORECASE)  # but #REF! is a cell
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uf02d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060" + _ESCAPE, "")
    | dict.fromkeys("\u201c\u201d", '"')
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | {"\uf06d": "\u03bc"}  # the Symbol font's mu
)


class Cell(NamedTuple):
    """Some `text`, and the `line` that it is on."""

    line: int
    text: str


class Row(NamedTuple):
    """The `cells` from `line` to `last`, and all their `text`."""

    line: int
    last: int
    cells: list[str]
    text: str

    @property
    def numbers(self) -> int:
        """How many cells start as a number does."""
        return sum(map(numerals.looks_numeric, self.cells[:100]))

    @property
    def is_comment(self) -> bool:
        """Whether it starts with a comment's mark."""
        return bool(_COMMENT.match(self.text))


@dataclass
class Table:
    """Its `delimiter`, its `headings`, a row for each of its `paths`, and `caveats` to warn of."""

    delimiter: str
    headings: list[Cell]
    header: list[Row]
    """The rows that the headings take."""
    paths: list[Row] = field(default_factory=list)
    caveats: list[Cell] = field(default_factory=list)

    @property
    def is_transposed(self) -> bool:
        """Whether each path was a column, so that a cell is on the line of its heading."""
        return not self.header


def plain(text: str) -> str:
    """`text` with one kind of line end, and ASCII for what looks like it."""
    return re.sub(r"\r+\n?", _line_ends, text.replace("\r\n", "\n")).translate(_LOOK_ALIKES)


def _line_ends(found: re.Match[str]) -> str:
    return "\n" if found[0].endswith("\n") else "\n" * len(found[0])


def split(text: str, delimiter: str) -> Iterator[Row]:
    """The rows of a `plain` text, without empty ones and ruled lines."""
    if delimiter == SPACES:
        for line, each in enumerate(text.split("\n"), 1):
            if (stripped := each.strip()).strip(_RULES):
                yield Row(line, line, pasted.split_row(stripped), stripped)
        return
    reader = csv.reader(
        io.StringIO("".join(_with_stray_quotes_escaped(text, delimiter))),
        delimiter=delimiter,
        skipinitialspace=True,
        escapechar=_ESCAPE,
    )
    line = 1
    try:
        for cells in reader:
            if " " in (whole := "".join(cells)) or not whole.isprintable():
                cells = [" ".join(cell.split()) for cell in cells]
            if (joined := " ".join(cells).strip()).strip(_RULES):
                yield Row(line, reader.line_num, cells, joined)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None


def quoted_rows(text: str, delimiter: str) -> Iterator[Cell]:
    """A caveat for each pair of quotes that was undone, though it may enclose a note."""
    line, done = 1, 0
    for quote, inside in _stray_quotes(text, delimiter) if delimiter != SPACES else ():
        if inside and not _are_dittos(inside, delimiter):
            line, done = line + text.count("\n", done, quote), quote
            caveat = "the lines in its quotes are read as rows; if they are a note, join them"
            yield Cell(line, caveat)


def _with_stray_quotes_escaped(text: str, delimiter: str) -> Iterator[str]:
    done = 0
    for quote, _ in _stray_quotes(text, delimiter):
        yield text[done:quote] + _ESCAPE
        done = quote
    yield text[done:]


def _stray_quotes(text: str, delimiter: str) -> Iterator[tuple[int, str | None]]:
    """The place of each, and any text that it would enclose.

    A quote opens a cell only if another closes it, and no row of numbers lies between.
    """
    ends = re.escape(delimiter) + r"\n"
    opening = re.compile(rf'(?<![^{ends}]) *"(?:([^"]*(?:""[^"]*)*)"(?= *(?:[{ends}]|\Z)))?')
    start = 0
    while text.find('"', start) >= 0 and (found := opening.search(text, start)):
        start, inside = found.end(), found[1]
        quote = text.index('"', found.start())
        if inside is None or _is_between_cells(text, quote, inside, delimiter):
            yield quote, inside
            start = quote + 1


def _are_dittos(quoted: str, delimiter: str) -> bool:
    return {quoted[0], quoted[-1]} <= {delimiter, "\n"}


def _is_between_cells(text: str, quote: int, quoted: str, delimiter: str) -> bool:
    if delimiter not in quoted:
        return False
    if _are_dittos(quoted, delimiter):
        return True
    if "\n" not in quoted:
        return False

    def numbered(line: str) -> set[int]:
        cells = line.split(delimiter)
        return {n for n, each in enumerate(cells) if numerals.is_number(each.strip())}

    # A row has numbers under those that came before the quote; a note has them anywhere.
    before = numbered(text[text.rfind("\n", 0, quote) + 1 : quote])
    lines = map(numbered, quoted.split("\n"))
    return any(len(each & before if len(before) > 1 else each) > 1 for each in lines)
