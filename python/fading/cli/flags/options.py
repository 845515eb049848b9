# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share: the model, and the channel."""

import argparse
import inspect
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...channel import schedules
from ...channel.settings import SETTINGS, Kind, Life
from ...design.catalogue import MODELS, as_model
from ...design.model import Model
from ...design.spectra import SPECTRUM_NAMES
from ...profiles import catalogue, correlation
from ...profiles.files import sources
from ...profiles.profile import Profile
from ...support import seeding
from ...support.checks import as_flag
from . import directions, satellites
from .numbers import radio_frequency

_MODEL_OPTIONS = {
    "order": (int, "filter order"),
    "spectrum": (str, "fitted: " + ", ".join(SPECTRUM_NAMES)),
    "peak_db": (float, "arma, allpole: the prototype's peak"),
    "design_doppler": (float, "arma, allpole, yule-walker: the filter's own Doppler / rate"),
    "bias": (float, "yule-walker: added to lag 0"),
    "count": (int, "sinusoids: in each of I and Q"),
    "length": (int, "idft: samples in a block"),
    "m": (float, "nakagami: from 0.5; 1 is Rayleigh fading"),
}
_CHANNEL_NUMBERS = [
    name
    for name, each in SETTINGS.items()
    if each.kind is Kind.NUMBER
    and each.life is not Life.COMMAND
    and name not in ("samp_rate", "carrier_hz", "delay_spread_s")  # these have a place of their own
]
_ANTENNA_OPTIONS = ("n_rx", "correlation", "link")


def _help(name: str) -> str:
    """A setting's help, in the words of the command line."""
    text = re.sub(
        r"\w+_\w+", lambda m: as_flag(m[0]) if m[0] in SETTINGS else m[0], SETTINGS[name].help
    )
    return (
        text.replace("None is", "The default is")
        .replace("None ", "By default it ")
        .replace("%", "%%")
    )


