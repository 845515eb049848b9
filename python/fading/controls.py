# SPDX-License-Identifier: GPL-3.0-or-later
"""The setters and getters that the blocks share with `Channel`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._translate import Translator
from .design.model import Model
from .profiles.profile import Profile
from .settings import SETTINGS


class Controls:
    """Live control of a channel; safe from any thread.

    Every setter takes the keywords `ramp_s`, and `at_sample` or `at_s`, as `configure` does.
    A getter gives the value in force or, during a ramp, its target.
    """

    _channel: Any
    _translator: Translator

    def configure(self, **changes: Any) -> None:
        """Change several settings at once: all of them or, on an error, none.

        `ramp_s` is the time that the change takes. `at_sample` or `at_s` pins its start to
        an output sample.

        >>> channel.configure(speed_kmh=120, gain_db=-20, ramp_s=10)
        """
        self.schedule([changes])

    def schedule(self, changes: Iterable[Mapping[str, Any]]) -> None:
        """Add changes, each a dict as for `configure`, to those waiting: all or none."""
        self._channel.schedule([self._translator.change(each) for each in changes])

    def clear_schedule(self) -> None:
        """Drop the changes that have not begun."""
        self._channel.clear_schedule()

    def freeze(self, **when: Any) -> None:
        """Hold the fading where it is."""
        self.configure(frozen=True, **when)

    def resume(self, **when: Any) -> None:
        self.configure(frozen=False, **when)

    def reset(self, **when: Any) -> None:
        """Replay the fading and the noise from their start, with the present settings."""
        self.configure(reset=True, **when)

    def set_samp_rate(self, samp_rate: float, **when: Any) -> None:
        self.configure(samp_rate=samp_rate, **when)

    def set_doppler_hz(self, doppler_hz: float, **when: Any) -> None:
        self.configure(doppler_hz=_given("doppler_hz", doppler_hz), **when)

    def set_speed_kmh(self, speed_kmh: float, **when: Any) -> None:
        self.configure(speed_kmh=_given("speed_kmh", speed_kmh), **when)

    def set_carrier_hz(self, carrier_hz: float, **when: Any) -> None:
        """The Doppler follows the carrier only if it was last given as a speed."""
        self.configure(carrier_hz=_given("carrier_hz", carrier_hz), **when)

    def set_k_factor(self, k_factor: float, **when: Any) -> None:
        """Linear, and of the first path."""
        self.configure(k_factor=k_factor, **when)

    def set_los_doppler_ratio(self, los_doppler_ratio: float, **when: Any) -> None:
        self.configure(los_doppler_ratio=los_doppler_ratio, **when)

    def set_noise_db(self, noise_db: float | None, **when: Any) -> None:
        self.configure(noise_db=noise_db, **when)

    def set_snr_db(self, snr_db: float | None, **when: Any) -> None:
        self.configure(snr_db=snr_db, **when)

    def set_snr_bandwidth_hz(self, snr_bandwidth_hz: float | None, **when: Any) -> None:
        self.configure(snr_bandwidth_hz=snr_bandwidth_hz, **when)

    def set_frequency_offset_hz(self, frequency_offset_hz: float, **when: Any) -> None:
        self.configure(frequency_offset_hz=frequency_offset_hz, **when)

    def set_gain_db(self, gain_db: float, **when: Any) -> None:
        """Scales the signal and leaves the noise, as a shadow does."""
        self.configure(gain_db=gain_db, **when)

    def set_backoff_db(self, backoff_db: float, **when: Any) -> None:
        """Lowers the signal and the noise, to leave headroom for fading peaks."""
        self.configure(backoff_db=backoff_db, **when)

    def set_seed(self, seed: int | None, **when: Any) -> None:
        self.configure(seed=seed, **when)

    def set_model(self, model: Model | None, **when: Any) -> None:
        self.configure(model=model, **when)

    def samp_rate(self) -> float:
        return self._channel.current().samp_rate

    def doppler_hz(self) -> float:
        return self._channel.current().doppler_hz

    def speed_kmh(self) -> float | None:
        return self._channel.current().speed_kmh

    def carrier_hz(self) -> float | None:
        return self._channel.current().carrier_hz

    def k_factor(self) -> float:
        return self._channel.current().profile.paths[0].k_factor

    def los_doppler_ratio(self) -> float:
        return self._channel.current().profile.paths[0].los_doppler_ratio

    def noise_db(self) -> float | None:
        return self._number("noise_db")

    def snr_db(self) -> float | None:
        return self._number("snr_db")

    def snr_bandwidth_hz(self) -> float | None:
        return self._number("snr_bandwidth_hz")

    def frequency_offset_hz(self) -> float:
        return self._channel.current().frequency_offset_hz

    def readings(self) -> dict[str, Any]:
        """What is in force at this very sample, part of the way along any ramp.

        `noise_db` and `snr_db` are both there, whichever was given, once `input_db` is known.
        `input_held` tells whether a measurement of that has ended.
        """
        found = self._channel.read()
        return {name: getattr(found, name) for name in dir(found) if not name.startswith("_")}

    def _number(self, name: str) -> float | None:
        value = getattr(self._channel.current(), name)
        return None if value == SETTINGS[name].none else value

    def gain_db(self) -> float:
        return self._channel.current().gain_db

    def backoff_db(self) -> float:
        return self._channel.current().backoff_db

    def seed(self) -> int:
        return self._translator.seed_of(self._channel.current())

    def model(self) -> Model:
        return self._translator.model_of(self._channel.current())

    def frozen(self) -> bool:
        return self._channel.current().frozen

    def latency(self) -> int:
        """The fixed delay, in samples, on top of every path's own. It never changes."""
        return self._channel.latency()

    def position(self) -> int:
        """Samples emitted so far: the clock of `at_sample`."""
        return self._channel.position()

    def over_full_scale(self) -> int:
        """Output samples so far with I or Q beyond +-1, which a DAC would clip."""
        return self._channel.over_full_scale()


class InputControls(Controls):
    def set_input_db(self, input_db: float | None, **when: Any) -> None:
        self.configure(input_db=input_db, **when)

    def measure_input(self, **when: Any) -> None:
        """Measure the input level anew, and then hold it."""
        self.configure(measure_input=True, **when)

    def input_db(self) -> float | None:
        """The level given, or else the level measured so far; None if there is neither."""
        given = self._number("input_db")
        return self._channel.read().input_db if given is None else given


class ProfileControls(Controls):
    def set_profile(
        self, profile: Profile | str, delay_spread_s: float | None = None, **when: Any
    ) -> None:
        """Cross-fade to a profile that fits the room reserved by `max_delay_s`."""
        self.configure(profile=profile, delay_spread_s=delay_spread_s, **when)

    def set_powers_db(self, powers_db: Sequence[float], **when: Any) -> None:
        self.configure(powers_db=powers_db, **when)

    def profile(self) -> Profile:
        return self._translator.profile_of(self._channel.current())

    def powers_db(self) -> tuple[float, ...]:
        return self.profile().powers_db


class AntennaControls(ProfileControls):
    def set_correlation(self, correlation: Any, **when: Any) -> None:
        self.configure(correlation=correlation, **when)

    def correlation(self) -> Any:
        """The level's name, or else the full matrix."""
        return self._translator.correlation_of(self._channel.current())

    def n_tx(self) -> int:
        return self._translator.n_tx

    def n_rx(self) -> int:
        return self._translator.n_rx


def _given(name: str, value: Any) -> Any:
    if value is None:  # `configure` would take it for "no change"
        raise TypeError(f"{name} must be a real number, got None")
    return value
