# SPDX-License-Identifier: GPL-3.0-or-later
"""All that decides the samples of a faded recording, and the channel that follows from it."""

import itertools
import warnings
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..channel.arrays import AudioChannel, Channel
from ..channel.schedules import naming, naming_schedule
from ..channel.settings import SETTINGS, Scope
from ..impairing.arrays import Impairments
from ..recordings.header import Header
from ..support import seeding
from ..support.checks import Array

_NOISE_KEYS = {name for name, each in SETTINGS.items() if each.scope is Scope.NOISE}


@dataclass(frozen=True)
class Recipe:
    arguments: Mapping[str, Any]
    """Of the channel. An audio channel's have no `n_tx`."""
    changes: Sequence[Mapping[str, Any]] = ()
    retunes: Sequence[tuple[int, float]] = ()
    """The input sample at which the carrier changes, and the new carrier."""
    is_aligned: bool = False
    schedule_name: str | None = None
    impairments: Mapping[str, Any] = field(default_factory=dict)
    """Of the receiver. Their seed, rate and band are the channel's."""

    def but(self, **arguments: Any) -> "Recipe":
        return replace(self, arguments={**self.arguments, **arguments})

    def with_clock_offset(self, clock_offset_ppm: float | None) -> "Recipe":
        if clock_offset_ppm is None:
            return self
        return replace(self, impairments={**self.impairments, "clock_offset_ppm": clock_offset_ppm})

    def mentions(self, name: str) -> bool:
        return any(each.get(name) is not None for each in [self.arguments, *self.changes])

    def has_noise(self) -> bool:
        return self.mentions("snr_db") or self.mentions("noise_db")

    def without_noise(self) -> "Recipe":
        """Noise moves no gain, so this gives the very signal that lies under it."""
        arguments, *changes = (
            {name: value for name, value in each.items() if name not in _NOISE_KEYS}
            for each in [self.arguments, *self.changes]
        )
        return replace(self, arguments=arguments, changes=changes)

    def following(self, header: Header) -> "Recipe":
        """With the retunes of a recording, if a speed or a clock offset makes them matter."""
        matter = self.mentions("speed_kmh") or self.impairments.get("carrier_hz")
        pairs = itertools.pairwise(header.carriers_hz() if matter else [])
        return replace(self, retunes=[after for before, after in pairs if after[1] != before[1]])

    def for_trial(self, trial: int) -> "Recipe":
        """Every seed moves on by `trial`. One that is None is drawn, so that it can be recorded."""
        arguments, *changes = (
            {**each, "seed": seeding.choose(each["seed"]) + trial} if "seed" in each else each
            for each in [self.arguments, *self.changes]
        )
        return replace(self, arguments=arguments, changes=changes)

    def channel(self) -> Channel | AudioChannel:
        """With the schedule, but not the retunes."""
        channel = (Channel if "n_tx" in self.arguments else AudioChannel)(**self.arguments)
        with naming_schedule(self.schedule_name, len(self.changes)):
            channel.schedule(self.changes)
        return channel

    def quiet_channel(self) -> Channel | AudioChannel:
        """For a check or a measurement: the channel that writes gives the warnings."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return self.channel()

    def radio(self, *, is_quiet: bool = False) -> Impairments | None:
        if not self.impairments:
            return None
        shared = ("samp_rate", "seed", "bandwidth_hz")
        given: dict[str, Any] = {name: self.arguments.get(name) for name in shared}
        given |= {**self.impairments, "audio": "n_tx" not in self.arguments}
        if given.get("carrier_hz") and any("carrier_hz" in each for each in self.changes):
            raise ValueError("a clock that shifts a carrier cannot follow a schedule's carrier_hz")
        if self.impairments.get("impulses_per_s"):
            if any("backoff_db" in each for each in self.changes):
                raise ValueError("impulses cannot go with a schedule that has backoff_db")
            given["impulse_db"] = given.get("impulse_db", 0) - self.arguments.get("backoff_db", 0)
        with warnings.catch_warnings():
            if is_quiet:
                warnings.simplefilter("ignore")
            return Impairments(**given)

    def retunes_for(self, channel: Channel | AudioChannel) -> list[dict[str, Any]]:
        """As changes, each of which acts when its sample comes out."""
        delay = channel.latency() - channel.batch_latency()
        retunes = self.retunes if self.mentions("speed_kmh") else ()
        return [{"at_sample": at + delay, "carrier_hz": hz} for at, hz in retunes]


class Fader:
    """A recipe's channel at work. Retunes are given as they come, so there may be any number."""

    def __init__(self, recipe: Recipe, *, is_quiet: bool = False) -> None:
        self.channel = channel = recipe.quiet_channel() if is_quiet else recipe.channel()
        channel._warn_of_two_levels = None  # the summary has the whole input to go by
        self.skipped = channel.latency() if recipe.is_aligned else channel.batch_latency()
        """Samples that are left out at the start, and so must be made up at the end."""
        self.delay = channel.latency() - self.skipped
        self._retunes = deque(recipe.retunes_for(channel))

    def apply(self, samples: Array) -> Array:
        channel, parts = self.channel, []
        start = channel.position()
        while self._retunes and self._retunes[0]["at_sample"] < start + samples.shape[-1]:
            retune = self._retunes.popleft()
            parts.append(
                channel.apply(
                    samples[..., channel.position() - start : retune["at_sample"] - start]
                )
            )
            with naming(f"the retune at sample {retune['at_sample']}"):
                channel.configure(**retune)
        parts.append(channel.apply(samples[..., channel.position() - start :]))
        faded = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)
        return faded[..., max(0, self.skipped - start) :]
