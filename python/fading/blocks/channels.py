# SPDX-License-Identifier: GPL-3.0-or-later
"""The source and the channel blocks. The streaming itself is all in C++."""

from collections.abc import Callable
from typing import Any

from .. import _blocks, _kernel
from ..channel.controls import AntennaControls, Controls, InputControls, ProfileControls
from ..channel.docstrings import with_arguments
from ..channel.translate import Translator, named_profiles
from ..design.model import Model
from ..profiles.profile import Profile
from ..support import checks
from .refusals import Refusals


class _BlockControls(Controls, Refusals):
    _kernel_channel: Callable[..., _kernel.Channel]

    def _build(self, native: Any, arguments: dict[str, Any]) -> None:
        translator = Translator(arguments)
        options = _blocks.Options(
            translator.layout(arguments, audio=native is _blocks.audio_channel),
            translator.first_change(arguments),
            checks.flag("follow_rx_tags", arguments.get("follow_rx_tags", False)),
            checks.flag("move_tags", arguments.get("move_tags", True)),
            *(named_profiles() if "profile" in arguments else ({}, {})),
            {checks.name_key(name): root for name, root in translator.named_mixings().items()},
            translator.change,
        )
        if not isinstance(key := arguments.get("length_tag_key", ""), str):
            raise TypeError(f"length_tag_key must be text, got {key!r}")
        options.length_tag_key = key
        self._start(native, options, translator)

    def _take_reverse(self, forward: Any) -> None:
        self._start(
            forward._native, forward._options.reversed(forward._channel), forward._translator
        )

    def _start(self, native: Any, options: _blocks.Options, translator: Translator) -> None:
        native.__init__(self, options)
        self._native, self._options, self._translator = native, options, translator
        self._channel = self._kernel_channel()


@with_arguments
class fading_source(_BlockControls, _blocks.fading_source):
    """The complex gain of one Rayleigh or Rician path, with unit mean power.

    Give `doppler_hz`, from 0 to half of `samp_rate`, or `speed_kmh` with `carrier_hz`.
    `k_factor` is the power of the line of sight over that of the scatter, linear. The line
    of sight starts at phase 0, unless `random_los_phase`, and turns at `los_doppler_ratio` times
    the Doppler.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None = None,
        *,
        model: Model | None = None,
        k_factor: float = 0.0,
        los_doppler_ratio: float = 0.7,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(_blocks.fading_source, locals())


@with_arguments
class flat_channel(_BlockControls, InputControls, _blocks.flat_channel):
    """y = g x + noise, where g is what `fading_source` emits. Output 1, optional, is g.

    `noise_db` is the noise power against a unit-power signal. With `follow_rx_tags`, the
    sample rate and the carrier follow the stream's `rx_rate` and `rx_freq` tags.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None = None,
        *,
        model: Model | None = None,
        k_factor: float = 0.0,
        los_doppler_ratio: float = 0.7,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        follow_rx_tags: bool = False,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        length_tag_key: str = "packet_len",
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(_blocks.flat_channel, locals())


@with_arguments
class multipath_channel(_BlockControls, InputControls, ProfileControls, _blocks.multipath_channel):
    """y[n] = sum over paths of g[n] x[n - latency() - delay] + noise.

    Outputs 1, 2, ..., optional, are the paths' gains g. `profile` is a `Profile` or a name;
    `doppler_hz=None` takes its own Doppler. `model` makes the paths with Jakes' spectrum.
    `max_delay_s` reserves room for later profiles and rates. Tags move by `latency()`,
    unless `move_tags` is false.

    >>> channel = multipath_channel(30.72e6, 70, "EVA")
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None,
        profile: Profile | str,
        *,
        model: Model | None = None,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        max_delay_s: float | None = None,
        follow_rx_tags: bool = False,
        move_tags: bool = True,
        delay_spread_s: float | None = None,
        k_factor: float | None = None,
        los_doppler_ratio: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        length_tag_key: str = "packet_len",
        bandwidth_hz: float | None = None,
        max_latency_s: float | None = None,
        threads: int = 1,
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(_blocks.multipath_channel, locals())


@with_arguments
class mimo_channel(_BlockControls, InputControls, AntennaControls, _blocks.mimo_channel):
    """`multipath_channel` from `n_tx` inputs to `n_rx` outputs; each link has unit power.

    `correlation` is a 3GPP level for the `link` ("downlink" or "uplink"), a pair of matrices
    (R_tx, R_rx), or the full matrix. Optional output n_rx + (path * n_rx + rx) * n_tx + tx
    is a gain.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None,
        profile: Profile | str,
        n_tx: int,
        n_rx: int,
        *,
        correlation: Any = "low",
        link: str = "downlink",
        model: Model | None = None,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        max_delay_s: float | None = None,
        follow_rx_tags: bool = False,
        move_tags: bool = True,
        delay_spread_s: float | None = None,
        k_factor: float | None = None,
        los_doppler_ratio: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        length_tag_key: str = "packet_len",
        bandwidth_hz: float | None = None,
        max_latency_s: float | None = None,
        threads: int = 1,
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        self._build(_blocks.mimo_channel, locals())


@with_arguments
class audio_channel(_BlockControls, InputControls, ProfileControls, _blocks.audio_channel):
    """`multipath_channel` for real signals, as between two SSB radios: float in, float out.

    The mean power is kept, and the noise is real. Outputs 1, 2, ..., optional, are the paths'
    complex gains. With no profile the channel is flat.

    >>> channel = audio_channel(8000, None, "CCIR520_poor", snr_db=0, snr_bandwidth_hz=3000)
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float | None = None,
        profile: Profile | str | None = None,
        *,
        model: Model | None = None,
        noise_db: float | None = None,
        seed: int | None = 0,
        speed_kmh: float | None = None,
        carrier_hz: float | None = None,
        gain_db: float = 0.0,
        backoff_db: float = 0.0,
        max_delay_s: float | None = None,
        follow_rx_tags: bool = False,
        move_tags: bool = True,
        delay_spread_s: float | None = None,
        k_factor: float | None = None,
        los_doppler_ratio: float | None = None,
        snr_db: float | None = None,
        snr_bandwidth_hz: float | None = None,
        input_db: float | None = None,
        frequency_offset_hz: float = 0.0,
        shadowing_db: float = 0.0,
        shadowing_s: float | None = None,
        block_length: float | None = None,
        length_tag_key: str = "packet_len",
        bypassed: bool = False,
        random_los_phase: bool = False,
    ) -> None:
        profile = Profile([0], [0]) if profile is None else profile
        self._build(_blocks.audio_channel, locals())
