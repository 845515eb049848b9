# SPDX-License-Identifier: GPL-3.0-or-later
"""What a heading says, word by word: its quantity, its unit, and what is left over."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from .columns import ANY_HEADING, COLUMNS, DELAY, IMAGINARY, OTHER_QUANTITY, REAL, Column, Unit

_ANY_UNIT = "|".join(unit.spelling for each in COLUMNS for unit in each.units if unit.spelling)
_ANY_NOUN = "|".join(each.nouns for each in COLUMNS if each.units)


@dataclass(frozen=True)
class Heading:
    """A heading's `text`, its `column` if it has one, its `units`, and its `unknown` words."""

    text: str
    column: Column | None
    units: tuple[Unit, ...]
    unknown: tuple[str, ...]
    """The words that `column` does not account for."""

    @property
    def quantity(self) -> str | None:
        """What its column gives."""
        return self.column.quantity if self.column else None

    @property
    def is_numeric(self) -> bool:
        """Whether its cells are numbers."""
        return bool(self.column and self.column.units)

    @property
    def lacks_unit(self) -> bool:
        """Whether it needs a unit, and names none or several."""
        return self.is_numeric and len(self.units) != 1

    @property
    def has_strays(self) -> bool:
        """Whether the words left over belong to another column."""
        return bool(_take(f"{_ANY_NOUN}|{_ANY_UNIT}", " ".join(self.unknown))[0])

    def unit(self, of_cells: Unit | None) -> Unit:
        """Its one unit, or else that `of_cells`. A factor on it, as in "0.1 us", is refused."""
        assert self.column
        units = self.units or ((of_cells,) if of_cells else ())
        bracketed = _words(" ".join(re.findall(r"[(\[](.*?)[)\]]", self.text[:200]))).split()
        scaled = re.search(r"(\bx|[*/\u00d7]) ?\d|\^|\de[-+]?\d", self.text.lower()) or any(
            len(word) == 1 or word[0].isdigit() for word in self.unknown if word in bracketed
        )
        rivals = "|".join(each.nouns for each in COLUMNS if each.quantity == self.quantity)
        if _take(rivals, " ".join(self.unknown))[0]:
            raise ValueError(f"the heading {self.text[:60]!r} is ambiguous; give the power in dB")
        if len(units) != 1 or scaled:
            names = ", ".join(unit.name or "none" for unit in self.column.units)
            raise ValueError(f"the heading {self.text[:60]!r} needs one unit out of {names}")
        return units[0]


def _words(heading: str) -> str:
    text = re.sub(
        r"(?<=[A-Za-z][a-z]{2})(?=[A-Z][a-zB]|dB)|(?<=^K)(?=dB)", " ", heading[:200]
    )  # delayNs
    text = re.sub(r"(?i)\b(delays?|powers?|gains?)(?=db|[nmup]s\b)", r"\1 ", text)
    text = text.lower().replace("\u00b5", "\u03bc")
    text = re.sub(r"(?<=[(\[])- ?(?=db)|(?<= )-(?=db)", " loss ", text)
    # Other symbols stay, so that a garbled "?s" is not read as seconds.
    return " ".join(re.split(r"[\s_()\[\]{}/\\$*,.:;#\"'=-]+", text)).strip()


def _take(pattern: str, words: str) -> tuple[int, str]:
    """How often `pattern` stands in `words`, and the rest of them."""
    rest, count = re.subn(rf"(?<!\S)({pattern})(?!\S)", "", words) if pattern else (words, 0)
    return count, rest


def _read_as(column: Column, text: str, words: str) -> Heading | None:
    nouns, words = _take(column.nouns, words)
    if not nouns:
        return None
    units = []
    for unit in column.units:
        count, words = _take(unit.spelling, words)
        units += [unit] * (count or not unit.spelling)
    words = _take(ANY_HEADING, _take(column.qualifiers, " ".join(words.split()))[1])[1]
    if _take(OTHER_QUANTITY, words)[0] or (words.strip() and column.only_whole):
        return None
    return Heading(text, column, tuple(dict.fromkeys(units)), tuple(words.split()))


@lru_cache(maxsize=4096)
def read(text: str) -> Heading:
    """The column that leaves the fewest words of `text` unexplained, if just one does."""
    words = _words(text) or ("number" if "#" in text else "unnamed")
    readings = [found for each in COLUMNS if (found := _read_as(each, text, words))]
    fewest = min((len(each.unknown) for each in readings), default=0)
    best = [each for each in readings if len(each.unknown) == fewest]
    if not best or (fewest and len({each.quantity for each in best}) > 1):
        return Heading(text, None, (), tuple(words.split()))
    return best[0]


def read_all(texts: Iterable[str]) -> list[Heading]:
    """The headings of one table, some of which depend on the others."""
    headings = list(map(read, texts))
    quantities = [each.quantity for each in headings]
    is_shift_alone = sorted(map(str, quantities)) == ["shift", "time"]
    # Otherwise a time with no delay is the axis of a power delay profile.
    if "delay" not in quantities and "time" in quantities and not is_shift_alone:
        time = headings[index := quantities.index("time")]
        units = tuple(each for each in DELAY.units if each.name in {u.name for u in time.units})
        headings[index] = replace(time, column=DELAY, units=units)
    # "Gain (real)" is a part, and no power with a word too many.
    if all(
        each.quantity != "power" or _part(REAL, each.text) or _part(IMAGINARY, each.text)
        for each in headings
    ):
        real, imaginary = (
            [(n, part) for n, each in enumerate(headings) if (part := _part(column, each.text))]
            for column in (REAL, IMAGINARY)
        )
        if len(real) > 1:  # "i" also numbers the paths
            real = [each for each in real if quantities[each[0]] != "number"]
        if len(real) == len(imaginary) == 1:
            headings = [
                replace(each, column=None) if each.quantity == "phase" else each
                for each in headings
            ]
            for index, part in real + imaginary:
                headings[index] = part
    return headings


@lru_cache(maxsize=4096)
def _part(column: Column, text: str) -> Heading | None:
    return _read_as(column, text, _words(text))


def is_header(cells: Iterable[str]) -> bool:
    """Whether `cells` name a delay, and a power or a complex gain."""
    quantities = {each.quantity for each in read_all(list(cells)[:100])}
    return "delay" in quantities and bool(quantities & {"power", "real"})


def mentions(text: str, word: str) -> bool:
    """Whether `word` is one of those in the heading `text`."""
    return word.lower().replace("\u00b5", "\u03bc") in _words(text).split()


def names_delay(cells: list[str]) -> bool:
    """Whether one of `cells` names the delay as such, and not as a time."""
    return any(read(each).quantity == "delay" for each in cells[:100])


def unit_of(column: Column, word: str) -> Unit | None:
    """The unit of `column` that `word` spells, if any."""
    spelt = word.lower().replace("\u00b5", "\u03bc")
    return next((u for u in column.units if spelt and re.fullmatch(u.spelling, spelt)), None)


@lru_cache(maxsize=4096)
def is_unit(cell: str) -> bool:
    """Whether `cell` is a unit and nothing more."""
    return bool(re.fullmatch(_ANY_UNIT, _words(cell)))


def is_unit_row(cells: list[str]) -> bool:
    """Whether `cells` are units, with perhaps a dash or a word under the columns that have none."""
    return any(map(is_unit, cells[:100])) and not any(re.match(r"[-+.]?\d", c) for c in cells)
