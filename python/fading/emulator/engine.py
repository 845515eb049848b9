# SPDX-License-Identifier: GPL-3.0-or-later
"""The life of an emulator: check, open, build, start, run, close."""

import logging
import math
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..channel.arrays import Channel
from . import calls, control, endpoints
from .cell import Cell
from .scenario import Scenario, is_device

_CLOSE_OUTLETS_S, _CLOSE_INLETS_S = 1.1, 0.6
_RATE_TOLERANCE = 1e-9
_KEPT_BYTES = 1 << 24
_log = logging.getLogger(__name__)


class Engine:
    """Making one checks all that can be checked with nothing open.

    `run` may be called on any one thread. All else is safe from any other.

    Args:
        steerable: Whether links get room for other profiles, as with a control socket.
    """

    def __init__(self, scenario: Scenario, *, steerable: bool = False) -> None:
        self.scenario = scenario
        self.started = threading.Event()
        """Set once all is open and running. With devices, the channels are final only then."""
        self._stop = calls.Stop()
        self._steerable = steerable or bool(scenario.control)
        self._server = control.Server(scenario.control) if scenario.control else None
        self._endpoints = endpoints.describe(scenario)
        self._inlets, self._outlets = (
            [each for node in scenario.nodes for each in self._endpoints[node.name, is_input]]
            for is_input in (True, False)
        )
        self.cell = self._build(scenario.samp_rate, dict.fromkeys(self._carriers_hz(), 0.0))
        self.cell.warn_of_repeated_noise()

    def channels(self) -> dict[str, Channel]:
        """Each link's channel, by the link's name."""
        return dict(self.cell.channels)

    def stop(self) -> None:
        """Makes `run` close everything and return. It takes no lock, so a signal may call it."""
        self._stop.is_requested = True

    def run(self) -> None:
        """Until `stop`, or until an endpoint fails, which raises its error."""
        try:
            with suppress(calls.Stopped):
                self._start()
                self._loop()
        except BaseException:
            for fault in self._close():
                _log.error(fault)
            raise
        if faults := self._close():
            raise RuntimeError("; ".join(faults))

    def _build(self, samp_rate: float, carriers_hz: Mapping[str, float]) -> Cell:
        return Cell(
            self.scenario,
            self._endpoints,
            samp_rate,
            carriers_hz,
            steerable=self._steerable,
            patiently=self._stop.patiently,
        )

    def _carriers_hz(self) -> dict[str, Any]:
        return {
            node.name: self._endpoints[node.name, True][0].carrier_hz
            for node in self.scenario.nodes
            if is_device(node.inputs)
        }

    def _start(self) -> None:
        if self._server:
            self._server.open()
        every = [*self._inlets, *self._outlets]
        for each in every:
            self._stop.patiently(each.open)
        clocked = [each for each in every if each.samp_rate]
        for each in clocked:
            if not math.isclose(each.samp_rate, clocked[0].samp_rate, rel_tol=_RATE_TOLERANCE):
                raise RuntimeError(
                    f"{clocked[0].description} runs at {clocked[0].samp_rate:.12g} samples a "
                    f"second, but {each.description} at {each.samp_rate:.12g}; choose a rate that "
                    "both have"
                )
        if clocked:
            self.cell = self._stop.patiently(
                lambda: self._build(clocked[0].samp_rate, self._carriers_hz())
            )
        for each in every:
            self._stop.patiently(each.start)
        if self._server:
            self._server.start(self.cell)
        self.started.set()

    def _loop(self) -> None:
        # Once glibc has freed so large a block it keeps smaller ones, and does not fault their
        # pages in again for every message.
        np.empty(_KEPT_BYTES, np.uint8)
        while not self._stop.is_requested:
            self.cell.take_turn()
            if self._server:
                self._server.check()

    def _close(self) -> list[str]:
        self.stop()
        faults = calls.close_together(self._outlets, _CLOSE_OUTLETS_S)
        faults += calls.close_together(self._inlets, _CLOSE_INLETS_S)
        if self._server:
            self._server.close()
        return faults
