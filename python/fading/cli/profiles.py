# SPDX-License-Identifier: GPL-3.0-or-later
"""List or search the standard profiles, or show and plot some, a profile file, or a pass."""

import argparse
import math
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from .. import plots
from ..channel import schedules
from ..profiles import catalogue, entries
from ..profiles.correlation_levels import LEVELS
from ..profiles.directions.geometry import Geometry
from ..profiles.entries import ProfileInfo
from ..profiles.files import sources
from ..profiles.profile import Profile
from ..support import checks, files
from . import output
from .flags import directions, options, satellites
from .flags.numbers import radio_frequency
from .targets import check_apart

_SHOWN_SPREAD_S = 100e-9
_OWN = ProfileInfo("", "Files", "", "", "", {})
_PASS = replace(_OWN, family="Satellite pass")


class _Found(NamedTuple):
    entry: ProfileInfo
    profile: Profile
    geometry: Geometry | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "profiles", nargs="*", metavar="PROFILE", help="names or files (default: all)"
    )
    parser.add_argument(
        "--search",
        metavar="WORDS",
        help="list only those with each word in their name, family, standard or checked",
    )
    parser.add_argument("--delay-spread-s", type=float, help="for TDL and CDL (default 1e-7)")
    options.add_k_db(parser)
    options.add_columns(parser)
    parser.add_argument(
        "--carrier-hz", type=radio_frequency, help="for a pass, or a table of delays alone"
    )
    parser.add_argument(
        "--plot",
        metavar="PNG",
        help="draw the live view's pictures to this file; of more than 8 profiles, only the paths",
    )
    parser.add_argument(
        "--doppler-hz", type=float, help="for --plot (default: the profile's own, or 70)"
    )
    parser.add_argument(
        "--samp-rate",
        type=float,
        help="for --plot: the band that is drawn (default: one that suits the delays)",
    )
    parser.add_argument("--save", metavar="JSON", help="write the one profile to this file")
    options.add_json(parser)
    directions.add_arguments(parser)
    satellites.add_arguments(parser)


def _is_own(name: str) -> bool:
    return not catalogue.is_standard(name) or ("." in name and schedules.names_a_file(name))


def _check_outputs(arguments: argparse.Namespace) -> None:
    paths = [each for name in filter(_is_own, arguments.profiles) for each in sources(Path(name))]
    paths += satellites.files_read(arguments)
    inputs = {str(path): path.stat() for path in paths if path.is_file()}
    for target in filter(None, (arguments.save, arguments.plot, "-")):
        files.check_not_an_input(target, inputs)
    check_apart({"--save": arguments.save, "--plot": arguments.plot})


def _find(name: str, arguments: argparse.Namespace) -> _Found:
    """Among several profiles, an option goes to those that take it."""
    spread_s, k_db, is_alone = (
        arguments.delay_spread_s,
        arguments.k_db,
        len(arguments.profiles) == 1,
    )
    if _is_own(name):
        loaded = options.profile_from(
            name, spread_s, k_db if is_alone else None, arguments.columns, arguments.carrier_hz
        )
        entry = entries.find(loaded.name)
        is_fixed = entry and not catalogue.needs_delay_spread(entry.name)
        if entry and is_fixed and catalogue.profile(entry.name) == loaded:
            return _Found(entry, loaded)
        return _Found(replace(_OWN, name=loaded.name), loaded)
    if catalogue.needs_delay_spread(name):
        spread_s = _SHOWN_SPREAD_S if spread_s is None else spread_s
    elif not is_alone:
        spread_s = None
    k_db = k_db if is_alone or catalogue.takes_k_db(name) else None
    if geometry := directions.geometry_from(name, spread_s, k_db, arguments):
        return _Found(entries.profile_info(name), geometry.profile(), geometry)
    return _Found(entries.profile_info(name), catalogue.profile(name, spread_s, k_db=k_db))


def _pass(arguments: argparse.Namespace) -> _Found:
    if arguments.search or len(arguments.profiles) > 1:
        raise ValueError("--tle takes one profile at most, whose fading rides on the pass")
    under = _find(arguments.profiles[0], arguments) if arguments.profiles else None
    profile = satellites.pass_from(
        arguments, under.profile if under else None, arguments.carrier_hz
    )
    return _Found(replace(_PASS, name=profile.name), profile, under.geometry if under else None)


def _searched(entry: ProfileInfo) -> list[str]:
    known_as = entries.KNOWN_AS.get(entry.family, "")
    return [entry.name, entry.family, known_as, entry.standard, entry.checked]


def _matches(search: str | None, *texts: str) -> bool:
    keys = [checks.name_key(each) for each in texts]
    return all(any(checks.name_key(word) in key for key in keys) for word in (search or "").split())


