# SPDX-License-Identifier: GPL-3.0-or-later
"""Building the channels of a scenario: one for each link, and a front end for each node."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from .._kernel import MAX_DELAY_SAMPLES
from ..channel.arrays import Channel
from ..channel.schedules import naming, naming_schedule
from ..impairing.settings import IMPAIRMENTS
from ..profiles.profile import Profile
from .scenario import NODE_SETTINGS, TIMING_KEYS, Link, Settings, derived_seed

_USUAL_CAPACITY_S = 25e-6  # holds every terrestrial profile


def link_channels(
    links: Sequence[Link], samp_rate: float, carriers_hz: Mapping[str, float], steerable: bool
) -> dict[str, Channel]:
    """`carriers_hz` has the carrier of each node whose input is a device; 0 until it is open."""
    built: dict[str, Channel] = {}
    for link in links:
        settings = link.settings
        with naming(settings.place):
            if link.mirrors:
                built[link.name] = built[link.mirrors].reverse()
                if settings.arguments:
                    built[link.name].configure(**settings.arguments)
                continue
            arguments = {**settings.arguments, "samp_rate": samp_rate}
            if steerable or settings.schedule or link.source in carriers_hz:
                capacity_s = _delay_capacity_s(arguments["profile"])
                arguments.setdefault("max_delay_s", min(MAX_DELAY_SAMPLES / samp_rate, capacity_s))
            # A reciprocal link has one carrier, whichever end has the device.
            senders = [link.source, *(each.source for each in links if each.mirrors == link.name)]
            for name in filter(carriers_hz.__contains__, senders):
                # Until a device is open any carrier will do, to check the rest.
                any_hz = arguments["profile"].carrier_hz or 1.0
                arguments.setdefault("carrier_hz", carriers_hz[name] or any_hz)
            channel = Channel(**arguments)
        _give_schedule(channel, settings)
        built[link.name] = channel.reverse() if link.is_reversed else channel
    return built


def _delay_capacity_s(profile: Profile) -> float:
    moved_s = [each.arguments()["delays_s"].max() if each else 0 for each in profile.trajectories]
    longest_s = max(map(sum, zip(profile.delays_s, moved_s, strict=True)))
    return max(_USUAL_CAPACITY_S, 2 * max(profile.delays_s), longest_s)


def front_end(settings: Settings, antennas: int, samp_rate: float) -> list[Channel]:
    """A node's own gain and noise: at each antenna, a channel that does not fade."""
    arguments = dict(settings.arguments)
    seed = arguments.pop("seed")
    with naming(settings.place):
        made = [
            Channel(samp_rate, 0, k_factor=math.inf, seed=derived_seed(seed, n), **arguments)
            for n in range(antennas)
        ]
    with naming(settings.schedule_place):
        check_node_keys(settings.schedule)
    for each in made:
        _give_schedule(each, settings)
    return made


def check_node_keys(changes: Sequence[Mapping[str, Any]]) -> None:
    for key in (key for each in changes for key in each):
        if key in IMPAIRMENTS:
            raise ValueError(
                f"a node's {key} cannot be scheduled; change it through the control socket"
            )
        if key not in NODE_SETTINGS + TIMING_KEYS:
            raise ValueError(
                f"a node has only {', '.join(NODE_SETTINGS)} and its impairments; got {key!r}"
            )


def _give_schedule(channel: Channel, settings: Settings) -> None:
    with naming_schedule(settings.schedule_place, len(settings.schedule)):
        channel.schedule(settings.schedule)
