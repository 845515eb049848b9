# SPDX-License-Identifier: GPL-3.0-or-later
"""A batch of trials, and the level that each one's SNR refers to."""

import math
import warnings
from typing import Any

import numpy as np

from .. import _kernel
from ..analysis.delivery import faded_power
from ..analysis.level import InputLevel, measure_input
from ..profiles.line_of_sight import named_matrix
from ..support.checks import Array
from .controls import Controls

_FAR_BELOW_DB = 12


class Trials:
    """Runs on a copy of `channel`. `inputs` is complex64, of shape (trials, n_tx, n)."""

    def __init__(
        self, channel: Controls, inputs: Array, *, at_output: bool, own_levels: bool
    ) -> None:
        count, latency = inputs.shape[-1], channel.latency()
        if channel._channel.scheduled():
            raise ValueError("trials take no schedule; call clear_schedule() first")
        if (channel.batch_latency() or at_output) and 0 < count <= latency:
            raise ValueError(
                f"trials of {count} samples end within the latency of {latency}, so nothing "
                "of them would come out; append zeros to each, or leave out max_latency_s"
            )
        given_db = channel._channel.current().input_db
        if (at_output or own_levels) and channel.snr_db() is None:
            raise ValueError("snr_at and own_levels need a channel with snr_db")
        if own_levels and given_db > -math.inf:
            raise ValueError("give input_db or own_levels, not both")
        self._channel, self._inputs, self._given_db = channel, inputs, given_db
        self._at_output, self._own_levels = at_output, own_levels

    def run(self, seeds: list[int], *, with_gains: bool) -> tuple[Array, Array]:
        if self._at_output:
            levels_db = self._levels_at_output_db(seeds)
        elif self._own_levels:
            levels_db = [each.level_db for each in self._each_level()]
        else:
            return self._through(self._common_level(), seeds, [], with_gains=with_gains)
        return self._through({}, seeds, levels_db, with_gains=with_gains)

    def _through(
        self,
        change: dict[str, float | None],
        seeds: list[int],
        levels_db: list[Any],
        *,
        with_gains: bool,
    ) -> tuple[Array, Array]:
        twin = _kernel.restore(*self._channel._channel.save())
        twin.schedule([self._channel._translator.change(change)])
        (trials, n_tx, count), n_rx = self._inputs.shape, twin.n_rx()
        paths = len(twin.current().profile.paths) if with_gains else 0
        outputs: Array = np.empty((trials, n_rx, count), np.complex64)
        gains: Array = np.empty((trials, paths, n_rx, n_tx, count), np.complex64)
        sent, received, gain_rows = (
            each.reshape(math.prod(each.shape[:-1]), count)
            for each in (self._inputs, outputs, gains)
        )
        twin.process_trials(sent, received, gain_rows, seeds, levels_db)
        return outputs, gains

    def _common_level(self) -> dict[str, float | None]:
        if self._channel.snr_db() is None or self._given_db > -math.inf:
            return {}
        found = measure_input(np.moveaxis(self._inputs, 0, 1).reshape(self._inputs.shape[1], -1))
        if warning := found.warning():
            warnings.warn(f"{warning}, or give own_levels=True", stacklevel=4)
        elif found.level_db is not None and (weak := self._far_below(found.level_db)):
            warnings.warn(
                f"the trials have two levels: {weak} lie over {_FAR_BELOW_DB} dB below the "
                f"{found.level_db:.1f} dB that sets the noise; give own_levels=True, or input_db",
                stacklevel=4,
            )
        return {"input_db": found.level_db}

    def _far_below(self, level_db: float) -> int:
        """The trials, other than silent ones, whose very peak is far below a level."""
        parts = self._inputs.view(np.float32)
        peaks = np.maximum(parts.max(axis=(1, 2)), -parts.min(axis=(1, 2)))
        return int(np.sum((peaks > 0) & (peaks < 10 ** ((level_db - _FAR_BELOW_DB) / 20))))

    def _each_level(self) -> list[InputLevel]:
        found = [measure_input(each) for each in self._inputs]
        for trial, each in enumerate(found):
            if each.level_db is None:
                raise ValueError(f"trial {trial} is silent, so it has no level of its own")
        if self._given_db > -math.inf:
            return [each.as_chosen(self._given_db) for each in found]
        for trial, each in enumerate(found):
            if warning := each.warning():
                warnings.warn(f"in trial {trial} {warning}", stacklevel=4)
                break
        return found

    def _levels_at_output_db(self, seeds: list[int]) -> list[Any]:
        """The input levels at which the noise would be right for each trial's faded signal."""
        channel, levels_db = self._channel, []
        faded = self._through({"snr_db": None}, seeds, [], with_gains=False)[0]
        latency, assumed_db = channel.latency(), assumed_gain_db(channel)
        reach = math.ceil(max(channel.profile().delays_s) * channel.samp_rate())
        for trial, level in enumerate(self._each_level()):
            signal = faded[trial, :, latency:]
            sent = self._inputs[trial, :, : signal.shape[-1]]
            if not (power := faded_power([(sent, signal)], level, reach)):
                raise ValueError(f"trial {trial} has no signal at the output to set an SNR by")
            levels_db.append(10 * math.log10(power) - assumed_db)
        return levels_db


def assumed_gain_db(channel: Controls) -> float:
    """From one input to one output, as `snr_db` takes it: over all fading, before `gain_db`."""
    profile, n_tx = channel.profile(), channel.n_tx()
    powers = profile.powers()
    matrices: Any = profile.los_matrix
    if isinstance(matrices, str):
        matrices = [named_matrix(matrices, n_tx, channel.n_rx())]
    if matrices is not None:
        scattered = 1 / (1 + np.array(profile.k_factors))
        powers = powers * (scattered + (1 - scattered) * np.mean(np.abs(matrices) ** 2, (1, 2)))
    power = n_tx * powers.sum()
    return (10 * math.log10(power) if power else -math.inf) - channel.backoff_db()
