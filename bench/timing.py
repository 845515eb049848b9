# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates, and rows that compare them."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import fading_timers
from gnuradio import blocks, fading, gr

Rate = Callable[[], float]
ROUNDS = 7
LTE_RATE = 30.72e6
NR_RATE = 122.88e6
TDL_C = fading.profile("TDL-C", 300e-9)


def in_flowgraph(make: Callable[[], Any], samples: float, ports: int = 1) -> Rate:
    """A source that repeats a noise-like signal, a head, the block, and a null sink."""

    def rate() -> float:
        flowgraph, block = gr.top_block(), make()
        head = blocks.head(gr.sizeof_gr_complex, int(samples))
        sink = blocks.null_sink(gr.sizeof_gr_complex)
        flowgraph.connect(fading_timers.signal_source(), head)
        for port in range(ports):
            flowgraph.connect(head, (block, port))
            flowgraph.connect((block, port), (sink, port))
        return samples / seconds_to_run(flowgraph)

    return rate


def seconds_to_run(flowgraph: Any) -> float:
    start = time.perf_counter()
    flowgraph.run()
    return time.perf_counter() - start


def kernel_alone(channel: Any, as_source: bool = False) -> Rate:
    return lambda: fading_timers.kernel_rate(channel._channel, as_source)


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def comparison_heading(title: str) -> None:
    heading(title, "case", "MS/s", "peer", "MS/s", "ratio", "target")


def compare(case: str, ours: Rate, peer_name: str, peer: Rate, target: float | None) -> None:
    """Runs the two by turns, so that a busy moment slows both, and takes medians."""
    pairs = [(ours(), peer()) for _ in range(ROUNDS)]
    our_rate, peer_rate = (statistics.median(each) / 1e6 for each in zip(*pairs, strict=True))
    ratio = statistics.median(a / b for a, b in pairs)
    verdict = "" if target is None else f"{target:g}x, {'met' if ratio >= target else 'MISSED'}"
    row(case, _short(our_rate), peer_name, _short(peer_rate), f"{_short(ratio)}x", verdict)


def _short(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
