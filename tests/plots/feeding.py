# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the channel of a monitor."""

import numpy as np
from gnuradio.fading.plots.pictures import pictures


def feed(monitor, samples, parts=1, level=0.1):
    channel = monitor.channel
    for _ in range(parts):
        channel.apply(np.full((channel.n_tx(), int(samples) // parts), level).squeeze())
        monitor.update()
    return pictures(monitor)
