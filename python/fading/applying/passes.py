# SPDX-License-Identifier: GPL-3.0-or-later
"""The passes over a recording: those that settle a recipe, and the one that writes."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..analysis.delivery import Delivered, Delivery, MeanPowers, faded_power
from ..analysis.level import InputLevel, LevelMeter, measure_input
from ..analysis.occupancy import Occupancy
from ..channel.trials import assumed_gain_db
from ..recordings.encoding import Encoding
from ..recordings.recording import Recording
from ..recordings.stretching import stretched
from ..recordings.target import Target
from ..recordings.writing import Sink, writing
from ..support.checks import Array
from .receiver import Receiver
from .recipe import Fader, Recipe
from .record import record_of


@dataclass(frozen=True)
class Written:
    fader: Fader
    receiver: Receiver
    sink: Sink
    occupancy: Occupancy
    level: InputLevel | None
    """Of the input; None if there was no noise to need it."""
    delivered: Delivered | None


class Passes:
    """`progress` makes a bar for so many samples. All but `write` need a recording that seeks."""

    def __init__(
        self,
        recording: Recording,
        progress: Callable[[int | None], AbstractContextManager[Any]],
        level: InputLevel | None = None,
    ) -> None:
        self._recording, self._progress, self._level = recording, progress, level

    def level(self) -> InputLevel:
        self._level = self._level or measure_input(self._chunks())
        return self._level

    def with_input_level(self, recipe: Recipe) -> Recipe:
        """With the whole input's level, so that the noise is right from the first sample."""
        if (level_db := self.level().level_db) is None:
            raise ValueError(f"{self._recording.name} is silent, so an SNR needs --input-db")
        if warning := self.level().warning("--input-db "):
            warnings.warn(warning, stacklevel=1)
        return recipe.but(input_db=level_db)

    def with_snr_at_output(self, recipe: Recipe) -> Recipe:
        """With the input level at which the noise is right for this realization of the channel."""
        level = self.level().as_chosen(recipe.arguments["input_db"])
        fader = Fader(recipe.without_noise(), is_quiet=True)
        assumed_db = assumed_gain_db(fader.channel)
        pieces = ((sent, signal) for sent, (signal,) in self._through(fader))
        if not (power := faded_power(pieces, level, _reach(fader))):
            raise ValueError("no signal reaches the output, so --snr-at output has none to go by")
        return recipe.but(input_db=10 * math.log10(power) - assumed_db)

    def with_least_backoff(self, recipe: Recipe, encoding: Encoding) -> Recipe:
        sink = Sink(encoding, lambda _: None)
        if encoding.kind != "f":
            fader = Fader(loudest := recipe.but(backoff_db=0), is_quiet=True)
            receiver = Receiver(loudest, fader.delay, is_quiet=True)
            for _, (faded,) in self._through(fader):
                sink.write(receiver.apply(faded))
            sink.write(receiver.finish(faded))
        return recipe.but(backoff_db=sink.backoff_needed_db(0) or 0.0)

    def write(self, recipe: Recipe, target: Target) -> Written:
        fader, occupancy = Fader(recipe), Occupancy()
        has_noise = recipe.has_noise()
        faders = [fader, Fader(recipe.without_noise(), is_quiet=True)] if has_noise else [fader]
        delivery, powers, meter = Delivery(_reach(fader)), MeanPowers(), LevelMeter()
        channel = fader.channel
        receiver, ppm = Receiver(recipe, fader.delay), recipe.impairments.get("clock_offset_ppm")
        has_delays = channel.latency() > channel.batch_latency() and "n_tx" in recipe.arguments
        has_filters = has_delays or bool(ppm)
        if ppm:
            target = replace(target, header=stretched(target.header, ppm, fader.delay))
        with writing(target, fader.delay, lambda: record_of(recipe, fader)) as sink:
            # Levels are measured before the impairments, where samples still pair with the input's.
            measured = Sink(target.header.encoding, lambda _: None) if recipe.impairments else sink
            for sent, (faded, *signal) in self._through(*faders):
                sink.write(receiver.apply(faded))
                if measured is not sink:
                    measured.write(faded)
                if has_filters:
                    occupancy.update(sent)
                if not has_noise:
                    powers.update(sent, measured.last_stored())
                    continue
                delivery.update(sent, signal[0], faded, measured.last_stored())
                if not self._level:
                    meter.update(sent)
            sink.write(receiver.finish(faded))
        if not has_noise:
            return Written(fader, receiver, sink, occupancy, None, powers.result())
        level = (self._level or meter.result()).as_chosen(recipe.arguments.get("input_db"))
        return Written(fader, receiver, sink, occupancy, level, delivery.result(level))

    def _chunks(self) -> Iterator[Array]:
        with self._progress(self._recording.samples) as bar:
            for chunk in self._recording.chunks():
                yield chunk
                bar.update(chunk.shape[-1])

    def _through(self, *faders: Fader) -> Iterator[tuple[Array, list[Array]]]:
        """Each piece of the input with what each fader makes of it; then what they still hold."""
        for sent in self._chunks():
            yield sent, [each.apply(sent) for each in faders]
        silence = np.zeros((*sent.shape[:-1], faders[0].skipped), sent.dtype)
        yield silence[..., :0], [each.apply(silence) for each in faders]


def _reach(fader: Fader) -> int:
    channel = fader.channel
    return fader.delay + math.ceil(max(channel.delays_s()) * channel.samp_rate())
