# SPDX-License-Identifier: GPL-3.0-or-later
"""What `analyze` found, as text, JSON and a page of plots. A rate of None is not known."""

import math
import textwrap
from typing import Any

import numpy as np

from .. import plots
from ..analysis.estimator import State
from ..analysis.report import Report
from ..analysis.verdict import Verdict
from ..design.spectra import Spectrum
from . import output

_LEAST_PERIODS_SHOWN = 20  # with fewer, the Doppler can be wrong by far more than its deviation
_PARTS = ("autocorrelation", "margins", "envelope", "spectrum")


def document(report: Report, verdict: Verdict, samp_rate: float | None) -> dict[str, Any]:
    found, theory, rate = report.found, report.theory, samp_rate or 1.0
    return {
        "samples": report.samples,
        "samp_rate": rate,
        "doppler_hz": (report.expected.fm or found.fm) * rate,
        **{name: vars(getattr(report, name)) for name in _PARTS},
        "found": {
            "doppler_hz": found.fm * rate,
            "doppler_deviation_hz": found.fm_deviation * rate,
            "spectrum": found.spectrum.name if found.scatter else None,
            "k_factor": found.k_factor,
            "m": report.envelope.m,
            "los_shift_hz": found.shift * rate,
            "snr_db": found.snr_db if found.scatter or found.direct else None,
        },
        "theory": vars(theory) | {"spectrum": Spectrum.of(theory.spectrum).name},
        "verdict": {
            "outcome": verdict.outcome,
            "text": verdict.text,
            "checks": [vars(each) | {"passes": each.passes} for each in verdict.checks],
        },
    }


def _figures(report: Report, samp_rate: float | None) -> dict[str, str]:
    found, expected, envelope = report.found, report.expected, report.envelope

    def frequency(cycles: float) -> str:
        return f"{cycles * samp_rate:.4g} Hz" if samp_rate else f"{cycles:.4g} cycles a sample"

    rows = {"samples": str(report.samples)}
    if samp_rate:
        rows["length"] = f"{report.samples / samp_rate:.4g} s at {samp_rate:.10g} S/s"
    if envelope.power > 0:
        rows["power"] = f"{envelope.power:.4g} ({10 * math.log10(envelope.power):.2f} dB)"
    if expected.fm:
        rows["Doppler given"] = frequency(expected.fm)
    if expected.k_factor is not None:
        rows["K given"] = f"{expected.k_factor:.4g} (linear)"
    if expected.m != 1:
        rows["m given"] = f"{expected.m:.4g}"
    if not found.scatter:
        return rows | ({"tone": frequency(found.shift)} if found.direct else {})
    if report.samples * found.fm < _LEAST_PERIODS_SHOWN:
        return rows

    rows["Doppler periods"] = f"{report.samples * report.fm:.5g}"
    rows["estimated Doppler"] = f"{frequency(found.fm)} +- {found.fm_deviation / found.fm:.2%}"
    rows["spectrum given" if expected.spectrum else "spectrum"] = found.spectrum.name
    rows["estimated K"] = "0 (no line of sight)"
    if found.direct:
        rows["estimated K"] = f"{found.k_factor:.3g} ({10 * math.log10(found.k_factor):.1f} dB)"
        rows["line of sight"] = f"{frequency(found.shift)} ({found.shift / found.fm:.2f} Dopplers)"
    if envelope.state is State.OK:
        rows["estimated Nakagami m"] = f"{envelope.m:.3g}"
    absent = "unknown: the fading fills the band" if found.hides_noise else "none found"
    rows["noise"] = f"SNR {found.snr_db:.1f} dB over the band" if found.noise else absent
    is_classical = not report.theory.k_factor and expected.m == 1 and found.spectrum.name == "jakes"
    if is_classical and report.margins.state is State.OK:  # the margins know only J0
        rows["mean margin"] = f"{report.margins.g_mean_db:.3g} dB"
        rows["maximum margin"] = f"{report.margins.g_max_db:.3g} dB"
    for name in ("crossing_rate", "fade_duration") if envelope.state is State.OK else ():
        at_rms = np.flatnonzero(envelope.levels_db == 0)[0]
        value, wanted = (getattr(envelope, name + end)[at_rms] for end in ("", "_theory"))
        if np.isfinite(value / wanted):
            rows[f"{name.replace('_', ' ')} / theory, 0 dB"] = f"{value / wanted:.3f}"
    return rows


def text(title: str, report: Report, verdict: Verdict, samp_rate: float | None) -> str:
    parts = [title, output.table(["figure", "value"], _figures(report, samp_rate).items())]
    rows = [
        [each.name, f"{each.error:.3f}", f"{each.limit:.3f}", "ok" if each.passes else "DIFFERS"]
        for each in verdict.checks
    ]
    if rows:
        parts.append(output.table(["check", "error", "limit of chance", "result"], rows))
    return "\n\n".join([*parts, f"Verdict: {verdict.text}"])


def draw(path: str, title: str, report: Report, verdict: Verdict, samp_rate: float | None) -> None:
    with plots.page(path, title, 2, 3) as panels:
        plots.draw_autocorrelation(panels[0], report.autocorrelation, report.fm)
        plots.draw_spectrum(panels[1], report.spectrum)
        plots.draw_envelope(panels[3:], report.envelope)
        lines = [f"{name}: {value}" for name, value in _figures(report, samp_rate).items()]
        lines += ["", *textwrap.wrap(verdict.text, 52)]
        panels[2].text(0, 1, "\n".join(lines), va="top", fontsize="small", in_layout=False)
        panels[2].set_axis_off()
