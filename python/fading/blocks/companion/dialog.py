# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a running block in step with the variables in its dialog."""

import copy
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from ...channel.settings import SETTINGS, Scope
from ...profiles.profile import Profile
from . import wording
from .arguments import LEFT_OUT, rules
from .files import Values

# These are right or wrong alone, so their moving cannot make a refused value right.
_ALONE = {"seed", "update_s"} | {
    name for name, each in SETTINGS.items() if Scope.NEITHER < each.scope < Scope.CHANNEL
}
_MOST_TOGETHER = 6


class _Watched(Mapping[str, Any]):
    """Values that remember which of them were read."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, Profile) or isinstance(other, Profile):
        return one == other and one.name == other.name
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(np.array_equal(one, other))


def _kept(value: Any) -> Any:
    """A list may be changed in place, and then set again."""
    return copy.deepcopy(value) if isinstance(value, list | np.ndarray) else value


class Dialog:
    """A variable's setter calls `note` for each parameter that holds the variable, then `apply`.

    Neither raises. A refused value is logged, and waits: another may yet make it right, as a third
    power does for a third delay.
    """

    def __init__(
        self, block: Any, values: Values, settings: Mapping[str, Any], *, slides: bool
    ) -> None:
        self._block = weakref.proxy(block)
        self._rules = rules(type(block))
        self._slides = slides
        self._lock = threading.RLock()
        self._values = {name: _kept(value) for name, value in values.items()}
        self._settings = {name: _kept(value) for name, value in settings.items()}
        self._reads = {name: self._follow(name, values)[1] for name in self._rules}
        self._noted: dict[str, Any] = {}
        self._waiting: dict[str, Any] = {}

    def note(self, parameter: str, evaluate: Callable[[], Any]) -> None:
        """Take the new value of `parameter` from `evaluate`, which may fail."""
        with self._lock:
            self._waiting.pop(parameter, None)
            try:
                self._noted[parameter] = _kept(evaluate())
            except Exception as error:  # the user's expression
                self._block._refuse(f"{parameter} cannot be evaluated: {wording.cause(error)}")

    def apply(self, variables: Any = None) -> None:
        """Make the changes noted. `variables` is not used: GRC puts a callback only into the
        setters of the variables that it mentions."""
        with self._lock:
            noted, self._noted = self._noted, {}
            earlier = [] if noted.keys() <= _ALONE else list(self._waiting)[-_MOST_TOGETHER:]
            self._waiting |= noted
            causes: dict[str, str] = {}
            for names in self._groups(list(noted), earlier):
                try:
                    self._take({name: self._waiting[name] for name in names})
                except Exception as error:  # a slider must not end the program
                    causes |= dict.fromkeys(names, wording.cause(error))  # the smallest group's
                else:
                    self._waiting = {k: v for k, v in self._waiting.items() if k not in names}
            for cause in {causes[name]: None for name in noted if name in self._waiting}:
                self._block._refuse(cause)

    def _groups(self, noted: list[str], earlier: list[str]) -> Iterator[tuple[str, ...]]:
        """Of the parameters that still wait, the largest first; each holds one just noted."""
        names = [*noted, *earlier]
        for size in range(len(names), 0, -1):
            if size <= _MOST_TOGETHER or size in (len(names), len(noted)):
                for group in combinations(names, size):
                    if group[0] in noted and all(name in self._waiting for name in group):
                        yield group

    def _follow(self, setting: str, values: Values) -> tuple[Any, set[str]]:
        watched = _Watched(values)
        return self._rules[setting](watched), watched.read

    def _take(self, moved: Values) -> None:
        values = self._values | dict(moved)
        found = {
            name: self._follow(name, values)
            for name, read in self._reads.items()
            if read & moved.keys()
        }
        change = {
            name: value
            for name, (value, _) in found.items()
            if value is not LEFT_OUT and not _same(value, self._settings.get(name, LEFT_OUT))
        }
        for name in ("doppler_hz", "speed_kmh", "carrier_hz"):
            if name in change and change[name] is None:  # `configure` would take it for no change
                raise TypeError(f"{name} must be a real number, got None")
        if "profile" in change:
            change |= self._least_change(change.pop("profile"))
        if change.keys() & {"profile", "samp_rate"} and "profile" in self._rules:
            change["at_sample"] = 0  # now; and before the first sample it makes itself room
        if change:
            self._block.configure(**change)
        self._values = values
        for name, (value, read) in found.items():
            self._settings[name], self._reads[name] = value, read

    def _least_change(self, wanted: Profile) -> dict[str, Any]:
        """Paths that only move or change power keep their fading, and all else about them."""
        before = self._settings["profile"]
        if len(wanted) == len(before) == len(self._block.profile()):
            for column in ("powers_db", "delays_s") if self._slides else ("powers_db",):
                alone = {column: getattr(wanted, column)}
                if _same(wanted, replace(before, **alone)):
                    return alone
        return {"profile": wanted}
