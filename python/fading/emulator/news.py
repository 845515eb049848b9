# SPDX-License-Identifier: GPL-3.0-or-later
"""The state of a cell in words, for the emulator's window."""

import math
import time

from ..plots.figures import with_prefix
from .cell import Cell
from .scenario import STALL_S
from .state import State


class News:
    """For one thread."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._moved: dict[str, tuple[int, float]] = {}  # a link's position, and since when

    def of_nodes(self) -> tuple[str, bool]:
        """A line about them all, and whether it tells of trouble."""
        if troubles := self._troubles():
            return "; ".join(f"{name} is {word}" for name, (word, _) in troubles.items()), True
        return f"Connected: {', '.join(self._cell.nodes)}", False

    def of_link(self, name: str) -> tuple[dict[str, str], str]:
        """Figures by their labels, and why there is no picture if there is none."""
        link, troubles = self._cell.links[name], self._troubles()
        blamed = {link.source, link.target}
        if self._stands_still(name):
            blamed |= self._cell.watchdog.stalls.keys()
        notice = "\n".join(
            f"{node} is {word}: {detail}."
            for node, (word, detail) in troubles.items()
            if node in blamed
        )
        figures = {"Clipped samples": f"{self._cell.status()[link.target].over_full_scale:,}"}
        if notice:
            return figures | dict.fromkeys(("Input level", "SNR"), "no signal"), notice
        return figures | {"SNR": self._snr(name)}, ""

    def _troubles(self) -> dict[str, tuple[str, str]]:
        found, stalls = {}, self._cell.watchdog.stalls
        for name, now in self._cell.status().items():
            if now.is_hung:
                found[name] = "hung", "it counts as silence until it answers again"
            elif now.is_away:
                found[name] = "missing", "it is optional, so the others go on without it"
            elif not now.is_present:
                found[name] = "missing", f"it {stalls.get(name, 'is not connected')}"
            elif name in stalls:
                found[name] = "stalled", f"it {stalls[name]}"
        return found

    def _stands_still(self, name: str) -> bool:
        position, now_s = self._cell.channels[name].position(), time.monotonic()
        # The stall that explains a standstill is itself declared only after STALL_S.
        before, since_s = self._moved.get(name, (position, now_s - STALL_S))
        self._moved[name] = position, since_s if position == before else now_s
        return now_s - self._moved[name][1] >= STALL_S

    def _snr(self, name: str) -> str:
        signal, others, noise = State(self._cell).reception(name)
        if not signal:
            return "no signal"
        text = "no noise"
        if noise:
            text = f"{10 * math.log10(signal / noise):.1f} dB"
            if band_hz := self._cell.channels[name].snr_bandwidth_hz():
                text += f" in {with_prefix(band_hz, 'Hz')}"
        text += f" at {self._cell.links[name].target}"
        if others:
            text += f"; SINR {10 * math.log10(signal / (others + noise)):.1f} dB"
        return text
