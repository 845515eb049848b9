# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding who holds up the cell, and going on without an optional node that has hung.

In a loop of radios one that stops soon stops them all, so being awaited proves nothing. A node
is blamed if it does not ask for samples, although we would take its own. Failing any such, one is
blamed that has heard more than it has sent. Failing that too, they all wait for one another.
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

    def is_backed_up(self) -> bool:
        """Then it may only be waiting to send."""
        return any(each.now.is_backed_up for each in self.inputs)

    def is_behind(self) -> bool:
        if not self.waits_to_hear():
            return False
        sent = min(each.now.passed for each in self.inputs)
        return min(each.now.passed for each in self.outputs) > sent

    def is_inscrutable(self) -> bool:
        """Whether it would look the same hung or not. A PULL peer's socket takes samples anyway."""
        pulls = any(each.description.startswith("zmq-push:") for each in self.outputs)
        return pulls or self.is_backed_up()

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


_Suspects = dict[str, _Suspect]


@dataclass(frozen=True)
class _Hang:
    sent: int
    idle_ports: list[int]
    """By their numbers. It is awake once one of them is ready."""
    retry_after: int | None
    """If it may only have been waiting too: what the others had sent when it was set aside."""


def _sent(ports: Sequence[_Port]) -> int:
    return sum(each.now.passed for each in ports if each.now.is_input)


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
        self._hangs: dict[str, _Hang] = {}
        self._on_trial: dict[str, int] = {}  # nodes that have a second chance, and their count sent
        self._progress = 0  # the samples sent by all that are there

    def look(self) -> None:
        now_s, statuses, missing, suspects = time.monotonic(), self._loop.status(), {}, {}
        senders = [now for node, now in zip(self._nodes, statuses, strict=True) if node.inputs]
        self._progress = sum(each.sent - each.origin for each in senders if not each.is_away)
        for number, found in enumerate(self._loop.ports()):
            node, now = self._nodes[number], statuses[number]
            ports = [self._port(node, *each, now_s) for each in enumerate(found)]
            if self._on_trial.get(node.name) != _sent(ports):
                self._on_trial.pop(node.name, None)
            if now.is_hung:
                self._take_back_if_awake(number, ports)
            elif not now.is_present and not node.optional:
                absent = [each for each in ports if not each.now.is_present]
                missing[node.name] = f"is not connected to {_listed(absent)}"
            elif not now.is_away and any(each.is_overdue for each in ports):
                suspects[node.name] = _Suspect(ports[: len(node.inputs)], ports[len(node.inputs) :])
        sure, unsure = self._blame(suspects, is_explained=bool(missing))
        if unsure and self._aligns:  # as srsRAN begins: with silence, and not yet ahead
            self._loop.excuse_silent_senders()
        self.stalls = (
            missing
            | {name: each.in_words() for name, each in sure.items()}
            | {name: each.in_words() + self._while(each, unsure) for name, each in unsure.items()}
        )
        self._time_out(
            sure | {n: each for n, each in unsure.items() if each.is_inscrutable()}, unsure
        )

    def _blame(self, suspects: _Suspects, *, is_explained: bool) -> tuple[_Suspects, _Suspects]:
        """Those that are at fault, and those of which one may be."""
        waiting = {
            n: each for n, each in suspects.items() if each.waits_to_hear() or each.is_backed_up()
        }
        sure = {name: each for name, each in suspects.items() if name not in waiting}
        if is_explained or any(each.holds_up() for each in sure.values()):
            return sure, {}
        if not (behind := {name: each for name, each in waiting.items() if each.is_behind()}):
            return sure, waiting
        if any(node.optional for node in self._nodes if node.name in behind):
            return sure | behind, {}
        others = {name: each for name, each in waiting.items() if name not in behind}
        return sure | behind, {name: each for name, each in others.items() if each.is_inscrutable()}

    def _port(self, node: Node, index: int, now: _emulator.PortStatus, now_s: float) -> _Port:
        passed, since_s = self._owing.pop((node.name, index), (None, now_s))
        if passed != now.passed:
            since_s = now_s
        if owes := not now.is_ready and (now.holds_up or now.queued > 0):
            self._owing[node.name, index] = now.passed, since_s
        return _Port((*node.inputs, *node.outputs)[index], now, owes and now_s - since_s >= STALL_S)

    def _while(self, suspect: _Suspect, circle: _Suspects) -> str:
        if not suspect.waits_to_hear():
            return " while it waits to send some"
        needs = " (align needs peers that send ahead by more than the channels' latency)"
        have_sent = all(port.now.passed for each in circle.values() for port in each.inputs)
        return " while it waits to hear some" + needs * (self._aligns and have_sent)

    def _time_out(self, culprits: _Suspects, unsure: _Suspects) -> None:
        now_s = time.monotonic()
        self._blamed_since_s = {
            name: self._blamed_since_s.get(name, now_s - STALL_S)
            for name, each in culprits.items()
            if each.holds_up()
        }
        for number, node in enumerate(self._nodes):
            may_hang = node.optional and not is_device([*node.inputs, *node.outputs])
            if not may_hang or node.name not in self._blamed_since_s:
                continue
            culprit, has_failed_again = culprits[node.name], node.name in self._on_trial
            if not has_failed_again:
                if now_s - self._blamed_since_s[node.name] < node.hang_timeout_s:
                    continue
                _log.warning(
                    "%s has hung, and counts as silence until it stirs: for %g s it %s",
                    node.name,
                    node.hang_timeout_s,
                    culprit.in_words(),
                )
            may_be_innocent = node.name in unsure and not has_failed_again
            ports = enumerate((*culprit.inputs, *culprit.outputs))
            self._hangs[node.name] = _Hang(
                _sent(culprit.inputs),
                [index for index, each in ports if not each.now.is_ready],
                self._progress - _sent(culprit.inputs[:1]) if may_be_innocent else None,
            )
            self._loop.set_hung(number, True)

    def _take_back_if_awake(self, number: int, ports: Sequence[_Port]) -> None:
        hang = self._hangs[name := self._nodes[number].name]
        if any(ports[index].now.is_ready for index in hang.idle_ports):
            self._loop.set_hung(number, False)
        elif hang.retry_after is not None and self._progress > hang.retry_after:
            self._on_trial[name] = hang.sent
            self._loop.set_hung(number, False)
