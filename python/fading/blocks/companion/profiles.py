# SPDX-License-Identifier: GPL-3.0-or-later
"""The profile that a dialog's parameters describe."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ... import _kernel
from ...channel.schedules import Loader
from ...profiles import catalogue
from ...profiles.directions.antennas import exactly
from ...profiles.files import sources
from ...profiles.profile import Profile
from ...support import checks
from .files import Values, file_named, folder_of

OWN_SOURCES = ("paths", "file", "expression")
BY_FAMILY = "family"
UNITS_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


@dataclass(frozen=True)
class Choice:
    """What the drop-downs choose."""

    name: str
    """A standard profile's, or one of `OWN_SOURCES`."""
    by_family: bool
    doppler: str
    """Whether a standard's is "fixed", a "default" or "needed"; "unknown" for a file or an
    expression."""
    takes_delay_spread: bool
    takes_k_db: bool
    has_rays: bool = False


@cache
def _choice(name: str, by_family: bool) -> Choice:
    if name in OWN_SOURCES:
        is_open = name != "paths"
        return Choice(name, by_family, "unknown" if is_open else "needed", is_open, False)
    is_scaled = catalogue.needs_delay_spread(name)
    made = catalogue.profile(name, 1e-7 if is_scaled else None)
    if made.sets_doppler or None not in made.dopplers_hz:
        doppler = "fixed"
    else:
        doppler = "needed" if made.needs_doppler() else "default"
    return Choice(
        name, by_family, doppler, is_scaled, catalogue.takes_k_db(name), catalogue.has_rays(name)
    )


def choice_of(values: Values) -> Choice:
    """What the drop-downs among a dialog's `values` choose."""
    listed = str(values.get("profile", BY_FAMILY))
    # Release 1.0 had only the list `profile`. A new block has the defaults of a saved one, so in
    # the blocks of that release, which have `own_doppler`, its default gives way to the family.
    if listed != BY_FAMILY and not (listed == "EVA" and "own_doppler" in values):
        return _choice(listed, False)
    family = str(values["family"])
    return _choice(family if family in OWN_SOURCES else str(values[f"profile_{family}"]), True)


def is_yes(value: Any) -> bool:
    """A drop-down's value is text in the dialog, and a bool in the generated code."""
    return str(value) == "True"


def prefers_own_doppler(values: Values) -> bool:
    """Whether a Doppler that the profile brings goes before the dialog's."""
    return is_yes(values.get("own_doppler")) and choice_of(values).by_family


def _own_paths(values: Values) -> Profile:
    unit, most = values["delay_unit"], _kernel.MAX_PATHS
    delays = checks.vector("delays_s", values["delays_s"], most, allow_complex=False)
    powers = checks.vector(
        "powers_db", values["powers_db"], most, allow_complex=False, silence=True
    )
    if powers.size != delays.size:
        raise ValueError(
            f"powers_db must hold one power for each of the {delays.size} delays, got {powers.size}"
        )
    if values["power_unit"] == "linear":
        if powers.min() < 0:
            raise ValueError(f"powers_db cannot be negative if linear, got {powers.min():g}")
        with np.errstate(divide="ignore"):
            powers = 10 * np.log10(powers)
    per_second = UNITS_A_SECOND.get(unit) or checks.real(
        "samp_rate", values["samp_rate"], 1e-9, 1e15
    )
    return Profile(
        delays / per_second,
        powers,
        k_factors=values["path_k_factors"],
        los_doppler_ratios=values["path_los_ratios"],
        spectra=values["path_spectra"],
        normalize=is_yes(values["normalize"]),
    )


@lru_cache(maxsize=8)
def _loaded(path: Path, version: tuple[int, ...], **options: Any) -> Profile:
    """GRC asks at every edit, and a table over time can be long. `version` dates the entry."""
    return Profile.load(path, **options)


def _from_file(values: Values, delay_spread_s: float | None) -> Profile:
    path = file_named(values, "profile_file")
    found = [each.stat() for each in sources(path) if each.is_file()]
    version = tuple(n for each in found for n in (each.st_ino, each.st_size, each.st_ctime_ns))
    return _loaded(
        path,
        version,
        delay_spread_s=delay_spread_s,
        columns=values.get("profile_columns") or None,
        channel_carrier_hz=values.get("profile_carrier_hz"),
    )


def _from_expression(values: Values, delay_spread_s: float | None) -> Profile:
    given = values["profile_expression"]
    if catalogue.is_pass(given) and delay_spread_s is None:
        return Loader().satellite_pass(given, folder_of(values), None, "downlink")
    return catalogue.as_profile(given, delay_spread_s)


def _array(values: Values, side: str) -> dict[str, Any]:
    rows, columns = exactly(f"{side}_size", values[f"{side}_size"], ("rows", "columns"))
    keys = "slants_deg", "pattern", "spacing", "orientation_deg", "beams_deg", "weights"
    return {"rows": rows, "columns": columns} | {key: values[f"{side}_{key}"] for key in keys}


def _directions(values: Values) -> dict[str, Any]:
    return {
        **{side: _array(values, side) for side in ("base", "terminal")},
        **{key: values[key] for key in ("heading_deg", "angle_spreads_deg", "mean_angles_deg")},
        "link": values.get("link", "downlink"),
        "normalize": not is_yes(values["array_gain"]),
    }


def _maker(values: Values) -> Callable[[float | None], Profile]:
    """Makes the profile, given a delay spread or None."""
    choice = choice_of(values)
    if choice.name == "paths":
        return lambda _: _own_paths(values)
    if choice.name == "file":
        return lambda spread_s: _from_file(values, spread_s)
    if choice.name == "expression":
        return lambda spread_s: _from_expression(values, spread_s)
    k_db = values["k_db"] if choice.takes_k_db else None
    if choice.has_rays and "array_gain" in values:  # the audio block has no arrays
        return lambda spread_s: catalogue.geometry(
            choice.name, spread_s, k_db=k_db, **_directions(values)
        ).profile()
    return lambda spread_s: catalogue.profile(choice.name, spread_s, k_db=k_db)


def unless_normalized(values: Values) -> Profile | None:
    """The profile of a dialog's `values`; None if it needs a delay spread."""
    try:
        return _maker(values)(None)
    except ValueError as error:
        if not str(error).endswith("delay_spread_s is needed"):
            raise
    return None


def profile_of(values: Values) -> Profile:
    """The profile of a dialog's `values`. Delay Spread counts only if its delays are normalized."""
    return unless_normalized(values) or _maker(values)(values["delay_spread_s"])
