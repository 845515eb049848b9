# SPDX-License-Identifier: GPL-3.0-or-later
"""The count of a table's lines: those with numbers are the ones read, plus the ones warned of.

What was left out is never taken on a reader's word. It is found here, as the lines of the text
that no path came from, so no rule for titles, comments or notes can lose a row in silence.
"""

import re
from itertools import groupby

from .numerals import count
from .rows import SPACES, Cell, Table

_MOST_QUOTED = 20
_MOST_RANGES = 200


def unread(text: str, table: Table) -> list[Cell]:
    """The lines of `text` that are neither blank, nor a heading or a path of `table`."""
    lines = text.split("\n")
    read = {each.line for each in table.headings}
    for row in () if table.is_transposed else table.paths:
        read.add(row.line)
        if row.last > row.line:  # its other lines count only if their numbers are in its cells
            written = table.delimiter.join(lines[row.line - 1 : row.last]).split(table.delimiter)
            if table.delimiter == SPACES or count(written) <= count(row.cells):
                read.update(range(row.line, row.last + 1))
    rest = (Cell(line, each.strip()) for line, each in enumerate(lines, 1) if line not in read)
    return [each for each in rest if each.text]


def holds_numbers(line: str, delimiter: str) -> bool:
    """Whether a cell of `line` is a number, or two words are. "Measured in 2024" is only prose."""
    cells = [line] if delimiter == SPACES else line.split(delimiter)
    words = re.split(r"[\s,;|]+", line)
    whole, among = (count(each.strip('"#%/! ') for each in parts) for parts in (cells, words))
    return whole > 0 or among > 1


def warnings_of(text: str, table: Table) -> list[str]:
    """The caveats of `table`, and one for each line of `text` whose numbers are in no path."""
    named = {each.line for each in table.caveats}
    caveats = table.caveats + [
        Cell(line, f"{each[:40]!r} holds numbers, but is not read as a path")
        for line, each in unread(text, table)
        if line not in named and holds_numbers(each, table.delimiter)
    ]
    messages = [f"line {line}: {caveat}" for line, caveat in caveats[:_MOST_QUOTED]]
    if others := sorted({each.line for each in caveats[_MOST_QUOTED:]}):
        messages.append(f"{len(others)} more lines are left out or uncertain: {_ranges(others)}")
    return messages


def _ranges(lines: list[int]) -> str:
    runs = [list(run) for _, run in groupby(enumerate(lines), lambda each: each[1] - each[0])]
    spans = [f"{run[0][1]}" + f" to {run[-1][1]}" * (len(run) > 1) for run in runs]
    more = f", and others up to {lines[-1]}" * (len(spans) > _MOST_RANGES)
    return ", ".join(spans[:_MOST_RANGES]) + more
