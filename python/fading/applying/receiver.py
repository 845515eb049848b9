# SPDX-License-Identifier: GPL-3.0-or-later
"""A recipe's impairments at work on the faded samples."""

from collections import deque
from typing import Any

import numpy as np

from ..channel.schedules import naming
from ..recordings.stretching import stretched_length
from ..support.checks import Array
from .recipe import Recipe


class Receiver:
    """The signal comes `delay` samples later than in the recording."""

    def __init__(self, recipe: Recipe, delay: int, *, is_quiet: bool = False) -> None:
        self._radio = radio = recipe.radio(is_quiet=is_quiet)
        self._taken = self._given = 0
        self._retunes: deque[tuple[int, float]] = deque()
        if radio and radio.carrier_hz():
            self._retunes += ((at + delay + radio.lookahead(), hz) for at, hz in recipe.retunes)

    def apply(self, faded: Array) -> Array:
        if not self._radio:
            return faded
        parts = []
        while self._retunes and (until := self._retunes[0][0] - self._taken) < faded.shape[-1]:
            parts.append(self._through(faded[..., :until]))
            faded = faded[..., until:]
            with naming(f"the retune at sample {self._taken}"):
                self._radio.set_carrier_hz(self._retunes.popleft()[1])
        last = self._through(faded)
        return np.concatenate([*parts, last], axis=-1) if parts else last

    def finish(self, like: Array) -> Array:
        """What is still held, up to the length that the output's header has promised."""
        if not self._radio:
            return like[..., :0]
        left = stretched_length(self._taken, self._radio.clock_offset_ppm()) - self._given
        self._given += left
        return self._radio._drain(left)

    def figures(self) -> dict[str, Any] | None:
        """Once it has finished."""
        if not self._radio:
            return None
        now = self._radio.readings()
        names = ("clock_offset_ppm", "frequency_offset_hz", "phase_noise_rms_deg")
        return {name: now[name] for name in names} | {
            "samples": self._given,
            "carrier_hz": self._radio.carrier_hz(),
            "impulses": now["impulses"] if self._radio.impulses_per_s() else None,
        }

    def _through(self, faded: Array) -> Array:
        assert self._radio
        heard = self._radio.apply(faded)
        self._taken += faded.shape[-1]
        self._given += heard.shape[-1]
        return heard
