# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that feed a channel block from arrays and keep what it emits, tags included."""

import threading

import numpy as np
import pmt
from gnuradio import gr

DONE = -1


class Feed(gr.sync_block):
    """Sends its samples. Each start of the flowgraph lets it go on to the next of `stops`."""

    def __init__(self, samples, tags):
        super().__init__("feed", None, [samples.dtype.type] * len(samples))
        self.samples, self.sent, self.stops = samples, 0, []
        self.tags = sorted(tags, key=lambda tag: tag[0])[::-1]  # the next is last

    def start(self):
        self.end = self.stops.pop(0) if self.stops else self.samples.shape[1]
        return True

    def work(self, _, outputs):
        count = min(len(outputs[0]), self.end - self.sent)
        for output, row in zip(outputs, self.samples, strict=True):
            output[:count] = row[self.sent : self.sent + count]
        while self.tags and self.tags[-1][0] < self.sent + count:
            sample, port, key, value = self.tags.pop()
            offset = self.nitems_written(port) + sample - self.sent
            self.add_item_tag(port, offset, pmt.intern(key), pmt.to_pmt(value))
        self.sent += count
        return count or DONE


class Keep(gr.sync_block):
    """Keeps the first `length` samples of each port, and the tags that have `key`."""

    def __init__(self, types, length, key):
        super().__init__("keep", types, None)
        self.rows = [np.zeros(length, each) for each in types]
        self.tags = [[] for _ in types]
        self.key, self.kept, self.grew = key, 0, threading.Condition()

    def work(self, inputs, _):
        count = min(len(inputs[0]), len(self.rows[0]) - self.kept)
        for port, row in enumerate(self.rows):
            row[self.kept : self.kept + count] = inputs[port][:count]
            for tag in self.get_tags_in_window(port, 0, count) if self.key else []:
                if pmt.symbol_to_string(tag.key) == self.key:
                    sample = self.kept + tag.offset - self.nitems_read(port)
                    self.tags[port].append((sample, pmt.to_python(tag.value)))
        with self.grew:
            self.kept += count
            self.grew.notify()
        return count or DONE

    def wait_for(self, count):
        with self.grew:
            self.grew.wait_for(lambda: self.kept >= count)


class Bench:
    """A channel block between a `Feed` and a `Keep`.

    Args:
        samples: Shape (inputs, length). A source takes only the length.
        tags: Each is (sample, input, key, value).
        gains: How many gain outputs to connect.
        key: Of the tags to keep.
        flowgraph: One to share with another bench.
    """

    def __init__(self, block, samples, tags=(), gains=0, key=None, flowgraph=None):
        self.block, self.flowgraph = block, flowgraph or gr.top_block()
        types = [samples.dtype.type] * block.n_rx() + [np.complex64] * gains
        self.keep = Keep(types, samples.shape[1], key)
        for port in range(len(types)):
            self.flowgraph.connect((block, port), (self.keep, port))
        if block.input_signature().max_streams():
            self.feed = Feed(samples, tags)
            for port in range(len(samples)):
                self.flowgraph.connect((self.feed, port), (block, port))

    def run(self, dice):
        """With buffers of a random size."""
        self.block.set_max_noutput_items(dice.choice([97, 512, 4096, 10**7]))
        self.flowgraph.run()
        assert not self.block.refusals(), f"the block refused: {self.block.last_refusal()}"
        return self

    def output(self):
        return np.array(self.keep.rows[: self.block.n_rx()])

    def gains(self):
        """Shape (gain outputs, length)."""
        return np.array(self.keep.rows[self.block.n_rx() :]).reshape(-1, len(self.keep.rows[0]))