def run(arguments: argparse.Namespace) -> None:
    if arguments.search and arguments.profiles:
        raise ValueError("give either names or --search; quote a search of several words")
    if not arguments.plot and (arguments.doppler_hz, arguments.samp_rate) != (None, None):
        raise ValueError("--doppler-hz and --samp-rate go with --plot")
    _check_outputs(arguments)
    options.check_columns(arguments.columns, arguments.profiles)
    is_pass = satellites.is_wanted(arguments)
    if arguments.carrier_hz is not None and not (is_pass or any(map(_is_own, arguments.profiles))):
        raise ValueError("--carrier-hz goes with --tle, or a table of delays alone")
    is_chosen = is_pass or bool(arguments.profiles)
    names = arguments.profiles or [
        each.name
        for each in map(entries.profile_info, entries.profile_names())
        if _matches(arguments.search, *_searched(each))
    ]
    is_listing = not (is_chosen or arguments.json or arguments.plot or arguments.save)
    levels = _levels(arguments.search) if is_listing else []
    if not (names or levels or is_pass):
        raise ValueError(f"no profile matches {arguments.search!r}")
    each_found = [_pass(arguments)] if is_pass else [_find(name, arguments) for name in names]
    found = [(each.entry, each.profile) for each in each_found]
    if not any(each.geometry for each in each_found):
        directions.check_unused(arguments)
    if arguments.save:
        if len(found) != 1:
            raise ValueError(f"--save takes one profile, got {len(found)}")
        found[0][1].save(arguments.save)
    if arguments.plot:
        plots.draw_profiles(
            arguments.plot,
            [profile for _, profile in found],
            geometries=[each.geometry for each in each_found],
            doppler_hz=arguments.doppler_hz,
            samp_rate=arguments.samp_rate,
        )
    if arguments.json:
        print(output.to_json([_figures(*each) for each in found]))
        return
    headings = ["name", "paths", "RMS delay spread, ns", "Doppler, Hz", "checked", "standard"]
    parts = [
        f"{family}\n\n" + output.table(headings, (_summary(*each) for each in members))
        for family, members in groupby(found, lambda each: each[0].family)
    ]
    if levels:
        headings = ["correlation", "link", "transmit", "receive", "gamma", "checked", "standard"]
        parts.append("Correlation levels\n\n" + output.table(headings, levels))
    shown = {entry.checked for entry, _ in found} | {row[-2] for row in levels}
    parts.append(
        "\n".join(f"{key}: {text}" for key, text in entries.CHECKED.items() if key in shown)
    )
    parts += [_details(*each) for each in found if is_chosen]
    print("\n\n".join(filter(None, parts)))


def _levels(search: str | None) -> list[list[Any]]:
    return [
        [name, link, level.tx, level.rx, level.gamma, level.checked, level.standard]
        for link, levels in LEVELS.items()
        for name, level in levels.items()
        if _matches(search, name, link, "correlation levels", level.checked, level.standard)
    ]


def _summary(entry: ProfileInfo, profile: Profile) -> list[Any]:
    moves = any(profile.trajectories)
    doppler: Any = profile.doppler_hz
    if None not in profile.dopplers_hz:
        doppler = "by path" if any(profile.dopplers_hz) else "no fading"
    spread = "moves" if moves else profile.rms_delay_spread_s() * 1e9
    source = profile.standard.partition("\n")[0]
    return [profile.name, len(profile), spread, doppler, entry.checked, source]


def _details(entry: ProfileInfo, profile: Profile) -> str:
    columns: dict[str, Any] = {
        "delay, ns": [1e9 * delay for delay in profile.delays_s],
        "power, dB": profile.powers_db,
        "K, linear": profile.k_factors,
        "spectrum": [
            "rays" if cluster else "" if math.isinf(k_factor) else each.name
            for each, cluster, k_factor in zip(
                profile.spectra, profile.clusters, profile.k_factors, strict=True
            )
        ],
    }
    optional: dict[str, Any] = {
        "phase, rad": profile.phases_rad,
        "shift, Hz": profile.shifts_hz,
        "Doppler, Hz": profile.dopplers_hz,
        "motion": [each and repr(each).strip("<>") for each in profile.trajectories],
    }
    columns |= {heading: values for heading, values in optional.items() if any(values)}
    table = output.table(list(columns), zip(*columns.values(), strict=True))
    findings = profile.standard.partition("\n")[2]  # as a pass has, under its source
    return "\n\n".join(filter(None, [profile.name, entry.note, findings, table]))


def _figures(entry: ProfileInfo, profile: Profile) -> dict[str, Any]:
    return vars(profile) | {
        "trajectories": [each and repr(each) for each in profile.trajectories],
        "clusters": [each and repr(each) for each in profile.clusters],
        "spectra": [each.name for each in profile.spectra],
        "rms_delay_spread_s": profile.rms_delay_spread_s(),
        "family": entry.family,
        "checked": entry.checked,
        "note": entry.note,
    }
