# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes as text: a schedule file, or a request to the control socket."""

import re
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..profiles import catalogue
from ..profiles.profile import Profile
from ..support import checks
from ..support.files import PathLike
from . import documents
from .document_syntax import Keyed

MOST_BYTES = 16 << 20
_UNIT_SPREAD_S = 2.0**-30  # a power of two, so that scaling from it rounds only once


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


def naming_schedule(place: PathLike | None, count: int) -> AbstractContextManager[None]:
    """The same for so many changes; the channel numbers an entry only among several."""
    return naming(f"{place}: entry 1" if place and count == 1 else place)


def parse_changes(text: bytes | str) -> list[dict[str, Any]]:
    """One change, or a list of them. It never reads a file."""
    document = documents.parse(text)
    return as_changes([document] if isinstance(document, dict) else document)


def read_changes(path: PathLike) -> list[dict[str, Any]]:
    """The changes in a schedule file, with its profiles still as it names them."""
    with naming(path):
        return as_changes(documents.read(path, "a schedule", MOST_BYTES))


def as_changes(document: Any) -> list[dict[str, Any]]:
    if not isinstance(document, list):
        raise ValueError("a schedule must be a list of changes")
    changes = []
    for number, entry in enumerate(document, 1):
        if not isinstance(entry, Keyed):
            raise TypeError(f"entry {number}: a change must be a dict keyed by argument name")
        for key in sorted(entry.empty):
            warnings.warn(
                f"line {entry.line}: {key} has no value in entry {number} of a schedule, and is "
                "taken as none",
                stacklevel=2,
            )
        changes.append(dict(entry, seed=None) if entry.get("seed") == "random" else dict(entry))
    return changes


def names_a_file(profile: str, folder: Path = Path()) -> bool:
    """Whether a profile given as text is a file, and not a standard's name."""
    return (
        bool(re.search(r"(?i)/|\.(csv|json|txt|npz|mat)$", profile)) or (folder / profile).is_file()
    )


def profile_files(changes: list[dict[str, Any]], folder: Path) -> dict[int, Path]:
    """The files that changes name as their profile, by the index of the change."""
    names = {index: each.get("profile") for index, each in enumerate(changes)}
    return {
        index: folder / name
        for index, name in names.items()
        if isinstance(name, str) and not catalogue.is_standard(name) and names_a_file(name, folder)
    }


def files_of(path: PathLike) -> list[Path]:
    """A schedule, and the profile files that it names. A pipe is left unread."""
    path = Path(path)
    changes = read_changes(path) if path.is_file() else []
    return list(dict.fromkeys([path, *profile_files(changes, path.parent).values()]))


def load_schedule(path: PathLike) -> list[dict[str, Any]]:
    """The changes in a YAML or JSON file, for a channel's `schedule`.

    Args:
        path: A list of changes. A `profile` in it may name a file, relative to this one.
    """
    return Loader().schedule_file(Path(path))


class Loader:
    """Reads each file once, however many links and entries name it."""

    def __init__(self) -> None:
        self._profiles: dict[tuple[Path, bool], Profile] = {}
        self._schedules: dict[Path, list[dict[str, Any]]] = {}

    def profile_file(self, path: Path, delay_spread_s: Any) -> Profile:
        if not path.is_file():
            raise ValueError(f"there is no profile file {path}")
        is_scaled = delay_spread_s is not None
        if (key := (path.resolve(), is_scaled)) not in self._profiles:
            unit_s = _UNIT_SPREAD_S if is_scaled else None
            self._profiles[key] = Profile.load(path, delay_spread_s=unit_s)
        profile = self._profiles[key]
        if not is_scaled:
            return profile
        scale = checks.real("delay_spread_s", delay_spread_s, 0, 1) / _UNIT_SPREAD_S
        return replace(profile, delays_s=tuple(scale * each for each in profile.delays_s))

    def schedule_file(self, path: Path) -> list[dict[str, Any]]:
        if path not in self._schedules:
            changes = read_changes(path)
            with naming(path):
                self._schedules[path] = self.schedule(changes, path.parent)
        return self._schedules[path]

    def schedule(self, changes: list[dict[str, Any]], folder: Path) -> list[dict[str, Any]]:
        """Changes from a file in `folder`, with the profile files that they name."""
        for index, file in profile_files(changes, folder).items():
            with naming(f"entry {index + 1}"):
                spread_s = changes[index].pop("delay_spread_s", None)
                changes[index]["profile"] = self.profile_file(file, spread_s)
        # A time of its own lets an entry reserve the room that it needs.
        return [
            each | {"at_sample": 0} if each.get("at_s") is each.get("at_sample") is None else each
            for each in changes
        ]
