# SPDX-License-Identifier: GPL-3.0-or-later
"""The structure of a YAML or JSON text. What its words mean is left to `documents`.

PyYAML only parses. Left to itself it would take 5.76e6 for text, 010 for 8 and a node called `no`
for False, keep the last of two equal keys, and follow nesting and aliases without end.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..support import numerals

MOST_VALUES = 1_000_000
MOST_DEPTH = 40
TOO_DEEP = f"it is nested more than {MOST_DEPTH} deep"

_TOO_MANY = f"it may hold {MOST_VALUES} values at most, with each alias counted in full"
_PLAIN_TAGS = (None, "!", *(f"tag:yaml.org,2002:{each}" for each in ("str", "seq", "map")))
_BEGINS_AS_JSON = re.compile(r"\s*(?:#.*\n\s*){0,999}[\[{/]")
# Quotes are matched too, so that nothing in them is taken for a comment or a comma.
_QUOTED = r""""[^"\\\n]*(?:\\.[^"\\\n]*){0,999}"?|'[^'\n]*'?"""
_SLASHED = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"
_JSON_COMMENT = re.compile(rf"{_QUOTED}|(#.*|{_SLASHED})")
# In YAML, slashes after a bare word are part of it, as in tcp://host.
_YAML_COMMENT = re.compile(rf"{_QUOTED}|(?<!\S)#.*|({_SLASHED})|[^\s\[\]{{}},][ \t]*/[/*]*")
_LAST_COMMA = re.compile(_QUOTED + r"|(,)(?=\s*[\]}])")


class Bare(str):
    """A YAML scalar with no quotes."""

    __slots__ = ()


class Keyed(dict[str, Any]):
    """A mapping. From YAML it knows its line and those of its keys.

    `empty` are the keys with nothing after them. At the top, `templates` are those that hold an
    anchor which another key uses.
    """

    line: int | None = None
    lines: dict[str, int] | None = None
    empty: frozenset[str] = frozenset()
    templates: frozenset[str] = frozenset()


def structure(text: str) -> Any:
    """Lists and `Keyed`, around text, `Bare` words, and JSON's own scalars."""
    if sum(map(text.count, ",[{")) > MOST_VALUES:
        raise ValueError(_TOO_MANY)
    if _BEGINS_AS_JSON.match(text):
        with suppress(ValueError, RecursionError):
            return json.loads(text, object_pairs_hook=_once_each)
        strict = _LAST_COMMA.sub(_blanked, _JSON_COMMENT.sub(_blanked, text))
        with suppress(ValueError, RecursionError):  # YAML's parser will tell the place
            return json.loads(strict, object_pairs_hook=_once_each)
        text = _YAML_COMMENT.sub(_blanked, text)
    return _from_yaml(text.replace("\N{NO-BREAK SPACE}", " "))  # as a web page gives spaces


def _blanked(found: re.Match[str]) -> str:
    """Lines and columns stay where they were."""
    return re.sub(r"[^\n]", " ", found[0]) if found[1] else found[0]


def _once_each(pairs: list[tuple[str, Any]]) -> Keyed:
    if len(made := Keyed(pairs)) < len(pairs):
        raise ValueError
    return made


def _from_yaml(text: str) -> Any:
    import yaml  # slow to import, and strict JSON does without

    try:
        try:
            return _Builder(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))).root()
        except yaml.MarkedYAMLError as error:
            # The quick parser alone demands a space after the colon of {key:[1]}.
            if error.problem != "found unexpected ':'":
                raise
            return _Builder(yaml.parse(text, yaml.BaseLoader)).root()
    except yaml.MarkedYAMLError as error:
        place, cause = "", ", ".join(filter(None, (error.context, error.problem)))
        if mark := error.problem_mark:
            place = f"line {mark.line + 1}, column {mark.column + 1}: "
            start = "".join(text.split("\n")[mark.line : mark.line + 1])[: mark.column + 1]
            if start.isspace() and "\t" in start:
                cause = "a tab indents this line; use spaces"
        raise ValueError(f"{place}not valid YAML or JSON: {cause}") from None
    except yaml.YAMLError as error:
        raise ValueError(f"not valid YAML or JSON: {str(error).splitlines()[0]}") from None


