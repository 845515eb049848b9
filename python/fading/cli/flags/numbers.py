# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as argparse's types."""

import argparse
import re
from collections.abc import Sequence

from ...support import numerals


def number(text: str, *, is_radio_frequency: bool = False) -> float:
    """A float, with an SI prefix after it or without."""
    try:
        return numerals.number(text, is_radio_frequency=is_radio_frequency)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def radio_frequency(text: str) -> float:
    """As `number`, where a small m can only be a slip."""
    return number(text, is_radio_frequency=True)


def with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse takes -1e3 for a flag, unless it follows an equals sign."""
    joined: list[str] = []
    for word in words:
        follows_flag = joined and re.fullmatch(r"--[\w-]+", joined[-1])
        if follows_flag and re.fullmatch(r"-(inf|[\d.]+(e[-+]?\d+)?[^\W\d]*)(,.*)?", word, re.I):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
