# SPDX-License-Identifier: GPL-3.0-or-later
"""What the live view costs the stream that it shows."""

import os
import statistics
import time
from typing import Any

import fading_timers
from gnuradio import blocks, fading, gr

from .timing import LTE_RATE, NR_RATE, ROUNDS, heading, row

SECONDS = 2.0
CASES = {
    "flat, 70 Hz, 30.72 MS/s": lambda: fading.flat_channel(LTE_RATE, 70),
    "EVA, 70 Hz, 30.72 MS/s": lambda: fading.multipath_channel(LTE_RATE, 70, "EVA"),
    "2x2 TDL-C, 100 Hz, 122.88 MS/s, FFTs": lambda: fading.mimo_channel(
        NR_RATE, 100, "TDL-C", 2, 2, delay_spread_s=300e-9, max_latency_s=200e-6
    ),
}


def _run(channel: Any, *, with_view: bool) -> tuple[float, float]:
    """The samples a second, flat out, and the share of a core that Qt's thread takes."""
    from PyQt5 import QtCore

    flowgraph, source = gr.top_block(), fading_timers.signal_source()
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    for port in range(channel.n_tx()):
        flowgraph.connect(source, (channel, port), (sink, port))
    if with_view:
        panel = fading.channel_view(channel, controls=True)
        panel.show()

    def wait(seconds: float) -> Any:
        loop = QtCore.QEventLoop()
        QtCore.QTimer.singleShot(int(1e3 * seconds), loop.quit)
        loop.exec_()
        return channel.position(), time.thread_time(), time.perf_counter()

    flowgraph.start()
    samples, busy_s, seconds = (b - a for a, b in zip(wait(0.5), wait(SECONDS), strict=True))
    flowgraph.stop()
    flowgraph.wait()
    if with_view:
        panel.close()
        panel.deleteLater()
    return samples / seconds, busy_s / seconds


def view() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")  # which still paints every picture
    from PyQt5 import QtWidgets

    _application = QtWidgets.QApplication([])
    heading("The live view", "case", "MS/s", "with the view", "cost", "target", "Qt's thread")
    for case, make in CASES.items():
        rounds = [
            (_run(make(), with_view=False)[0], *_run(make(), with_view=True)) for _ in range(ROUNDS)
        ]
        alone, shown, busy = map(statistics.median, zip(*rounds, strict=True))
        cost = statistics.median(1 - each[1] / each[0] for each in rounds)
        verdict = f"5%, {'met' if cost < 0.05 else 'MISSED'}"
        rates = (f"{each / 1e6:.0f}" for each in (alone, shown))
        row(case, *rates, f"{cost:.1%}", verdict, f"{busy:.0%} of a core")
