# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a table stands in a text: its delimiter, its headings, and the cells of each path."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from ... import _kernel
from ..json_format import SEVERAL
from . import header_words, pasted
from .numerals import looks_numeric

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uf02d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\u201c\u201d", '"')
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | {"\uf06d": "\u03bc"}  # the Symbol font's mu
)
_SPACES = " "
_RULES = "-:=+_#| "
_MOST_TITLE_ROWS = 100
_MOST_HEADER_ROWS = 12
_MOST_ROWS = _MOST_TITLE_ROWS + 4 * _kernel.MAX_PATHS
_COMMENT = re.compile(r"#(?![a-z]+[!?/]|#+ [-\d])|%|//|!", re.IGNORECASE)  # but #REF! is a cell
_NOTE = re.compile(r"(notes?|source)\b", re.IGNORECASE)


class Cell(NamedTuple):
    """Some `text`, and the `line` that it is on."""

    line: int
    text: str


class _Row(NamedTuple):
    line: int
    cells: list[str]
    text: str

    @property
    def numbers(self) -> int:
        return sum(map(looks_numeric, self.cells[:100]))

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.text))


@dataclass
class Table:
    """Its `delimiter` and `headings`, the cells of its `paths`, its `remarks` and `doubts`."""

    delimiter: str
    headings: list[Cell]
    paths: list[list[Cell]] = field(default_factory=list)
    remarks: list[Cell] = field(default_factory=list)
    """Titles, comments and notes."""
    doubts: list[Cell] = field(default_factory=list)
    """What the reader should be warned of."""


class _Header(NamedTuple):
    first: int
    end: int  # of the rows that it takes
    headings: list[str]


def find(text: str) -> Table:
    """The one table in `text`, with a row for each path whichever way it was written."""
    text = _plain(text)
    splits = {each: _rows(text, each) for each in "\t;,|" + _SPACES}
    if tables := [table for each, rows in splits.items() if (table := _transposed(rows, each))]:
        return min(
            tables, key=lambda t: sum(len(header_words.read(h.text).unknown) for h in t.headings)
        )
    found = [
        (header, delimiter)
        for delimiter, rows in splits.items()
        if (header := _delimited_header(rows, delimiter) or _pasted_header(rows))
    ]
    if not found:
        first = next((row.line for row in splits[_SPACES]), 1)
        raise ValueError(
            f"line {first}: no header names the delay and the power with their units; "
            "add one such as 'delay (ns),power (dB)'"
        )

    def merit(each: tuple[_Header, str]) -> tuple[bool, int, bool]:
        """A title can pass for a header under the wrong delimiter, but no numbers follow it."""
        header, rows = each[0], splits[each[1]]
        body = [row for row in rows[header.end :] if not row.is_comment]
        is_delimited = len(rows[header.first].cells) == len(header.headings)
        return any(row.numbers >= 2 for row in body[:2]), rows[header.first].line, is_delimited

    header, delimiter = max(found, key=merit)
    return _table(splits[delimiter], header, delimiter)


def read_on(start: Table, text: str) -> Table:
    """The `start` of a long table with all its rows, which `text` holds."""
    first = start.paths[0][0].line if start.paths else len(text)
    table = Table(start.delimiter, start.headings)
    table.paths = [
        [Cell(row.line, each) for each in row.cells]
        for row in _split(_plain(text), start.delimiter)
        if row.line >= first
        and row.text.strip(_RULES)
        and not (row.is_comment or _NOTE.match(row.text))
    ]
    table.doubts = [each for each in start.doubts if each.line < first]
    return table


def _plain(text: str) -> str:
    return re.sub(r"\r+\n|\r", "\n", text).translate(_LOOK_ALIKES)


