# SPDX-License-Identifier: GPL-3.0-or-later
"""Running blocks and programs, and the variances from which tolerances come."""

import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr
from scipy import signal, special

ROOT = Path(__file__).parent.parent
BUILD = Path(fading.__file__).parents[3]
SIGMAS = 5  # every statistical bound is this many standard deviations
FLOAT_ERROR = 2e-5  # some dozens of float32 roundings, on gains of up to 4
RESAMPLER_ERROR = 4 * 8e-5  # a line between knots, on gains of up to 4
DELAY_ERROR = 10 ** (-50 / 20)


def flowgraph_around(block, inputs=(), outputs=1, count=None, tags=()):
    flowgraph, sinks = gr.top_block(), []
    for port, samples in enumerate(inputs):
        source = blocks.vector_source_c(np.asarray(samples, complex).tolist(), tags=list(tags))
        flowgraph.connect(source, (block, port))
    for port in range(outputs):
        sinks.append(blocks.vector_sink_c())
        limit = [] if count is None else [blocks.head(gr.sizeof_gr_complex, count)]
        flowgraph.connect((block, port), *limit, sinks[-1])
    return flowgraph, sinks


def through(block, *inputs, outputs=1, count=None, tags=(), max_items=10**8):
    """What the block emits in a flowgraph: a row for each output, or the one row."""
    flowgraph, sinks = flowgraph_around(block, inputs, outputs, count, tags)
    flowgraph.run(max_items)
    rows = np.array([sink.data() for sink in sinks], np.complex64)
    return rows[0] if outputs == 1 else rows


def tag(offset, key, value=True):
    made = gr.tag_t()
    made.offset, made.key, made.value = offset, pmt.intern(key), pmt.to_pmt(value)
    return made


def wait_until(condition, seconds=60):
    """The limit only turns a hang into a failure."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "timed out"
        time.sleep(0.005)
    return result


def need(found, what):
    """`./run test` installs every tool that the tests use; elsewhere one may be missing."""
    if not found:
        (pytest.fail if "FADING_TEST_ALL" in os.environ else pytest.skip)(f"{what} is missing")


def run(*command, status=0, text=True, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=text, timeout=120, **options
    )
    assert done.returncode == status, (done.stdout[-3000:], done.stderr[-3000:])
    return done


def white_noise(shape, seed=0):
    parts = np.random.default_rng(seed).normal(size=(*np.atleast_1d(shape), 2))
    return (parts @ [1, 1j] / np.sqrt(2)).astype(np.complex64)


def correlate(late, early, lags):
    """The mean of late[n + k] conj(early[n]) for k from 0."""
    full = signal.correlate(late.astype(complex), early.astype(complex), method="fft")
    return full[early.size - 1 :][:lags] / (early.size - np.arange(lags))


def power(samples, axis=-1):
    return np.mean(abs(samples) ** 2, axis=axis, dtype=float)


def jakes(fm, lags):
    return special.j0(2 * np.pi * fm * np.arange(lags))


def bound(acf, n):
    """For a mean of n products of unit Gaussians with this autocorrelation (Bartlett)."""
    return SIGMAS * np.sqrt((2 * np.sum(abs(acf[:n]) ** 2) - 1) / n)


def jakes_bound(fm, n):
    step = max(1, int(0.05 / fm))  # closer samples add nothing
    return bound(jakes(fm * step, min(n // step, 10**6)), n // step)


def batch_bound(values, batches=32):
    """For the mean of a correlated series, from the spread of its batches' means."""
    means = [part.mean() for part in np.array_split(values, batches)]
    return SIGMAS * np.std(means, ddof=1) / np.sqrt(batches)
