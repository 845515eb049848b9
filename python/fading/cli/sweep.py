# SPDX-License-Identifier: GPL-3.0-or-later
"""Many outputs from one call of `apply`: their SNRs, clock offsets, trials and names."""

import argparse
import itertools
import re
from collections import Counter
from dataclasses import dataclass

from ..applying.recipe import Recipe
from ..support import checks

MAX_OUTPUTS = 100_000
_SWEPT = {"snr_db": "SNR", "clock_offset_ppm": "clock offset"}
_FIELD = re.compile(r"\{(snr_db|clock_offset_ppm|trial|seed)(?::([^{}]{0,10}))?\}")


@dataclass(frozen=True)
class Point:
    name: str
    snr_db: float | None
    trial: int
    clock_offset_ppm: float | None = None


def is_wanted(arguments: argparse.Namespace) -> bool:
    is_list = any(len(getattr(arguments, name) or []) > 1 for name in _SWEPT)
    return is_list or arguments.trials is not None or bool(_FIELD.search(arguments.output))


def points_from(arguments: argparse.Namespace, recipe: Recipe) -> list[Point]:
    """A trial has the same seed at every SNR, so that only the noise's level tells them apart."""
    pattern, seed = arguments.output, recipe.arguments["seed"]
    snrs_db = arguments.snr_db or [recipe.arguments.get("snr_db")]
    offsets_ppm = arguments.clock_offset_ppm or [recipe.impairments.get("clock_offset_ppm")]
    trials = 1 if arguments.trials is None else arguments.trials
    checks.integer("--trials", trials, 1, MAX_OUTPUTS)
    if (outputs := len(snrs_db) * len(offsets_ppm) * trials) > MAX_OUTPUTS:
        raise ValueError(f"a sweep has at most {MAX_OUTPUTS} outputs, got {outputs}")
    found = [
        Point(
            _name(pattern, snr_db=snr_db, clock_offset_ppm=ppm, trial=trial, seed=seed + trial),
            snr_db,
            trial,
            ppm,
        )
        for snr_db, ppm, trial in itertools.product(snrs_db, offsets_ppm, range(trials))
    ]
    name, count = Counter(each.name for each in found).most_common(1)[0]
    if count > 1:
        used = {each[1] for each in _FIELD.finditer(pattern)}
        swept = [name for name in _SWEPT if len(getattr(arguments, name) or []) > 1]
        listed = " and ".join(_SWEPT[name] for name in swept)
        cure = f"give each {listed} once, and keep its digits in the name"
        for key in set(swept) - used:
            one = f"if you meant one {_SWEPT[key]}, write a decimal point"
            cure = f"put {{{key}}} in the name or, {one}"
        if trials > 1 and not used & {"trial", "seed"}:
            cure = "put {trial} in the name"
        raise ValueError(f"{count} outputs would be named {name}; {cure}")
    return found


def _name(pattern: str, **values: float | None) -> str:
    def filled(field: re.Match[str]) -> str:
        if (value := values[field[1]]) is None:
            raise ValueError(f"{field[0]} in the output's name needs {checks.as_flag(field[1])}")
        try:
            return format(value, field[2] or (".10g" if field[1] in _SWEPT else "d"))
        except ValueError as error:
            raise ValueError(f"{field[0]} in the output's name: {error}") from None

    return _FIELD.sub(filled, pattern)