def _split(text: str, delimiter: str) -> Iterator[_Row]:
    if delimiter == _SPACES:
        for number, line in enumerate(text.split("\n"), 1):
            yield _Row(number, pasted.split_row(line[:20000]), line.strip())
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [" ".join(cell.split()) for cell in cells]
            yield _Row(reader.line_num, cells, " ".join(cells).strip())
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def _rows(text: str, delimiter: str) -> list[_Row]:
    """Without empty rows, ruled lines, or a comment that follows a number."""
    rows = []
    for row in _split(re.sub(r"(?m)^([-+.\d].*\d) +# .*$", r"\1", text), delimiter):
        if row.text.strip(_RULES):
            rows.append(row)
        if len(rows) > _MOST_ROWS:
            raise ValueError(f"a profile may have {_kernel.MAX_PATHS} paths at most")
    return rows


def _delimited_header(rows: list[_Row], delimiter: str) -> _Header | None:
    found = None
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS] if delimiter != _SPACES else []):
        if header_words.is_header(row.cells):  # a later one shows the earlier to be a title
            if not (found and row.is_comment and not rows[found.first].is_comment):
                first, *others = row.cells
                found = _Header(index, index + 1, [first.lstrip("%/!"), *others])
        elif found and found.end == index and header_words.is_unit_row(row.cells):
            pairs = zip_longest(found.headings, row.cells, fillvalue="")
            found = _Header(found.first, index + 1, [" ".join(each).strip() for each in pairs])
        elif found and row.numbers >= 2 and not row.is_comment:
            break
    return found


def _pasted_header(rows: list[_Row]) -> _Header | None:
    """Headings that the delimiter does not part: in a comment, or over several lines."""
    body = [n for n, row in enumerate(rows) if row.numbers >= 2 and not row.is_comment]
    body = [n for n in body if 2 * rows[n].numbers >= sum(map(bool, rows[n].cells)) - 1]
    for start in [n for n in body if n - 1 not in body and n <= _MOST_TITLE_ROWS][:3]:
        paths = [rows[n].cells for n in body if n > start and looks_numeric(rows[n].cells[1])]
        found = min(_pasted_headers(rows[:start], [rows[start].cells, *paths[:2]]), default=None)
        if found:
            return found[-1]
    return None


def _pasted_headers(
    rows: list[_Row], paths: list[list[str]]
) -> Iterator[tuple[float, int, _Header]]:
    """Each run of the last `rows` that could be the header, after its misfit and its length."""
    texts = [re.sub(r"^(%+|//|!)", "", row.text) for row in rows]
    for end in range(len(rows), max(0, len(rows) - _MOST_HEADER_ROWS), -1):
        words = [word for word in texts[end - 1].split() if word.strip("#-[]()")]
        units = words if len(words) > 1 and all(map(header_words.is_unit, words)) else []
        last = end - bool(units)
        for first in range(max(0, last - _MOST_HEADER_ROWS), last):
            later = (text.lstrip("# ") for text in texts[first + 1 : last])
            if cut := pasted.split_header(" ".join([texts[first], *later]), paths, units):
                yield cut[0], len(rows) - first, _Header(first, end, cut[1])
        if not (rows[end - 1].is_comment or rows[end - 1].numbers):
            break


def _table(rows: list[_Row], header: _Header, delimiter: str) -> Table:
    line = rows[header.first].line
    table = Table(delimiter, [Cell(line, each) for each in header.headings])
    table.remarks = [Cell(row.line, row.text) for row in rows[: header.first]]
    body = _body(table, rows[header.end :], {row.text for row in rows[header.first : header.end]})
    cells = [row.cells for row in body]
    if delimiter == _SPACES and cells:
        cells = pasted.with_numbers_in_place(header.headings, cells)
        if doubt := pasted.doubt_about_numbering(header.headings, list(filter(None, cells))):
            table.doubts.append(Cell(line, f"{doubt}; part the cells with commas to be sure"))
    table.paths = [
        [Cell(row.line, text) for text in texts]
        for row, texts in zip(body, cells, strict=True)
        if texts
    ]
    return table


