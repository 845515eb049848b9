# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as people type them, in flags and in files: 1.92M, 300n, -1e3."""

import re
import reprlib
from contextlib import suppress

_EXPONENTS = {
    "p": -12, "n": -9, "u": -6, "\N{MICRO SIGN}": -6, "\N{GREEK SMALL LETTER MU}": -6, "m": -3,
    "k": 3, "K": 3, "M": 6, "G": 9,
}  # fmt: skip
_WITH_COMMA = re.compile(r"[-+]?[\d.]+,\d[\d.,]*(e[-+]?\d+)? ?[^\W\d]*", re.I)


def find(text: str, *, is_radio_frequency: bool = False) -> float | None:
    """The number that `text` spells, if any. One that invites a misreading raises ValueError."""
    word = text.strip().replace("\N{MINUS SIGN}", "-")
    with suppress(ValueError):
        return float(word)
    if _WITH_COMMA.fullmatch(word):
        raise comma_error(word)
    digits, prefix = word[:-1].strip(), word[-1:]
    try:
        value = float(f"{digits}e{_EXPONENTS[prefix]}")  # a product would round twice
    except (ValueError, KeyError):
        return None
    if is_radio_frequency and prefix == "m":
        raise ValueError(f"{text!r} means thousandths; write M for millions")
    return value


def number(text: str, *, is_radio_frequency: bool = False) -> float:
    """A float, with an SI prefix after it or without."""
    if (value := find(text, is_radio_frequency=is_radio_frequency)) is None:
        raise ValueError(
            f"{reprlib.repr(text)} is not a number; write it with no unit, as in 48000, 1.92e6, "
            "1.92M or 300n"
        )
    return value


def comma_error(text: str) -> ValueError:
    return ValueError(
        f"{reprlib.repr(text)} is not a number: write a point for a decimal comma, and nothing "
        "between thousands"
    )
