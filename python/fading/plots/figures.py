# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures that stand beside a channel's pictures, as text."""

import math

import numpy as np

from ..channel.controls import InputControls
from .charts import prefix
from .monitor import Monitor


def with_prefix(value: float, unit: str, digits: int = 3) -> str:
    """As in "2.5 kHz". Hertz take no prefix below 1, and seconds none above."""
    value = float(f"{value:.{digits}g}")
    letter, scale = prefix(value)
    if (scale > 1) if unit == "s" else (scale < 1):
        letter, scale = "", 1
    return f"{value / scale:g} {letter}{unit}"


def figures(monitor: Monitor) -> dict[str, str]:
    """By label."""
    channel = monitor.channel
    latency, clipped = channel.latency(), channel.over_full_scale()
    share = clipped / max(1, channel.position() * channel.n_rx())
    return {
        "Doppler": doppler(monitor),
        "RMS delay spread": delay_spread(monitor),
        "Input level": _input_level(monitor),
        "SNR": _snr(monitor),
        "Latency": f"{latency} samples, {with_prefix(latency / monitor.samp_rate, 's')}",
        "Clipped samples": f"{clipped:,}" + (f" ({share:.1%})" if share >= 5e-4 else ""),
    }


def doppler(monitor: Monitor) -> str:
    profile, channel = monitor.profile, monitor.channel
    if channel.frozen():
        return "frozen"
    if channel.block_length() is not None:
        return "block fading"
    doppler_hz = monitor.readings["doppler_hz"]
    each_hz = np.array([doppler_hz if own is None else own for own in profile.dopplers_hz])
    scatter, direct = monitor.mean_powers()
    if not (scatter + direct).any():
        return "no path"
    if scatter.any():
        fading_hz = each_hz[scatter > 0]
        return ("up to " if np.ptp(fading_hz) else "") + with_prefix(fading_hz.max(), "Hz", 4)
    shifts_hz = each_hz * profile.los_doppler_ratios + profile.shifts_hz
    shift_hz = (shifts_hz + monitor.seen.track_shifts_hz)[direct.argmax()]
    return f"shift {with_prefix(shift_hz, 'Hz', 4)}" if shift_hz else "no fading"


def delay_spread(monitor: Monitor) -> str:
    powers, delays_s = np.add(*monitor.mean_powers()), monitor.seen.delays_s
    if not powers.any():
        return "no path"
    delays_s = delays_s - delays_s[powers.argmax()]  # so that one path gives exactly 0
    centred_s = delays_s - np.average(delays_s, weights=powers)
    return f"{float(f'{1e6 * np.average(centred_s**2, weights=powers) ** 0.5:.3g}'):g} µs"


def _decibels(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f} dB"


def _input_level(monitor: Monitor) -> str:
    if not isinstance(monitor.channel, InputControls):
        return "no input"
    level_db, held_db = monitor.input_db(), monitor.readings["input_db"]
    if level_db is None:
        return "silent" if monitor.channel.position() else "no samples yet"
    is_apart = held_db is not None and abs(held_db - level_db) > 1
    if is_apart and monitor.channel.snr_db() is not None:
        return f"{_decibels(level_db)}; SNR assumes {_decibels(held_db)}"
    return _decibels(level_db)


def _snr(monitor: Monitor) -> str:
    channel, readings, level_db = monitor.channel, monitor.readings, monitor.input_db()
    noise_db, band_hz = channel.noise_db(), channel.snr_bandwidth_hz()
    if channel.bypassed():
        return "bypassed"
    if noise_db is None and channel.snr_db() is None:
        return "no noise"
    snr_db, power = readings["snr_db"], channel.n_tx() * monitor.profile.powers().sum()
    if noise_db is not None and level_db is not None and power:
        band_share = band_hz / monitor.whole_band_hz() if band_hz else 1
        noise_db = noise_db if readings["noise_db"] is None else readings["noise_db"]
        snr_db = level_db + 10 * math.log10(power / band_share) - noise_db
    if snr_db is None:
        return "awaits a signal"
    powers = monitor.profile.powers()
    if not (moved := powers @ monitor.seen.track_powers / powers.sum()):
        return "no path"
    text = _decibels(snr_db + readings["gain_db"] + 10 * math.log10(moved))
    text += f" in {with_prefix(band_hz, 'Hz')}" if band_hz else ""
    return text + (" after gain" if readings["gain_db"] else "")
