# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels with directions: CDL between arrays, and a ray tracer's drive."""

import statistics
from typing import Any

import numpy as np
from gnuradio import fading

from .real_time import QUICK_WAYS, WAYS
from .timing import LTE_RATE, TDL_C, compare, comparison_heading, heading, kernel_alone, row

_CARRIER_HZ, _SPEED_M_PER_S, _LIGHT_M_PER_S = 3.5e9, 10, 299792458


def _cdl(rows: int, columns: int, terminal_columns: int) -> fading.Profile:
    base = fading.AntennaArray(rows, columns, slants_deg=(45, -45), pattern="38.901")
    terminal = fading.AntennaArray(1, terminal_columns, slants_deg=(0, 90))
    return fading.cdl("CDL-C", 300e-9, base=base, terminal=terminal)


def _drive(rays: int, duration_s: float) -> fading.Profile:
    """Every ray's length swings, at up to the car's speed, so that its delay always slides."""
    random, times_s = np.random.default_rng(0), np.arange(0, duration_s, 0.02)
    swings_m = _SPEED_M_PER_S * np.sin(times_s[:, None] + random.uniform(0, 2 * np.pi, rays))
    delays_s = (random.uniform(50, 600, rays) + swings_m) / _LIGHT_M_PER_S
    turns = (
        random.random((2, 2, rays))
        + 0.05 * random.normal(size=(2, 2, rays)) * times_s[:, None, None, None]
    )
    gains = np.exp(2j * np.pi * (turns - _CARRIER_HZ * delays_s[:, None, None]))
    return fading.Profile.from_cir(gains, delays_s, times_s, carrier_hz=_CARRIER_HZ)


def _rate(profile: fading.Profile, way: str, antennas: Any = None) -> Any:
    doppler_hz = 100 if profile.needs_doppler() else None
    n_tx, n_rx = antennas or profile.antennas()
    return kernel_alone(fading.Channel(LTE_RATE, doppler_hz, profile, n_tx, n_rx, **WAYS[way]))


def directions() -> None:
    comparison_heading("CDL-C at 4x2 and 30.72 MS/s, kernel")
    ways = ["direct", *QUICK_WAYS]
    for way in ways:
        compare(way, _rate(_cdl(1, 2, 1), way), "TDL-C", _rate(TDL_C, way, (4, 2)), 0.85)
    heading("Share of real time at 30.72 MS/s, kernel", "case", *ways)
    for case, profile in (
        ("CDL-C, 4x2", _cdl(1, 2, 1)),
        ("CDL-C, 32x4", _cdl(4, 4, 2)),
        ("a drive with 25 rays, 2x2", _drive(25, 20)),
    ):
        runs = [_rate(profile, way) for way in ways]
        rates = zip(*([run() for run in runs] for _ in range(5)), strict=True)
        row(case, *(f"{statistics.median(each) / LTE_RATE:.2f}" for each in rates))
