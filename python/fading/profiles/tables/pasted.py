# SPDX-License-Identifier: GPL-3.0-or-later
"""Text in which only spaces part the cells, and the words of a heading too."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from . import header_words, numerals

_MOST_WORDS = 60
_LONGEST_HEADING = 8
_WORD = re.compile(r"(?:[(\[][^()\[\]]{0,40}[)\]]|[^\s,;|])+")


def split_row(line: str) -> list[str]:
    """The cells of a path's `line`. A number keeps its unit, and "LOS path" is one cell."""
    if not re.search(r"[^-+.\de \t]", line):  # only numbers, as in most rows of a long table
        return line.split()
    line = re.sub(r"(?i)\b(los) +(path)\b", r"\1_\2", line)
    cells: list[str] = []
    for word in re.split(r"[,;]?\s+", line.strip()):
        if cells and _is_unit(word) and numerals.looks_numeric(cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _is_unit(word: str) -> bool:
    """A word such as "h" or "day" is more likely a path's name."""
    is_name = re.fullmatch(r"(?i).*\d|h(rs?|ours?)?|days?|min(ute)?s?", word)
    return not is_name and header_words.is_unit(word)


def _misfit(text: str, units_follow: bool) -> float:
    """How badly `text` does as one heading."""
    # A unit ends its heading, and so does the "#" of "Tap #".
    if text[0] in "([" or re.search(r"([)\]]|\w\s?#)\s+[^\s(\[]", text):
        return math.inf
    heading = header_words.read(" ".join(text.split()))
    gaps = len(re.findall(r"\s\s+|[\t,;|]|_\S+ ", re.sub(r"[(\[].*?[)\]]", "", text)))
    if heading.column is None:
        return gaps / 4 + len(heading.unknown) + 3 * heading.has_strays
    lacks_unit = heading.lacks_unit and not units_follow
    return gaps / 4 + 1.5 * len(heading.unknown) + 3 * heading.has_strays + 2 * lacks_unit


def split_header(
    text: str, paths: list[list[str]], units: Sequence[str]
) -> tuple[float, list[str]] | None:
    """The best way to cut `text` into headings for the cells of `paths`, after its misfit.

    `units`, from a row of their own, go in turn to the headings that lack one.
    """
    width = max(map(len, paths))
    words = list(_WORD.finditer(text))
    if len(words) > _MOST_WORDS:
        return None
    # For each number of words, the best cut into each number of headings.
    cuts: list[dict[int, tuple[float, list[str]]]] = [{0: (0.0, [])}]
    for end, last in enumerate(words, 1):
        cuts.append({})
        for start in range(max(0, end - _LONGEST_HEADING), end):
            heading = text[words[start].start() : last.end()]
            misfit = _misfit(heading, bool(units))
            misfit += 0.75 * (start == 0 and _hides_numbers([heading], paths))
            for count, (before, headings) in cuts[start].items():
                if before + misfit < cuts[end].get(count + 1, (math.inf,))[0]:
                    cuts[end][count + 1] = (before + misfit, [*headings, " ".join(heading.split())])
    fits = [
        # Columns may be empty at the end, but each cell needs a heading.
        (misfit + 1.01 * max(count - width, 5 * (width - count)), headings)
        for count, (misfit, headings) in cuts[-1].items()
        if header_words.is_header(headings[:width])
        # A stray word must not take the place of the path numbers.
        and not (_hides_numbers(headings, paths) and _has_unknown(headings))
    ]
    if not fits:
        return None
    misfit, headings = min(fits)
    bare = [index for index, each in enumerate(headings) if header_words.read(each).lacks_unit]
    if units and len(bare) != len(units):
        return None
    for index, unit in zip(bare, units, strict=False):
        headings[index] += f" {unit}"
    return misfit, headings


def _has_unknown(headings: list[str]) -> bool:
    return any(header_words.read(each).column is None for each in headings)


def _hides_numbers(headings: list[str], rows: list[list[str]]) -> bool:
    """Whether a heading such as "Tap delay" stands over 1, 2, 3."""
    return (
        header_words.read(headings[0]).is_numeric
        and header_words.read(headings[0].split()[0]).quantity == "number"
        and len(rows) > 1
        and all(row[0] == str(number) for number, row in enumerate(rows, 1))
    )


def caveat_about_numbering(headings: list[str], rows: list[list[str]]) -> str | None:
    """Any warning about `headings` over `rows`: "Tap delay" may be two, and "#" a comment."""
    firsts = [row[0] for row in rows if row[0]]
    counts = all(each.isdecimal() and len(each) < 20 for each in firsts) and all(
        int(late) - int(early) <= 1 for early, late in pairwise(firsts)
    )
    first, joined = header_words.read(headings[0]), header_words.read(" ".join(headings[:2]))
    if first.quantity == "number" and joined.is_numeric and not joined.unknown and not counts:
        return (
            f"the first cells are taken for path numbers, under {headings[0]!r}, but do not count"
        )
    if _hides_numbers(headings, rows) and header_words.is_header(headings[:-1]):
        return f"the first cells are taken for {headings[0]!r}, but count like path numbers"
    return None


def with_numbers_in_place(headings: list[str], rows: list[list[str]]) -> list[list[str]]:
    """The two rows of a tap with a line of sight share one number, which a PDF gives to the
    first of them or to a line of its own. Such a line comes back empty, among the `rows` with
    each cell under its one of the `headings`."""
    quantities = [each.quantity for each in header_words.read_all(headings)]
    if quantities[0] != "number" or "power" not in quantities:
        return rows
    delay, power = quantities.index("delay"), quantities.index("power")

    def shifted(row: list[str]) -> list[str]:
        is_short = power < len(row) < len(headings) and not numerals.looks_numeric(row[power])
        return ["", *row] if is_short else row

    placed = list(rows)
    full = [index for index, row in enumerate(rows) if len(row) > 1]
    for early, late in pairwise(full):
        one, other = shifted(rows[early]), shifted(rows[late])
        if other[0] == "" and one[delay : delay + 1] == other[delay : delay + 1]:
            placed[early], placed[late] = one, other
            for index in range(max(0, early - 1), late) if one[0] == "" else ():
                if len(rows[index]) == 1 and rows[index][0].isdecimal():
                    placed[index] = []
    return placed
