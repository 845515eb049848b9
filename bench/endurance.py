# SPDX-License-Identifier: GPL-3.0-or-later
"""What matters between two radios: the time of one call, memory, and a long run."""

import itertools
import subprocess
import sys
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import fading_timers
import numpy as np
from gnuradio import blocks, fading, gr

from .real_time import CASES, QUICK_WAYS, WAYS
from .timing import LTE_RATE, heading, row


def resident_mb() -> float:
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) * 1024 / 1e6


def _after_a_run(block: Any, antennas: int) -> Any:
    flowgraph, source = gr.top_block(), blocks.vector_source_c([0] * 64)
    for port in range(antennas):
        flowgraph.connect(source, (block, port), blocks.null_sink(gr.sizeof_gr_complex))
    flowgraph.run()
    return block


def call_time() -> None:
    heading(
        "One `work` call on 4,096 samples, in microseconds",
        *("case", "median", "99.9%", "worst", "worst repeatable"),
    )
    eva = partial(fading.multipath_channel, LTE_RATE, 70, "EVA")
    cases: list[tuple[str, Any, float, int]] = [
        ("`multiply_const_cc`", partial(blocks.multiply_const_cc, 1j), 1, 1),
        ("EVA", eva, 1, 1),
        ("EVA, silent input", eva, 0, 1),
        ("EVA, denormal input", eva, 1e-40, 1),
    ]
    for (case, arguments), way in itertools.product(CASES.items(), QUICK_WAYS):
        make = partial(fading.mimo_channel, *arguments, snr_db=20, **WAYS[way])
        cases.append((f"{case} with noise, {way}", make, 1, arguments[3]))
    for case, make, scale, antennas in cases:
        calls = 20000 // antennas
        runs = [
            fading_timers.work_seconds(_after_a_run(make(), antennas), scale, antennas, calls)
            for _ in range(3)
        ]
        times_us = 1e6 * np.array(runs)
        # A spike of the block's own recurs at the same call in every run; the machine's do not.
        figures = *np.percentile(times_us, [50, 99.9, 100]), times_us.min(axis=0).max()
        row(case, *(f"{each:.1f}" for each in figures))


def change_time() -> None:
    heading("The time that a change takes its caller, in microseconds", "change", "median")
    doppler, seeds = [{"doppler_hz": 5}, {"doppler_hz": 70}], [{"seed": 1}, {"seed": 2}]
    cases: dict[str, tuple[dict[str, Any], list[dict[str, int]]]] = {
        "Doppler": ({}, doppler),
        "seed, which builds new paths": ({}, seeds),
        "Doppler, ahead of 16,000 changes of gain": ({"gain_db": -3}, doppler),
        "seed, ahead of 16,000 changes of Doppler": ({"doppler_hz": 9}, seeds),
        "Doppler, ahead of 16,000 changes of carrier": ({"carrier_hz": 1e9}, doppler),
    }
    for case, (scheduled, changes) in cases.items():
        channel = fading.Channel(LTE_RATE, 70, "EVA")
        channel.schedule(scheduled | {"at_s": 1 + n} for n in range(16000 if scheduled else 0))
        seconds = [
            timeit.timeit(partial(channel.configure, **each), number=1) for each in changes * 25
        ]
        row(case, f"{1e6 * np.median(seconds):.0f}")


_TDL_C = "122.88e6, 100, fading.profile('TDL-C', 3e-7)"
_QUICK = "max_latency_s=2e-4, threads=2"
_MEMORY_SCRIPT = """
import time
import numpy as np
from gnuradio import fading
from bench.endurance import resident_mb
before, start = resident_mb(), time.perf_counter()
block = fading.{}
print(resident_mb() - before, 1e3 * (time.perf_counter() - start))
"""


def memory() -> None:
    heading("The first block in a process", "block", "MB added", "ms to build")
    for case, call in {
        "`flat_channel`": "flat_channel(30.72e6, 70)",
        "EVA": "multipath_channel(30.72e6, 70, 'EVA')",
        "240 paths": "multipath_channel(1, 1e-6, fading.Profile(np.arange(240) * 1.3, [0] * 240))",
        "8x8 TDL-C": "mimo_channel(122.88e6, 100, fading.profile('TDL-C', 3e-7), 8, 8)",
        "a delay of 2^22 samples": "multipath_channel(1, 0, fading.Profile([0.5, 2**22], [0, 0]))",
        **{
            f"{n}x{n} {name}, 200 us, two threads": f"mimo_channel({arguments}, {n}, {n}, {_QUICK})"
            for name, arguments, n in (
                ("TDL-C", _TDL_C, 1),
                ("TDL-C", _TDL_C, 2),
                ("EVA", "30.72e6, 70, 'EVA'", 4),
                ("TDL-C", _TDL_C, 4),
            )
        },
    }.items():
        command = [sys.executable, "-c", _MEMORY_SCRIPT.format(call)]
        runs = [subprocess.check_output(command, text=True).split() for _ in range(3)]
        row(case, *(f"{each:.0f}" for each in np.median(np.array(runs, float), axis=0)))


def long_run(samples: int = 10**10, parts: int = 5) -> None:
    heading(
        f"{samples:.0e} samples of a constant through EVA at 70 Hz",
        *("part", "Doppler periods", "power", "Doppler, Hz", "worst error from J0", "resident MB"),
    )
    channel = fading.multipath_channel(LTE_RATE, 70, "EVA")
    correlation = fading.autocorrelation(200, LTE_RATE, 70)
    envelope = fading.envelope_statistics(LTE_RATE, 70)
    flowgraph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, samples // parts)
    flowgraph.connect(blocks.vector_source_c([1] * 8192, repeat=True), head, channel, correlation)
    flowgraph.connect(channel, envelope)
    for part in range(parts):
        for each in (head, correlation, envelope):
            each.reset()
        flowgraph.run()
        found = correlation.result()
        row(
            f"{part + 1} of {parts}",
            f"{found.periods:.0f}",
            f"{found.power:.3f}",
            f"{envelope.estimated_doppler_hz():.1f}",
            f"{abs(found.values - found.theory).max():.3f}",
            f"{resident_mb():.1f}",
        )


def headroom() -> None:
    backoffs_db = (6, 9, 12, 15)
    heading(
        "Share of samples over full scale, for a unit-power signal in Rayleigh fading",
        "signal",
        *(f"{each} dB back-off" for each in backoffs_db),
    )
    count = 10**7
    gaussian = np.random.default_rng(1).normal(size=(count, 2)) @ [1, 1j] / np.sqrt(2)
    for name, signal in (("constant envelope", np.ones(count)), ("OFDM (Gaussian)", gaussian)):
        channels = [fading.Channel(1, 0.05, backoff_db=each) for each in backoffs_db]
        for channel in channels:
            channel.apply(signal)
        row(name, *(f"{channel.over_full_scale() / count:.1e}" for channel in channels))
