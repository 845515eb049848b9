# SPDX-License-Identifier: GPL-3.0-or-later
"""A scenario, a schedule or a request, in YAML or JSON, as plain data.

The key decides what a word is, and not its looks or its quotes: names and other text stay as they
are written, and the rest is a number if a flag would take it for one.
"""

import re
import reprlib
import warnings
from pathlib import Path
from typing import Any

from ..profiles.files import decode
from ..support import numerals
from ..support.files import PathLike, check_size
from .document_syntax import MOST_DEPTH, TOO_DEEP, Bare, Keyed, structure

_NAMES = ("name", "from", "to", "link", "node", "standard")
# Text too, but a bare `none` says that there is none.
_TEXTS = ("profile", "schedule", "control", "inputs", "outputs")
_DEVICE_TEXTS = ("_antenna", "_stream_args", "_length_tag", "_source")
_RADIO_FREQUENCIES = ("samp_rate", "carrier_hz")
_NONE = ("~", "null", "none")
_WORDS = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys(_NONE),
    **{f"{sign}.inf": float(f"{sign}inf") for sign in ("", "+", "-")},
}
_WHOLE = re.compile(r"[-+]?[0-9]{1,4000}")
_LIST_OF_NUMBERS = re.compile(r"\[[-+\w., ]*\]")


def read(path: PathLike, what: str, most_bytes: int) -> Any:
    """The data in a file or a pipe; `what` it is names the limit."""
    with Path(path).open("rb") as file:
        data = file.read(most_bytes + 1)
    check_size(what, len(data), most_bytes)
    return parse(data)


def parse(data: bytes | str) -> Any:
    text = data if isinstance(data, str) else decode(data)
    text = re.sub(r"\r\n?", "\n", text.replace("\ufeff", "").rstrip("\x1a\0"))
    text = re.sub(r"(?m)^```\w*", "", text)  # Markdown's fences
    if not text.strip():
        raise ValueError("it is empty")
    root = structure(text)
    _warn_of_commas(text)
    if isinstance(root, dict):  # as in Compose's files, these keys are the writer's own
        for key in [each for each in root if each.startswith("x-")]:
            del root[key]
    return _plain(root, "", None, 0)


def _warn_of_commas(text: str) -> None:
    for found in _LIST_OF_NUMBERS.finditer(text):
        if ", " in found[0] and re.search(r"\d,\d", found[0]):
            warnings.warn(
                f"each comma in {reprlib.repr(found[0])} is taken to part two numbers; write a "
                "point for a decimal comma",
                stacklevel=3,
            )
            return


def _plain(value: Any, key: str, line: int | None, depth: int) -> Any:
    """`key` and its `line` are those of the nearest mapping."""
    if depth > MOST_DEPTH:
        raise ValueError(TOO_DEEP)
    if isinstance(value, Keyed):
        made, lines = Keyed(), value.lines or {}
        made.line, made.templates = value.line, value.templates
        made.empty = frozenset(name for name, each in value.items() if _is_empty(each))
        for name, each in value.items():
            made[name] = _plain(each, name, lines.get(name), depth + 1)
        return made
    if isinstance(value, list):
        items: list[Any] = []
        try:
            for each in value:
                items.append(_plain(each, key, line, depth + 1))
        except ValueError as error:
            raise error if depth else ValueError(f"entry {len(items) + 1}: {error}") from None
        return items
    if not isinstance(value, str):
        return str(value) if key in _NAMES and type(value) is int else value
    try:
        return _word(value, key)
    except ValueError as error:
        place = (f"line {line}: " if line else "") + (f"{key}: " if key else "")
        raise ValueError(f"{place}{error}") from None


def _is_empty(value: Any) -> bool:
    return isinstance(value, Bare) and not value


def _word(text: str, key: str) -> Any:
    if _is_empty(text):
        return None
    word = text.strip().lower()
    if key in _NAMES:
        return str(text)
    if key in _TEXTS or key.endswith(_DEVICE_TEXTS):
        return None if isinstance(text, Bare) and word in _NONE else str(text)
    if word in _WORDS:
        return _WORDS[word]
    if _WHOLE.fullmatch(word):
        return int(word)
    number = numerals.find(str(text), is_radio_frequency=key in _RADIO_FREQUENCIES)
    return str(text) if number is None else number
