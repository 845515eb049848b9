# SPDX-License-Identifier: GPL-3.0-or-later
"""What one node hears: the sum of its links, and its own noise.

Each node goes on as far as its own senders allow, so there is no lockstep that a loop of
radios could jam.
"""

import sys
import time

from .channels import FrontEnd
from .fifo import silence
from .links import merged
from .nodes import Node
from .pace import Pace
from .streams import Tag

_BLOCK_SAMPLES = 1 << 17
_LEAD_S, _MOST_LEAD_SAMPLES = 0.01, 1 << 16


class Mixer:
    def __init__(
        self,
        node: Node,
        front_end: FrontEnd | None,
        samp_rate: float,
        queue_samples: int,
        *,
        real_time: bool,
        moves_tags: bool,
    ) -> None:
        self.node, self.front_end = node, front_end
        self.position = 0
        self.pace = Pace(samp_rate) if real_time else None
        self._links = [link for _, link in node.links_in]
        self._sources = list(dict.fromkeys(source for source, _ in node.links_in))
        self._antennas = sum(each.endpoint.antennas for each in node.drains)
        self._queue_samples, self._moves_tags = queue_samples, moves_tags
        self._lead = max(1, min(round(_LEAD_S * samp_rate), _MOST_LEAD_SAMPLES))
        widest = max((each.channel.n_tx() for each in self._links), default=1)
        self._block = _BLOCK_SAMPLES // (widest * self._antennas)  # a stop never waits long
        self._align()

    def _align(self) -> None:
        self.latency = max((each.channel.latency() for each in self._links), default=0)
        for drain in self.node.drains:
            drain.endpoint.latency = self.latency

    def advance(self) -> bool:
        """Whether any samples were made."""
        room = min([each.queue.start for each in self.node.drains]) + self._queue_samples
        until = min(self._horizon(), room, self.position + self._block)
        if until <= self.position:
            return False
        for source in self._sources:
            if source.is_silent():
                source.pad(until)
                until = min(until, source.sent())
        count = until - self.position
        if self.pace and count > 0:
            count = self.pace.allow(count, time.monotonic())
        if count > 0:
            self._mix(count)
        return count > 0

    def _horizon(self) -> int:
        """The sample up to which it is known what the node hears."""
        if ends := [each.sent() for each in self._sources if not each.is_silent()]:
            return min(ends)
        # Alone, it hears noise. A stack asks ahead without end, and would overflow its buffer,
        # so that keeps step with what it sends.
        asked = self.node.sent() + self._lead if self.node.feeds else sys.maxsize
        known = min((each.sent() for each in self._sources), default=0)
        return max(known, asked if self.node.has_joined else 0)

    def _mix(self, count: int) -> None:
        outputs = [each.run(count) for each in self._links]
        if not self.position:  # until now a change could still raise a latency
            self._align()
        total = None
        tags: list[Tag] = []
        for link, (samples, own_tags) in zip(self._links, outputs, strict=True):
            samples = link.align(samples, self.latency)
            total = samples if total is None else total + samples
            if own_tags:
                tags = merged(tags, own_tags)
        if total is None:
            total = silence(self._antennas, count)
        if self.front_end:
            total = self.front_end.apply(total)
        if tags and self._moves_tags:
            tags = [each._replace(offset=each.offset + self.latency) for each in tags]
        first = 0
        for drain in self.node.drains:
            drain.queue.push(total[first : first + drain.endpoint.antennas], tags)
            first += drain.endpoint.antennas
        self.position += count
