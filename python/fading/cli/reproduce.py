# SPDX-License-Identifier: GPL-3.0-or-later
"""Compute the paper's Tables I to III and Figures 2 to 4, beside the published values.

The paper is Arsal and Özen, "A Fading Filter Design for Multipath Rayleigh Fading Simulation
and Comparisons to Other Simulators". Nothing is tuned to match it.
"""

import argparse
import multiprocessing
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis.trials import run_trials
from ..reproduction import figures, generators, tables
from ..support import checks
from . import output
from .flags import options

_BEYOND_TRIALS = 10
_NOTES = """\
Theory agrees if within rounding and 0.002 dB (5% of the smallest figures); trials, if within
rounding and chance at 95%, so one verdict in ten or twenty differs by luck. Known causes:
- IDFT, theory: not reproduced. Its covariance matrix is all but singular.
- AR(20) to AR(100) depend on the 1e-9 added to lag 0, which the paper does not give. With
  1e-8, AR(20) scores 0.9 dB and beats ARMA(3,3).
- Sums of sinusoids are not ergodic: a few unlucky trials make most of the mean.
- Table III: AR(2) breaks the rule of the paper's other rows, AR(3) leaves out a numerator
  tap, and our sinusoids are turned by table and not by a cosine routine."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="3 trials of 2^17 samples, not 50 of 2^20"
    )
    parser.add_argument("--trials", type=int, help="trials for each generator")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    parser.add_argument("--out", default="reproduction", metavar="DIR", help="where the figures go")
    options.add_json(parser)


def _executor(arguments: argparse.Namespace) -> Executor:
    if arguments.jobs is not None:
        checks.integer("--jobs", arguments.jobs, 1, 1024)
    if arguments.jobs == 1 or (arguments.quick and not arguments.jobs):
        return ThreadPoolExecutor(1)
    # A fork would copy locks that GNU Radio's threads hold.
    return ProcessPoolExecutor(arguments.jobs, multiprocessing.get_context("spawn"))


def run(arguments: argparse.Namespace) -> None:
    trials, samples = (3, 2**17) if arguments.quick else (50, 2**20)
    if arguments.trials is not None:
        trials = checks.integer("--trials", arguments.trials, 2, 10**6)
    fewer = min(trials, _BEYOND_TRIALS)
    folder = Path(arguments.out)
    folder.mkdir(parents=True, exist_ok=True)
    entries = generators.entries()
    total = trials * len(entries) + fewer * len(tables.BEYOND_MARGINS) * len(tables.BEYOND_FMS)
    with _executor(arguments) as executor, output.progress(total, "trial") as bar:
        runner = partial(run_trials, samples=samples, executor=executor, on_trial=bar.update)
        second = tables.table_two(entries, partial(runner, trials=trials))
        beyond = tables.beyond_margins(entries, partial(runner, trials=fewer))
    found = {
        "trials": trials,
        "samples": samples,
        "table_1": tables.table_one(),
        "table_2": second,
        "table_3": tables.table_three(entries, samples),
        "beyond_margins": beyond,
        "figures": [str(path) for path in figures.draw(entries, samples, folder)],
    }
    print(output.to_json(found) if arguments.json else _text(found, fewer))


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, list):
        return [_rounded(each, digits) for each in value]
    return round(value, digits) if isinstance(value, float) else value


def _text(found: dict[str, Any], fewer: int) -> str:
    def section(title: str, key: str, digits: int, *headings: str) -> str:
        rows = ([_rounded(each, digits) for each in row.values()] for row in found[key])
        return f"{title}\n\n{output.table(headings, rows)}"

    runs = f"trials of {found['samples']} samples"
    parts = [
        section(
            "Table I: wx / wd", "table_1", 4,
            "order", "peak, dB", "published", "computed", "difference",
        ),
        section(
            f"Table II: mean / maximum power margin in dB, {found['trials']} {runs}", "table_2", 5,
            "generator", "kind", "published", "computed", "95% interval, +-", "verdict",
        ),
        section(
            "Table III: millions of real multiplications for 2^20 samples", "table_3", 1,
            "generator", "published", "counted", "verdict", "measured MS/s",
        ),
        section(
            f"What the margins hide: means of {fewer} {runs}", "beyond_margins", 3,
            "generator", "fm", "error from J0", "I/Q at lag 0", "worst I/Q",
            "crossings / Rice's", "power",
        ),
    ]  # fmt: skip
    return "\n\n".join([*parts, _NOTES, "Figures: " + ", ".join(found["figures"])])
