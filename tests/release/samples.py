# SPDX-License-Identifier: GPL-3.0-or-later
"""What is sent through a channel, the part of its output that is kept, and how near it stays."""

import numpy as np
from gnuradio import fading

from tests.support import power, through

COUNT, STEP = 12000, 47
ERROR = 1e-7  # -70 dB


def chirps(n_tx, count=COUNT, first=0):
    times = np.arange(first, first + count)
    return np.array([np.exp(1j * np.pi * (times**2 / 1500 + tx * times / 7)) for tx in range(n_tx)])


def kept(samples, latency, step=STEP):
    """Every step-th sample of each row, then the latency."""
    return np.append(samples[..., ::step], np.complex64(latency))


def emitted(channel, tags=()):
    n_tx, n_rx = (getattr(channel, side, lambda: 1)() for side in ("n_tx", "n_rx"))
    sent = chirps(n_tx)
    if isinstance(channel, fading.Channel):
        out = channel.apply(sent)
    elif isinstance(channel, fading.fading_source):
        out = through(channel, count=COUNT)
    else:
        out = through(channel, *sent, outputs=n_rx, tags=tags)
    return kept(out, channel.latency())


def assert_near(now, released, what=""):
    """Each row on its own, so that a strong one cannot hide a weak one."""
    assert now.shape == released.shape, what
    error = power(now - released) / power(released)
    assert np.all(error < ERROR), f"{what} is off by {10 * np.log10(np.max(error)):.1f} dB"


def assert_same_channel(now, released, what=""):
    """For two results of `kept`."""
    assert now[-1] == released[-1], what
    assert_near(now[:-1], released[:-1], what)
