# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags for the receiver's own faults, which `apply` and `emulate` share."""

import argparse
from collections.abc import Callable
from typing import Any

from ...impairing.settings import IMPAIRMENTS
from ...support.checks import as_flag
from . import numbers

_NAMES = [name for name in IMPAIRMENTS if name != "carrier_hz"]


def _points(text: str) -> list[list[float]]:
    pairs = [each.split(":") for each in text.split(",")]
    if any(len(each) != 2 for each in pairs):
        raise argparse.ArgumentTypeError(
            f"give offsets in Hz with their dBc/Hz, as in 1k:-80,100k:-95,1M:-130; got {text!r}"
        )
    return [[numbers.radio_frequency(hz.strip()), numbers.number(db.strip())] for hz, db in pairs]


def add_arguments(
    parser: argparse.ArgumentParser, **wider: tuple[Callable[[str], Any], str]
) -> None:
    """`wider` has the type and the help of flags that take more."""
    group = parser.add_argument_group("the receiver's impairments")
    wider = {"phase_noise": (_points, "As in 1k:-80,100k:-95,1M:-130.")} | wider
    for name in _NAMES:
        kind, more = wider.get(name, (numbers.number, ""))
        row = IMPAIRMENTS[name]
        metavar = {"": "POINTS", "1/s": "RATE"}.get(row.unit, row.unit.upper())
        group.add_argument(as_flag(name), type=kind, metavar=metavar, help=f"{row.help} {more}")
    group.add_argument(
        "--no-carrier-shift",
        action="store_true",
        help="Only resample. Otherwise, if the carrier is known, the clock offset shifts it too.",
    )


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Arguments of `Impairments`. They hold a carrier only to say that there is none."""
    found = {name: value for name in _NAMES if (value := getattr(arguments, name)) is not None}
    if arguments.no_carrier_shift and "clock_offset_ppm" not in found:
        raise ValueError("--no-carrier-shift goes with --clock-offset-ppm")
    if "impulses_per_s" not in found:
        for name in found.keys() & {"impulse_s", "impulse_db"}:
            raise ValueError(f"{as_flag(name)} goes with --impulses-per-s")
    return found | ({"carrier_hz": None} if arguments.no_carrier_shift else {})
