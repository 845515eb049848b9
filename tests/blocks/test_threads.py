# SPDX-License-Identifier: GPL-3.0-or-later
"""Other threads, restarts and object lifetimes."""

import gc
import itertools
import math
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pmt
from gnuradio import blocks, fading, gr, pdu

from tests.support import flowgraph_around, run, wait_until, white_noise

# GNU Radio can crash if a message is posted to any block from outside during start().
STARTING = threading.Lock()


@contextmanager
def steered(block, meter):
    """Setters, messages and getters, each fired from a thread of its own."""
    stopping = threading.Event()

    def repeat(act):
        for count in itertools.count():
            act(count)
            if stopping.wait(0.0005):
                return

    def post(count):
        with STARTING:
            block._post(pmt.intern("cmd"), pmt.to_pmt({"backoff_db": count % 4 - 1}))

    actions = [
        lambda n: block.configure(doppler_hz=n % 5000, gain_db=-(n % 7)),
        lambda n: block.set_seed(n) if n % 2 else block.set_k_factor(30 + n),
        post,
        lambda n: (meter.state(), meter.set_doppler_hz(4e4 + n // 50)),
    ]
    with ThreadPoolExecutor(len(actions)) as pool:
        futures = [pool.submit(repeat, each) for each in actions]
        try:
            yield
        finally:
            stopping.set()
        for each in futures:
            each.result()


def restart(flowgraph, turn):
    if turn % 2:
        flowgraph.lock()
        flowgraph.unlock()
    else:
        flowgraph.stop()
        flowgraph.wait()
        with STARTING:
            flowgraph.start()


@contextmanager
def running(source, *last):
    """The channel's output over its gain output gives back the input, whatever the settings."""
    block = fading.flat_channel(1e6, 100, k_factor=30)
    meter = fading.quality_meter(1e6, 5e4, update_s=0.01)
    flowgraph, divide = gr.top_block(), blocks.divide_cc()
    flowgraph.connect(source, block, divide, *last)
    flowgraph.connect((block, 1), (divide, 1))
    flowgraph.connect((block, 1), meter)
    flowgraph.start()
    try:
        with steered(block, meter):
            yield flowgraph, block
    finally:
        flowgraph.stop()
        flowgraph.wait()


def test_no_sample_is_lost_or_repeated_while_threads_steer_and_restart():
    """It restarts between bursts, because GNU Radio drops what is in a buffer then."""
    sent = np.arange(1, 96001).reshape(24, -1) + 0j
    source, sink = pdu.pdu_to_tagged_stream(gr.types.complex_t), blocks.vector_sink_c()
    with running(source, sink) as (flowgraph, block):
        for turn, burst in enumerate(sent):
            samples = pmt.init_c32vector(burst.size, burst.tolist())
            source._post(pmt.intern("pdus"), pmt.cons(pmt.make_dict(), samples))
            wait_until(lambda wanted=(turn + 1) * burst.size: len(sink.data()) >= wanted)
            restart(flowgraph, turn)
    assert block.position() == sent.size
    assert np.array_equal(np.round(sink.data()), sent.ravel())


def test_restarts_at_full_speed_do_not_deadlock():
    with running(blocks.null_source(8), blocks.null_sink(8)) as (flowgraph, block):
        for turn in range(30):
            wait_until(lambda least=block.position() + 100_000: block.position() > least)  # noqa: B008
            restart(flowgraph, turn)
        assert wait_until(block.refusals)


def test_the_stream_goes_on_over_repeated_runs():
    sent, block = white_noise(30000), fading.multipath_channel(1e6, 300, "EVA")
    source = blocks.vector_source_c([0])
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(source, block, sink)
    for part in np.split(sent, 20):
        source.set_data(part.tolist())
        flowgraph.start()
        flowgraph.wait()
        flowgraph.stop()
    assert np.array_equal(np.complex64(sink.data()), fading.Channel(1e6, 300, "EVA").apply(sent))


def test_blocks_outlive_their_python_objects():
    def build():
        profile = fading.Profile([0, 1.5], [0, -1], k_factors=[math.inf, 0])
        return profile, fading.CustomArma([1, 1], [1, -0.875])

    profile, model = build()
    block = fading.multipath_channel(1, 0.05, profile, model=model)
    flowgraph, (sink,) = flowgraph_around(block, [np.ones(40000)])
    reports = blocks.message_debug()
    meter = fading.quality_meter(1, 0.05)
    flowgraph.connect(block, meter)
    flowgraph.msg_connect(meter, "report", reports, "store")
    del profile, model, block, meter
    gc.collect()
    flowgraph.run()
    profile, model = build()
    assert np.array_equal(
        np.complex64(sink.data()),
        fading.Channel(1, 0.05, profile, model=model).apply(np.ones(40000)),
    )
    assert reports.num_messages() > 0


def test_the_interpreter_can_exit_with_a_flowgraph_running():
    script = """
from gnuradio import fading, gr
flowgraph, meter = gr.top_block(), fading.autocorrelation(8, update_s=10)
flowgraph.connect(fading.fading_source(1, 0.05), meter)
flowgraph.start()
while meter.state() != "ok":
    pass
print("leaving")
"""
    assert run(sys.executable, "-c", script).stdout == "leaving\n"


def test_a_fast_channel_can_be_put_into_a_running_flowgraph():
    """It asks for large buffers, but must work with the small one that is there already."""
    flowgraph, source, sink = gr.top_block(), blocks.null_source(8), blocks.null_sink(8)
    flowgraph.connect(source, sink)
    flowgraph.start()
    block = fading.multipath_channel(122.88e6, 70, "EVA")
    flowgraph.lock()
    flowgraph.disconnect(source, sink)
    flowgraph.connect(source, block, sink)
    flowgraph.unlock()
    try:
        wait_until(lambda: block.position() > 10**6, 20)
    finally:
        flowgraph.stop()
        flowgraph.wait()


def test_a_fast_channel_gets_large_buffers_and_loses_no_sample():
    block = fading.multipath_channel(122.88e6, 70, "EVA")
    flowgraph, (sink,) = flowgraph_around(block, [np.ones(100_001)])
    flowgraph.run()
    assert len(sink.data()) == 100_001
    source, flowgraph, stalled = blocks.null_source(8), gr.top_block(), blocks.add_cc()
    flowgraph.connect(source, block, stalled, blocks.null_sink(8))
    flowgraph.connect(pdu.pdu_to_tagged_stream(gr.types.complex_t), (stalled, 1))
    flowgraph.start()
    try:  # both buffers fill up
        wait_until(lambda: source.nitems_written(0) > 2 * 65000, 20)
    finally:
        flowgraph.stop()
        flowgraph.wait()
