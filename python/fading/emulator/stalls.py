# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding who holds up the cell, and going on without an optional node that has hung.

In a loop of radios one that stops soon stops them all, so being awaited proves nothing. A node
is blamed if it does not ask for samples. Failing any such, one is blamed that has heard more than
it has sent. Failing that too, they all wait for one another.
"""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _emulator
from .scenario import STALL_S, Node, Scenario, is_device

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Port:
    description: str
    now: _emulator.PortStatus
    is_overdue: bool
    """Whether it has long owed samples, or left them untaken."""


@dataclass(frozen=True)
class _Suspect:
    """A node with a port that is overdue."""

    inputs: Sequence[_Port]
    outputs: Sequence[_Port]

    def holds_up(self) -> bool:
        return any(each.is_overdue and each.now.holds_up for each in (*self.inputs, *self.outputs))

    def waits_to_hear(self) -> bool:
        return bool(self.outputs) and not any(
            each.now.queued or not each.now.is_ready for each in self.outputs
        )

    def is_behind(self) -> bool:
        sent = min(each.now.passed for each in self.inputs)
        return min(each.now.passed for each in self.outputs) > sent

    def in_words(self) -> str:
        parts = []
        if mute := [each for each in self.inputs if each.is_overdue]:
            parts.append(f"sends no samples to {_listed(mute)}")
        if deaf := [each for each in self.outputs if not each.now.is_ready]:
            asks = deaf[0].description.startswith("zmq-rep:")
            parts.append(f"{'asks for' if asks else 'takes'} no samples from {_listed(deaf)}")
            if asks and not any(each.now.passed for each in deaf):
                parts[-1] += (
                    " (it never has; if it was running before the emulator, restart it, as srsRAN "
                    "does not repeat a request)"
                )
        return " and ".join(parts)


def _listed(ports: Sequence[_Port]) -> str:
    return ", ".join(each.description for each in ports)


class Watchdog:
    """The loop's thread calls `look`, between its runs."""

    def __init__(self, loop: _emulator.Cell, scenario: Scenario) -> None:
        self._loop, self._nodes, self._aligns = loop, scenario.nodes, scenario.align
        self.stalls: dict[str, str] = {}
        """What is awaited from each node that is to blame. It is replaced, never changed."""
        self._owing: dict[tuple[str, int], tuple[int, float]] = {}  # a port's count, and since
        self._blamed_since_s: dict[str, float] = {}
        self._idle_when_hung: dict[str, list[int]] = {}  # the numbers of those ports

    def look(self) -> None:
        now_s, statuses, missing, suspects = time.monotonic(), self._loop.ports(), {}, {}
        for number, (node, now) in enumerate(zip(self._nodes, self._loop.status(), strict=True)):
            ports = [self._port(node, *each, now_s) for each in enumerate(statuses[number])]
            if now.is_hung:
                self._take_back_if_awake(number, ports)
            elif not now.is_present and not node.optional:
                absent = [each for each in ports if not each.now.is_present]
                missing[node.name] = f"is not connected to {_listed(absent)}"
            elif not now.is_away and any(each.is_overdue for each in ports):
                suspects[node.name] = _Suspect(ports[: len(node.inputs)], ports[len(node.inputs) :])

        blamed = {name: each for name, each in suspects.items() if not each.waits_to_hear()}
        waiting = {name: each for name, each in suspects.items() if name not in blamed}
        circle = {}
        if not missing and not any(each.holds_up() for each in blamed.values()):
            behind = {name: each for name, each in waiting.items() if each.is_behind()}
            blamed |= behind
            circle = {} if behind else waiting
        if circle and self._aligns:  # as srsRAN begins: with silence, and not yet ahead
            self._loop.excuse_silent_senders()
        self.stalls = (
            missing
            | {name: each.in_words() for name, each in blamed.items()}
            | {name: each.in_words() + self._why(circle) for name, each in circle.items()}
        )
        self._time_out({name: each for name, each in blamed.items() if each.holds_up()}, now_s)

    def _port(self, node: Node, index: int, now: _emulator.PortStatus, now_s: float) -> _Port:
        passed, since_s = self._owing.pop((node.name, index), (None, now_s))
        if passed != now.passed:
            since_s = now_s
        if owes := not now.is_ready and (now.holds_up or now.queued > 0):
            self._owing[node.name, index] = now.passed, since_s
        return _Port((*node.inputs, *node.outputs)[index], now, owes and now_s - since_s >= STALL_S)

    def _why(self, circle: dict[str, _Suspect]) -> str:
        needs = " (align needs peers that send ahead by more than the channels' latency)"
        have_sent = all(port.now.passed for each in circle.values() for port in each.inputs)
        return " while it waits to hear some" + needs * (self._aligns and have_sent)

    def _time_out(self, culprits: dict[str, _Suspect], now_s: float) -> None:
        self._blamed_since_s = {
            name: self._blamed_since_s.get(name, now_s - STALL_S) for name in culprits
        }
        for number, node in enumerate(self._nodes):
            if (
                node.name in culprits
                and node.optional
                and now_s - self._blamed_since_s[node.name] >= node.hang_timeout_s
                and not is_device([*node.inputs, *node.outputs])  # those fail by themselves
            ):
                culprit = culprits[node.name]
                ports = enumerate((*culprit.inputs, *culprit.outputs))
                self._idle_when_hung[node.name] = [n for n, each in ports if not each.now.is_ready]
                self._loop.set_hung(number, True)
                _log.warning(
                    "%s has hung, and counts as silence until it stirs: for %g s it %s",
                    node.name,
                    node.hang_timeout_s,
                    culprit.in_words(),
                )

    def _take_back_if_awake(self, number: int, ports: Sequence[_Port]) -> None:
        if any(ports[n].now.is_ready for n in self._idle_when_hung[self._nodes[number].name]):
            self._loop.set_hung(number, False)
