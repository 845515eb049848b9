# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that give a clustered delay line its arrays and its angles."""

import argparse
from typing import Any

from ...channel import documents
from ...channel.schedules import naming
from ...profiles import catalogue
from ...profiles.directions.angles import SCALINGS
from ...profiles.directions.geometry import Geometry
from ...support.checks import as_flag

_MAPPINGS = {
    "base": "its array, with AntennaArray's keys: 'columns: 4, slants_deg: [45, -45]'",
    "terminal": "the same for the terminal (default: one isotropic antenna)",
    "angle_spreads_deg": "other spreads, as in 'aod: 10, zoa: 5'",
    "mean_angles_deg": "other means, as in 'aod: 30'",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("CDL-A to CDL-E")
    for name, text in _MAPPINGS.items():
        group.add_argument(as_flag(name), metavar="KEYS", help=text)
    group.add_argument(
        "--angle-scaling", choices=SCALINGS, help="as Release 19 (the default), or earlier ones"
    )
    group.add_argument(
        "--heading-deg", metavar="AZIMUTH[,ZENITH]", help="where the terminal goes (default 0,90)"
    )
    group.add_argument(
        "--array-gain",
        action="store_true",
        help="keep the gain of the patterns and beams; otherwise the links' mean power is 1",
    )


def settings_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given, as arguments of `cdl`."""
    found: dict[str, Any] = {}
    for name in _MAPPINGS:
        if (text := getattr(arguments, name)) is not None:
            with naming(as_flag(name)):
                keys = text.strip().removeprefix("{").removesuffix("}").replace("=", ": ")
                found[name] = documents.parse(f"{{{keys}}}")
    if arguments.heading_deg is not None:
        with naming("--heading-deg"):
            angles = documents.parse(f"[{arguments.heading_deg}]")
        found["heading_deg"] = angles[0] if len(angles) == 1 else angles
    found |= {"angle_scaling": arguments.angle_scaling} if arguments.angle_scaling else {}
    return found | ({"normalize": False} if arguments.array_gain else {})


def geometry_from(
    name: str | None,
    delay_spread_s: float | None,
    k_db: float | None,
    arguments: argparse.Namespace,
) -> Geometry | None:
    """None unless `name` is a CDL's."""
    if not (name and catalogue.is_standard(name) and catalogue.has_rays(name)):
        return None
    link = vars(arguments).get("link") or "downlink"
    return catalogue.geometry(
        name, delay_spread_s, k_db=k_db, link=link, **settings_from(arguments)
    )


def check_unused(arguments: argparse.Namespace) -> None:
    for name in settings_from(arguments):
        flag = "--array-gain" if name == "normalize" else as_flag(name)
        raise ValueError(f"{flag} goes with the profiles CDL-A to CDL-E, given by name")