class _Builder:
    """An alias shares its anchor's object, so it costs nothing here, but is counted in full."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._values = 0
        self._anchors: dict[str, tuple[Any, int, str] | None] = {}  # value, size, top key
        self._top_key = ""
        self._templates: set[str] = set()

    def root(self) -> Any:
        starts = (each for each in self._events if _kind(each) == "DocumentStart")
        roots = (self._value(next(self._events), 0) for _ in starts)
        filled = (each for each in roots if each != "")
        root = next(filled, None)
        if next(filled, None) is not None:
            raise ValueError("it holds a second document, after a line of ---")
        if isinstance(root, Keyed):
            root.templates = frozenset(self._templates)
        return root

    def _value(self, event: Any, depth: int) -> Any:
        kind, before = _kind(event), self._values
        if kind == "Alias":
            return self._alias(event)
        if depth > MOST_DEPTH:
            raise _at(event, TOO_DEEP)
        if event.tag not in _PLAIN_TAGS:
            raise _at(event, f"the file is plain data, with no tag {event.tag}")
        if event.anchor:
            self._anchors[event.anchor] = None
        value: Any
        if kind == "Scalar":
            self._count(1 + len(event.value) // 32)
            value = event.value if event.style else Bare(event.value)
        else:
            self._count(1)
            value = self._mapping(event, depth) if kind == "MappingStart" else self._list(depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before, self._top_key
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise _at(event, f"no anchor &{event.anchor} comes before this alias")
        if not (anchored := self._anchors[event.anchor]):
            raise _at(event, f"&{event.anchor} contains itself")
        value, size, top_key = anchored
        self._count(size)
        self._templates |= {top_key} - {self._top_key}
        return value

    def _count(self, values: int) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            raise ValueError(_TOO_MANY)

    def _list(self, depth: int) -> list[Any]:
        made: list[Any] = []
        try:
            while _kind(event := next(self._events)) != "SequenceEnd":
                made.append(self._value(event, depth + 1))
        except ValueError as error:
            raise error if depth else ValueError(f"entry {len(made) + 1}: {error}") from None
        return made

    def _mapping(self, start: Any, depth: int) -> Keyed:
        own: dict[str, Any] = {}
        lines, last = {}, None
        while _kind(event := next(self._events)) != "MappingEnd":
            key = self._value(event, depth + 1)
            if not isinstance(key, str):
                raise _at(event, "a key must be a name")
            if not depth:
                self._top_key = str(key)
            value = self._value(next(self._events), depth + 1)
            # Between braces, a decimal comma ends one pair and begins another.
            if start.flow_style and value == "" and last and key[:1].isdigit():
                number = own[last]
                if isinstance(number, Bare) and number[-1:].isdigit():
                    raise _at(event, f"{last}: {numerals.comma_error(f'{number},{key}')}")
            if (last := str(key)) in own:
                raise _at(event, f"the key {last!r} is given twice")
            own[last], lines[last] = value, event.start_mark.line + 1
        made = Keyed()
        made.line, made.lines = start.start_mark.line + 1, lines
        merged = own.pop("<<", [])
        for each in reversed(merged if isinstance(merged, list) else [merged]):
            if not isinstance(each, dict):
                raise _at(start, "<< takes the alias of a mapping")
            made.update(each)
        made.update(own)
        return made


def _kind(event: Any) -> str:
    return type(event).__name__[: -len("Event")]


def _at(event: Any, cause: str) -> ValueError:
    return ValueError(f"line {event.start_mark.line + 1}: {cause}")
