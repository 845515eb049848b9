# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes that a peer sends in `fading_cmd` tags."""

import json
from contextlib import suppress
from typing import Any

import pmt

from ..channel.settings import CHANGE_KEYS, SETTINGS, Kind

KEY = pmt.intern("fading_cmd")
_WORDS = {
    "freeze": {"frozen": True},
    "resume": {"frozen": False},
    **{name: {name: True} for name in CHANGE_KEYS if SETTINGS[name].kind is Kind.FLAG},
}
_TEXTS = {"None": None, "True": True, "False": False}


def changes_in(command: Any) -> list[dict[str, Any]]:
    """A dict, a pair of key and value, a list of dicts, or a bare word."""
    found = _plain(command, 0)
    if isinstance(found, str) and found in _WORDS:
        found = _WORDS[found]
    elif isinstance(found, list) and len(found) == 2 and isinstance(found[0], str):
        found = {found[0]: found[1]}
    changes = found if isinstance(found, list) else [found]
    if not all(isinstance(each, dict) for each in changes):
        raise ValueError("a command is a dict, a pair of key and value, or a list of dicts")
    return [{key: _from_text(key, value) for key, value in each.items()} for each in changes]


def _from_text(key: str, value: Any) -> Any:
    if not isinstance(value, str) or key in ("profile", "model", "correlation"):
        return value
    for read in (json.loads, float):
        with suppress(ValueError):
            return read(value)
    return _TEXTS.get(value.strip(), value)


def _plain(value: Any, depth: int) -> Any:
    """`pmt.to_python` cannot tell a dict from a list."""
    if depth > 8:
        raise ValueError("a command is nested too deeply")
    if pmt.is_vector(value) or pmt.is_tuple(value):
        item = pmt.vector_ref if pmt.is_vector(value) else pmt.tuple_ref
        return [_plain(item(value, n), depth + 1) for n in range(pmt.length(value))]
    if not pmt.is_pair(value):
        return pmt.to_python(value)
    items = []
    while pmt.is_pair(value):
        items.append(pmt.car(value))
        value = pmt.cdr(value)
    if not pmt.is_null(value):
        items.append(value)
    elif all(pmt.is_pair(each) and pmt.is_symbol(pmt.car(each)) for each in items):
        return {str(pmt.car(each)): _plain(pmt.cdr(each), depth + 1) for each in items}
    elif pmt.is_symbol(items[0]) and len(items) != 2:  # a key, paired with nil, a list or a dict
        rest = pmt.PMT_NIL
        for each in reversed(items[1:]):
            rest = pmt.cons(each, rest)
        items[1:] = [rest]
    return [_plain(each, depth + 1) for each in items]
