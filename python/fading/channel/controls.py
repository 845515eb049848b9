# SPDX-License-Identifier: GPL-3.0-or-later
"""The setters and getters that the blocks share with `Channel`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from .. import _kernel
from ..design.model import Model
from ..profiles.profile import Profile
from .docstrings import with_arguments
from .schedules import naming
from .settings import SETTINGS
from .translate import Translator
from .watch import Watch

Same = TypeVar("Same", bound="Controls")


class Controls:
    """Live control of a channel; safe from any thread.

    A getter gives the latest value of its setting: the one in force or, during a ramp, its
    target. `readings` gives what is in force part of the way.
    """

    _channel: _kernel.Channel
    _translator: Translator

    def configure(self, **changes: Any) -> None:
        """Change several settings at once: all of them or, on an error, none.

        >>> channel.configure(speed_kmh=120, gain_db=-20, ramp_s=10)

        Args:
            **changes: Any live settings, in the units of their names. `ramp_s` is the time
                that the change takes; `at_s` or `at_sample` pins its start.
        """
        self.schedule([changes])

    def schedule(self, changes: Iterable[Mapping[str, Any]]) -> None:
        """Add changes to those waiting: all of them or, on an error, none.

        Before the first sample, timed changes reserve the room that their delays need, which
        can raise `latency()`.

        Args:
            changes: Dicts, each with the keywords of `configure`.
        """
        self._channel.schedule(self._designed(changes))

    def _designed(self, changes: Iterable[Mapping[str, Any]]) -> list[_kernel.Change]:
        entries, translated = list(changes), []
        for number, each in enumerate(entries, 1):
            with naming(f"entry {number}" if len(entries) > 1 else None):
                translated.append(self._translator.change(each))
        return translated

    def clear_schedule(self) -> None:
        """Drop the changes that have not begun, here and in any reverse."""
        self._channel.clear_schedule()

    def reverse(self: Same) -> Same:
        """The same channel the other way, as in TDD: transposed gains, and noise of its own.

        From now on a change to either acts on both at the same sample, no earlier than the one
        that is ahead has reached. Each has its own noise, SNR, input level and packets. A
        correlation or a `los_matrix` is always given for the first direction.
        """
        other = type(self).__new__(type(self))
        other._take_reverse(self)
        return other

    def _take_reverse(self, forward: "Controls") -> None:
        self._translator, self._channel = forward._translator, forward._channel.reverse()

    def _set(self, scope: dict[str, Any]) -> None:
        """Takes a setter's `locals()`."""
        for name in ("doppler_hz", "speed_kmh", "carrier_hz"):
            if name in scope and scope[name] is None:  # `configure` would take it for no change
                raise TypeError(f"{name} must be a real number, got None")
        words = {name: value for name, value in scope.items() if name not in ("self", "also")}
        self.configure(**words, **scope["also"])

    @with_arguments
    def freeze(
        self,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Hold the fading where it is."""
        self._set(locals() | {"frozen": True})

    @with_arguments
    def resume(
        self,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Go on from where the fading was frozen."""
        self._set(locals() | {"frozen": False})

    @with_arguments
    def reset(
        self,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Replay the fading and the noise from their start. Every ramp jumps to its end."""
        self._set(locals() | {"reset": True})

    @with_arguments
    def set_samp_rate(
        self,
        samp_rate: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Take another sample rate. Delays, ramps and schedules keep their times."""
        self._set(locals())

    @with_arguments
    def set_doppler_hz(
        self,
        doppler_hz: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Change the pace of the fading: at once, unless `ramp_s` is given."""
        self._set(locals())

    @with_arguments
    def set_speed_kmh(
        self,
        speed_kmh: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Set the Doppler from a speed and the carrier: at once, unless `ramp_s` is given."""
        self._set(locals())

    @with_arguments
    def set_carrier_hz(
        self,
        carrier_hz: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Set the carrier. The Doppler follows only if it was last given as a speed."""
        self._set(locals())

    @with_arguments
    def set_k_factor(
        self,
        k_factor: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the first path's K, at constant mean power."""
        self._set(locals())

    @with_arguments
    def set_los_doppler_ratio(
        self,
        los_doppler_ratio: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Set the shift of the first path's line of sight, at once and with continuous phase."""
        self._set(locals())

    @with_arguments
    def set_random_los_phase(
        self,
        random_los_phase: bool,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Turn each line of sight, the shorter way, to the seed's phase or back to its own."""
        self._set(locals())

    @with_arguments
    def set_frequency_offset_hz(
        self,
        frequency_offset_hz: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Set the offset, with continuous phase: at once, unless `ramp_s` is given."""
        self._set(locals())

    @with_arguments
    def set_noise_db(
        self,
        noise_db: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the noise, in amplitude. It replaces any SNR."""
        self._set(locals())

    @with_arguments
    def set_snr_db(
        self,
        snr_db: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the SNR, in dB. It replaces any `noise_db`."""
        self._set(locals())

    @with_arguments
    def set_snr_bandwidth_hz(
        self,
        snr_bandwidth_hz: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the band in which the SNR is counted."""
        self._set(locals())

    @with_arguments
    def set_gain_db(
        self,
        gain_db: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the gain, in dB."""
        self._set(locals())

    @with_arguments
    def set_backoff_db(
        self,
        backoff_db: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the back-off, in dB."""
        self._set(locals())

    @with_arguments
    def set_seed(
        self,
        seed: int | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Cross-fade to the fading of another seed. A line of sight goes on.

        With `random_los_phase` it turns to the phase of that seed.
        """
        self._set(locals())

    @with_arguments
    def set_model(
        self,
        model: Model | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Cross-fade to the fading of another model."""
        self._set(locals())

    @with_arguments
    def set_shadowing_db(
        self,
        shadowing_db: float,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the depth of the shadowing."""
        self._set(locals())

    @with_arguments
    def set_shadowing_s(
        self,
        shadowing_s: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Change the pace of the shadowing, at once."""
        self._set(locals())

    @with_arguments
    def set_block_length(
        self,
        block_length: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Begin a block of this length, or go back to smooth fading. The gain jumps."""
        self._set(locals())

    @with_arguments
    def set_bypassed(
        self,
        bypassed: bool,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Cross-fade the output to the input, or back. The channel takes changes all the while."""
        self._set(locals())

    def bypassed(self) -> bool:
        """Whether the input is heard in place of the channel."""
        return self._channel.current().bypassed

    def shadowing_db(self) -> float:
        """The standard deviation of the shadowing, in dB."""
        return self._channel.current().shadowing_db

    def shadowing_s(self) -> float | None:
        """The correlation time of the shadowing, in seconds; None if none was given."""
        return _unless_off("shadowing_s", self._channel.current().shadowing_s)

    def block_length(self) -> float | None:
        """The samples for which one draw holds; None if the fading is smooth."""
        return _unless_off("block_length", self._channel.current().block_length)

    def samp_rate(self) -> float:
        """The sample rate, in samples a second."""
        return self._channel.current().samp_rate

    def doppler_hz(self) -> float:
        """The maximum Doppler in Hz, however it was given."""
        return self._channel.current().doppler_hz

    def speed_kmh(self) -> float | None:
        """The speed in km/h; None if there is no carrier to tell it by."""
        return self._channel.current().speed_kmh

    def carrier_hz(self) -> float | None:
        """The carrier in Hz; None if none was given."""
        return self._channel.current().carrier_hz

    def k_factor(self) -> float:
        """The first path's K, linear."""
        return self._channel.current().profile.paths[0].k_factor

    def los_doppler_ratio(self) -> float:
        """The shift of the first path's line of sight, as a share of the Doppler."""
        return self._channel.current().profile.paths[0].los_doppler_ratio

    def random_los_phase(self) -> bool:
        """Whether each line of sight takes its phase from the seed."""
        return self._channel.current().random_los_phase

    def frequency_offset_hz(self) -> float:
        """The frequency offset in Hz."""
        return self._channel.current().frequency_offset_hz

    def noise_db(self) -> float | None:
        """The noise power in dB; None if there is no noise, or it is given as an SNR."""
        return _unless_off("noise_db", self._channel.current().noise_db)

    def snr_db(self) -> float | None:
        """The SNR in dB; None if there is no noise, or it is given as a power."""
        return _unless_off("snr_db", self._channel.current().snr_db)

    def snr_bandwidth_hz(self) -> float | None:
        """The band of the SNR in Hz; None for the whole band."""
        return _unless_off("snr_bandwidth_hz", self._channel.current().snr_bandwidth_hz)

    def gain_db(self) -> float:
        """The signal's gain in dB."""
        return self._channel.current().gain_db

    def backoff_db(self) -> float:
        """The back-off in dB."""
        return self._channel.current().backoff_db

    def seed(self) -> int:
        """The seed, also where it was drawn."""
        return self._translator.seed_of(self._channel.current())

    def model(self) -> Model:
        """The generator of the paths with Jakes' spectrum."""
        return self._translator.model_of(self._channel.current())

    def profile(self) -> Profile:
        """The profile, with any later changes to its paths."""
        return self._translator.profile_of(self._channel.current())

    def n_tx(self) -> int:
        """The number of inputs."""
        return self._channel.n_tx()

    def n_rx(self) -> int:
        """The number of outputs."""
        return self._channel.n_rx()

    def frozen(self) -> bool:
        """Whether the fading is held."""
        return self._channel.current().frozen

    def latency(self) -> int:
        """The delay, in samples, on top of every path's own. It is fixed from the first sample."""
        return self._channel.latency()

    def batch_latency(self) -> int:
        """The samples of `latency()` that `max_latency_s` has bought; 0 if they would not pay.

        Gains, noise and changes all come out so much later than they would without it.
        """
        return self._channel.batch_latency()

    def position(self) -> int:
        """Samples emitted so far: the clock of `at_sample`."""
        return self._channel.position()

    def over_full_scale(self) -> int:
        """Output samples so far with I or Q beyond +-1, which a DAC would clip."""
        return self._channel.over_full_scale()

    def readings(self) -> dict[str, Any]:
        """What is in force at this very sample, part of the way along any ramp.

        Returns:
            Settings by name, and `time_s`, the clock of `at_s`. `noise_db` and `snr_db` are
            both there, whichever was given, once `input_db` is known. `input_held` tells
            whether a measurement of that has ended, and `other_input_db` is a second level that
            the input could be said to have. `bypass_share` goes from 0 to 1 as a bypass fades
            in; the others are those of the channel, heard or not.
        """
        found = self._channel.read()
        return {name: getattr(found, name) for name in dir(found) if not name.startswith("_")}

    def watch(
        self, step: int, *, tx: int = 0, rx: int = 0, rows: int = 4096, input_step: int = 0
    ) -> Watch:
        """Keep a sample of the paths' gains, to be read from any thread. No output changes.

        >>> gains = channel.watch(1000).read().gains

        Args:
            step: One row of gains is kept in every so many samples.
            tx: The transmit antenna, from 0.
            rx: The receive antenna.
            rows: How many are kept until they are read, up to 65,536.
            input_step: The power of one input sample in about so many is metered; 0 is none.
        """
        return Watch(self._channel, step, tx, rx, rows, input_step)


class InputControls(Controls):
    """For a channel with an input."""

    @with_arguments
    def set_input_db(
        self,
        input_db: float | None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Give the level that the SNR refers to."""
        self._set(locals())

    @with_arguments
    def measure_input(
        self,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Measure the input level anew, and then hold it."""
        self._set(locals() | {"measure_input": True})

    def input_db(self) -> float | None:
        """The level in dB, as given or as measured so far; None if there is neither."""
        given = _unless_off("input_db", self._channel.current().input_db)
        return self._channel.read().input_db if given is None else given


class ProfileControls(Controls):
    """For a channel with several paths."""

    @with_arguments
    def set_profile(
        self,
        profile: Profile | str,
        delay_spread_s: float | None = None,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Cross-fade to a profile that fits the room reserved by `max_delay_s`."""
        self._set(locals())

    @with_arguments
    def set_powers_db(
        self,
        powers_db: Sequence[float],
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Ramp the paths' powers, in amplitude; one value for each path."""
        self._set(locals())

    @with_arguments
    def set_delays_s(
        self,
        delays_s: Sequence[float],
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Slide each path to a new delay, in a straight line. The carrier's phase does not move."""
        self._set(locals())

    def delays_s(self) -> tuple[float, ...]:
        """Each path's delay in seconds, without what a trajectory adds."""
        return self.profile().delays_s

    def powers_db(self) -> tuple[float, ...]:
        """Each path's power in dB, before any normalization."""
        return self.profile().powers_db


class AntennaControls(ProfileControls):
    """For a channel with several antennas."""

    @with_arguments
    def set_correlation(
        self,
        correlation: Any,
        *,
        ramp_s: float | None = None,
        at_s: float | None = None,
        at_sample: int | None = None,
        **also: Any,
    ) -> None:
        """Cross-fade to fading with another spatial correlation."""
        self._set(locals())

    def correlation(self) -> Any:
        """The level's name, or else the full matrix, of shape (n_tx * n_rx, n_tx * n_rx)."""
        return self._translator.correlation_of(self._channel.current())


def _unless_off(name: str, value: float) -> float | None:
    return None if value == SETTINGS[name].none else value
