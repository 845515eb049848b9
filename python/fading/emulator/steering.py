# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes to several links and nodes at once: all of them or, on an error, none."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..channel.arrays import Channel
from ..channel.schedules import naming
from . import channels, impairments
from .cell import Cell
from .scenario import NOISE_KEYS, TIMING_KEYS

Changes = Sequence[Mapping[str, Any]]


def steer(cell: Cell, links: Mapping[str, Changes], nodes: Mapping[str, Changes]) -> None:
    orders: list[tuple[str, Channel, Changes]] = []
    for name, changes in _shared_once(cell, links).items():
        if len(cell.links) > 1 and any("samp_rate" in each for each in changes):
            raise ValueError("samp_rate cannot change: the scenario has one rate")
        cell.check_link_changes(name, changes)
        orders.append((name, cell.channels[name], changes))
    of_radios = []
    for name, given in nodes.items():
        parts = [impairments.parted(each) for each in given]
        of_radios += [(name, own) for own, _ in parts if own]
        changes = [rest for _, rest in parts if rest]
        if changes and name not in cell.front_ends:
            raise ValueError(f"the node {name} has no settings; change a link")
        channels.check_node_keys(changes)
        orders += [(name, each, changes) for each in cell.front_ends.get(name, ())]
    orders = [each for each in orders if each[2]]
    _schedule_together(cell, orders, of_radios, len(links) + len(nodes) > 1)


def _schedule_together(
    cell: Cell,
    orders: Sequence[tuple[str, Channel, Changes]],
    of_radios: Sequence[tuple[str, Mapping[str, Any]]],
    names_the_refuser: bool,
) -> None:
    designed = []
    for name, channel, changes in orders:  # this can be slow, so the cell runs on
        with naming(place := name if names_the_refuser else None):
            designed.append((place, channel._channel, channel._designed(changes)))
    if len(designed) == 1 and not of_radios:  # a channel takes all or none by itself
        ((place, kernel, translated),) = designed
        with naming(place):
            kernel.schedule(translated)
    elif designed or of_radios:
        with cell.paused():
            for place, kernel, translated in designed:
                with naming(place):
                    kernel.check(translated)
            checked = []
            for name, change in of_radios:
                with naming(name if names_the_refuser else None):
                    checked += cell.impairments[name].orders(change)
            for unit, wanted in checked:
                unit.configure(wanted)
            for _, kernel, translated in designed:
                kernel.schedule(translated)


def _shared_once(cell: Cell, links: Mapping[str, Changes]) -> dict[str, Changes]:
    """What a reciprocal link's directions share goes to the first, to be checked as a whole."""
    found = dict(links)
    for name, changes in links.items():
        if (first := cell.links[name].mirrors) not in links or first is None:
            continue
        _, already = _parted(links[first])
        found[name], shared = _parted(changes)
        found[first] = [*links[first], *(each for each in shared if each not in already)]
    return found


def _parted(changes: Changes) -> tuple[Changes, Changes]:
    """What concerns one direction's noise, and the rest."""
    parts: tuple[list[dict[str, Any]], ...] = [], []
    for change in changes:
        for part, is_noise in zip(parts, (True, False), strict=True):
            keys = [key for key in change if (key in NOISE_KEYS) == is_noise or key in TIMING_KEYS]
            if not set(keys) <= set(TIMING_KEYS):
                part.append({key: change[key] for key in keys})
    return parts[0], parts[1]
