# SPDX-License-Identifier: GPL-3.0-or-later
"""The standard profiles, made from their entries."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..support import checks
from . import entries, json_format, moving, train
from .directions.antennas import AntennaArray
from .directions.geometry import Geometry
from .entries import ProfileInfo, profile_info
from .profile import Profile

_GENERATORS: dict[str, Any] = {"train": train.high_speed_train, "birth_death": moving.birth_death}
_NOT_OF_PATHS = ("named_dopplers_hz", "takes_k_db", "moving", "rays")
_REFERENCE_KEYS = ("name", "delay_spread_s", "k_db")
_CDL_KEYS = (
    *("base", "terminal", "link", "heading_deg", "normalize"),
    *("angle_spreads_deg", "mean_angles_deg", "angle_scaling"),
)
_ONE_ANTENNA = AntennaArray()


def is_standard(name: str) -> bool:
    """Whether `name` is that of a standard profile."""
    return entries.find(name) is not None


def needs_delay_spread(name: str) -> bool:
    """Whether the standard profile `name` has normalized delays."""
    return "delays_normalized" in profile_info(name).recipe


def takes_k_db(name: str) -> bool:
    """Whether the standard profile `name` has a rule for scaling its K."""
    return "takes_k_db" in profile_info(name).recipe


def has_rays(name: str) -> bool:
    """Whether the standard profile `name` is a clustered delay line."""
    return "rays" in profile_info(name).recipe


def is_plain(name: str) -> bool:
    """Whether the standard profile `name` is a table as it stands, the same for any antennas."""
    others = {*_GENERATORS, "moving", "like", "los_matrix", "rays"}
    return not profile_info(name).recipe.keys() & others


def profile(
    name: str, delay_spread_s: float | None = None, *, k_db: float | None = None
) -> Profile:
    """A standard profile.

    >>> profile("TDL-C", delay_spread_s=300e-9), profile("EVA70"), profile("HST-750")

    Args:
        name: One of `profile_names()`; case and punctuation do not matter. 3GPP's fixed delay
            lines take any Doppler in Hz after their name, as in "EVA120" or "TDLA30-7.5".
        delay_spread_s: The RMS delay spread to which TDL-A to E, CDL-A to E and NTN-TDL-A to D
            are scaled (3GPP TR 38.901, clause 7.7.3). A CDL has one isotropic antenna a side
            here; `cdl` gives it arrays.
        k_db: For TDL and CDL D and E, the line of sight's power over that of all the scatter, in
            dB (clause 7.7.6). The delay spread is then exactly `delay_spread_s`.
    """
    if has_rays(name):
        return geometry(name, delay_spread_s, k_db=k_db).profile()
    return _paths(profile_info(name), delay_spread_s, k_db)


def cdl(
    name: str,
    delay_spread_s: float,
    *,
    base: AntennaArray = _ONE_ANTENNA,
    terminal: AntennaArray = _ONE_ANTENNA,
    link: str = "downlink",
    heading_deg: Any = (0, 90),
    k_db: float | None = None,
    normalize: bool = True,
    angle_spreads_deg: Mapping[str, float] | None = None,
    mean_angles_deg: Mapping[str, float] | None = None,
    angle_scaling: str = "solved",
) -> Profile:
    """A clustered delay line of 3GPP TR 38.901, clause 7.7.1, between two antenna arrays.

    The channel's `n_tx` and `n_rx` must be the arrays' ports. Its seed picks the rays' phases, and
    its Doppler is that of a ray along the heading. A running channel that is given the same CDL
    with other arrays or beams keeps its rays, and cross-fades what the antennas make of them.

    >>> cdl("CDL-C", 300e-9, base=AntennaArray(1, 2, slants_deg=(45, -45), pattern="38.901"))

    Args:
        name: "CDL-A" to "CDL-E".
        delay_spread_s: The RMS delay spread of the table, before the antennas weigh it.
        base: The array at the tables' angles of departure, in both directions.
        terminal: The array at their angles of arrival. Most rays come from an azimuth near 180
            degrees, so a terminal with a pattern wants that bearing.
        link: "downlink" sends from the base, and "uplink" from the terminal.
        heading_deg: The azimuth and the zenith towards which the terminal moves.
        k_db: As for `profile`.
        normalize: Whether the links' mean power is scaled to 1. False keeps the gains of the
            patterns and the beams, so that steering changes the level.
        angle_spreads_deg: Other spreads for any of "aod", "aoa", "zod" and "zoa" (clause 7.7.5.1).
        mean_angles_deg: Other means, with the same keys.
        angle_scaling: "solved" finds the factor that gives the spread, as Release 19 does. "ratio"
            takes the wanted spread over the table's, as earlier releases do.
    """
    return geometry(**locals()).profile()


def geometry(
    name: str, delay_spread_s: float | None, *, k_db: float | None = None, **others: Any
) -> Geometry:
    """The rays of `cdl`, whose arguments these are: `name`, `delay_spread_s`, `k_db`, `others`."""
    entry = profile_info(name)
    if not has_rays(name):
        raise ValueError(f"{entry.name} has no directions; antenna arrays go with CDL-A to CDL-E")
    return Geometry(_paths(entry, delay_spread_s, k_db), entry.recipe["rays"], **others)


def _paths(entry: ProfileInfo, delay_spread_s: float | None, k_db: float | None) -> Profile:
    try:
        made = _made(entry, delay_spread_s)
        if k_db is not None:
            if not takes_k_db(entry.name):
                raise ValueError(
                    "k_db is for TDL-D and TDL-E, and CDL-D and CDL-E; k_factor sets any first "
                    "path's K"
                )
            made = _with_k(made, checks.real("k_db", k_db, -100, 100), delay_spread_s or 0)
    except ValueError as error:
        raise ValueError(f"profile {entry.name}: {error}") from None
    return made


def _made(entry: ProfileInfo, delay_spread_s: float | None) -> Profile:
    recipe = {key: value for key, value in entry.recipe.items() if key not in _NOT_OF_PATHS}
    labels: dict[str, Any] = {"name": entry.name, "standard": entry.standard}
    if kind := next(iter(recipe.keys() & _GENERATORS.keys()), None):
        if delay_spread_s is not None:
            raise ValueError("the delays are fixed, so delay_spread_s must be None")
        made = replace(_GENERATORS[kind](**recipe[kind]), **labels)
    elif like := recipe.pop("like", None):
        made = replace(_made(profile_info(like), delay_spread_s), **recipe, **labels)
    else:
        made = Profile(**json_format.arguments(_as_in_a_file(recipe), delay_spread_s), **labels)
    if "moving" in entry.recipe:
        return moving.moving_propagation(made, **entry.recipe["moving"])
    return made


def _as_in_a_file(table: dict[str, Any]) -> dict[str, Any]:
    """Some standards list amplitudes, or the first path's line of sight apart from its scatter."""
    if "amplitudes" in table:
        table["powers_db"] = (20 * np.log10(table.pop("amplitudes"))).tolist()
    if "los_power_db" in table:
        scatter_db, *others = table["powers_db"]
        k_factor = 10 ** ((table.pop("los_power_db") - scatter_db) / 10)
        table["powers_db"] = [scatter_db + 10 * np.log10(1 + k_factor), *others]
        table["k_factors"] = [k_factor] + [0] * len(others)
    return table


