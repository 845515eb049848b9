# SPDX-License-Identifier: GPL-3.0-or-later
"""A YAML or JSON file as plain data.

PyYAML only finds the structure. Left to itself it would take 5.76e6 for text, 010 for 8 and a
node called `no` for False, and keep the last of two equal keys.
"""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from ..profiles.files import decode

MAX_BYTES = 1 << 22
_MAX_VALUES = 500_000  # aliases can make a small file stand for a huge one
_WORDS = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys(("", "~", "null", "none")),
}
_FLOAT = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf)", re.ASCII)
_PLAIN_TAGS = tuple(f"tag:yaml.org,2002:{each}" for each in ("str", "seq", "map"))


class Keyed(dict[str, Any]):
    """A mapping that knows its line, if the file was YAML."""

    line: int | None = None


def read(path: Path) -> Any:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"a scenario may hold {MAX_BYTES} bytes at most")
    text = decode(data).lstrip("\ufeff")
    try:
        with suppress(json.JSONDecodeError):  # YAML would refuse its tabs
            return json.loads(text, object_pairs_hook=_from_json)
        root = yaml.compose(text, yaml.BaseLoader)
        return root and _Walk().value(root)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        cause = ", ".join(filter(None, (error.context, error.problem)))
        raise ValueError(f"{place}not valid YAML or JSON: {cause}") from None
    except yaml.YAMLError as error:
        raise ValueError(f"not valid YAML or JSON: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise ValueError("it is nested too deeply, or contains itself") from None


def _from_json(pairs: list[tuple[str, Any]]) -> Keyed:
    made = Keyed()
    for key, value in pairs:
        if key in made:
            raise ValueError(f"the key {key!r} is given twice")
        made[key] = value
    return made


def _scalar(text: str) -> Any:
    word = text.lower()
    if word in _WORDS:
        return _WORDS[word]
    if re.fullmatch(r"[-+]?[0-9]+", word):
        return int(word)
    return float(word.replace(".inf", "inf")) if _FLOAT.fullmatch(word) else text


class _Walk:
    def __init__(self) -> None:
        self._values = 0

    def value(self, node: yaml.Node) -> Any:
        self._values += 1
        if self._values > _MAX_VALUES:
            raise ValueError(f"a scenario may hold {_MAX_VALUES} values at most")
        if node.tag not in _PLAIN_TAGS:
            raise ValueError(
                f"line {node.start_mark.line + 1}: a scenario is plain data, with no tag {node.tag}"
            )
        if isinstance(node, yaml.ScalarNode):
            return node.value if node.style else _scalar(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(each) for each in node.value]
        return self._mapping(node)

    def _mapping(self, node: yaml.Node) -> Keyed:
        own: dict[str, Any] = {}
        for key, value in node.value:
            place = f"line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise ValueError(f"{place}: a key must be a name")
            if key.value in own:
                raise ValueError(f"{place}: the key {key.value!r} is given twice")
            own[key.value] = self.value(value)
        made = Keyed()
        made.line = node.start_mark.line + 1
        merged = own.pop("<<", [])
        for each in reversed(merged if isinstance(merged, list) else [merged]):
            if not isinstance(each, dict):
                raise ValueError(f"line {made.line}: << takes the alias of a mapping")
            made.update(each)
        made.update(own)
        return made
