# SPDX-License-Identifier: GPL-3.0-or-later
"""What links and nodes report of themselves. Safe from any thread."""

import math
from collections.abc import Iterable
from typing import Any

from ..analysis.level import measure_input
from ..channel.arrays import Channel
from .cell import Cell

_SETTINGS_OF_A_LINK = (
    *("samp_rate", "doppler_hz", "gain_db", "backoff_db", "noise_db", "frequency_offset_hz"),
    *("seed", "latency", "bypassed"),
)
_RAMPS_OF_A_NODE = ("gain_db", "backoff_db", "noise_db")
_RAMPS_OF_A_LINK = (
    *_RAMPS_OF_A_NODE,
    *("doppler_hz", "frequency_offset_hz", "shadow_db", "bypass_share"),
)


def _power(level_db: float | None) -> float:
    return 0 if level_db is None else 10 ** (level_db / 10)


def _db(power: float, reference: float = 1) -> float | None:
    return 10 * math.log10(power / reference) if power > 0 and reference > 0 else None


def _owner(node: str, side: str) -> str:
    """The nodes that flags make are named for their sides already."""
    return side if node == side else f"{node} {side}"


def figures(cell: Cell) -> dict[str, Any]:
    """Those of the periodic report."""
    status, stalls = cell.status(), cell.watchdog.stalls
    endpoints = {
        f"{_owner(name, side)} {number}": found
        for name in cell.nodes
        for side in ("input", "output")
        for number, endpoint in enumerate(cell.endpoints[name, side == "input"], 1)
        if (found := endpoint.figures())
    }
    return {
        "samples": max(each.position for each in status.values()),
        "over_full_scale": sum(each.over_full_scale for each in status.values()),
        "waiting_for": [
            name
            for name, each in status.items()
            if not each.is_away and (name in stalls or not each.is_present)
        ],
        "stalls": stalls,
        "absent": [name for name, each in status.items() if each.is_away],
        "hung": [name for name, each in status.items() if each.is_hung],
        "endpoints": endpoints,
    }


