# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a table stands in a text: its delimiter, its headings, and the cells of each path."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from ... import _kernel
from . import body, header_words, pasted
from .numerals import looks_numeric
from .rows import SPACES, Cell, Row, Table, quoted_rows, split

MAX_LINES = 500_000
MAX_LINE_LETTERS = 100_000
MAX_COLUMNS = 100

_MOST_TITLE_ROWS = 100
_MOST_HEADER_ROWS = 12
_MOST_STATIC_ROWS = 100 + 4 * _kernel.MAX_PATHS  # with comments and notes
_HEAD_LINES, _HEAD_LETTERS = 400, 1 << 20


class _Header(NamedTuple):
    first: int
    end: int  # of the rows that it takes
    headings: list[str]


def find(text: str) -> Table:
    """The header of the one table in a `plain` text, judged by its first lines."""
    lines = text[:_HEAD_LETTERS].split("\n")
    filled = (n for n, each in enumerate(lines, 1) if re.search(r"\w", each))
    lines = lines[: next(islice(filled, _HEAD_LINES, None), None)]
    head = "\n".join(each[:MAX_LINE_LETTERS] for each in lines)
    head = _without_comments(head)
    splits = {each: list(split(head, each)) for each in "\t;,|" + SPACES}
    if tables := [table for each, rows in splits.items() if (table := _transposed(rows, each))]:
        return min(
            tables, key=lambda t: sum(len(header_words.read(h.text).unknown) for h in t.headings)
        )
    header, delimiter = _best_header(splits)
    top = splits[delimiter][header.first : header.end]
    if any(header.headings[MAX_COLUMNS:]):
        raise ValueError(f"line {top[0].line}: a table may have {MAX_COLUMNS} columns at most")
    return Table(delimiter, [Cell(top[0].line, h) for h in header.headings[:MAX_COLUMNS]], top)


def read_paths(table: Table, text: str) -> None:
    """Give the `table` that was found in `text` a row for each path."""
    if (count := text.count("\n")) > MAX_LINES:
        raise ValueError(f"a table may have {MAX_LINES} lines at most, got {count}")
    for line, each in enumerate(text.split("\n"), 1):
        if len(each) > MAX_LINE_LETTERS:
            raise ValueError(f"line {line}: a line may have {MAX_LINE_LETTERS} characters at most")
    moves = is_over_time(table)
    if moves and table.is_transposed:
        raise ValueError("a table over time needs its headings in one row, above the numbers")
    if not table.is_transposed:
        rows = split(text if moves else _without_comments(text), table.delimiter)
        end = table.header[-1].last
        rows = (row for row in rows if row.line > end)
        below = list(islice(rows, None if moves else _MOST_STATIC_ROWS))
        for row in rows:
            raise ValueError(
                f"line {row.line}: a profile may have {_kernel.MAX_PATHS} paths at most"
            )
        body.fill(table, below)
        table.caveats += (each for each in quoted_rows(text, table.delimiter) if each.line > end)
    body.drop_summaries(table)


def is_over_time(table: Table) -> bool:
    """Whether `table` has a column for the time, beside one for the delay or the shift."""
    headings = header_words.read_all(each.text for each in table.headings)
    return any(each.quantity == "time" for each in headings)


def _without_comments(text: str) -> str:
    """Without a comment that follows a number."""
    return re.sub(r"(?m)^([-+.\d].*\d) +# .*$", r"\1", text)


def _best_header(splits: dict[str, list[Row]]) -> tuple[_Header, str]:
    found = [
        (header, delimiter)
        for delimiter, rows in splits.items()
        if (header := _delimited_header(rows, delimiter) or _pasted_header(rows))
    ]
    if not found:
        first = next((row.line for row in splits[SPACES]), 1)
        raise ValueError(
            f"line {first}: no header names the delay and the power with their units; "
            "add one such as 'delay (ns),power (dB)'"
        )

    def merit(each: tuple[_Header, str]) -> tuple[bool, int, bool]:
        """A title can pass for a header under the wrong delimiter, but no numbers follow it."""
        header, rows = each[0], splits[each[1]]
        below = [row for row in rows[header.end :] if not row.is_comment]
        is_delimited = len(rows[header.first].cells) == len(header.headings)
        return any(row.numbers >= 2 for row in below[:2]), rows[header.first].line, is_delimited

    return max(found, key=merit)


