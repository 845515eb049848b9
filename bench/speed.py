# SPDX-License-Identifier: GPL-3.0-or-later
"""Throughput of the blocks and of the kernel."""

import subprocess
from collections.abc import Callable
from functools import partial
from typing import Any

import fading_timers
import numpy as np
from gnuradio import blocks, channels, fading, gr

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
    seconds_to_run,
)

EVA = fading.profile("EVA")


def flat() -> None:
    comparison_heading("Flat fading")
    slow = in_flowgraph(lambda: fading.flat_channel(LTE_RATE, 70), 6e7)
    multiply = in_flowgraph(lambda: blocks.multiply_const_cc(0.6 + 0.8j), 6e7)
    compare("`flat_channel`, 70 Hz at 30.72 MS/s", slow, "`multiply_const_cc`", multiply, 0.8)
    for case, ours, fm, target in (
        ("the same", slow, 70 / LTE_RATE, 15),
        (
            "`flat_channel`, fm = 0.05",
            in_flowgraph(lambda: fading.flat_channel(1, 0.05), 3e7),
            0.05,
            10,
        ),
    ):
        theirs = in_flowgraph(partial(channels.fading_model, 8, fm, False, 4.0, 0), 2e6)
        compare(case, ours, "`fading_model`, 8 sinusoids", theirs, target)
    for fm, least in ((0.05, 5), (1e-4, 5), (0.03, None), (1e-3, None)):
        ours = kernel_alone(fading.Channel(1, fm), as_source=True)
        theirs = partial(fading_timers.itpp_flat_rate, fm)
        compare(f"kernel, fm = {fm:g}", ours, "IT++ `FIR_Fading_Generator`", theirs, least)


def multipath() -> None:
    comparison_heading("Multipath and MIMO")
    delays, fm = np.array(EVA.delays_s) * LTE_RATE, 70 / LTE_RATE
    eva = in_flowgraph(lambda: fading.multipath_channel(LTE_RATE, 70, EVA), 4e7)
    eva_kernel = kernel_alone(fading.Channel(LTE_RATE, 70, EVA))
    amplitudes = np.sqrt(EVA.powers()).tolist()
    selective = in_flowgraph(
        lambda: channels.selective_fading_model(
            8, fm, False, 4.0, 0, delays.tolist(), amplitudes, 88
        ),
        1e5,
    )
    compare("EVA, 70 Hz, 30.72 MS/s", eva, "`selective_fading_model`, 88 taps", selective, 300)
    whole = np.round(delays).astype(int).tolist()
    itpp = partial(fading_timers.itpp_multipath_rate, whole, EVA.powers_db, fm)
    compare("the same, kernel", eva_kernel, "IT++ `TDL_Channel`, whole delays", itpp, 10)

    nr = in_flowgraph(lambda: fading.multipath_channel(NR_RATE, 100, TDL_C), 4e7)
    compare("TDL-C, 300 ns, 100 Hz, 122.88 MS/s", nr, "our EVA", eva, 0.5)
    nr_kernel = kernel_alone(fading.Channel(NR_RATE, 100, TDL_C))
    compare("the same, kernel", nr_kernel, "our EVA, kernel", eva_kernel, 0.5)
    mimo = in_flowgraph(lambda: fading.mimo_channel(LTE_RATE, 70, EVA, 2, 2), 2e7, ports=2)
    compare("2x2 EVA", mimo, "our EVA", eva, 0.3)
    mimo_kernel = kernel_alone(fading.Channel(LTE_RATE, 70, EVA, 2, 2))
    compare("the same, kernel", mimo_kernel, "our EVA, kernel", eva_kernel, 0.3)
    fast = kernel_alone(fading.Channel(LTE_RATE, 3000, EVA))
    compare("EVA at 3 kHz, kernel", fast, "our EVA, kernel", eva_kernel, None)


def scaling() -> None:
    comparison_heading("Paths and delays, kernel")

    def spread(paths: int, last_samples: float) -> Any:
        delays_s = np.linspace(0.37, last_samples, paths) / LTE_RATE
        return kernel_alone(fading.Channel(LTE_RATE, 70, fading.Profile(delays_s, np.zeros(paths))))

    for few in (9, 24):
        compare(
            f"{10 * few} paths", spread(10 * few, 300.7), f"{few} paths", spread(few, 300.7), 0.1
        )
    compare(
        "2 paths, 4 million samples apart",
        spread(2, 4e6 + 0.3),
        "100 apart",
        spread(2, 100.3),
        None,
    )


def analysis() -> None:
    comparison_heading("Analysis blocks at 70 Hz and 30.72 MS/s, every output connected")

    def behind_source(make: Callable[[], Any] | None) -> float:
        samples = 10**8
        flowgraph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, samples)
        last = make() if make else blocks.null_sink(gr.sizeof_gr_complex)
        flowgraph.connect(fading.fading_source(LTE_RATE, 70), head, last)
        outputs = last.output_signature()
        for port in range(outputs.max_streams()):
            flowgraph.connect((last, port), blocks.null_sink(outputs.sizeof_stream_item(port)))
        return samples / seconds_to_run(flowgraph)

    for name, *first in (
        ("autocorrelation", 200),
        ("quality_meter",),
        ("envelope_statistics",),
        ("doppler_spectrum",),
    ):
        ours = partial(behind_source, partial(getattr(fading, str(name)), *first, LTE_RATE, 70))
        compare(f"`{name}`", ours, "`fading_source` alone", partial(behind_source, None), 0.5)


def structures() -> None:
    cases = {"flat": [0], "EVA": np.array(EVA.delays_s) * LTE_RATE}
    cases["TDL-C"] = np.array(TDL_C.delays_s) * NR_RATE
    rates: dict[str, dict[str, list[float]]] = {}
    for case, delays in [*cases.items()] * 5:
        printed = subprocess.check_output(["fading-structures", *map(str, delays)], text=True)
        for name, rate in (line.split("\t") for line in printed.splitlines()):
            rates.setdefault(name, {}).setdefault(case, []).append(float(rate) / 1e6)
    heading("Ways to apply a channel, MS/s", "structure", *cases)
    for name, found in rates.items():
        row(name, *(f"{np.median(found[case]):.0f}" if case in found else "" for case in cases))


def instruction_sets() -> None:
    heading("Instruction sets, kernel, MS/s", "set", "flat, 70 Hz", "flat, fm = 0.05", "EVA")
    for name in fading.instruction_sets():
        fading.use_instruction_set(name)
        cases = [(LTE_RATE, 70), (1, 0.05), (LTE_RATE, 70, EVA)]
        rates = [kernel_alone(fading.Channel(*case)) for case in cases]
        row(name, *(f"{np.median([rate() for _ in range(3)]) / 1e6:.0f}" for rate in rates))
    fading.use_instruction_set(fading.instruction_sets()[0])