class State:
    """For one answer: it measures each level once."""

    def __init__(self, cell: Cell) -> None:
        self._cell, self._status = cell, cell.status()
        self._levels_db: dict[str, float | None] = {}
        self._heard: dict[str, tuple[dict[str, float], float]] = {}

    def of(self, nodes: Iterable[str], links: Iterable[str]) -> dict[str, Any]:
        return {
            "nodes": {name: self.node(name) for name in nodes},
            "links": {name: self.link(name) for name in links},
        }

    def link(self, name: str) -> dict[str, Any]:
        link, channel = self._cell.links[name], self._cell.channels[name]
        signal, _, noise = self.reception(name)
        now, profile, receiver = channel.readings(), channel.profile(), self._status[link.target]
        in_force = {key: now[key] for key in _RAMPS_OF_A_LINK}
        in_force["highest_doppler_hz"] = _highest_doppler_hz(channel, now["doppler_hz"])
        found = {
            "link": name,
            "from": link.source,
            "to": link.target,
            "profile": profile.name,
            "position": max(channel.position(), receiver.position),
            **{key: getattr(channel, key)() for key in _SETTINGS_OF_A_LINK},
            "requested_snr_db": channel.snr_db(),
            "in_force": in_force,
            "over_full_scale": receiver.over_full_scale,
            "input_db": self._input_db(link.source),
            "other_input_db": now["other_input_db"],
            "output_db": _db(signal),
            "snr_db": _db(signal, noise),
        }
        if None not in profile.dopplers_hz:  # no path takes the channel's
            found["doppler_hz"] = in_force["doppler_hz"] = in_force["highest_doppler_hz"]
        return found

    def reception(self, name: str) -> tuple[float, float, float]:
        """Mean powers at a link's receiver: its own, the other links', and noise in its band."""
        channel = self._cell.channels[name]
        signals, noise = self._at(self._cell.links[name].target)
        share = (channel.snr_bandwidth_hz() or channel.samp_rate()) / channel.samp_rate()
        others = sum(power for link, power in signals.items() if link != name)
        return signals[name], others, noise * share

    def node(self, name: str) -> dict[str, Any]:
        node, now = self._cell.nodes[name], self._status[name]
        found: dict[str, Any] = {
            "node": name,
            "present": now.is_present,
            "hung": now.is_hung,
            "stall": self._cell.watchdog.stalls.get(name),
            "departures": now.departures,
            "origin": now.origin,
        }
        if node.inputs:
            found |= {
                "sent": now.sent,
                "not_finite": now.not_finite,
                "input_db": self._input_db(name),
            }
        if node.outputs:
            signals, noise = self._at(name)
            targets = in_force = {"gain_db": 0.0, "backoff_db": 0.0, "noise_db": None}
            for own in self._cell.front_ends.get(name, [])[:1]:
                targets = {key: getattr(own, key)() for key in _RAMPS_OF_A_NODE}
                in_force = own.readings()
            found |= {
                "position": now.position,
                "queued": now.queued,
                "latency": now.latency,
                **targets,
                "in_force": {key: in_force[key] for key in _RAMPS_OF_A_NODE},
                "over_full_scale": now.over_full_scale,
                "output_db": _db(sum(signals.values())),
                "snr_db": _db(sum(signals.values()), noise),
            }
        settings, in_force = self._cell.impairments[name].state()
        found |= settings
        if in_force:
            found["in_force"] = found.get("in_force", {}) | in_force
        return found

    def _input_db(self, name: str) -> float | None:
        """The mean over its antennas of the level at which it last sent."""
        if name not in self._levels_db:
            antennas = [] if self._status[name].is_away else self._cell.latest_sent(name)
            powers = [_power(measure_input(iter(pieces)).level_db) for pieces in antennas]
            self._levels_db[name] = _db(sum(powers), len(powers))
        return self._levels_db[name]

    def _at(self, name: str) -> tuple[dict[str, float], float]:
        """At one output: the power of each link, averaged over its fading, and of all noise."""
        if name not in self._heard:
            signals, noise = {}, 0.0
            for link, channel in self._cell.links_to(name):
                gain, own_noise = _gain_and_noise(channel)
                signals[link.name] = _power(self._input_db(link.source)) * gain
                noise += own_noise
            if front_end := self._cell.front_ends.get(name):
                gain, own_noise = _gain_and_noise(front_end[0])
                signals = {link: power * gain for link, power in signals.items()}
                noise = noise * gain + own_noise
            self._heard[name] = signals, noise
        return self._heard[name]


def _highest_doppler_hz(channel: Channel, shared_hz: float) -> float:
    """The furthest from the carrier that any path puts a tone now."""
    profile, found = channel.profile(), [0.0]
    tracks_hz = channel._channel.read_watch(0).track_shifts_hz
    # A new profile's paths may still be on their way through a batch.
    for path, track_hz in zip(range(len(profile)), tracks_hz, strict=False):
        own_hz, shift_hz = profile.dopplers_hz[path], profile.shifts_hz[path] + track_hz
        spread_hz = shared_hz if own_hz is None else own_hz
        if math.isinf(profile.k_factors[path]):
            found.append(abs(shift_hz + profile.los_doppler_ratios[path] * spread_hz))
        else:
            found.append(abs(shift_hz) + spread_hz)
    return 0.0 if channel.frozen() else max(found)


def _gain_and_noise(channel: Channel) -> tuple[float, float]:
    """As mean powers at one output: the gain for inputs of one level, and the channel's noise."""
    now, profile = channel.readings(), channel.profile()
    powers, tracks = profile.powers(), channel._channel.read_watch(0).track_powers
    # As above, the stream may still have the paths of the profile before.
    paths = float(powers @ tracks if len(tracks) == len(powers) else powers.sum())
    faded = channel.n_tx() * paths * _power(now["gain_db"] + now["shadow_db"])
    direct, share = min(1, channel.n_tx() / channel.n_rx()), now["bypass_share"]
    backoff = _power(-now["backoff_db"])
    gain = (1 - share) * faded + share * direct
    return backoff * gain, backoff * (1 - share) * _power(now["noise_db"])
