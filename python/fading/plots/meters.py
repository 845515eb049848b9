# SPDX-License-Identifier: GPL-3.0-or-later
"""What the meters report, as charts and as a line of text."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .charts import BLACK, BLUE, ORANGE, Axis, Chart, Curve, hertz_axis, prefix

Report = Mapping[str, Any]
Named = Sequence[tuple[str, str, Report]]
"""Of each meter: its name in the legend, its colour, and its latest report."""

COLOURS = (BLUE, ORANGE, "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#17becf")
# The title and the vertical axis, which counts powers of ten.
LOGARITHMIC = {
    "distribution": ("Envelope distribution", Axis("Share of the time below", -4, 0.1)),
    "crossing_rate": ("Level crossing rate", Axis("Crossings a Doppler period", -3, 0.5)),
    "fade_duration": ("Average fade duration", Axis("Doppler periods", -2.2, 2)),
}


def _curves(meters: Named, x: str, unit: float, y: str, theory: str = "") -> list[Curve]:
    found = [
        Curve(name or "measured", "line", colour, report[x] / unit, report[y])
        for name, colour, report in meters
    ]
    if theory:
        first = meters[0][2]
        found.append(Curve("theory", "dashes", BLACK, first[x] / unit, first[theory]))
    return found


def _autocorrelations(meters: Named) -> dict[str, Chart]:
    longest_s = max(report["lags_s"][-1] for _, _, report in meters) or 1
    letter, unit_s = prefix(longest_s)
    x, y = Axis(f"Lag ({letter}s)", 0, longest_s / unit_s), Axis("Correlation", -1.05, 1.05)
    real = _curves(meters, "lags_s", unit_s, "real", "theory")
    iq = _curves(meters, "lags_s", unit_s, "iq")
    if len(meters) == 1:
        real.append(Curve("I with Q", "line", ORANGE, iq[0].x, iq[0].y))
        return {"real": Chart("Autocorrelation", x, y, tuple(real))}
    return {
        "real": Chart("Autocorrelation", x, y, tuple(real)),
        "iq": Chart("I with Q", x, y, tuple(iq)),
    }


def _spectra(meters: Named) -> dict[str, Chart]:
    edge_hz = max(-report["frequencies_hz"][0] for _, _, report in meters)
    x, unit_hz = hertz_axis("Frequency", -edge_hz, edge_hz)
    curves = _curves(meters, "frequencies_hz", unit_hz, "density_db", "theory_db")
    return {"spectrum": Chart("Doppler spectrum", x, Axis("Density (dB)", -80, 20), tuple(curves))}


def _envelopes(meters: Named) -> dict[str, Chart]:
    charts = {}
    for key, (title, y) in LOGARITHMIC.items():
        if some := [each for each in meters if _curve_shown(each[2]) == key]:
            levels_db = some[0][2]["levels_db"]
            x = Axis("Level against the RMS (dB)", min(levels_db), max(levels_db))
            with np.errstate(divide="ignore", invalid="ignore"):
                curves = [
                    Curve(each.label, each.style, each.colour, each.x, np.log10(each.y))
                    for each in _curves(some, "levels_db", 1, key, f"{key}_theory")
                ]
            charts[key] = Chart(title, x, y, tuple(curves))
    return charts


def _curve_shown(report: Report) -> str:
    return report["shown"] if report["shown"] in LOGARITHMIC else "distribution"


_CHARTS = {
    "autocorrelation": _autocorrelations,
    "doppler_spectrum": _spectra,
    "envelope_statistics": _envelopes,
}
_LINES = {
    "autocorrelation": ("Autocorrelation", "measured"),
    "doppler_spectrum": ("Doppler spectrum", "measured"),
    "envelope_statistics": (
        "Envelope",
        "Doppler {doppler_hz:.4g} Hz, K {k_factor:.2f} (linear), m {m:.2f},",
    ),
    "quality_meter": (
        "Power margins against {against}",
        "mean {g_mean_db:.2f} dB, maximum {g_max_db:.2f} dB,",
    ),
}
KINDS = tuple(_LINES)


def charts_of(labels: Sequence[str], reports: Sequence[Report]) -> dict[str, Chart]:
    """Meters of one kind share a chart. `labels` name the `reports`, and may be empty text."""
    charts: dict[str, Chart] = {}
    for kind, make in _CHARTS.items():
        ports = [port for port, report in enumerate(reports) if report.get("meter") == kind]
        names = [labels[port] or (f"input {port}" if len(ports) > 1 else "") for port in ports]
        if ports:
            charts |= make(list(zip(names, COLOURS, (reports[n] for n in ports), strict=False)))
    return charts


def line_of(label: str, report: Report) -> str:
    """The figures in `report`, or why there are none, after `label` or else the meter's kind."""
    if not report:
        return f"{label or 'Meter'}: no report yet"
    kind, figures = _LINES[report["meter"]]
    kind = kind.format(against=report.get("against", "J0"))
    if report["state"] != "ok":
        return f"{label or kind}: {report['status']}"
    line = f"{label or kind}: {figures.format(**report)}"
    line += f" over {report['periods']:,.0f} Doppler periods"
    if offset_hz := report.get("offset_hz"):
        line += f", with an offset of {offset_hz:g} Hz taken out"
    return line
