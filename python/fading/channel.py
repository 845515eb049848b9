# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel for arrays, with no flowgraph."""

from typing import Any

import numpy as np

from . import _checks, _kernel
from ._checks import Array
from ._docstrings import with_arguments
from ._translate import Translator
from .controls import AntennaControls, InputControls, ProfileControls
from .design.model import Model, stream
from .profiles.profile import Profile


class _OnArrays(ProfileControls, InputControls):
    def _build(self, arguments: dict[str, Any], *, audio: bool) -> None:
        if arguments["profile"] is None:
            arguments = {name: value for name, value in arguments.items() if name != "profile"}
        self._translator = Translator(arguments)
        self._channel = _kernel.Channel(
            self._translator.layout(arguments, audio=audio),
            self._translator.first_change(arguments),
        )

    def _run(self, samples: Any, *, with_gains: bool) -> tuple[Array, Array]:
        n_tx, n_rx = self._translator.n_tx, self._translator.n_rx
        given = _checks.numeric_array("samples", samples)
        inputs = np.ascontiguousarray(np.atleast_2d(given), np.complex64)
        if given.ndim not in (1, 2) or len(inputs) != n_tx:
            raise ValueError(f"samples must have shape ({n_tx}, n), got {given.shape}")
        count = inputs.shape[1]
        paths = self._channel.paths_within(count) if with_gains else 0
        outputs = np.empty((n_rx, count), np.complex64)
        gains = np.empty((paths * n_rx * n_tx, count), np.complex64)
        stream(self._channel, inputs, outputs, gains)
        if given.ndim == 1 and n_rx == 1:
            return outputs[0], gains
        return outputs, gains.reshape(paths, n_rx, n_tx, count)


@with_arguments
class Channel(_OnArrays, AntennaControls):
    """What `flat_channel`, `multipath_channel` and `mimo_channel` do, sample for sample.

    The arguments are those of `mimo_channel`. With no profile the channel is flat.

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
    ) -> None:
        self._build(locals(), audio=False)

    def apply(self, samples: Any) -> Array:
        """The next part of the output; calls go on from one another.

        `samples` has shape (n_tx, n), and the result (n_rx, n). With one antenna on a side,
        a flat array goes in, or comes out.
        """
        return self._run(samples, with_gains=False)[0]

    def apply_with_gains(self, samples: Any) -> tuple[Array, Array]:
        """As `apply`, with the true gain of each path at each output sample.

        The gains have shape (paths, n_rx, n_tx, n), or (paths, n) where flat arrays go in
        and out.
        """
        return self._run(samples, with_gains=True)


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
    ) -> None:
        self._build(locals(), audio=True)

    def apply(self, samples: Any) -> Array:
        """The next part of the output, as float32; calls go on from one another.

        `samples` is real, of shape (n,).
        """
        return self._run(samples, with_gains=False)[0]

    def apply_with_gains(self, samples: Any) -> tuple[Array, Array]:
        """As `apply`, with each path's complex gain at each output sample: shape (paths, n)."""
        return self._run(samples, with_gains=True)

    def _run(self, samples: Any, *, with_gains: bool) -> tuple[Array, Array]:
        audio = _checks.numeric_array("samples", samples, allow_complex=False)
        outputs, gains = super()._run(audio, with_gains=with_gains)
        return outputs.real.copy(), gains
