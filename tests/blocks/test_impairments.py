# SPDX-License-Identifier: GPL-3.0-or-later
"""The block for a radio's faults: its samples, its tags and its messages."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr

from tests.impairing.test_clock import EVERYTHING, RATE
from tests.support import flowgraph_around, tag, through, wait_until, white_noise


@pytest.mark.parametrize("max_items", [7, 10**8])
def test_the_block_gives_the_bits_of_the_class(max_items):
    sent = white_noise((2, 9000))
    block = fading.impairments(RATE, **EVERYTHING, antennas=2)
    found = through(block, *sent, outputs=2, max_items=max_items)
    assert np.array_equal(found, fading.Impairments(RATE, **EVERYTHING).apply(sent))


def test_audio_too():
    sent, sink, flowgraph = white_noise(20_000).real, blocks.vector_sink_f(), gr.top_block()
    block = fading.impairments(RATE, **EVERYTHING, audio=True)
    flowgraph.connect(blocks.vector_source_f(sent.tolist()), block, sink)
    flowgraph.run()
    assert np.array_equal(sink.data(), fading.Impairments(RATE, **EVERYTHING).apply(sent))


@pytest.mark.parametrize("max_items", [5, 10**8])
@pytest.mark.parametrize("ppm", [-1000, 0, 777])
def test_tags_stay_on_their_samples_through_a_change(ppm, max_items):
    places, sent = [0, 450, 3333, 9001, 19_000], np.zeros(20_000)
    sent[places] = 1
    block = fading.impairments(RATE, clock_offset_ppm=ppm)
    block.set_clock_offset_ppm(600, at_sample=5000)
    flowgraph, (sink,) = flowgraph_around(block, [sent], tags=[tag(n, "at", n) for n in places])
    flowgraph.run(max_items)
    peaks = np.flatnonzero(abs(np.array(sink.data())) > 0.64)  # sinc(1/2)
    assert [(each.offset, pmt.to_python(each.value)) for each in sink.tags()] == list(
        zip(peaks, places, strict=True)
    )


def test_messages_steer_it_and_bad_ones_are_counted():
    block, flowgraph = fading.impairments(RATE), gr.top_block()
    flowgraph.connect(blocks.null_source(8), block, blocks.null_sink(8))
    flowgraph.start()
    try:
        for message in (
            pmt.to_pmt({"doppler_hz": 3}),
            pmt.to_pmt({"clock_offset_ppm": 5000, "impulse_db": 9}),
            pmt.cons(pmt.intern("clock_offset_ppm"), pmt.from_double(-12.5)),
        ):
            block.to_basic_block()._post(pmt.intern("cmd"), message)
        wait_until(lambda: block.readings()["clock_offset_ppm"] == -12.5)
    finally:
        flowgraph.stop()
        flowgraph.wait()
    assert (block.refusals(), block.impulse_db()) == (2, 0)
    assert "got 5000" in block.last_refusal()
    assert not block.try_configure(impulses_per_s=-1)
