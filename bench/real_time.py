# SPDX-License-Identifier: GPL-3.0-or-later
"""5G and MIMO: transforms and threads against the direct sum, and against the clock."""

import statistics
import time
from functools import partial
from typing import Any

import numpy as np
from gnuradio import fading

from .timing import (
    LTE_RATE,
    NR_RATE,
    TDL_C,
    compare,
    comparison_heading,
    heading,
    in_flowgraph,
    kernel_alone,
    row,
)

CASES: dict[str, tuple[Any, ...]] = {
    "TDL-C": (NR_RATE, 100, TDL_C, 1, 1),
    "2x2 TDL-C": (NR_RATE, 100, TDL_C, 2, 2),
    "4x4 EVA": (LTE_RATE, 70, "EVA", 4, 4),
    "4x4 TDL-C": (NR_RATE, 100, TDL_C, 4, 4),
}
WAYS: dict[str, dict[str, Any]] = {
    "direct": {},
    "direct, two threads": {"threads": 2},
    "50 us": {"max_latency_s": 50e-6},
    "200 us, two threads": {"max_latency_s": 200e-6, "threads": 2},
}
QUICK_WAYS = list(WAYS)[2:]
_TARGETS = {"50 us": (1.8, 2.4, 1.6, 3.2), "200 us, two threads": (2.7, 3.6, 2.4, 4.8)}


def transforms() -> None:
    comparison_heading("Transforms and threads, kernel")
    for way in list(WAYS)[1:]:
        for index, (case, arguments) in enumerate(CASES.items()):
            ours, direct = (
                kernel_alone(fading.Channel(*arguments, **WAYS[w])) for w in (way, "direct")
            )
            compare(
                f"{case}, {way}",
                ours,
                "direct",
                direct,
                _TARGETS[way][index] if way in _TARGETS else None,
            )


def real_time() -> None:
    heading("Share of real time, in a flowgraph, with noise", "case", *WAYS)
    for case, arguments in CASES.items():
        rate, antennas = arguments[0], arguments[3]
        runs = [
            in_flowgraph(
                partial(fading.mimo_channel, *arguments, snr_db=20, **way),
                4e7 / antennas**1.5,
                antennas,
            )
            for way in WAYS.values()
        ]
        rates = zip(*([run() for run in runs] for _ in range(5)), strict=True)
        row(case, *(f"{statistics.median(each) / rate:.2f}" for each in rates))


def features() -> None:
    comparison_heading("What a feature costs, kernel")

    def eva(**more: Any) -> Any:
        return fading.Channel(LTE_RATE, 70, "EVA", **more)

    sliding = eva(max_delay_s=5e-3)
    sliding.set_delays_s(np.array(sliding.delays_s()) + 1e-4, ramp_s=2.5)
    sliding.schedule(
        {
            "at_s": 2.5 * n,
            "delays_s": np.array(eva().delays_s()) + 1e-4 * (1 - n % 2),
            "ramp_s": 2.5,
        }
        for n in range(1, 100)
    )
    for case, channel, target in (
        ("EVA with noise", eva(noise_db=-20), None),
        ("EVA at an SNR", eva(snr_db=20), None),
        ("EVA with a frequency offset", eva(frequency_offset_hz=1e3), None),
        ("EVA with shadowing", eva(shadowing_db=6, shadowing_s=1), None),
        ("EVA over 0.95 of the band", eva(bandwidth_hz=0.95 * LTE_RATE), None),
        ("EVA at 1 kHz and 1.92 MS/s", fading.Channel(1.92e6, 1000, "EVA"), None),
        ("EVA sliding at 40 us/s", sliding, 0.5),
        *((name, fading.Channel(LTE_RATE, None, name), 0.5) for name in TRAINS),
    ):
        compare(case, kernel_alone(channel), "EVA", kernel_alone(eva()), target)
    noisy, flat = (
        kernel_alone(fading.Channel(LTE_RATE, 70, noise_db=each)) for each in (-20, None)
    )
    compare("flat with noise", noisy, "flat", flat, None)


TRAINS = ["HST-750", "HST-SFN-870"]


def trials() -> None:
    comparison_heading("1,000 trials of 1,024 samples of EVA")
    sent, channel = np.ones((1000, 1024), np.complex64), fading.Channel(LTE_RATE, 70, "EVA")

    def rate_of(run: Any) -> float:
        start = time.perf_counter()
        run()
        return sent.size / (time.perf_counter() - start)

    def one_by_one() -> list[Any]:
        return [
            fading.Channel(LTE_RATE, 70, "EVA", seed=n).apply(row) for n, row in enumerate(sent)
        ]

    batch = partial(rate_of, partial(channel.apply_trials, sent))
    compare("`apply_trials`", batch, "a channel for each", partial(rate_of, one_by_one), 10)
