# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles drawn to a file, with the live view's pictures."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ..channel.arrays import Channel
from ..profiles.directions.geometry import Geometry
from ..profiles.profile import Profile
from ..support import checks
from ..support.files import PathLike
from . import doppler, figures, history
from .charts import Chart, round_up
from .directions import draw_directions
from .extents import Extents
from .monitor import ROWS_PER_PERIOD, Monitor
from .pages import page
from .pictures import pictures

MOST_IN_FULL = 8
_USUAL_DOPPLER_HZ = 70.0
_RIPPLES_SHOWN = 10
_UPDATES = 200


def draw_profiles(
    path: PathLike,
    profiles: Sequence[Profile],
    *,
    doppler_hz: float | None = None,
    samp_rate: float | None = None,
    geometries: Sequence[Geometry | None] = (),
) -> None:
    """A row of pictures for each profile or, of more than eight, just their paths.

    Args:
        path: The file; its suffix names the format.
        profiles: Those to draw.
        doppler_hz: None takes each profile's own, or else 70.
        samp_rate: The band that is drawn, in Hz. None suits it to the delays.
        geometries: For each profile that is a CDL, its rays and arrays, which get a second row.
    """
    if len(profiles) > MOST_IN_FULL:
        return _draw_paths(path, profiles)
    monitors = [run_profile(each, doppler_hz, samp_rate) for each in profiles]
    with page(path, "", len(profiles) + sum(map(bool, geometries)), 5) as panels:
        rows = (panels[first : first + 5] for first in range(0, len(panels), 5))
        for profile, monitor, geometry in zip_longest(profiles, monitors, geometries):
            row = next(rows)
            for axes, chart in zip(row, pictures(monitor).values(), strict=True):
                _draw(axes, chart)
            if geometry:
                draw_directions(next(rows), geometry)
            heading = (
                f"{profile.name}\nDoppler: {figures.doppler(monitor)}\n"
                f"RMS delay spread: {figures.delay_spread(monitor)}\n\n"
            )
            first = row[0]
            first.set_ylabel(heading + first.get_ylabel(), parse_math=False)
    return None


def run_profile(
    profile: Profile, doppler_hz: float | None = None, samp_rate: float | None = None
) -> Monitor:
    """A monitor that has seen enough. The gains need no more than a slow channel."""
    if doppler_hz is not None:
        doppler_hz = checks.real("doppler_hz", doppler_hz, 0, 1e9)
    elif profile.needs_doppler():
        doppler_hz = _USUAL_DOPPLER_HZ
    extents = Extents.of(profile, profile.spectra)
    if samp_rate is None:
        excess_s = extents.excess_delay_s
        samp_rate = round_up(_RIPPLES_SHOWN / excess_s) if excess_s else 1e6
    most_hz = max(each or 0 for each in (doppler_hz, profile.doppler_hz, *profile.dopplers_hz))
    shared_hz = profile.doppler_hz or 0 if doppler_hz is None else doppler_hz
    reach_hz, fading_hz = extents.reach_hz(shared_hz), extents.fading_hz(shared_hz)
    rate = max(100, round_up(max(4 * most_hz, 8 * reach_hz, 100 * fading_hz, 1)))
    n_tx, n_rx = profile.antennas() or (1, 1)
    channel = Channel(rate, doppler_hz, profile, n_tx, n_rx)
    monitor = Monitor(channel, bandwidth_hz=checks.real("samp_rate", samp_rate, 1e-9, 1e15))
    seconds = monitor.span_s * (1 + 1 / history.ROWS)
    if reach_hz and not extents.spectrum_moves:
        seconds = max(seconds, min(64 * doppler.SEGMENT / ROWS_PER_PERIOD / reach_hz, 2e4))
    silence = np.zeros((n_tx, int(seconds * rate / _UPDATES) + 1), np.complex64)
    for _ in range(_UPDATES):
        channel.apply(silence)
        monitor.update()
    return monitor


def _draw(axes: Any, chart: Chart) -> None:
    x, y = chart.x, chart.y
    if image := chart.image:
        axes.imshow(
            image.values_db,
            extent=(x.low, x.high, y.low, y.high),
            vmin=image.low_db,
            vmax=image.high_db,
            origin="lower",
            aspect="auto",
        )
    for curve in chart.curves:
        if curve.style == "stems":
            axes.vlines(curve.x, y.low - 1, curve.y, curve.colour)
        shape = {"line": "-", "dashes": "--", "stems": "o", "marks": "_"}[curve.style]
        size = 4 if curve.style == "stems" else 10
        axes.plot(curve.x, curve.y, shape, color=curve.colour, label=curve.label, lw=1, ms=size)
    axes.set_title(chart.title + (f" ({chart.note})" if chart.note else ""), fontsize="medium")
    axes.set(xlabel=x.label, ylabel=y.label, xlim=(x.low, x.high), ylim=(y.low, y.high))


def _draw_paths(path: PathLike, profiles: Sequence[Profile]) -> None:
    with page(path, "Power delay profiles", -(-len(profiles) // 4), 4) as panels:
        for axes, profile in zip(panels, profiles, strict=False):
            unit, scale = ("ms", 1e3) if max(profile.delays_s) >= 1e-4 else ("µs", 1e6)
            powers_db = 10 * np.log10(profile.powers())
            floor_db = min(-30, powers_db.min() - 5)
            axes.stem(np.array(profile.delays_s) * scale, powers_db, bottom=floor_db, basefmt=" ")
            axes.set_title(profile.name, parse_math=False)
            axes.set(xlabel=f"delay ({unit})", ylabel="power (dB)")
        for axes in panels[len(profiles) :]:
            axes.set_visible(False)
