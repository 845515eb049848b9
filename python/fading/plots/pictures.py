# SPDX-License-Identifier: GPL-3.0-or-later
"""The five pictures of a channel."""

import math

import numpy as np

from . import doppler, history
from .charts import BLACK, BLUE, ORANGE, Axis, Chart, Curve, Image, decibels, hertz_axis
from .figures import with_prefix
from .monitor import Monitor

_ALIASED = "aliased: shorten the span"


def pictures(monitor: Monitor) -> dict[str, Chart]:
    """By name: impulse, response, waterfall, level and doppler."""
    levels = _level_axis(monitor)
    response = _response(monitor, levels)
    return {
        "impulse": _impulse(monitor, levels),
        "response": response,
        "waterfall": Chart(
            "Waterfall",
            response.x,
            _time_axis(monitor),
            image=Image(monitor.history.waterfall_db, levels.low + 10, levels.high),
            note=_ALIASED
            if monitor.aliases(len(monitor.history.waterfall_db))
            else f"dark {levels.low + 10:g}, bright {levels.high:+g} dB",
        ),
        "level": _level(monitor, levels),
        "doppler": _doppler(monitor),
    }


def _gain_db(monitor: Monitor) -> float:
    return monitor.readings["gain_db"] - monitor.readings["backoff_db"]


def _level_axis(monitor: Monitor) -> Axis:
    """It stays put for a small change of gain, which then shows as a change."""
    mean_db = _gain_db(monitor) + float(decibels(monitor.profile.powers().sum()))
    middle_db = 0 if -15 <= mean_db <= 3 else 10 * round(mean_db / 10)
    margin_db = 10 * math.ceil(monitor.channel.shadowing_db() / 5)
    return Axis("gain (dB)", middle_db - 40 - margin_db, middle_db + 10 + margin_db)


def _time_axis(monitor: Monitor) -> Axis:
    unit, scale = ("s", 1) if monitor.span_s >= 0.9 else ("ms", 1e3)
    return Axis(f"time ({unit})", -monitor.span_s * scale, 0)


def _impulse(monitor: Monitor, levels: Axis) -> Chart:
    delays_us, now_db = monitor.seen.delays_s * 1e6, monitor.history.paths_db
    first_us = min(monitor.extents.first_delay_s * 1e6, delays_us.min())
    last_us = max(monitor.extents.last_delay_s * 1e6, delays_us.max())
    margin_us = 0.04 * (last_us - first_us) or 1
    mean_db = decibels(np.add(*monitor.mean_powers())) + _gain_db(monitor)
    count = len(now_db) if len(now_db) == len(delays_us) else 0
    return Chart(
        "Impulse response",
        Axis("delay (µs)", first_us - margin_us, last_us + margin_us),
        levels,
        (
            Curve("now", "stems", BLUE, delays_us[:count], now_db[:count]),
            Curve("mean", "marks", BLACK, delays_us, mean_db),
        ),
    )


def _response(monitor: Monitor, levels: Axis) -> Chart:
    low_hz, high_hz = monitor.band_hz
    axis, unit_hz = hertz_axis("frequency", low_hz, high_hz)
    note = ""
    if high_hz - low_hz > 2 * monitor.resolved_hz():
        note = "too wide for every notch"
    elif high_hz - low_hz < monitor.whole_band_hz():
        note = f"part of {with_prefix(monitor.whole_band_hz(), 'Hz', 5)}"
    past = monitor.history
    curve = Curve("", "line", BLUE, past.frequencies_hz / unit_hz, past.response_db)
    return Chart("Frequency response", axis, levels, (curve,), note=note)


def _level(monitor: Monitor, levels: Axis) -> Chart:
    axis, past = _time_axis(monitor), monitor.history
    times = np.linspace(axis.low, 0, history.ROWS + 1)[1:]
    middle = f"at {with_prefix(past.middle_hz, 'Hz')}" if past.middle_hz else "at the carrier"
    curves = [Curve(middle, "line", BLUE, times, past.middle_db)]
    if len(monitor.profile) > 1:
        curves.append(Curve("all paths' power", "line", ORANGE, times, past.total_db))
    note = _ALIASED if monitor.aliases(history.ROWS) else ""
    return Chart("Level", axis, levels, tuple(curves), note=note)


def _doppler(monitor: Monitor) -> Chart:
    offset_hz, rate_hz = monitor.readings["frequency_offset_hz"], monitor.row_rate_hz
    axis, unit_hz = hertz_axis(
        "Doppler shift", offset_hz - 0.4 * rate_hz, offset_hz + 0.4 * rate_hz
    )
    levels, title = Axis("density (dB)", -50, 10), "Doppler spectrum"
    if monitor.channel.frozen():
        return Chart(title, axis, levels, note="none while frozen")
    if monitor.channel.block_length() is not None:
        return Chart(title, axis, levels, note="none in block fading")
    measured = monitor.spectrum.shares()
    scatter, direct = monitor.mean_powers()
    theory = doppler.expected_shares(
        monitor.profile,
        monitor.spectra,
        scatter_powers=scatter,
        direct_powers=direct,
        rays=monitor.rays(),
        shifts_hz=monitor.profile.shifts_hz + monitor.seen.track_shifts_hz,
        doppler_hz=monitor.readings["doppler_hz"],
        nakagami_m=monitor.nakagami_m,
        row_rate_hz=rate_hz,
        length=doppler.SEGMENT if measured is None else monitor.spectrum.length(),
    )
    shifts, peak = (offset_hz + doppler.FREQUENCIES * rate_hz) / unit_hz, theory.max() or 1
    curves = [Curve("theory", "dashes", BLACK, shifts, decibels(theory / peak))]
    if measured is None:
        note = f"collecting, {monitor.spectrum.rows() / doppler.LEAST_ROWS:.0%}"
    else:
        curves.insert(0, Curve("measured", "line", BLUE, shifts, decibels(measured / peak)))
        note = f"over {with_prefix(monitor.spectrum.rows() / rate_hz, 's', 2)}"
    return Chart(title, axis, levels, tuple(curves), note=note)
