# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as people type them: 1.92M, 300n, -1e3."""

import argparse
import re
from collections.abc import Sequence
from contextlib import suppress

_EXPONENTS = {
    "p": -12, "n": -9, "u": -6, "\N{MICRO SIGN}": -6, "\N{GREEK SMALL LETTER MU}": -6, "m": -3,
    "k": 3, "K": 3, "M": 6, "G": 9,
}  # fmt: skip


def number(text: str) -> float:
    """A float, with an SI prefix after it or without."""
    digits, prefix = text[:-1].strip(), text[-1:]
    with suppress(ValueError):
        return float(text)
    if prefix in _EXPONENTS:
        with suppress(ValueError):
            return float(f"{digits}e{_EXPONENTS[prefix]}")  # a product would round twice
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a number; write it with no unit, as in 48000, 1.92e6, 1.92M or 300n"
    )


def radio_frequency(text: str) -> float:
    """As `number`, where a small m can only be a slip."""
    if text.endswith("m"):
        raise argparse.ArgumentTypeError(f"{text!r} means thousandths; write M for millions")
    return number(text)


def with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse takes -1e3 for a flag, unless it follows an equals sign."""
    joined: list[str] = []
    for word in words:
        follows_flag = joined and re.fullmatch(r"--[\w-]+", joined[-1])
        if follows_flag and re.fullmatch(r"-(inf|[\d.]+(e[-+]?\d+)?[^\W\d]*)", word, re.I):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
