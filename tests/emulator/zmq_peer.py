# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio stack on GNU Radio's ZeroMQ blocks, as a process: KIND ADDRESS FILE COUNT TAGS.

A transmitter sends the file and stays until its standard input closes. A receiver writes
COUNT samples to the file, and prints the offsets of their tags.
"""

import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq

kind, address, path, count, tags = sys.argv[1:]
socket = getattr(zeromq, kind)(gr.sizeof_gr_complex, 1, address, 20, tags == "True")
flowgraph = gr.top_block()
if kind.endswith("sink"):
    mark = gr.tag_t()
    mark.offset, mark.key, mark.value = 1234, pmt.intern("rx_time"), pmt.to_pmt((5, 0.25))
    flowgraph.connect(
        blocks.vector_source_c(np.fromfile(path, np.complex64).tolist(), tags=[mark]), socket
    )
    flowgraph.start()
    sys.stdin.read()
    flowgraph.stop()
    flowgraph.wait()
else:
    sink = blocks.vector_sink_c()
    flowgraph.connect(socket, sink)
    flowgraph.start()
    while sink.nitems_read(0) < int(count):  # an idle ZeroMQ source never ends by itself
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    np.array(sink.data(), np.complex64).tofile(path)
    print([each.offset for each in sink.tags()])
