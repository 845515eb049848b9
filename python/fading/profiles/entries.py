# SPDX-License-Identifier: GPL-3.0-or-later
"""The names in the catalogue, and where each one's numbers come from."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..support import checks

CHECKED = {
    "text": "compared with the standard's text",
    "text+implementation": "part compared with the text, the rest with an implementation",
    "implementations": "the text was not seen; several implementations agree",
    "implementation": "the text was not seen; from one implementation or manual",
    "definition": "there is nothing to compare",
}
KNOWN_AS = {"HF": "Watterson"}
"""What else people call a family."""
_WITH_DOPPLER = re.compile(r"(?i)(.*?[a-z]|.*?\d(?=[-_ ]))[-_ ]*(\d+(?:\.\d+)?) ?(?:hz)?")


@dataclass(frozen=True)
class ProfileInfo:
    """An entry of the catalogue.

    Args:
        name: As the catalogue spells it.
        family: Such as "LTE" or "High-speed train".
        standard: Where its numbers come from.
        checked: What they were compared with: "text" (the standard's own), "text+implementation",
            "implementations", "implementation", or "definition" where there are none to compare.
        note: What sources disagree on, and what is not modelled.
        recipe: The keys of a profile file, or what to make the profile from.
    """

    name: str
    family: str
    standard: str
    checked: str
    note: str
    recipe: Mapping[str, Any] = field(repr=False, hash=False)


def _with_doppler(base: ProfileInfo, doppler_hz: float, source: str) -> ProfileInfo:
    name = f"{base.name}{'-' * base.name[-1].isdigit()}{doppler_hz:.12g}"
    recipe = {"like": base.name, "doppler_hz": doppler_hz, "sets_doppler": True}
    standard = f"{base.standard}; {source}"
    return ProfileInfo(name, base.family, standard, base.checked, base.note, recipe)


def _read() -> Iterator[ProfileInfo]:
    text = Path(__file__).with_name("standard_profiles.json").read_text()
    for family, members in json.loads(text)["families"].items():
        for name, recipe in members.items():
            about = [recipe.pop(key, "") for key in ("standard", "checked", "note")]
            yield (base := ProfileInfo(name, family, about[0], about[1], about[2], recipe))
            named = recipe.get("named_dopplers_hz", {})
            for doppler_hz, source in sorted((hz, key) for key in named for hz in named[key]):
                yield _with_doppler(base, doppler_hz, source)


@cache
def _by_key() -> dict[str, ProfileInfo]:
    found: dict[str, ProfileInfo] = {}
    for entry in _read():
        if (first := found.setdefault(checks.name_key(entry.name), entry)) is not entry:
            raise ValueError(f"{first.name} and {entry.name} differ only in case or punctuation")
    return found


def find(name: str) -> ProfileInfo | None:
    """The entry that `name` spells, if any."""
    # A Doppler is read before the punctuation goes: EVA7.0 is not EVA70.
    parts = _WITH_DOPPLER.fullmatch(name.strip()[:200])
    base = _by_key().get(checks.name_key(parts[1])) if parts else None
    if not (parts and base and "named_dopplers_hz" in base.recipe):
        return _by_key().get(checks.name_key(name))
    made = _with_doppler(base, float(parts[2]), "the Doppler is the name's, not a listed one")
    listed = _by_key().get(checks.name_key(made.name))
    return listed if listed and listed.name == made.name else made


def profile_names() -> list[str]:
    """The names in the catalogue, family by family."""
    return [each.name for each in _by_key().values()]


def profile_info(name: str) -> ProfileInfo:
    """A standard profile's family and source, and how well that was checked.

    >>> profile_info("TDLA30-10").checked

    Args:
        name: As for `profile`.
    """
    if isinstance(name, str):
        if found := find(name):
            return found
        key = checks.name_key(name)
        kin = [
            each.name
            for each in _by_key().values()
            if any(key in checks.name_key(w) for w in (each.family, KNOWN_AS.get(each.family, "")))
        ]
        if len(key) > 2 and kin:
            raise ValueError(f"unknown profile {name!r}; that family has {', '.join(kin)}")
    return profile_info(checks.choice("profile", name, profile_names()))
