# SPDX-License-Identifier: GPL-3.0-or-later
"""A running node: whether it is there, and where its count of samples lies in the cell's.

A peer counts from 0 in both directions, so when it joins, both get the same origin: the first
sample that has been neither sent nor heard in its name.
"""

import logging
from collections.abc import Collection, Sequence
from typing import Any

from .links import Link
from .ports import Drain, Feed, Port
from .streams import Inlet, Outlet

_READ_SAMPLES = 1 << 16  # messages that wait are joined up to this, and so share one pass
_log = logging.getLogger(__name__)


class Node:
    def __init__(
        self,
        name: str,
        inlets: Sequence[Inlet],
        outlets: Sequence[Outlet],
        optional: bool,
        queue_samples: int,
    ) -> None:
        self.name, self.optional = name, optional
        self.has_joined = not optional  # for the others, the stream waits at 0
        self.feeds = [Feed(each, self.has_joined, queue_samples) for each in inlets]
        self.drains = [Drain(each, self.has_joined) for each in outlets]
        self.ports: list[Port] = [*self.feeds, *self.drains]
        self.links_out: list[Link] = []
        self.links_in: list[tuple[Node, Link]] = []
        self.origin = 0
        self.departures = 0
        self._run_start = 0  # what came before this sample is from senders that have gone

    def link_to(self, target: "Node", link: Link) -> None:
        self.links_out.append(link)
        target.links_in.append((self, link))
        for feed, queue in zip(self.feeds, link.queues, strict=True):
            feed.queues.append(queue)

    def is_present(self) -> bool:
        return all(each.endpoint.present for each in self.ports)

    def is_silent(self) -> bool:
        return self.optional and not self.has_joined

    def sent(self) -> int:
        return min([each.end for each in self.feeds], default=0)

    def notice_departures(self, ready: Collection[Any]) -> None:
        was_silent, has_left = self.is_silent(), False
        for port in self.ports:
            port.endpoint.poll(ready)
        for feed in self.feeds:
            if feed.has_lost_its_peer():
                has_left = True
                for chunk in feed.endpoint.remains():
                    if not was_silent:  # or silence has taken its place
                        feed.push(chunk)
                self._end_run()
        for drain in self.drains:
            if drain.has_lost_its_peer():
                has_left = True
                self._cut_links()
        if self.has_joined and (has_left or (self.optional and not self.is_present())):
            self._leave()

    def read(self) -> None:
        if not self.has_joined and self.is_present():
            self._join()
        for feed in self.feeds:
            if feed.is_live:
                feed.read(_READ_SAMPLES)

    def write(self) -> bool:
        """Whether room was made."""
        moved = False
        for drain in self.drains:
            if self.is_silent():
                moved |= drain.skip(drain.queue.end)
            elif drain.queue.start < self.origin:
                moved |= drain.skip(self.origin)
            if drain.is_live:
                moved |= drain.write()
        return moved

    def pad(self, until: int) -> None:
        """Silence in its name, as far as its links have room."""
        for feed in self.feeds:
            feed.pad(min(until, feed.limit()))

    def _furthest_sent(self) -> int:
        return max((each.end for each in self.feeds), default=0)

    def _end_run(self) -> None:
        self._run_start = self._furthest_sent()
        for link in self.links_out:
            if link.is_cut:
                link.stale_until = self._run_start

    def _cut_links(self) -> None:
        for source, link in self.links_in:
            link.stale_until = source._run_start
            link.is_cut = not source.has_joined or source._furthest_sent() > source._run_start

    def _leave(self) -> None:
        self.has_joined = False
        self.departures += 1
        if self.optional:
            for port in self.ports:
                port.is_live = False
        _log.info("%s has gone; %s", self.name, "it is silent" if self.optional else "waiting")

    def _join(self) -> None:
        self.origin = self._run_start = max(
            self.origin,
            self._furthest_sent(),
            *(each.queue.start for each in self.drains),
            *(link.stale_until for _, link in self.links_in),
        )
        for feed in self.feeds:
            feed.pad(self.origin)
        for link in (*self.links_out, *(link for _, link in self.links_in)):
            link.is_cut = False
        for port in self.ports:
            port.is_live = True
        self.has_joined = True
        _log.info("%s joins at sample %d", self.name, self.origin)
