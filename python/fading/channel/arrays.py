# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel for arrays, with no flowgraph."""

import copy
import os
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import _kernel
from ..design.model import Model, kernel_model, stream
from ..profiles.profile import Profile
from ..support import checks, seeding
from ..support.checks import Array
from .controls import AntennaControls, InputControls, ProfileControls
from .docstrings import with_arguments
from .translate import Translator
from .trials import Trials


class _OnArrays(ProfileControls, InputControls):
    _trials_run = 0
    _warn_of_two_levels: Callable[[str], Any] | None = staticmethod(
        partial(warnings.warn, stacklevel=3)
    )
    """Called once at the most. A command or the emulator puts its own here."""

    def _build(self, arguments: dict[str, Any], *, audio: bool) -> None:
        if arguments["profile"] is None:
            arguments = {name: value for name, value in arguments.items() if name != "profile"}
        self._translator = Translator(arguments)
        self._channel = _kernel.Channel(
            self._translator.layout(arguments, audio=audio),
            self._translator.first_change(arguments),
        )

    def __getstate__(self) -> dict[str, Any]:
        saved, models = self._channel.save()
        return {
            "saved": saved,
            "models": self._translator.models_of(models),
            "translator": self._translator,
            "trials_run": self._trials_run,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._translator, self._trials_run = copy.deepcopy(state["translator"]), state["trials_run"]
        self._channel = _kernel.restore(state["saved"], list(map(kernel_model, state["models"])))

    def _run(self, samples: Any, *, with_gains: bool) -> tuple[Array, Array]:
        n_tx, n_rx = self._channel.n_tx(), self._channel.n_rx()
        given = checks.numeric_array("samples", samples)
        inputs = np.ascontiguousarray(np.atleast_2d(given), np.complex64)
        if given.ndim not in (1, 2) or len(inputs) != n_tx:
            raise ValueError(f"samples must have shape ({n_tx}, n), got {given.shape}")
        count = inputs.shape[1]
        paths = self._channel.paths_within(count) if with_gains else 0
        if with_gains and (lost := self._channel.lost_gains()):
            warnings.warn(
                f"the next {lost} gains may be 0: release 1.1 pickled this channel without them",
                stacklevel=3,
            )
        outputs = np.empty((n_rx, count), np.complex64)
        gains = np.empty((paths * n_rx * n_tx, count), np.complex64)
        stream(self._channel, inputs, outputs, gains)
        if (warn := self._warn_of_two_levels) and (warning := self._channel.level_warning()):
            self._warn_of_two_levels = None
            warn(warning)
        if given.ndim == 1 and n_rx == 1:
            return outputs[0], gains
        return outputs, gains.reshape(paths, n_rx, n_tx, count)


@with_arguments
class Channel(_OnArrays, AntennaControls):
    """What `flat_channel`, `multipath_channel` and `mimo_channel` do, sample for sample.

    The arguments are those of `mimo_channel`. With no profile the channel is flat. A copy or
    a pickle, taken at any point, goes on just as the original does.

    >>> received = Channel(30.72e6, 70, "EVA", noise_db=-20).apply(sent)
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None = None,
        profile: Profile | str | None = None,
        n_tx: int = 1,
        n_rx: int = 1,
        *,
        correlation: Any = "low",
        link: str = "downlink",
        model: Model | None = None,
        k_factor: float | None = None,
        los_doppler_ratio: float | None = None,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        max_delay_s: float | None = None,
        delay_spread_s: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        bandwidth_hz: float | None = None,
        max_latency_s: float | None = None,
        threads: int = 1,
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(locals(), audio=False)

    def apply(self, samples: Any) -> Array:
        """The next part of the output; calls go on from one another.

        `samples` has shape (n_tx, n), and the result (n_rx, n). With one antenna on a side,
        a flat array goes in, or comes out.
        """
        return self._run(samples, with_gains=False)[0]

    def apply_with_gains(self, samples: Any) -> tuple[Array, Array]:
        """As `apply` for `samples`, with the true gain of each path at each output sample.

        The gains have shape (paths, n_rx, n_tx, n), or (paths, n) where flat arrays go in
        and out.
        """
        return self._run(samples, with_gains=True)

    def apply_trials(
        self,
        samples: Any,
        seeds: Any = None,
        *,
        with_gains: bool = False,
        snr_at: str = "input",
        own_levels: bool = False,
    ) -> Any:
        """Independent trials, each through a new channel with these settings and its own seed.

        This channel's own stream does not move.

        Args:
            samples: Shape (trials, n_tx, n) or, with one input, (trials, n).
            seeds: One for each trial. By default they follow from this channel's seed, and
                differ from call to call. Copies and forked workers then run the same trials.
            with_gains: Whether to return each path's gain too.
            snr_at: "input" sets the noise against the signal's mean over all fading, and
                "output" against each trial's own faded signal.
            own_levels: Whether the SNR refers to each trial's own input level. Otherwise it
                is `input_db` or, without that, the level of all the trials together.

        Returns:
            Shape (trials, n_rx, n), or (trials, n) as for `apply`. With gains, a pair whose
            second has the shapes of `apply_with_gains` behind the axis of the trials.
        """
        given = checks.numeric_array("samples", samples)
        n_tx, n_rx = self.n_tx(), self.n_rx()
        if given.shape[1:-1] != (n_tx,) and not (given.ndim == 2 and n_tx == 1):
            raise ValueError(f"samples must have shape (trials, {n_tx}, n), got {given.shape}")
        inputs = np.ascontiguousarray(given, np.complex64).reshape(
            len(given), n_tx, given.shape[-1]
        )
        batch = Trials(
            self,
            inputs,
            at_output=checks.choice("snr_at", snr_at, ("input", "output")) == "output",
            own_levels=checks.flag("own_levels", own_levels),
        )
        outputs, gains = batch.run(self._trial_seeds(seeds, len(given)), with_gains=with_gains)
        if given.ndim == 2 and n_rx == 1:
            outputs, gains = outputs[:, 0], gains[:, :, 0, 0]
        return (outputs, gains) if with_gains else outputs

    def _warn_if_seed_came_along(self) -> None:
        seed, process = self._translator.drawn_seed or (None, None)
        if seed == self.seed() and process != os.getpid():
            warnings.warn(
                "seed=None was drawn in another process, so every worker that has this channel "
                "runs the same trials; give each its own `seeds`, or call set_seed(None) in each",
                stacklevel=4,
            )

    def _trial_seeds(self, seeds: Any, trials: int) -> list[int]:
        if seeds is None:
            self._warn_if_seed_came_along()
            self._trials_run += 1
            source = np.random.SeedSequence([self._channel.current().seed, self._trials_run])
            return list(map(int, source.generate_state(trials, np.uint64)))
        if len(chosen := [seeding.for_kernel(seeding.choose(each)) for each in seeds]) != trials:
            raise ValueError(
                f"seeds must hold one for each of the {trials} trials, got {len(chosen)}"
            )
        return chosen


@with_arguments
class AudioChannel(_OnArrays):
    """What `audio_channel` does, sample for sample: real in, real out.

    >>> received = AudioChannel(8000, None, "CCIR520_poor", snr_db=0).apply(sent)
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None = None,
        profile: Profile | str | None = None,
        *,
        model: Model | None = None,
        k_factor: float | None = None,
        los_doppler_ratio: float | None = None,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        max_delay_s: float | None = None,
        delay_spread_s: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(locals(), audio=True)

    def apply(self, samples: Any) -> Array:
        """The next part of the output, as float32; calls go on from one another.

        `samples` is real, of shape (n,).
        """
        return self._run(samples, with_gains=False)[0]

    def apply_with_gains(self, samples: Any) -> tuple[Array, Array]:
        """As `apply` for `samples`, with each path's complex gain: shape (paths, n)."""
        return self._run(samples, with_gains=True)

    def _run(self, samples: Any, *, with_gains: bool) -> tuple[Array, Array]:
        audio = checks.numeric_array("samples", samples, allow_complex=False)
        outputs, gains = super()._run(audio, with_gains=with_gains)
        return outputs.real.copy(), gains
