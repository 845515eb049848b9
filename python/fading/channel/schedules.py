# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes as text: a schedule file, or a request to the control socket."""

import re
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from ..profiles import catalogue
from ..profiles.profile import Profile
from ..profiles.satellites import elements, passes, times
from ..support import checks
from ..support.files import PathLike
from . import documents
from .document_syntax import Keyed

MOST_BYTES = 16 << 20
COLUMNS_NEED_A_FILE = "columns goes with a profile that is a table's file"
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
    named = list(profile_files(changes, path.parent).values())
    for keys in filter(catalogue.is_pass, (each.get("profile", {}) for each in changes)):
        with naming(path):
            named += _files_of_pass(passes.arguments_in(keys), path.parent).values()
    return list(dict.fromkeys([path, *named]))


def _files_of_pass(given: dict[str, Any], folder: Path) -> dict[str, Path]:
    found = {"tle": folder / given["tle"]} if elements.names_a_file(given.get("tle")) else {}
    if file := profile_files([{"profile": given.get("fading")}], folder).get(0):
        found["fading"] = file
    return found


def accounts_of(*profiles: Any) -> list[str]:
    """What was found of each satellite pass among `profiles`, for the user to be told."""
    made = [each for each in profiles if isinstance(each, Profile) and each.carrier_hz]
    return list(dict.fromkeys(each.standard for each in made if each.standard))


def load_schedule(path: PathLike, *, carrier_hz: float | None = None) -> list[dict[str, Any]]:
    """The changes in a YAML or JSON file, for a channel's `schedule`.

    Args:
        path: A list of changes. A `profile` in it may name a file, relative to this one.
        carrier_hz: The channel's, for a satellite pass or a table of delays alone.
    """
    return Loader().schedule_file(Path(path), carrier_hz)


class Loader:
    """Reads each file once, however many links and entries name it."""

    def __init__(self) -> None:
        self._profiles: dict[tuple[Path, bool, str], Profile] = {}
        self._schedules: dict[tuple[Path, str], list[dict[str, Any]]] = {}
        self._now = datetime.now(timezone.utc)  # the same for every pass

    def profile_file(
        self, path: Path, delay_spread_s: Any, columns: Any = None, carrier_hz: Any = None
    ) -> Profile:
        """`carrier_hz` is the channel's."""
        if not path.is_file():
            raise ValueError(f"there is no profile file {path}")
        is_scaled = delay_spread_s is not None
        if (key := (path.resolve(), is_scaled, repr((columns, carrier_hz)))) not in self._profiles:
            self._profiles[key] = Profile.load(
                path,
                delay_spread_s=_UNIT_SPREAD_S if is_scaled else None,
                columns=columns,
                channel_carrier_hz=carrier_hz,
            )
        profile = self._profiles[key]
        if not is_scaled:
            return profile
        scale = checks.real("delay_spread_s", delay_spread_s, 0, 1) / _UNIT_SPREAD_S
        return replace(profile, delays_s=tuple(scale * each for each in profile.delays_s))

    def satellite_pass(self, keys: Any, folder: Path, carrier_hz: Any, link: Any) -> Profile:
        """From the `keys` in a file in `folder`. `carrier_hz` and `link` are the channel's."""
        given = {"carrier_hz": carrier_hz} | passes.arguments_in(keys)
        given |= _files_of_pass(given, folder)
        if isinstance(fading := given.get("fading"), Path):
            given["fading"] = self.profile_file(fading, None)
        elif fading is not None:
            given["fading"] = catalogue.as_profile(fading, None, link)
        if times.is_now(given.get("start", times.NOW if given.get("next_pass") else None)):
            given["start"] = self._now
        profile = passes.from_keys(given)
        profile.check_carrier(carrier_hz)
        return profile

    def schedule_file(
        self, path: Path, carrier_hz: Any = None, link: Any = "downlink"
    ) -> list[dict[str, Any]]:
        if (key := (path, repr((carrier_hz, link)))) not in self._schedules:
            changes = read_changes(path)
            with naming(path):
                self._schedules[key] = self.schedule(changes, path.parent, carrier_hz, link)
        return self._schedules[key]

    def schedule(
        self, changes: list[dict[str, Any]], folder: Path, carrier_hz: Any, link: Any
    ) -> list[dict[str, Any]]:
        """Changes from a file in `folder`, with the profile files and the passes that they name.

        `carrier_hz` and `link` are the channel's at the start.
        """
        files = profile_files(changes, folder)
        retunes = any(each.get("carrier_hz") not in (None, carrier_hz) for each in changes)
        for index, change in enumerate(changes):
            # Entries need not be in order of time, so after a retune each must give its own.
            own_hz = change.get("carrier_hz") or (None if retunes else carrier_hz)
            with naming(f"entry {index + 1}"):
                if index in files:
                    spread_s, columns = (change.pop(k, None) for k in ("delay_spread_s", "columns"))
                    change["profile"] = self.profile_file(files[index], spread_s, columns, own_hz)
                elif "columns" in change:
                    raise ValueError(COLUMNS_NEED_A_FILE)
                elif catalogue.is_pass(keys := change.get("profile")):
                    change["profile"] = self.satellite_pass(keys, folder, own_hz, link)
        # A time of its own lets an entry reserve the room that it needs.
        return [
            each | {"at_sample": 0} if each.get("at_s") is each.get("at_sample") is None else each
            for each in changes
        ]