def _body(table: Table, rows: list[_Row], header_texts: set[str]) -> list[_Row]:
    """The rows that are paths. The others become remarks."""
    is_numbered = any(header_words.read(each.text).quantity == "number" for each in table.headings)
    body: list[_Row] = []
    in_note = False
    for row in rows:
        if row.text in header_texts and is_numbered:
            continue  # a new page, if the numbers go on; they are checked later
        filled = list(filter(None, row.cells))
        is_prose = not looks_numeric(filled[0]) and (
            len(filled) == 1 or (table.delimiter == _SPACES and 2 * row.numbers < len(filled) - 1)
        )
        goes_on = is_prose or (row.numbers < 2 and not looks_numeric(filled[0]))
        in_note = bool(_NOTE.match(row.text)) or (in_note and goes_on)
        is_header = row.text in header_texts or (
            not (in_note or row.is_comment or row.numbers) and header_words.is_header(row.cells)
        )
        if is_header and body:
            raise ValueError(f"line {row.line}: a second header; {SEVERAL}")
        if in_note or row.is_comment:
            table.remarks.append(Cell(row.line, row.text))
        elif is_prose and re.search(r"[^\W\d]{2}.* ", row.text):
            table.remarks.append(Cell(row.line, row.text))
            table.doubts.append(Cell(row.line, f"{row.text[:40]!r} is not a path, and is left out"))
        else:
            body.append(row)
    return body


def _transposed(rows: list[_Row], delimiter: str) -> Table | None:
    """A table with a heading at the start of each row, and a path in each column."""

    def headed(row: _Row) -> list[str]:
        cells = row.cells
        if delimiter != _SPACES:
            return cells[next(n for n, cell in enumerate(cells) if cell) :]
        # Numbers end the heading; in a row of words, it is as much as makes a whole one.
        ends = [n for n, cell in enumerate(cells) if looks_numeric(cell)] or [
            n for n in (3, 2, 1) if not header_words.read(" ".join(cells[:n])).unknown
        ]
        end = min(ends, default=len(cells)) if row.numbers else max(ends, default=len(cells))
        return [" ".join(cells[:end]), *cells[end:]]

    def holds_numbers(cells: list[str]) -> bool:
        values = [cell for cell in cells[1:] if cell and not header_words.is_unit(cell)]
        return 2 * sum(map(looks_numeric, values)) > len(values)

    lines = [(row, headed(row)) for row in rows if not row.is_comment]
    starts = [cells[0] for _, cells in lines if holds_numbers(cells)]
    # Rows of paths, which start with a number, show those others to be a preamble.
    has_paths = any(row.numbers >= 2 and looks_numeric(row.cells[0]) for row, _ in lines[1:])
    if has_paths or not header_words.is_header(starts):
        return None
    table = Table(delimiter, [])
    columns: list[tuple[int, list[str]]] = []
    for row, cells in lines:
        heading = header_words.read(cells[0])
        is_column = holds_numbers(cells) or (heading.column and not heading.unknown)
        if not is_column or not (columns or any(cells[1:])) or _NOTE.match(row.text):
            table.remarks.append(Cell(row.line, row.text))
            if columns and not _NOTE.match(row.text):
                table.doubts.append(Cell(row.line, f"{row.text[:40]!r} is not part of a profile"))
            continue
        columns.append((row.line, cells))
    width = max(len(cells) for _, cells in columns)
    grid = [
        [Cell(line, text) for text in cells + [""] * (width - len(cells))]
        for line, cells in columns
    ]
    table.headings, *table.paths = (
        list(each) for each in zip(*grid, strict=True) if any(cell.text for cell in each)
    )
    if header_words.is_unit_row([cell.text for cell in table.paths[0]]):
        pairs = zip(table.headings, table.paths.pop(0), strict=True)
        table.headings = [Cell(name.line, f"{name.text} {unit.text}") for name, unit in pairs]
    return table