def _delimited_header(rows: list[Row], delimiter: str) -> _Header | None:
    found = None
    has_rows = False
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS] if delimiter != SPACES else []):
        if header_words.is_header(row.cells):  # a later one shows the earlier to be a title
            if has_rows and not header_words.names_delay(row.cells):
                break
            if not (found and row.is_comment and not rows[found.first].is_comment):
                first, *others = row.cells
                found = _Header(index, index + 1, [first.lstrip("%/!"), *others])
        elif found and found.end == index and header_words.is_unit_row(row.cells):
            pairs = zip_longest(found.headings, row.cells, fillvalue="")
            found = _Header(found.first, index + 1, [" ".join(each).strip() for each in pairs])
        elif found and row.numbers >= 2 and not row.is_comment:
            if header_words.names_delay(found.headings):
                break
            has_rows = True  # but a time and a power may be the preamble to a table of delays
    return found


def _pasted_header(rows: list[Row]) -> _Header | None:
    """Headings that the delimiter does not part: in a comment, or over several lines."""
    full = [n for n, row in enumerate(rows) if row.numbers >= 2 and not row.is_comment]
    # Paths may all be named "#1" and so on.
    full = full or [n for n, row in enumerate(rows) if row.numbers >= 2]
    full = [n for n in full if 2 * rows[n].numbers >= sum(map(bool, rows[n].cells)) - 1]
    for start in [n for n in full if n - 1 not in full and n <= _MOST_TITLE_ROWS][:3]:
        paths = [rows[n].cells for n in full if n > start and looks_numeric(rows[n].cells[1])]
        found = min(_pasted_headers(rows[:start], [rows[start].cells, *paths[:2]]), default=None)
        if found:
            return found[-1]
    return None


def _pasted_headers(
    rows: list[Row], paths: list[list[str]]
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


def _transposed(rows: list[Row], delimiter: str) -> Table | None:
    """A table with a heading at the start of each row, and a path in each column."""

    def headed(row: Row) -> list[str]:
        cells = row.cells
        if delimiter != SPACES:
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
    if delimiter != SPACES and not header_words.names_delay(starts):
        has_paths |= any(header_words.is_header(row.cells) for row, _ in lines)
    if has_paths or not header_words.is_header(starts):
        return None
    table = Table(delimiter, [], [])
    columns: list[tuple[int, list[str]]] = []
    for row, cells in lines:
        heading = header_words.read(cells[0])
        is_column = holds_numbers(cells) or (heading.column and not heading.unknown)
        if not is_column or not (columns or any(cells[1:])) or body.NOTE.match(row.text):
            if columns and not body.NOTE.match(row.text):
                table.caveats.append(Cell(row.line, f"{row.text[:40]!r} is not part of a profile"))
            continue
        columns.append((row.line, cells))
    if not header_words.is_header(cells[0] for _, cells in columns):
        return None
    lines_of = [line for line, _ in columns]
    grid = (each for each in zip_longest(*(c for _, c in columns), fillvalue="") if any(each))
    headings, *paths = map(list, islice(grid, 2 * _kernel.MAX_PATHS))
    if paths and header_words.is_unit_row(paths[0]):
        headings = [f"{name} {unit}" for name, unit in zip(headings, paths.pop(0), strict=True)]
    table.headings = list(map(Cell, lines_of, headings))
    table.paths = [Row(lines_of[0], lines_of[0], each, " ".join(each).strip()) for each in paths]
    return table
