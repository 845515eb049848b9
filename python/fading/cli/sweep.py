# SPDX-License-Identifier: GPL-3.0-or-later
"""Many outputs from one call of `apply`: their names, the workers, and the table."""

import argparse
import io
import os
import re
import signal
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import Any

from ..applying.recipe import Recipe
from ..support import checks
from . import output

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


_work: Callable[[int], dict[str, Any]]  # in a worker, which has it by the fork


def _begin(work: Callable[[int], dict[str, Any]]) -> None:
    global _work
    _work = work
    # The parent stops the sweep, and lets each output that has begun come out whole.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _do(index: int) -> tuple[dict[str, Any], list[str]]:
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(io.StringIO()):
        warnings.simplefilter("always", UserWarning)
        return _work(index), [str(each.message) for each in caught]


def run(sweep: list[Point], work: Callable[[int], dict[str, Any]]) -> list[dict[str, Any]]:
    """The figures of `work` for each point, from a worker on each core."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    workers = min(len(sweep), len(os.sched_getaffinity(0)))
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _begin, (work,))
    rows, names_by_warning = [], dict[str, list[str]]()
    try:
        with output.progress(len(sweep), "file") as bar:
            for point, (figures, said) in zip(sweep, pool.map(_do, range(len(sweep))), strict=True):
                rows.append({"output": point.name, "trial": point.trial} | figures)
                for each in dict.fromkeys(said):
                    names_by_warning.setdefault(each, []).append(point.name)
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)
    for text, names in names_by_warning.items():
        others = f" and {len(names) - 1} more" if len(names) > 1 else ""
        warnings.warn(
            text if len(names) == len(sweep) else f"{names[0]}{others}: {text}", stacklevel=1
        )
    return rows