def _with_k(model: Profile, k_db: float, delay_spread_s: float) -> Profile:
    powers = 10 ** (np.array(model.powers_db) / 10)
    scatter = powers / (1 + np.array(model.k_factors))
    direct = powers - scatter
    scatter *= direct.sum() / scatter.sum() / 10 ** (k_db / 10)
    scaled = replace(model, powers_db=10 * np.log10(direct + scatter), k_factors=direct / scatter)  # type: ignore[arg-type]
    stretch = delay_spread_s and delay_spread_s / scaled.rms_delay_spread_s()
    return replace(scaled, delays_s=tuple(stretch * each for each in model.delays_s))


def is_pass(value: Any) -> bool:
    """Whether `value` is a dict that describes a satellite pass."""
    keys = {checks.name_key(str(key)) for key in value} if isinstance(value, Mapping) else set()
    return bool(keys & {"tle", "latitudedeg"})


def as_profile(value: Any, delay_spread_s: float | None = None, link: str = "downlink") -> Profile:
    """A profile, however it is given.

    Args:
        value: A `Profile`; a name; a dict with the arguments of `profile`, `cdl` or
            `satellite_pass`; or a dict with the keys of a profile file.
        delay_spread_s: In seconds, for normalized delays.
        link: The channel's, for a dict that gives a CDL arrays and does not say.
    """
    if is_pass(value):
        from .satellites import passes  # which comes back here for the fading

        if delay_spread_s is not None:
            raise ValueError("for a pass, write fading: {name: ..., delay_spread_s: ...}")
        return passes.from_keys(value)
    if isinstance(value, Mapping):
        keys = {checks.name_key(str(key)) for key in value}
        if "name" in keys and not any(
            key.startswith(("delays", "powers")) for key in keys - {"delayspreads"}
        ):
            return _referred_to(value, delay_spread_s, link)
        return Profile(**json_format.arguments(json_format.unwrap(value), delay_spread_s))
    if isinstance(value, str):
        return profile(value, delay_spread_s)
    if not isinstance(value, Profile):
        raise TypeError(f"profile must be a Profile or a name, got {value!r}")
    if delay_spread_s is not None:
        raise ValueError("delay_spread_s goes with a profile's name, not with a Profile")
    return value


def _referred_to(reference: Mapping[str, Any], delay_spread_s: float | None, link: str) -> Profile:
    keys = (*_REFERENCE_KEYS, *_CDL_KEYS)
    given = {checks.choice("key", key, keys): reference[key] for key in reference}
    if delay_spread_s is not None and "delay_spread_s" in given:
        raise ValueError("delay_spread_s is given both in the profile and beside it")
    given = {"delay_spread_s": delay_spread_s} | given
    if given.keys() & set(_CDL_KEYS):
        given.setdefault("link", link)
        return geometry(**given).profile()
    return profile(**given)


def frequency_response(gains: Any, profile: Profile | str, frequencies_hz: Any) -> checks.Array:
    """A channel's response from its gain outputs; see `Profile.frequency_response`.

    Args:
        gains: Complex, of shape (paths, ...).
        profile: The channel's profile, or its name.
        frequencies_hz: From the carrier, of any shape.
    """
    return as_profile(profile).frequency_response(gains, frequencies_hz)
