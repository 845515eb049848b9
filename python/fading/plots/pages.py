# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of measurements, designs and profiles, drawn to a file with no screen."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from ..analysis.correlation import Autocorrelation
from ..analysis.envelope import Envelope
from ..analysis.estimator import Measurement, State
from ..analysis.spectrum import DopplerSpectrum
from ..design.filter_model import FilterModel
from ..design.model import Model
from ..design.spectra import Spectrum
from ..support.files import PathLike, replacing

THEORY: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1, "label": "theory"}


@contextmanager
def page(
    path: PathLike,
    title: str,
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] | None = None,
) -> Iterator[Sequence[Any]]:
    """Axes to draw on. The page is saved on leaving, in the format that its suffix names."""
    from matplotlib.figure import Figure  # slow to import, and most uses never plot

    figure = Figure(size or (4 * columns, 3 * rows + 0.4), dpi=100, layout="constrained")
    figure.suptitle(title, parse_math=False)
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    yield list(panels)
    for axes in panels:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
    with replacing(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:] or "png")


def _is_sound(axes: Any, found: Measurement) -> bool:
    if found.state is not State.OK:
        axes.text(0.5, 0.5, found.state.value, ha="center", color="C3", transform=axes.transAxes)
    return found.state is State.OK


def draw_autocorrelation(axes: Any, found: Autocorrelation, fm: float) -> None:
    periods = found.lag_samples * fm
    if _is_sound(axes, found):
        axes.plot(periods, found.values.real, label="measured")
        axes.plot(periods, found.iq, label="I with Q")
    axes.plot(periods, found.theory.real, **THEORY)
    if found.theory.imag.any():  # a lopsided spectrum ties I to Q
        axes.plot(periods, -found.theory.imag, **THEORY | {"label": None})
    axes.set(title="Autocorrelation", xlabel="lag (Doppler periods)")


def draw_spectrum(axes: Any, found: DopplerSpectrum) -> None:
    if _is_sound(axes, found):
        axes.plot(found.frequencies, found.density_db, label="measured")
    axes.plot(found.frequencies, found.theory_db, **THEORY)
    axes.set(title="Doppler spectrum", xlabel="frequency / Doppler", ylabel="dB", ylim=(-80, 15))


def draw_envelope(panels: Sequence[Any], found: Envelope) -> None:
    curves = {
        "distribution": ("Envelope distribution", "share of time below", (1e-4, 2)),
        "crossing_rate": ("Level-crossing rate", "per Doppler period", (1e-3, 3)),
        "fade_duration": ("Average fade duration", "Doppler periods", (5e-3, 1e2)),
    }
    for axes, (name, (title, label, limits)) in zip(panels, curves.items(), strict=True):
        axes.set(
            title=title, xlabel="level (dB against RMS)", ylabel=label, yscale="log", ylim=limits
        )
        if _is_sound(axes, found):
            axes.plot(found.levels_db, getattr(found, name), ".", label="measured")
        axes.plot(found.levels_db, getattr(found, f"{name}_theory"), **THEORY)


def draw_design(path: PathLike, title: str, model: Model, target: Spectrum) -> None:
    fm, is_filter = model.design_doppler, isinstance(model, FilterModel)
    with page(path, title, columns=3 if is_filter else 1) as panels:
        periods = np.arange(201) / 20
        panels[0].plot(periods, model.autocorrelation(1 / 20, periods.size).real, label="model")
        panels[0].plot(periods, target.autocorrelation(periods).real, **THEORY)
        panels[0].set(title="Autocorrelation", xlabel="lag (Doppler periods)")
        if not isinstance(model, FilterModel):
            return
        edges = np.linspace(-1, 1, 601) * min(3, 0.5 / fm)
        middles = (edges[1:] + edges[:-1]) / 2
        response = signal.sosfreqz(model.sos(), middles * fm, fs=1)[1]
        ideal = target.band_powers(edges) / np.diff(edges)
        panels[1].plot(middles, 10 * np.log10(fm * abs(response) ** 2 + 1e-30), label="model")
        panels[1].plot(middles, 10 * np.log10(ideal + 1e-30), **THEORY)
        panels[1].set(title="Spectrum", xlabel="frequency / Doppler", ylabel="dB", ylim=(-100, 15))
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 361))
        panels[2].plot(circle.real, circle.imag, color="grey", linewidth=0.7)
        panels[2].plot(model.zeros().real, model.zeros().imag, "o", fillstyle="none", label="zeros")
        panels[2].plot(model.poles().real, model.poles().imag, "x", label="poles")
        panels[2].set(title="Poles and zeros", aspect="equal")
