# SPDX-License-Identifier: GPL-3.0-or-later
"""List the standard profiles, or show and plot some, or a profile file."""

import argparse
from typing import Any

from .. import plots
from ..profiles import catalogue
from ..profiles.profile import Profile
from . import options, output

_SHOWN_SPREAD_S = 100e-9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "profiles", nargs="*", metavar="PROFILE", help="names or files (default: all)"
    )
    parser.add_argument("--delay-spread-s", type=float, help="for TDL-A to TDL-E (default 1e-7)")
    parser.add_argument("--plot", metavar="PNG", help="draw the profiles to this file")
    parser.add_argument("--save", metavar="JSON", help="write the one profile to this file")
    options.add_json(parser)


def _find(name: str, spread_s: float | None, is_alone: bool) -> Profile:
    if not catalogue.is_standard(name):
        return options.profile_from(name, spread_s)
    if catalogue.needs_delay_spread(name):
        return catalogue.profile(name, _SHOWN_SPREAD_S if spread_s is None else spread_s)
    return catalogue.profile(name, spread_s if is_alone else None)


def run(arguments: argparse.Namespace) -> None:
    names = arguments.profiles or catalogue.profile_names()
    found = [_find(name, arguments.delay_spread_s, len(names) == 1) for name in names]
    if arguments.save:
        if len(found) != 1:
            raise ValueError(f"--save takes one profile, got {len(found)}")
        found[0].save(arguments.save)
    if arguments.plot:
        plots.draw_profiles(arguments.plot, found)
    if arguments.json:
        print(output.to_json([_figures(each) for each in found]))
        return
    headings = ["name", "paths", "RMS delay spread, ns", "Doppler, Hz", "standard"]
    rows = [[p.name, len(p), p.rms_delay_spread_s() * 1e9, p.doppler_hz, p.standard] for p in found]
    print(output.table(headings, rows))
    for each in found if arguments.profiles else []:
        columns = [[1e9 * delay for delay in each.delays_s], each.powers_db, each.k_factors]
        paths = zip(*columns, _figures(each)["spectra"], strict=True)
        print(f"\n{each.name}\n")
        print(output.table(["delay, ns", "power, dB", "K, linear", "spectrum"], paths))


def _figures(profile: Profile) -> dict[str, Any]:
    spectra = [each.name for each in profile.spectra]
    return vars(profile) | {
        "trajectories": [each and repr(each) for each in profile.trajectories],
        "spectra": spectra,
        "rms_delay_spread_s": profile.rms_delay_spread_s(),
    }
