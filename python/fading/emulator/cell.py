# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes and links of a scenario, joined up, and one pass over them all."""

import logging
import time
from collections.abc import Callable, Collection, Mapping
from typing import Any

from . import channels
from .links import Link
from .mixer import Mixer
from .nodes import Node
from .scenario import Scenario
from .streams import Wait

_QUEUE_S, _LEAST_QUEUE_SAMPLES, _MOST_QUEUE_SAMPLES = 0.02, 1 << 16, 1 << 24
_LONGEST_SLEEP_S = 0.05
_log = logging.getLogger(__name__)


class Cell:
    def __init__(
        self,
        scenario: Scenario,
        endpoints: Mapping[tuple[str, bool], list[Any]],
        samp_rate: float,
        carriers_hz: Mapping[str, float],
        *,
        steerable: bool,
        patiently: Callable[[Callable[[], Any]], Any],
    ) -> None:
        self.samp_rate = samp_rate
        queue = scenario.queue_samples or min(
            max(round(_QUEUE_S * samp_rate), _LEAST_QUEUE_SAMPLES), _MOST_QUEUE_SAMPLES
        )
        moves_tags = not scenario.keep_tag_offsets
        built = channels.link_channels(scenario.links, samp_rate, carriers_hz, steerable)
        self.nodes = {
            each.name: Node(
                each.name,
                endpoints[each.name, True],
                endpoints[each.name, False],
                each.optional,
                queue,
            )
            for each in scenario.nodes
        }
        self.links: dict[str, tuple[Node, Link, Node]] = {}
        for each in scenario.links:
            source, target = self.nodes[each.source], self.nodes[each.target]
            link = Link(each.name, built[each.name], len(source.feeds), moves_tags, patiently)
            source.link_to(target, link)
            self.links[each.name] = source, link, target
        self.mixers = {
            node.name: Mixer(
                self.nodes[node.name],
                channels.FrontEnd(node.front_end, len(node.outputs), samp_rate)
                if node.front_end
                else None,
                samp_rate,
                queue,
                real_time=scenario.real_time,
                moves_tags=moves_tags,
            )
            for node in scenario.nodes
            if node.outputs
        }
        self._paces = [each.pace for each in self.mixers.values() if each.pace]

    def position(self) -> int:
        """The samples that the node furthest on has heard."""
        return max(each.position for each in self.mixers.values())

    def warn_of_repeated_noise(self) -> None:
        for node in self.nodes.values():
            noisy = [
                link.name
                for _, link in node.links_in
                if (link.channel.noise_db(), link.channel.snr_db()) != (None, None)
            ]
            if len(noisy) > 1:
                _log.warning(
                    "%s hears the noise of each of %s; for one noise, give the node a noise_db",
                    node.name,
                    ", ".join(noisy),
                )

    def waits(self) -> list[Wait]:
        found: list[Wait] = []
        for node in self.nodes.values():
            for feed in node.feeds:
                feed.endpoint.want(feed.is_live and feed.end < feed.limit())
            for port in node.ports:
                found += port.endpoint.waits()
        return found

    def step(self, ready: Collection[Any], is_stopping: Callable[[], bool]) -> float:
        """Returns how long to sleep if no endpoint stirs, in seconds."""
        for node in self.nodes.values():  # all first: where one joins depends on who has gone
            node.notice_departures(ready)
        for node in self.nodes.values():
            node.read()
        moved, now_s = False, time.monotonic()
        for mixer in self.mixers.values():
            if is_stopping():
                break
            moved |= mixer.advance()
            moved |= mixer.node.write()
        if moved:
            return 0
        pauses_s = [each.due_s - now_s for each in self._paces if each.due_s and each.due_s > now_s]
        return min([_LONGEST_SLEEP_S, *pauses_s])
