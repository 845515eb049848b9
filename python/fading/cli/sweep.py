# SPDX-License-Identifier: GPL-3.0-or-later
"""Many outputs from one call of `apply`: their SNRs, trials and names."""

import argparse
import re
from collections import Counter
from dataclasses import dataclass

from ..applying.recipe import Recipe
from ..support import checks

MAX_OUTPUTS = 100_000
_FIELD = re.compile(r"\{(snr_db|trial|seed)(?::([^{}]{0,10}))?\}")


@dataclass(frozen=True)
class Point:
    name: str
    snr_db: float | None
    trial: int


def is_wanted(arguments: argparse.Namespace) -> bool:
    is_list = len(arguments.snr_db or []) > 1
    return is_list or arguments.trials is not None or bool(_FIELD.search(arguments.output))


def points_from(arguments: argparse.Namespace, recipe: Recipe) -> list[Point]:
    """A trial has the same seed at every SNR, so that only the noise's level tells them apart."""
    pattern, seed = arguments.output, recipe.arguments["seed"]
    snrs_db = arguments.snr_db or [recipe.arguments.get("snr_db")]
    trials = 1 if arguments.trials is None else arguments.trials
    checks.integer("--trials", trials, 1, MAX_OUTPUTS)
    if len(snrs_db) * trials > MAX_OUTPUTS:
        raise ValueError(f"a sweep has at most {MAX_OUTPUTS} outputs, got {len(snrs_db) * trials}")
    found = [
        Point(_name(pattern, snr_db=snr_db, trial=trial, seed=seed + trial), snr_db, trial)
        for snr_db in snrs_db
        for trial in range(trials)
    ]
    name, count = Counter(each.name for each in found).most_common(1)[0]
    if count > 1:
        used = {each[1] for each in _FIELD.finditer(pattern)}
        cure = "give each SNR once, and keep its digits in the name"
        if trials > 1 and not used & {"trial", "seed"}:
            cure = "put {trial} in the name"
        elif "snr_db" not in used:
            cure = "put {snr_db} in the name or, if you meant one SNR, write a decimal point"
        raise ValueError(f"{count} outputs would be named {name}; {cure}")
    return found


def _name(pattern: str, **values: float | None) -> str:
    def filled(field: re.Match[str]) -> str:
        if (value := values[field[1]]) is None:
            raise ValueError(f"{field[0]} in the output's name needs --snr-db")
        try:
            return format(value, field[2] or (".10g" if field[1] == "snr_db" else "d"))
        except ValueError as error:
            raise ValueError(f"{field[0]} in the output's name: {error}") from None

    return _FIELD.sub(filled, pattern)
