# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of the rows under a header are paths. `ledger` answers for the others."""

import re
from collections import Counter

from ..json_format import SEVERAL
from . import header_words, pasted
from .numerals import is_number, looks_numeric
from .rows import SPACES, Cell, Row, Table

NOTE = re.compile(r"(notes?|source)\b", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?i)((grand|sub|weighted) ?)?"
    r"(totals?|sum(s|me)?|averages?|avg|mean|median|rms|st(d ?)?dev|std|(max|min)(imum)?|overall"
    r"|gesamt|mittelwert|somme|moyenne|\u03a3|\u2211|\u5408\u8a08|\u5e73\u5747)"
    r"(\W+(of|all|excess|paths|taps|delays?|spread|powers?|values?|db|[nu\u03bc]s))*\W*"
)


def fill(table: Table, rows: list[Row]) -> None:
    """Give `table` the `rows` that are paths. A damaged path stays, to be refused."""
    header_texts = {row.text for row in table.header}
    headings = header_words.read_all(each.text for each in table.headings)
    quantities = [each.quantity for each in headings]
    needed = [quantities.index(each) for each in ("delay", "power", "real") if each in quantities]
    needed = needed or [quantities.index("shift")]
    # Among paths 1 and 3, "#2" is switched off. Among others it is a name.
    hash_names = not headings[0].is_numeric and not any(row.cells[0].isdecimal() for row in rows)

    def has_its_numbers(row: Row) -> bool:
        if row.is_comment and not (hash_names and re.fullmatch(r"# ?\d+", row.cells[0])):
            return False
        is_note = NOTE.match(row.text) and ":" in row.cells[0]
        cells = row.cells
        return not is_note and len(cells) > max(needed) and all(is_number(cells[n]) for n in needed)

    in_note = False
    for row in rows:
        if row.text in header_texts and "number" in quantities:
            continue  # a new page, if the numbers go on; they are checked later
        if (row.text[0].isdigit() and row.text not in header_texts) or has_its_numbers(row):
            table.paths.append(row)
            in_note = False
            continue
        filled = list(filter(None, row.cells))
        is_prose = not looks_numeric(filled[0]) and (
            len(filled) == 1 or (table.delimiter == SPACES and 2 * row.numbers < len(filled) - 1)
        )
        goes_on = is_prose or (row.numbers < 2 and not looks_numeric(filled[0]))
        in_note = bool(NOTE.match(row.text)) or (in_note and goes_on)
        if row.text not in header_texts and (in_note or row.is_comment):
            continue
        is_header = not row.numbers and header_words.is_header(row.cells)
        if table.paths and (is_header or row.text in header_texts):
            raise ValueError(f"line {row.line}: a second header; {SEVERAL}")
        if is_prose and re.search(r"[^\W\d]{2}.* ", row.text[:200]):
            table.caveats.append(
                Cell(row.line, f"{row.text[:40]!r} is not a path, and is left out")
            )
        else:
            table.paths.append(row)
    if table.delimiter == SPACES and table.paths:
        _place_tap_numbers(table)


def _place_tap_numbers(table: Table) -> None:
    headings = [each.text for each in table.headings]
    placed = pasted.with_numbers_in_place(headings, [row.cells for row in table.paths])
    if caveat := pasted.caveat_about_numbering(headings, list(filter(None, placed))):
        caveat += "; part the cells with commas to be sure"
        table.caveats.append(Cell(table.headings[0].line, caveat))
    rows, table.paths, first = table.paths, [], 0
    for row, cells in zip(rows, placed, strict=True):
        first = first or row.line  # a tap's number on a line of its own belongs to the next row
        if cells:
            start = first if first == row.line - 1 else row.line
            table.paths.append(Row(start, row.last, cells, row.text))
            first = 0


def drop_summaries(table: Table) -> None:
    """Leave out the rows that sum up the others, such as "Total", and warn of those that may."""
    rows = table.paths
    quantities = [each.quantity for each in header_words.read_all(h.text for h in table.headings)]
    column = quantities.index("number") if "number" in quantities else 0
    names = [next(filter(None, row.cells[column : column + 1] + row.cells)) for row in rows]
    counts = Counter(name for name in names if not name[0].isdigit())
    counts = Counter({name: count for name, count in counts.items() if not looks_numeric(name)})
    words = {name for name in counts if _SUMMARY.fullmatch(name[:80])}
    if not (others := [n for n, name in enumerate(names) if name not in words]):
        return
    table.paths, warned_of = [], set()
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        # Among paths with names, it may be one of them.
        if name in words and (
            len(words) == len(counts) or (counts[name] == 1 and not others[0] < index < others[-1])
        ):
            caveat = f"{row.text[:40]!r} is taken for a summary, and left out; if a path, rename it"
            table.caveats.append(Cell(row.line, caveat))
            continue
        table.paths.append(row)
        if name not in warned_of and (
            name in words or (index == others[-1] and _stands_out(table))
        ):
            caveat = f"{row.text[:40]!r} may be a summary, but is read as a path"
            table.caveats.append(Cell(row.line, caveat))
            warned_of.add(name)


def _stands_out(table: Table) -> bool:
    """Whether the last row alone says "Total" or the like, or lacks the others' path number."""
    *others, last = table.paths
    if len(others) < 2:
        return False
    words = [cell for cell in last.cells if _SUMMARY.fullmatch(cell[:80])]
    if words and not any(words[0] in row.cells for row in others):
        return True
    is_numbered = header_words.read(table.headings[0].text).quantity == "number"
    return (
        is_numbered
        and not is_number(last.cells[0])
        and all(is_number(r.cells[0]) for r in others[:2])
    )
