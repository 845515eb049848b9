# SPDX-License-Identifier: GPL-3.0-or-later
"""The standard profiles, by name."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ..support import checks
from . import json_format
from .profile import Profile


@cache
def _documents() -> Any:
    return json.loads(Path(__file__).with_name("standard_profiles.json").read_text())["profiles"]


def profile_names() -> list[str]:
    return list(_documents())


def is_standard(name: str) -> bool:
    return checks.name_key(name) in map(checks.name_key, _documents())


def needs_delay_spread(name: str) -> bool:
    return "delays_normalized" in _documents()[checks.choice("profile", name, _documents())]


def profile(name: str, delay_spread_s: float | None = None) -> Profile:
    """A standard profile. Case and punctuation in the name do not matter.

    TDL-A to TDL-E are scaled to the RMS `delay_spread_s` (3GPP TR 38.901, clause 7.7.3).

    >>> profile("TDL-C", delay_spread_s=300e-9)
    """
    name = checks.choice("profile", name, _documents())
    try:
        return Profile(**json_format.arguments(_documents()[name], delay_spread_s), name=name)
    except ValueError as error:
        raise ValueError(f"profile {name}: {error}") from None


def as_profile(value: Any, delay_spread_s: float | None = None) -> Profile:
    """A profile from itself, its name, or a dict with the keys of a profile file."""
    if isinstance(value, Mapping):
        return Profile(**json_format.arguments(json_format.unwrap(value), delay_spread_s))
    if isinstance(value, str):
        return profile(value, delay_spread_s)
    if not isinstance(value, Profile):
        raise TypeError(f"profile must be a Profile or a name, got {value!r}")
    if delay_spread_s is not None:
        raise ValueError("delay_spread_s goes with a profile's name, not with a Profile")
    return value


def frequency_response(gains: Any, profile: Profile | str, frequencies_hz: Any) -> checks.Array:
    """A channel's response from its gain outputs; see `Profile.frequency_response`."""
    return as_profile(profile).frequency_response(gains, frequencies_hz)
