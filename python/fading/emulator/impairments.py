# SPDX-License-Identifier: GPL-3.0-or-later
"""A node's own faults. Its clock and oscillator act both ways, and impulses on what it hears."""

from collections.abc import Mapping
from typing import Any

from .. import _emulator, _kernel
from ..impairing import controls
from ..impairing.settings import LIVE, OF_IMPULSES
from .scenario import Node, derived_seed, is_device

Carriers = set[float | None]
Order = tuple[_kernel.Impairments, _kernel.ImpairmentChange]


class NodeImpairments:
    """`sends_hz` and `hears_hz` are its links' carriers, and `bandwidth_hz` the widest band."""

    def __init__(
        self,
        node: Node,
        samp_rate: float,
        bandwidth_hz: float,
        sends_hz: Carriers,
        hears_hz: Carriers,
    ) -> None:
        given = {**node.impairments, "samp_rate": samp_rate, "bandwidth_hz": bandwidth_hz}
        self._name, self._has_clock = node.name, "clock_offset_ppm" in given
        self._has_links_carrier = self._has_clock and "carrier_hz" not in given
        self._hears = bool(node.outputs)
        if self._has_clock and is_device([*node.inputs, *node.outputs]):
            raise ValueError(
                "clock_offset_ppm is for ZeroMQ peers: a device takes samples at the pace of its "
                "real clock, and would run out of them or fall behind"
            )
        if "carrier_hz" in given and not self._has_clock:
            raise ValueError("a node's carrier_hz goes with its clock_offset_ppm")
        controls.warn_if_idle(given)
        of_impulses = {name: given.pop(name) for name in OF_IMPULSES if name in given}
        self._transmitters = self._units(given, len(node.inputs), sends_hz, transmits=True)
        self._receivers = self._units(given, len(node.outputs), hears_hz, transmits=False)
        self.impulses = None
        if of_impulses:
            seed, antennas = derived_seed(given["seed"], "impulses"), len(node.outputs)
            self.impulses = controls.unit_of(
                of_impulses | {"samp_rate": samp_rate, "seed": seed, "antennas": antennas}
            )

    def _units(
        self, given: dict[str, Any], antennas: int, carriers_hz: Carriers, *, transmits: bool
    ) -> list[_kernel.Impairments]:
        if not self._has_clock and given.get("phase_noise") is None:
            return []
        if self._has_links_carrier:
            if len(carriers_hz) > 1:
                raise ValueError(
                    f"the links on which it {'sends' if transmits else 'hears'} differ in "
                    "carrier_hz; give the node the one that its clock shifts, or null"
                )
            given = given | {"carrier_hz": next(iter(carriers_hz), None)}
        return [
            controls.unit_of(given, transmits=transmits, is_causal=self._has_clock)
            for _ in range(antennas)
        ]

    def inlets(self, plain: list[_emulator.Inlet]) -> list[_emulator.Inlet]:
        return [*map(_emulator.ImpairedInlet, plain, self._transmitters)] or plain

    def outlets(self, plain: list[_emulator.Outlet]) -> list[_emulator.Outlet]:
        return [*map(_emulator.ImpairedOutlet, plain, self._receivers)] or plain

    def latency(self, *, transmits: bool) -> int:
        units = self._transmitters if transmits else self._receivers
        return units[0].readings().lookahead if units and self._has_clock else 0

    def orders(self, change: Mapping[str, Any]) -> list[Order]:
        """Checked. The cell must stand still from now until they are made."""
        for key in change.keys() & {"at_s", "at_sample"}:
            raise ValueError(f"a node's impairments change at once, and take no {key}")
        if "carrier_hz" in change:
            raise ValueError("a node's carrier_hz is fixed at the start")
        ramp, found = {"ramp_s": change.get("ramp_s", 0)}, []
        if "clock_offset_ppm" in change:
            if not self._has_clock:
                raise ValueError(self._lacks("clock_offset_ppm"))
            # At one sample of its own both ways, or what it sends would slip from what it hears.
            start = max(
                [each.readings().inputs for each in self._transmitters]
                + [each.readings().outputs for each in self._receivers]
            )
            wanted = {"clock_offset_ppm": change["clock_offset_ppm"], "at_sample": start} | ramp
            units = [*self._transmitters, *self._receivers]
            found += [(each, controls.change_of(wanted)) for each in units]
        if of_impulses := {name: change[name] for name in OF_IMPULSES if name in change}:
            if not self._hears:
                raise ValueError(f"impulses act on what a node hears; {self._name} has no outputs")
            if not self.impulses:
                raise ValueError(self._lacks("impulses_per_s"))
            found.append((self.impulses, controls.change_of(of_impulses | ramp)))
        for unit, wanted_change in found:
            unit.check(wanted_change)
        return found

    def check_link_change(self, change: Mapping[str, Any]) -> None:
        """It keeps the carrier and the rate that its links began with, so they must too."""
        if "carrier_hz" in change and self._has_links_carrier:
            raise ValueError(
                f"the clock of {self._name} cannot follow a change of carrier_hz; give the node a "
                "carrier_hz of its own, or null (for one link, --no-carrier-shift)"
            )
        if "samp_rate" in change and (self._transmitters or self._receivers or self.impulses):
            raise ValueError(f"samp_rate cannot change: {self._name} has impairments")

    def _lacks(self, key: str) -> str:
        return f"{self._name} was started without {key}; give it one, which may be 0"

    def state(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its settings and counts, and what is in force."""
        found: dict[str, Any] = {}
        in_force = {}
        if self._has_clock:
            unit = (self._receivers or self._transmitters)[0]
            found["clock_offset_ppm"] = unit.settings().clock_offset_ppm
            in_force["clock_offset_ppm"] = unit.readings().clock_offset_ppm
        if self.impulses:
            now = self.impulses.settings()
            found |= {name: getattr(now, name) for name in OF_IMPULSES}
            found |= {"impulse_s": now.impulse_s or None}
            found["impulses"] = self.impulses.readings().impulses
        return found, in_force


def parted(change: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A node's change as its impairments' part and its front end's. Either may be empty."""
    own = {key: change[key] for key in change if key in (*LIVE, "phase_noise")}
    if "phase_noise" in own:
        raise ValueError("phase_noise is fixed at the start")
    rest = {key: change[key] for key in change if key not in own}
    timing = {key: rest[key] for key in rest if key in ("ramp_s", "at_s", "at_sample")}
    return own and own | timing, {} if own and rest == timing else rest
