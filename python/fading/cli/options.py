# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share: the model, and the channel."""

import argparse
import inspect
import json
from pathlib import Path
from typing import Any

from ..design.fitted import FittedArma
from ..design.model import Model
from ..design.paper import AllPole, Arma
from ..design.rivals import Idft, SumOfSinusoids, YuleWalker
from ..design.spectra import SPECTRUM_NAMES
from ..profiles import catalogue
from ..profiles.profile import Profile
from .numbers import radio_frequency

_MODELS: dict[str, type[Model]] = {
    "fitted": FittedArma,
    "arma": Arma,
    "allpole": AllPole,
    "yule-walker": YuleWalker,
    "sinusoids": SumOfSinusoids,
    "idft": Idft,
}
_MODEL_OPTIONS = {
    "order": (int, "filter order"),
    "spectrum": (str, "fitted: " + ", ".join(SPECTRUM_NAMES)),
    "peak_db": (float, "arma, allpole: the prototype's peak"),
    "design_doppler": (float, "arma, allpole, yule-walker: the filter's own Doppler / rate"),
    "bias": (float, "yule-walker: added to lag 0"),
    "count": (int, "sinusoids: in each of I and Q"),
    "length": (int, "idft: samples in a block"),
}
_CHANNEL_NUMBERS = {
    "doppler_hz": "maximum Doppler; an HF profile has its own",
    "speed_kmh": "with --carrier-hz, in place of --doppler-hz",
    "k_factor": "Rician K of the first path, linear; inf is no fading",
    "los_doppler_ratio": "line-of-sight shift / Doppler (default 0.7)",
    "noise_db": "noise power against a unit-power signal",
    "gain_db": "gain of the signal alone",
    "backoff_db": "lowers signal and noise, for headroom",
    "max_delay_s": "room for the delays of later profiles",
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _given(arguments: argparse.Namespace, names: Any) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def add_model(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("model")
    group.add_argument("--model", choices=_MODELS, default="fitted", type=str.lower)
    for name, (kind, text) in _MODEL_OPTIONS.items():
        group.add_argument(_flag(name), type=kind, help=text)


def model_from(arguments: argparse.Namespace) -> Model:
    kind, given = _MODELS[arguments.model], _given(arguments, _MODEL_OPTIONS)
    for name in given.keys() - inspect.signature(kind).parameters.keys():
        raise ValueError(f"{_flag(name)} does not apply to --model {arguments.model}")
    return kind(**given)


def profile_from(name_or_path: str, delay_spread_s: float | None) -> Profile:
    path = Path(name_or_path)
    if path.is_file() or "/" in name_or_path or path.suffix.lower() in (".csv", ".json", ".txt"):
        return Profile.load(path, delay_spread_s=delay_spread_s)
    return catalogue.profile(name_or_path, delay_spread_s)


def add_tuning(group: Any, required: bool) -> None:
    group.add_argument(
        "--samp-rate", type=radio_frequency, required=required, help="samples a second, as in 1.92M"
    )
    group.add_argument("--carrier-hz", type=radio_frequency, help="carrier frequency")


def add_channel(parser: argparse.ArgumentParser) -> None:
    """Goes with `add_tuning`."""
    group = parser.add_argument_group("channel")
    group.add_argument("--profile", help="a standard profile's name, or a file (default: flat)")
    group.add_argument("--delay-spread-s", type=float, help="for TDL-A to TDL-E")
    for name, text in _CHANNEL_NUMBERS.items():
        group.add_argument(_flag(name), type=float, help=text)
    group.add_argument("--seed", type=int, default=0)
    group.add_argument("--schedule", metavar="FILE", help="a JSON list of timed changes")
    add_model(parser)


def channel_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `Channel`."""
    if arguments.profile:
        profile = profile_from(arguments.profile, arguments.delay_spread_s)
    elif arguments.delay_spread_s is None:
        profile = Profile([0], [0], name="flat")
    else:
        raise ValueError("--delay-spread-s goes with --profile")
    given = _given(arguments, ["samp_rate", "carrier_hz", "seed", *_CHANNEL_NUMBERS])
    return {"doppler_hz": None, **given, "profile": profile, "model": model_from(arguments)}


def schedule_from(arguments: argparse.Namespace) -> list[Any]:
    if not arguments.schedule:
        return []
    try:
        changes = json.loads(Path(arguments.schedule).read_bytes())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{arguments.schedule}: not valid JSON: {error}") from None
    if not isinstance(changes, list):
        raise ValueError(f"{arguments.schedule}: a schedule must be a list of changes")
    return changes
