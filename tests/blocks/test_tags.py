# SPDX-License-Identifier: GPL-3.0-or-later
"""Tags stay with their samples, also those that are inside the channel at a restart."""

import pytest
from gnuradio import blocks, fading, gr

from tests.support import tag


@pytest.mark.parametrize("max_latency_s", [None, 3e-4])
def test_every_tag_comes_out_over_two_runs(max_latency_s):
    marked, count = [0, 7000, 15000, 19995, 19999], 20000
    block = fading.multipath_channel(30.72e6, 5, "ETU", max_latency_s=max_latency_s)
    source = blocks.vector_source_c([1] * count, tags=[tag(at, "mark") for at in marked])
    flowgraph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in "ab"]
    flowgraph.connect(source, block, sinks[0])
    flowgraph.connect((block, 1), sinks[1])
    flowgraph.run()
    for sink in sinks:
        sink.reset()
    source.rewind()
    flowgraph.run()
    wanted = sorted((at + block.latency()) % count for at in marked)
    for sink in sinks:  # a new run counts from 0
        assert [each.offset for each in sink.tags()] == wanted
