# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock offset beside GNU Radio's resampler, in speed and in error; and what the rest costs."""

import statistics
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, fading, gr
from gnuradio.filter import mmse_resampler_cc

from .timing import LTE_RATE, compare, comparison_heading, heading, in_flowgraph, row

_OFFSETS_PPM = (20, 1000)
_DATA_SHEET = [(100, -70), (1e3, -82), (1e4, -90), (1e5, -95), (1e6, -122), (1e7, -140)]
_OTHERS: dict[str, dict[str, Any]] = {
    "20 ppm, with the carrier's shift": {"clock_offset_ppm": 20, "carrier_hz": 3.5e9},
    "phase noise from 100 Hz to 10 MHz": {"phase_noise": _DATA_SHEET},
    "1,000 impulses a second, of 10 us": {"impulses_per_s": 1000, "impulse_s": 1e-5},
}


def _ours(ppm: float) -> Any:
    return fading.impairments(LTE_RATE, clock_offset_ppm=ppm)


def _theirs(ppm: float) -> Any:
    return mmse_resampler_cc(0, 1 / (1 + 1e-6 * ppm))


def _error_db(block: Any, cycles_per_sample: float) -> float:
    """Against the tone that fits best, so that neither a delay nor a rounded ratio counts."""
    sent = np.exp(2j * np.pi * cycles_per_sample * np.arange(200_000))
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_c(sent), block, sink)
    flowgraph.run()
    heard = np.array(sink.data()[100:])
    times = np.arange(heard.size)
    phase_rad = np.polyval(np.polyfit(times, np.unwrap(np.angle(heard)), 1), times)
    return float(10 * np.log10(np.mean(abs(heard - np.exp(1j * phase_rad)) ** 2)))


def impairments() -> None:
    comparison_heading("Clock offset, in a flowgraph")
    for ppm in _OFFSETS_PPM:
        rates = [in_flowgraph(partial(make, ppm), 3e7) for make in (_ours, _theirs)]
        compare(f"{ppm} ppm", rates[0], "mmse_resampler_cc", rates[1], 1)
    heading(
        "The worst tone's error, dB", "offset", "share of the rate", "ours", "mmse_resampler_cc"
    )
    for ppm in _OFFSETS_PPM:
        for band in (0.2, 0.5, 0.8):
            tones = np.linspace(0, band / 2, 9)[1:]
            errors = [
                max(_error_db(make(ppm), each) for each in tones) for make in (_ours, _theirs)
            ]
            row(f"{ppm} ppm", f"{band:g}", *(f"{each:.1f}" for each in errors))
    heading("Other impairments, in a flowgraph", "case", "MS/s")
    for case, given in {**_OTHERS, "all three": _all_of(_OTHERS)}.items():
        rate = in_flowgraph(partial(fading.impairments, LTE_RATE, **given), 3e7)
        row(case, f"{statistics.median(rate() for _ in range(5)) / 1e6:.0f}")


def _all_of(cases: dict[str, dict[str, Any]]) -> dict[str, Any]:
    return {name: value for each in cases.values() for name, value in each.items()}
