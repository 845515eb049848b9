# SPDX-License-Identifier: GPL-3.0-or-later
"""From descriptions to endpoints: ZeroMQ sockets, and whatever `devices` makes."""

from typing import Any

from ..channel.schedules import naming
from . import devices, sockets
from .scenario import DEVICE_KINDS, Scenario, is_device
from .streams import Side


def describe(scenario: Scenario) -> dict[tuple[str, bool], list[Any]]:
    """The inlets of each node under (name, True), and its outlets under (name, False)."""
    found: dict[tuple[str, bool], list[Any]] = {}
    on_devices: list[Side] = []
    users = {scenario.control: "the control socket"}
    for node in scenario.nodes:
        hears = [each.source for each in scenario.links if each.target == node.name]
        for is_input, descriptions in ((True, node.inputs), (False, node.outputs)):
            side = Side(
                node.name,
                is_input,
                descriptions,
                scenario.samp_rate,
                node.device,
                node.place,
                hears,
                scenario.pass_tags,
            )
            with naming(node.place):
                if not is_device(descriptions):
                    found[node.name, is_input] = _sockets(side, users)
                elif all(is_device([each]) for each in descriptions):
                    on_devices.append(side)
                else:
                    raise ValueError("a node's antennas cannot be part devices and part sockets")
    if on_devices:
        if scenario.real_time:
            raise ValueError("a device sets the pace, so real time cannot be asked for too")
        for side, made in zip(on_devices, devices.describe(on_devices), strict=True):
            found[side.node, side.is_input] = list(made)
    return found


def _sockets(side: Side, users: dict[str | None, str]) -> list[Any]:
    kinds = sockets.INLETS if side.is_input else sockets.OUTLETS
    user, made = f"an {'input' if side.is_input else 'output'} of {side.node}", []
    for description in side.descriptions:
        if description.partition(":")[0] not in kinds:
            choices = ", ".join(f"{each}:" for each in (*kinds, *DEVICE_KINDS))
            raise ValueError(f"{description!r} must start with one of {choices}")
        made.append(sockets.Socket(description, side.pass_tags))
        if (address := made[-1].address) in users:
            raise ValueError(f"{address} is {users[address]} already")
        users[address] = user
    return made
