# SPDX-License-Identifier: GPL-3.0-or-later
"""What links and nodes report of themselves. Safe from any thread."""

import math
from typing import Any

from ..analysis.level import measure_input
from ..channel.arrays import Channel
from .cell import Cell
from .mixer import Mixer
from .nodes import Node

_OF_A_LINK = (
    *("position", "samp_rate", "doppler_hz", "gain_db", "noise_db", "over_full_scale"),
    *("seed", "latency", "bypassed"),
)


def _power(level_db: float | None) -> float:
    return 0 if level_db is None else 10 ** (level_db / 10)


def _db(power: float, reference: float = 1) -> float | None:
    return 10 * math.log10(power / reference) if power > 0 and reference > 0 else None


def _last_channels(mixer: Mixer) -> list[Channel]:
    if mixer.front_end:
        return mixer.front_end.channels
    return [link.channel for _, link in mixer.node.links_in]


def _over_full_scale(mixer: Mixer) -> int:
    return sum(each.over_full_scale() for each in _last_channels(mixer))


def _owner(node: Node, side: str) -> str:
    """The nodes that flags make are named for their sides already."""
    return side if node.name == side else f"{node.name} {side}"


def figures(cell: Cell) -> dict[str, Any]:
    """Those of the periodic report."""
    absent = [each for each in cell.nodes.values() if not each.is_present()]
    endpoints = {
        f"{_owner(node, side)} {number}": found
        for node in cell.nodes.values()
        for side, ports in (("input", node.feeds), ("output", node.drains))
        for number, port in enumerate(ports, 1)
        if (found := port.endpoint.figures())
    }
    return {
        "samples": cell.position(),
        "over_full_scale": sum(map(_over_full_scale, cell.mixers.values())),
        "waiting_for": [each.name for each in absent if not each.optional],
        "absent": [each.name for each in absent if each.optional],
        "endpoints": endpoints,
    }


class State:
    """For one answer: it measures each level once."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._levels_db: dict[str, float | None] = {}
        self._heard: dict[str, tuple[dict[str, float], float]] = {}

    def whole(self) -> dict[str, Any]:
        return {
            "nodes": {name: self.node(name) for name in self._cell.nodes},
            "links": {name: self.link(name) for name in self._cell.links},
        }

    def link(self, name: str) -> dict[str, Any]:
        source, link, target = self._cell.links[name]
        channel = link.channel
        signals, noise = self._at(target)
        share = (channel.snr_bandwidth_hz() or channel.samp_rate()) / channel.samp_rate()
        return {
            "link": name,
            "from": source.name,
            "to": target.name,
            "profile": channel.profile().name,
            **{key: getattr(channel, key)() for key in _OF_A_LINK},
            "input_db": self._input_db(source),
            "other_input_db": channel.readings()["other_input_db"],
            "output_db": _db(signals[name]),
            "snr_db": _db(signals[name], noise * share),
        }

    def node(self, name: str) -> dict[str, Any]:
        node = self._cell.nodes[name]
        found: dict[str, Any] = {
            "node": name,
            "present": node.is_present(),
            "departures": node.departures,
            "origin": node.origin,
        }
        if node.feeds:
            found |= {
                "sent": node.sent(),
                "not_finite": sum(each.not_finite for each in node.feeds),
                "input_db": self._input_db(node),
            }
        if mixer := self._cell.mixers.get(name):
            signals, noise = self._at(node)
            own = mixer.front_end and mixer.front_end.channels[0]
            found |= {
                "position": mixer.position,
                "queued": max(each.queue.end - each.queue.start for each in node.drains),
                "latency": mixer.latency,
                "gain_db": own.gain_db() if own else 0.0,
                "noise_db": own.noise_db() if own else None,
                "over_full_scale": _over_full_scale(mixer),
                "output_db": _db(sum(signals.values())),
                "snr_db": _db(sum(signals.values()), noise),
            }
        return found

    def _input_db(self, node: Node) -> float | None:
        """The mean over its antennas of the level at which it last sent."""
        if node.name not in self._levels_db:
            powers = []
            for feed in node.feeds:
                pieces = list(feed.latest)
                level_db = measure_input(iter(pieces)).level_db
                powers += [_power(level_db)] * feed.endpoint.antennas
            self._levels_db[node.name] = (
                None if node.is_silent() else _db(sum(powers) / len(powers))
            )
        return self._levels_db[node.name]

    def _at(self, node: Node) -> tuple[dict[str, float], float]:
        """At one output: the power of each link, averaged over its fading, and of all noise."""
        if node.name not in self._heard:
            signals, noise = {}, 0.0
            for source, link in node.links_in:
                gain, own_noise = _gain_and_noise(link.channel)
                signals[link.name] = _power(self._input_db(source)) * gain
                noise += own_noise
            if front_end := self._cell.mixers[node.name].front_end:
                gain, own_noise = _gain_and_noise(front_end.channels[0])
                signals = {name: power * gain for name, power in signals.items()}
                noise = noise * gain + own_noise
            self._heard[node.name] = signals, noise
        return self._heard[node.name]


def _gain_and_noise(channel: Channel) -> tuple[float, float]:
    """As mean powers at one output: the gain for inputs of one level, and the channel's noise."""
    now, profile = channel.readings(), channel.profile()
    paths = 1 if profile.normalize else sum(map(_power, profile.powers_db))
    faded = channel.n_tx() * paths * _power(now["gain_db"] + now["shadow_db"])
    direct, share = min(1, channel.n_tx() / channel.n_rx()), now["bypass_share"]
    backoff = _power(-now["backoff_db"])
    gain = (1 - share) * faded + share * direct
    return backoff * gain, backoff * (1 - share) * _power(now["noise_db"])
