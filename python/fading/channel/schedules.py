# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes as JSON: a schedule file, or a request to the control socket."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..profiles import catalogue
from ..profiles.profile import Profile
from ..support.files import PathLike
from .settings import SETTINGS, Kind


class _Object(dict[str, Any]):
    """A JSON object that remembers a key that came twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        keys = [key for key, _ in pairs] if len(pairs) > len(self) else []
        twice = (key for index, key in enumerate(keys) if key in keys[:index])
        inside = (each.repeated for each in self.values() if isinstance(each, _Object))
        self.repeated: str | None = next(twice, None) or next(filter(None, inside), None)


@contextmanager
def naming(place: PathLike | None) -> Iterator[None]:
    """Leads an error with the place that it comes from, if there is one."""
    try:
        yield
    except (ValueError, TypeError) as error:
        if not place:
            raise
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{place}: {error}") from None


def parse_changes(text: bytes | str, *, must_be_list: bool = False) -> list[dict[str, Any]]:
    """One change, or a list of them. It never reads a file."""
    try:
        document = json.loads(text, object_pairs_hook=_Object)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"not valid JSON: {error}") from None
    if not isinstance(document, list if must_be_list else list | dict):
        raise ValueError("a schedule must be a list of changes")
    entries = document if isinstance(document, list) else [document]
    for number, entry in enumerate(entries, 1):
        if not isinstance(entry, _Object):
            raise TypeError(f"entry {number}: a change must be a dict keyed by argument name")
        if entry.repeated:
            raise ValueError(f"entry {number}: the key {entry.repeated!r} is given twice")
    return [{key: _number(key, value) for key, value in entry.items()} for entry in entries]


def _number(key: str, value: Any) -> Any:
    """Strict JSON has no infinity, so it is written as a profile file writes it."""
    is_number = key in SETTINGS and SETTINGS[key].kind is Kind.NUMBER
    return {"inf": math.inf, "-inf": -math.inf}.get(str(value), value) if is_number else value


def names_a_file(profile: str, folder: Path = Path()) -> bool:
    """Whether a profile given as text is a file, and not a standard's name."""
    return bool(re.search(r"(?i)/|\.(csv|json|txt)$", profile)) or (folder / profile).is_file()


def profile_files(changes: list[dict[str, Any]], folder: Path) -> dict[int, Path]:
    """The files that changes name as their profile, by the index of the change."""
    names = {index: each.get("profile") for index, each in enumerate(changes)}
    return {
        index: folder / name
        for index, name in names.items()
        if isinstance(name, str) and not catalogue.is_standard(name) and names_a_file(name, folder)
    }


def load_schedule(path: PathLike) -> list[dict[str, Any]]:
    """The changes in a JSON file, for a channel's `schedule`.

    Args:
        path: A list of changes. A `profile` in it may name a file, relative to this one.
    """
    with naming(path):
        changes = parse_changes(Path(path).read_bytes(), must_be_list=True)
        return as_schedule(changes, Path(path).parent)


def as_schedule(changes: list[dict[str, Any]], folder: Path) -> list[dict[str, Any]]:
    """Changes from a file in `folder`, with the profile files that they name."""
    for index, file in profile_files(changes, folder).items():
        with naming(f"entry {index + 1}"):
            if not file.is_file():
                raise ValueError(f"there is no profile file {file}")
            spread_s = changes[index].pop("delay_spread_s", None)
            changes[index]["profile"] = Profile.load(file, delay_spread_s=spread_s)
    # A time of its own lets an entry reserve the room that it needs.
    return [
        each | {"at_sample": 0} if each.get("at_s") is each.get("at_sample") is None else each
        for each in changes
    ]
