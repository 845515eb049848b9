# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-line elements: finding one satellite's in a text or a file, and checking them."""

import os
import re
import reprlib
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from ...support.files import check_size
from ..files import decode

MOST_BYTES = 32 << 20
_LINE_LETTERS = 69
_MOST_LISTED = 6
_ANGLE, _POWER = r"[ \d]{2}\d\.\d{4}", r"[ +-][ \d]{5}[ +-]\d"
# SGP4's own reader takes a column that has slipped for another number.
_LAYOUTS = (
    rf"1 .{{6}} .{{8}} \d\d[ \d]{{2}}\d\.\d{{8}} [ +\-0]\.\d{{8}} {_POWER} {_POWER} [ \d]{{6}}\d",
    rf"2 .{{5}} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d",
)


@dataclass(frozen=True)
class Elements:
    """The two `lines` of one satellite, and its `title`, which may be empty."""

    title: str
    lines: tuple[str, str]

    @property
    def number(self) -> str:
        """In the catalogue. Those above 99999 begin with a letter."""
        return self.lines[0][2:7].lstrip("0 ")

    @property
    def name(self) -> str:
        """For messages."""
        return self.title or f"satellite {self.number}"

    @property
    def epoch(self) -> datetime:
        """The time for which they were fitted."""
        year, day = int(self.lines[0][18:20]), float(self.lines[0][20:32].replace(" ", "0"))
        first = datetime(year + (2000 if year < 57 else 1900), 1, 1, tzinfo=timezone.utc)
        return first + timedelta(days=day - 1)

    def check(self) -> None:
        """Refuse lines that are damaged."""
        for index, (line, layout) in enumerate(zip(self.lines, _LAYOUTS, strict=True), 1):
            place = f"line {index} of the elements of {self.name}"
            if len(line) != _LINE_LETTERS:
                raise ValueError(
                    f"{place} has {len(line)} characters, not {_LINE_LETTERS}; every space counts"
                )
            if not re.fullmatch(layout, line, re.ASCII):
                raise ValueError(f"{place} has a field out of its columns, or a stray letter")
            total = sum(int(each) for each in re.findall("[0-9]", line[:-1])) + line.count("-")
            if total % 10 != int(line[-1]):
                raise ValueError(
                    f"{place} has the checksum {line[-1]}, but adds up to {total % 10}; it is "
                    "damaged, or was edited"
                )
        if self.lines[1][2:7].lstrip("0 ") != self.number:
            raise ValueError(f"the two lines of {self.name} are of different satellites")
        if not float(self.lines[1][52:63]):
            raise ValueError(f"the elements of {self.name} have a mean motion of 0")


def names_a_file(tle: Any) -> bool:
    """Whether `tle` is a file's name, and not the elements themselves."""
    if isinstance(tle, str):
        return not re.search(r"[\r\n]|(^|\s)[12] +\w{1,6} +\S+ +\S*\d\.\d", tle)
    return isinstance(tle, os.PathLike)


def find(tle: Any, satellite: Any, near: datetime) -> Elements:
    """Those of `satellite` in `tle`; of several sets, the one whose epoch is `near` that time."""
    if not names_a_file(tle):
        return _chosen(_sets_in(_as_text(tle)), satellite, near)
    if not os.path.exists(tle) or Path(tle).is_dir():  # noqa: PTH110 (a long name is no error)
        raise ValueError(f"there is no file of two-line elements {str(tle)[:200]!r}")
    with Path(tle).open("rb") as stream:
        data = stream.read(MOST_BYTES + 1)
    try:
        check_size("a file of elements", len(data), MOST_BYTES)
        return _chosen(_sets_in(decode(data)), satellite, near)
    except ValueError as error:
        raise ValueError(f"{tle}: {error}") from None


def _as_text(tle: Any) -> str:
    lines = tle if isinstance(tle, list | tuple) else [tle]
    if not all(isinstance(each, str | bytes) for each in lines):
        raise TypeError(f"tle must be text, a list of lines or a file, got {reprlib.repr(tle)}")
    return "\n".join(each if isinstance(each, str) else decode(each) for each in lines)


def _sets_in(text: str) -> list[Elements]:
    plain = text.replace("\ufeff", "").replace("\N{NO-BREAK SPACE}", " ")
    lines = ["", *filter(None, map(str.strip, plain.splitlines()))]
    found = []
    for before, first, second in zip(lines, lines[1:], lines[2:], strict=False):
        if first.startswith("1 ") and second.startswith("2 "):
            title = "" if re.match("[12] .{40}|#", before) else before.removeprefix("0 ")
            found.append(Elements(title[:80], (first, second)))
    if not found:
        hint = "; ask for the TLE format in place of OMM" if "MEAN_MOTION" in text else ""
        raise ValueError(
            "no two-line elements were found: a line that begins with '1 ', and under it one "
            f"that begins with '2 '{hint}"
        )
    return found


def _chosen(sets: list[Elements], satellite: Any, near: datetime) -> Elements:
    matches = sets if satellite is None else _matching(sets, satellite)
    if not matches:
        raise ValueError(f"no satellite is called {reprlib.repr(satellite)}; {_listed(sets)}")
    if len({each.number for each in matches}) > 1:
        cause = "give satellite" if satellite is None else f"{satellite!r} is ambiguous; give"
        raise ValueError(f"{cause} a name or a number that picks one; {_listed(matches)}")
    for each in matches:
        each.check()
    return min(matches, key=lambda each: abs(each.epoch - near))


def _matching(sets: list[Elements], satellite: Any) -> list[Elements]:
    """By number, else by name, else by whole words: NOAA 1 must not find NOAA 19."""
    if isinstance(satellite, bool) or not isinstance(satellite, str | int):
        raise TypeError(f"satellite must be a name or a number, got {reprlib.repr(satellite)}")
    words = _words(str(satellite))
    return (
        [each for each in sets if each.number == str(satellite).strip().lstrip("0").upper()]
        or [each for each in sets if words and _words(each.title) == words]
        or [each for each in sets if words.strip() and words in _words(each.title)]
    )


def _words(name: str) -> str:
    return "".join(f" {each} " for each in re.findall(r"[^\W\d_]+|\d+", name.lower()))


def _listed(sets: list[Elements]) -> str:
    names = list({each.number: f"{each.number} {each.title}".strip() for each in sets}.values())
    more = f", and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)
    return f"there {'are' if names[1:] else 'is'} {', '.join(names[:_MOST_LISTED])}{more}"
