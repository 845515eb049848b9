# SPDX-License-Identifier: GPL-3.0-or-later
"""The nodes and links of a scenario, built and handed to the loop in `lib/emulator`."""

import itertools
import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from .. import _emulator
from ..channel.arrays import Channel
from ..channel.schedules import naming
from ..impairing.settings import IMPAIRMENTS
from ..support.checks import Array
from . import bridge, channels
from .commands import Commands
from .impairments import NodeImpairments
from .scenario import Link, Node, Scenario
from .stalls import Watchdog

_QUEUE_S, _LEAST_QUEUE_SAMPLES, _MOST_QUEUE_SAMPLES = 0.02, 1 << 16, 1 << 24
_TURN_S = 0.05
_log = logging.getLogger(__name__)


class Cell:
    """One thread calls `take_turn`. All else is safe from any other."""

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
        self.samp_rate, self.endpoints = samp_rate, endpoints
        self.nodes = {each.name: each for each in scenario.nodes}
        self.links = {each.name: each for each in scenario.links}
        self.channels = channels.link_channels(scenario.links, samp_rate, carriers_hz, steerable)
        self.front_ends = {
            node.name: channels.front_end(node.front_end, len(node.outputs), samp_rate)
            for node in scenario.nodes
            if node.front_end
        }
        self.impairments = {each.name: self._impairments(each) for each in scenario.nodes}
        for link in scenario.links:
            with naming(link.settings.schedule_place):
                self.check_link_changes(link.name, link.settings.schedule)
        self._numbers = {name: number for number, name in enumerate(self.nodes)}
        self._loop = _emulator.Cell(self._options(scenario, patiently))
        self.watchdog = Watchdog(self._loop, scenario)
        self._unwarned = dict(self.channels)
        for name, status in self.status().items():
            for outlet in endpoints[name, False]:
                outlet.latency = status.latency

    def _impairments(self, node: Node) -> NodeImpairments:
        def carriers_hz(end: str) -> set[float | None]:
            own = [name for name, each in self.links.items() if getattr(each, end) == node.name]
            return {self.channels[name].carrier_hz() for name in own}

        bands_hz = [
            each.settings.arguments.get("bandwidth_hz") or 0 for each in self.links.values()
        ]
        with naming(node.place):
            return NodeImpairments(
                node, self.samp_rate, max(bands_hz), carriers_hz("source"), carriers_hz("target")
            )

    def _options(
        self, scenario: Scenario, patiently: Callable[[Callable[[], Any]], Any]
    ) -> _emulator.CellOptions:
        moves_tags = not scenario.keep_tag_offsets
        commands = Commands(self.channels, moves_tags, patiently)
        options = _emulator.CellOptions(_log.info, _log.warning, commands.obey)
        options.nodes = list(map(self._node_options, scenario.nodes))
        options.links = [
            _emulator.LinkOptions(
                self._numbers[each.source],
                self._numbers[each.target],
                self.channels[name]._channel,
                self.radios_latency(name),
            )
            for name, each in self.links.items()
        ]
        options.queue_samples = scenario.queue_samples or min(
            max(round(_QUEUE_S * self.samp_rate), _LEAST_QUEUE_SAMPLES), _MOST_QUEUE_SAMPLES
        )
        options.threads = min(scenario.threads or len(os.sched_getaffinity(0)), len(self.links))
        options.samp_rate, options.real_time = self.samp_rate, scenario.real_time
        options.moves_tags, options.aligns = moves_tags, scenario.align
        return options

    def check_link_changes(self, link: str, changes: Sequence[Mapping[str, Any]]) -> None:
        """Against the impairments at its two ends."""
        ends = self.links[link]
        for change, node in itertools.product(changes, (ends.source, ends.target)):
            self.impairments[node].check_link_change(change)
            for key in change.keys() & (IMPAIRMENTS.keys() - {"carrier_hz"}):
                raise ValueError(
                    f"{key} belongs to a node, not a link; give --node {ends.target} to control"
                )

    def radios_latency(self, link: str) -> int:
        """What the clocks at its two ends add to its channel's."""
        ends = self.links[link]
        sender, receiver = self.impairments[ends.source], self.impairments[ends.target]
        return sender.latency(transmits=True) + receiver.latency(transmits=False)

    def _node_options(self, node: Node) -> _emulator.NodeOptions:
        options = _emulator.NodeOptions()
        options.name, options.is_optional, options.clips = node.name, node.optional, node.clips
        own = self.impairments[node.name]
        options.inlets = own.inlets([*map(bridge.native_inlet, self.endpoints[node.name, True])])
        options.outlets = own.outlets(
            [*map(bridge.native_outlet, self.endpoints[node.name, False])]
        )
        if own.impulses:
            options.impulses = own.impulses
        options.front_end = [each._channel for each in self.front_ends.get(node.name, ())]
        return options

    def take_turn(self) -> None:
        """Moves samples for a moment, and then looks at what has happened."""
        self._loop.run(_TURN_S)
        self.watchdog.look()
        for name, channel in list(self._unwarned.items()):
            if warning := channel._channel.level_warning():
                del self._unwarned[name]
                _log.warning("%s: %s", name, warning)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """No sample passes a link meanwhile. The cell cannot be asked for anything either."""
        self._loop.lock()
        try:
            yield
        finally:
            self._loop.unlock()

    def status(self) -> dict[str, _emulator.NodeStatus]:
        return dict(zip(self.nodes, self._loop.status(), strict=True))

    def position(self) -> int:
        """The samples that the node furthest on has heard."""
        return max(each.position for each in self._loop.status())

    def latest_sent(self, name: str) -> list[list[Array]]:
        """For each of a node's antennas, its latest pieces that were not silent."""
        return self._loop.latest_sent(self._numbers[name])

    def links_to(self, name: str) -> list[tuple[Link, Channel]]:
        links = self.links.values()
        return [(each, self.channels[each.name]) for each in links if each.target == name]

    def warn_of_repeated_noise(self) -> None:
        for name in self.nodes:
            noisy = [
                link.name
                for link, channel in self.links_to(name)
                if (channel.noise_db(), channel.snr_db()) != (None, None)
            ]
            if len(noisy) > 1:
                _log.warning(
                    "%s hears the noise of each of %s; for one noise, give the node a noise_db",
                    name,
                    ", ".join(noisy),
                )
