# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a satellite pass."""

import argparse
from pathlib import Path

from ...channel.schedules import naming
from ...profiles.profile import Profile
from ...profiles.satellites import elements
from ...profiles.satellites.passes import satellite_pass
from ...support import numerals
from ...support.checks import as_flag

_WITH_TLE = (
    *("satellite", "site", "pass_start", "next_pass", "pass_duration_s", "min_elevation_deg"),
    "path_loss",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "satellite pass", "It needs --carrier-hz. The fading of a profile rides on top."
    )
    group.add_argument("--tle", metavar="FILE", help="two-line elements")
    group.add_argument("--satellite", metavar="NAME", help="or its number, among several in --tle")
    group.add_argument(
        "--site", metavar="LAT,LON[,METRES]", help="degrees north, degrees east, and the altitude"
    )
    group.add_argument("--pass-start", metavar="TIME", help="as in 2026-03-01T12:00:00Z, or now")
    group.add_argument(
        "--next-pass",
        action="store_true",
        default=None,
        help="begin at the first rise after --pass-start, or after now",
    )
    group.add_argument(
        "--pass-duration-s",
        type=float,
        metavar="S",
        help="silence follows (default: until it sets)",
    )
    group.add_argument(
        "--min-elevation-deg", type=float, metavar="DEG", help="the horizon (default 0)"
    )
    group.add_argument(
        "--path-loss",
        action="store_true",
        default=None,
        help="keep the whole loss; otherwise the gain is 0 dB where the satellite is nearest",
    )


def is_wanted(arguments: argparse.Namespace) -> bool:
    for name in _WITH_TLE if arguments.tle is None else ():
        if getattr(arguments, name) is not None:
            raise ValueError(f"{as_flag(name)} goes with --tle")
    return arguments.tle is not None


def files_read(arguments: argparse.Namespace) -> list[Path]:
    return [Path(arguments.tle)] if elements.names_a_file(arguments.tle) else []


def pass_from(
    arguments: argparse.Namespace, fading: Profile | None, carrier_hz: float | None
) -> Profile:
    if arguments.site is None or carrier_hz is None:
        raise ValueError(f"--tle needs {'--site' if arguments.site is None else '--carrier-hz'}")
    if arguments.pass_start is None and not arguments.next_pass:
        raise ValueError("--tle needs --next-pass, or --pass-start with a time or now")
    with naming("--site"):
        site = [numerals.number(each) for each in _site_words(arguments.site)]
    return satellite_pass(
        arguments.tle,
        site[0],
        site[1],
        altitude_m=site[2],
        start=arguments.pass_start,
        duration_s=arguments.pass_duration_s,
        carrier_hz=carrier_hz,
        next_pass=bool(arguments.next_pass),
        satellite=arguments.satellite,
        min_elevation_deg=arguments.min_elevation_deg or 0,
        fading=fading,
        normalize=not arguments.path_loss,
    )


def _site_words(text: str) -> list[str]:
    words = [each.strip() for each in text.split(",")]
    # As SI prefixes, the m of 120m would be thousandths, and the n of 52n worse.
    if len(words) not in (2, 3) or any(each[-1:].isalpha() for each in words):
        raise ValueError(
            "write degrees north, degrees east and any metres, with no letters, as in "
            f"-33.9,18.4 or 52.2,-0.1,30; got {text!r}"
        )
    return [*words, "0"]