def _seed(text: str) -> int:
    try:
        return seeding.choose(None if text.lower() == "random" else int(text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be an integer or random, got {text!r}") from None


def _given(arguments: argparse.Namespace, names: Any) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def add_model(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("model")
    group.add_argument("--model", choices=MODELS, default="fitted", type=str.lower)
    for name, (kind, text) in _MODEL_OPTIONS.items():
        group.add_argument(as_flag(name), type=kind, help=text)


def model_from(arguments: argparse.Namespace) -> Model:
    kind, given = MODELS[arguments.model], _given(arguments, _MODEL_OPTIONS)
    for name in given.keys() - inspect.signature(kind).parameters.keys():
        raise ValueError(f"{as_flag(name)} does not apply to --model {arguments.model}")
    return as_model({"name": arguments.model, **given})


def profile_from(
    name_or_path: str,
    delay_spread_s: float | None,
    k_db: float | None = None,
    columns: str | None = None,
    carrier_hz: float | None = None,
) -> Profile:
    if not schedules.names_a_file(name_or_path):
        return catalogue.profile(name_or_path, delay_spread_s, k_db=k_db)
    if k_db is not None:
        raise ValueError("--k-db goes with --profile TDL-D or TDL-E, not with a file")
    return Profile.load(
        name_or_path, delay_spread_s=delay_spread_s, columns=columns, channel_carrier_hz=carrier_hz
    )


def add_columns(group: Any) -> None:
    group.add_argument(
        "--columns",
        metavar="HEADINGS",
        help="for a table with no header: time_s,shift_hz or time_s,delay_s, as gr-satellites has",
    )


def check_columns(columns: str | None, profiles: list[str]) -> None:
    if columns is not None and not any(map(schedules.names_a_file, profiles)):
        raise ValueError(f"--{schedules.COLUMNS_NEED_A_FILE}")


def add_k_db(group: Any) -> None:
    group.add_argument(
        "--k-db", type=float, metavar="DB", help="for TDL and CDL, D and E: K over all the scatter"
    )


def add_tuning(group: Any, required: bool) -> None:
    group.add_argument(
        "--samp-rate", type=radio_frequency, required=required, help="samples a second, as in 1.92M"
    )
    group.add_argument("--carrier-hz", type=radio_frequency, help="carrier frequency")


def add_channel(parser: argparse.ArgumentParser, **wider: tuple[Callable[[str], Any], str]) -> None:
    """Goes with `add_tuning`. `wider` has the type and the help of flags that take more."""
    group = parser.add_argument_group("channel")
    group.add_argument(
        "--profile", help="a standard's name, a profile file or a ray tracer's (default: flat)"
    )
    group.add_argument("--delay-spread-s", type=float, help="for TDL and CDL, A to E")
    add_k_db(group)
    add_columns(group)
    for name in _CHANNEL_NUMBERS:
        metavar = SETTINGS[name].unit.upper() or "RATIO"
        kind, more = wider.get(name, (float, ""))
        group.add_argument(as_flag(name), type=kind, metavar=metavar, help=f"{_help(name)} {more}")
    for name in ("bypassed", "random_los_phase"):
        group.add_argument(as_flag(name), action="store_true", default=None, help=_help(name))
    group.add_argument("--threads", type=int, help=_help("threads"))
    group.add_argument("--seed", type=_seed, default=0, help="an integer (default 0), or random")
    group.add_argument(
        "--schedule", metavar="FILE", help="a list of timed changes, in YAML or JSON"
    )
    directions.add_arguments(parser)
    satellites.add_arguments(parser)
    add_model(parser)


def channel_from(arguments: argparse.Namespace, carrier_hz: float | None = None) -> dict[str, Any]:
    """The arguments of `Channel`. `carrier_hz` is a recording's own."""
    carrier_hz = carrier_hz or arguments.carrier_hz
    check_columns(arguments.columns, [arguments.profile] if arguments.profile else [])
    scaling = _given(arguments, ["delay_spread_s", "k_db"])
    geometry = directions.geometry_from(
        arguments.profile, arguments.delay_spread_s, arguments.k_db, arguments
    )
    if not geometry:
        directions.check_unused(arguments)
    if geometry:
        profile = geometry.profile()
    elif arguments.profile:
        profile = profile_from(
            arguments.profile,
            arguments.delay_spread_s,
            arguments.k_db,
            arguments.columns,
            carrier_hz,
        )
    elif scaling:
        raise ValueError(f"{as_flag(min(scaling))} goes with --profile TDL-D and its kind")
    else:
        profile = catalogue.profile("flat")
    if satellites.is_wanted(arguments):
        profile = satellites.pass_from(
            arguments, profile if arguments.profile else None, carrier_hz
        )
    _tell_of_passes(profile)
    others = ["samp_rate", "carrier_hz", "seed", "threads", "bypassed", "random_los_phase"]
    given = _given(arguments, [*others, *_CHANNEL_NUMBERS])
    return {"doppler_hz": None, **given, "profile": profile, "model": model_from(arguments)}


def _tell_of_passes(*profiles: Any) -> None:
    for text in schedules.accounts_of(*profiles):
        print(text.replace("\n", "\n  "), file=sys.stderr)


def flags_given(
    arguments: argparse.Namespace, *adders: Callable[[argparse.ArgumentParser], None]
) -> list[str]:
    """The names of the flags of these `adders` that differ from their defaults."""
    parser = argparse.ArgumentParser()
    for add in adders:
        add(parser)
    defaults = vars(parser.parse_args([]))
    return [name for name, value in defaults.items() if getattr(arguments, name) != value]


def add_antennas(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("antennas")
    levels = ", ".join(correlation.LEVELS["downlink"] | correlation.LEVELS["uplink"])
    group.add_argument(
        "--n-rx", type=int, help="outputs (default: the profile's, or as many as the input has)"
    )
    group.add_argument("--correlation", metavar="LEVEL", help=f"3GPP's {levels} (default: low)")
    group.add_argument("--link", help=_help("link"))


def antennas_from(arguments: argparse.Namespace) -> dict[str, Any]:
    return _given(arguments, _ANTENNA_OPTIONS)


def files_read(arguments: argparse.Namespace) -> dict[str, os.stat_result]:
    """The files that the channel's flags name, which no output may replace."""
    paths = sources(Path(arguments.profile)) if arguments.profile else []
    paths += satellites.files_read(arguments)
    paths += schedules.files_of(arguments.schedule) if arguments.schedule else []
    return {str(each): each.stat() for each in paths if each.is_file()}


def schedule_from(arguments: argparse.Namespace, carrier_hz: float | None = None) -> list[Any]:
    """`carrier_hz` is a recording's own."""
    if not arguments.schedule:
        return []
    changes = schedules.Loader().schedule_file(
        Path(arguments.schedule),
        carrier_hz or arguments.carrier_hz,
        vars(arguments).get("link") or "downlink",
    )
    _tell_of_passes(*(each.get("profile") for each in changes))
    return changes
