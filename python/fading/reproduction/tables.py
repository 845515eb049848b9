# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables I to III as rows of plain values, and one table of what the margins hide."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from ..analysis.correlation import measure_autocorrelation
from ..analysis.envelope import measure_envelope
from ..analysis.trials import Trials
from ..design.margins import power_margins
from ..design.model import Model
from ..design.paper import TABLE_I, solve_frequency_ratio
from ..design.rivals import SumOfSinusoids
from ..support.checks import Array
from .generators import FM, LAGS, Entry

Row = dict[str, Any]
TrialRunner = Callable[..., Trials]
BEYOND_MARGINS = (
    "ARMA(3,3)",
    "AR(50)",
    "IDFT",
    "16 sinusoids",
    "FittedArma",
    "channels.fading_model",
)
BEYOND_FMS = (FM, 0.001)


def table_one() -> list[Row]:
    rows = []
    for (order, peak_db), published in TABLE_I.items():
        computed = solve_frequency_ratio(order, peak_db)
        rows.append(
            {"order": order, "peak_db": peak_db, "published": published, "computed": computed}
            | {"difference": computed - published}
        )
    return rows


def _margin_row(
    name: str, kind: str, printed: str, computed: Sequence[float], half_widths: Sequence[float] = ()
) -> Row:
    """Figures agree within their rounding, and 0.002 dB or 5% (theory) or chance (trials)."""
    published = [float(each) for each in printed.split()]
    verdict = ""
    if published:
        rounding = [0.5 * 10.0 ** -len(each.partition(".")[2]) for each in printed.split()]
        # The published mean has a sampling error too, taken to be as large as ours.
        slack = [math.sqrt(2) * each for each in half_widths]
        slack = slack or [min(0.002, 0.05 * each) for each in published]
        close = map(lambda p, c, r, s: abs(p - c) <= r + s, published, computed, rounding, slack)
        verdict = "agrees" if all(close) else "differs"
    return {
        "generator": name,
        "kind": kind,
        "published_db": published,
        "computed_db": list(computed),
        "half_width_db": list(half_widths),
        "verdict": verdict,
    }


def table_two(entries: Sequence[Entry], run: TrialRunner) -> list[Row]:
    rows = []
    for entry in entries:
        model = entry.generator
        if isinstance(model, Model) and not isinstance(model, SumOfSinusoids):  # not ergodic
            theory = power_margins(model.autocorrelation(FM, LAGS), FM)
            rows.append(_margin_row(entry.name, "theory", entry.theory, theory))
        found = run(model, FM)
        means, half_widths = [*map(float, found.mean())], [*map(float, found.half_width())]
        rows.append(_margin_row(entry.name, "measured", entry.measured, means, half_widths))
    return rows


def table_three(entries: Sequence[Entry], samples: int) -> list[Row]:
    rows = []
    for entry in entries:
        model, seconds = entry.generator, []
        for seed in range(3):
            start = time.perf_counter()
            model.generate(FM, samples, seed)
            seconds.append(time.perf_counter() - start)
        counted = model.multiplications() * 2**20 / 1e6 if isinstance(model, Model) else None
        verdict = ""
        if counted and entry.million_multiplications:
            verdict = "agrees" if abs(counted - entry.million_multiplications) < 1 else "differs"
        rows.append(
            {
                "generator": entry.name,
                "published_millions": entry.million_multiplications,
                "counted_millions": counted,
                "verdict": verdict,
                "msamples_per_s": samples / min(seconds) / 1e6,
            }
        )
    return rows


def _hidden_faults(gains: Array, fm: float) -> list[float]:
    correlation = measure_autocorrelation(gains, 101, fm)
    envelope = measure_envelope(gains, fm, levels_db=[0])
    return [
        abs(correlation.values - correlation.theory).max(),
        abs(correlation.iq[0]),
        abs(correlation.iq).max(),
        envelope.crossing_rate[0] / envelope.crossing_rate_theory[0],
        correlation.power,
    ]


def beyond_margins(entries: Sequence[Entry], run: TrialRunner) -> list[Row]:
    """Worst errors over five Doppler periods of lag, in one run, averaged over the trials."""
    figures = ("error_from_j0", "iq_at_lag_0", "worst_iq", "crossing_rate_ratio", "power")
    return [
        {"generator": entry.name, "fm": fm}
        | dict(
            zip(
                figures,
                run(entry.generator, fm, measure=_hidden_faults).mean().tolist(),
                strict=True,
            )
        )
        for fm in BEYOND_FMS
        for entry in entries
        if entry.name in BEYOND_MARGINS
    ]
