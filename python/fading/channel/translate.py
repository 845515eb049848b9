# SPDX-License-Identifier: GPL-3.0-or-later
"""Between the public types and the kernel's. The kernel itself checks the ranges."""

import os
import warnings
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from .. import _kernel
from ..design.catalogue import as_model
from ..design.fitted import FittedArma
from ..design.model import Model, kernel_model
from ..design.nakagami import Nakagami
from ..design.spectra import Spectrum
from ..profiles import catalogue, correlation, entries
from ..profiles.profile import Profile
from ..support import checks, seeding
from . import real_signals, translate_profile
from .settings import CHANGE_KEYS, SETTINGS, Kind, Life

_NONE_MEANS_ABSENT = ("doppler_hz", "speed_kmh", "carrier_hz", "ramp_s", "at_s", "at_sample")
_PRESET_FAMILIES = ("Basic", "LTE", "NR", "COST 207", "ITU", "HF")
_OPTIONAL_ARGUMENTS = ("delay_spread_s", "k_factor", "los_doppler_ratio")


class Translator:
    """Makes one channel's changes, and remembers enough to read its settings back."""

    drawn_seed: tuple[int, int] | None = None
    """The last seed that was drawn for None, and the process that drew it."""
    _audio_band_hz: float | None = None
    """Half of the first sample rate, if the signal is real."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        """`arguments` are those of a channel's constructor."""
        self.n_tx = checks.integer("n_tx", arguments.get("n_tx", 1), 1, _kernel.MAX_ANTENNAS)
        self.n_rx = checks.integer("n_rx", arguments.get("n_rx", 1), 1, _kernel.MAX_ANTENNAS)
        checks.integer("n_tx times n_rx", self.n_tx * self.n_rx, 1, _kernel.MAX_LINKS)
        self.link = checks.choice("link", arguments.get("link", "downlink"), correlation.LEVELS)
        self._models: dict[_kernel.Model, Model] = {}
        self._spectra: dict[str, Spectrum] = {}
        self._long_seeds: dict[int, int] = {}
        self._last_level = "low"

    def layout(self, arguments: Mapping[str, Any], *, audio: bool) -> _kernel.Layout:
        layout = _kernel.Layout()
        layout.n_tx, layout.n_rx, layout.audio = self.n_tx, self.n_rx, audio
        if audio:
            self._audio_band_hz = checks.number("samp_rate", arguments["samp_rate"]) / 2
        layout.threads = checks.integer(
            "threads", arguments.get("threads", 1), 1, int(SETTINGS["threads"].high)
        )
        for name, row in SETTINGS.items():
            if (
                row.life is Life.FIXED
                and row.kind is Kind.NUMBER
                and arguments.get(name) is not None
            ):
                setattr(layout, name, checks.number(name, arguments[name]))
        return layout

    def first_change(self, arguments: Mapping[str, Any]) -> _kernel.Change:
        if not isinstance(model := arguments["model"], Model | None):
            raise TypeError(f"model must be a model, such as Arma(), or None, got {model!r}")
        return self.change(
            {
                name: value
                for name, value in arguments.items()
                if name in CHANGE_KEYS and not (value is None and name in _OPTIONAL_ARGUMENTS)
            }
        )

    def change(self, settings: Mapping[str, Any]) -> _kernel.Change:
        if not isinstance(settings, Mapping):
            raise TypeError(f"a change must be a dict keyed by argument name, got {settings!r}")
        change = _kernel.Change()
        for name, value in settings.items():
            if name not in CHANGE_KEYS:
                spelling = checks.choice("setting", name, SETTINGS)
                if spelling not in CHANGE_KEYS:
                    raise ValueError(f"{spelling} is fixed when a channel is built")
                raise ValueError(f"unknown setting {name!r}; write {spelling}")
            if value is None and name in _NONE_MEANS_ABSENT:
                continue
            if name == "profile":
                change.profile = self._profile(
                    catalogue.as_profile(value, settings.get("delay_spread_s"), self.link), settings
                )
            elif name == "correlation":
                change.mixing = self.mixing(value)
                if isinstance(value, str):
                    self._last_level = checks.choice(name, value, correlation.LEVELS[self.link])
            elif name == "delays_s" and "powers_db" in settings and "profile" not in settings:
                change.profile = self._profile(Profile(value, settings["powers_db"]), settings)
            elif name != "delay_spread_s":
                setattr(change, name, self._value(name, value))
            elif "profile" not in settings:
                raise ValueError("delay_spread_s goes with profile")
        return change

    def _profile(self, profile: Profile, settings: Mapping[str, Any]) -> _kernel.Profile:
        profile.check_carrier(settings.get("carrier_hz"))
        caveats = _conflicts(profile, settings)
        if self._audio_band_hz:
            caveats += real_signals.caveats(profile, self._audio_band_hz)
            profile = real_signals.without_own_carrier(profile, self._audio_band_hz)
        elif any(each and each._lacks_doppler for each in profile.trajectories):
            caveats.append(
                "the delays move, but with no phase, shift or carrier there is no Doppler shift; "
                "give the carrier to the table, or phases of 0 if that is meant"
            )
        for caveat in caveats:
            warnings.warn(caveat, stacklevel=6)
        for spectrum, model in translate_profile.fitted_models(profile).items():
            self._spectra[translate_profile.label(spectrum)] = spectrum
            self._models[kernel_model(model)] = model
        return translate_profile.to_kernel(profile, self.n_tx, self.n_rx)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_models": list(self._models.values())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _models={kernel_model(each): each for each in state["_models"]})

    def models_of(self, held: list[_kernel.Model]) -> list[Model]:
        return [self._models[each] for each in held]

    def _value(self, name: str, value: Any) -> Any:
        row = SETTINGS[name]
        if value is None and row.none is not None:
            return row.none
        if row.kind is Kind.FLAG:
            return checks.flag(name, value)
        if name == "at_sample":
            return checks.integer(name, value, 0, 2**63)
        if row.kind is Kind.NUMBERS:
            return checks.vector(
                name, value, _kernel.MAX_PATHS, allow_complex=False, silence=True
            ).tolist()
        if name == "seed":
            seed = seeding.choose(value)
            if value is None:
                self.drawn_seed = seed, os.getpid()
            if not seeding.is_short(seed):
                self._long_seeds[seeding.for_kernel(seed)] = seed
            return seeding.for_kernel(seed)
        if name == "model":
            model = as_model(value)
            self._models[kernel_model(model)] = model
            return kernel_model(model)
        return checks.number(name, value)

    def mixing(self, value: Any) -> list[complex]:
        matrix = correlation.spatial_correlation(value, self.n_tx, self.n_rx, self.link)
        if np.array_equal(matrix, np.eye(len(matrix))):
            return []
        return correlation.square_root(matrix).astype(np.complex64).ravel().tolist()

    def named_mixings(self) -> dict[str, list[complex]]:
        levels = correlation.LEVELS[self.link].items()
        return {name: self.mixing(name) for name, each in levels if each.fits(self.n_tx, self.n_rx)}

    def seed_of(self, settings: _kernel.Settings) -> int:
        return self._long_seeds.get(settings.seed, (settings.seed + 2**63) % 2**64 - 2**63)

    def model_of(self, settings: _kernel.Settings) -> Model:
        return self._models[settings.model]

    def correlation_of(self, settings: _kernel.Settings) -> Any:
        named = self.named_mixings()
        for level in (self._last_level, *named):  # with one antenna on a side, levels coincide
            if named[level] == settings.mixing:
                return level
        root = np.reshape(settings.mixing, (self.n_tx * self.n_rx, -1))
        return np.real_if_close(root @ root.conj().T)

    def profile_of(self, settings: _kernel.Settings) -> Profile:
        return translate_profile.from_kernel(settings.profile, self.n_rx, self._spectra)


def _conflicts(profile: Profile, settings: Mapping[str, Any]) -> list[str]:
    """Of settings that are given with a profile and that it overrules, or the other way."""
    caveats = []
    gaussian = [
        each for each, rays in zip(profile.spectra, profile.clusters, strict=True) if not rays
    ]
    level = settings.get("correlation", "low")
    if not gaussian and not (isinstance(level, str) and level == "low"):
        caveats.append("correlation has no effect: the rays and the arrays decide it")
    model = as_model(settings.get("model"))
    may_be_unused = model != FittedArma() and not isinstance(model, Nakagami)  # which is refused
    if may_be_unused and Spectrum.of("jakes") not in gaussian:
        caveats.append(
            "model has no effect: it makes the paths with Jakes' spectrum, and there are none"
        )
    given = settings.get("doppler_hz"), settings.get("speed_kmh")
    if given not in ((None, None), (profile.doppler_hz, None)):
        name = profile.name or "the profile"
        if profile.sets_doppler:
            caveats.append(f"the Doppler given replaces the {profile.doppler_hz:g} Hz of {name}")
        elif any(given) and None not in profile.dopplers_hz:
            caveats.append(f"the Doppler given has no effect: every path of {name} has its own")
    return caveats


@cache
def named_profiles() -> tuple[dict[str, Any], dict[str, Any]]:
    """The usual fixed and scalable profiles, made now. A message has any other made on demand."""
    fixed: dict[str, Any] = {}
    scalable: dict[str, Any] = {}
    for name in filter(catalogue.is_plain, entries.profile_names()):
        if entries.profile_info(name).family not in _PRESET_FAMILIES:
            continue
        kind, spread_s = (scalable, 1.0) if catalogue.needs_delay_spread(name) else (fixed, None)
        kind[checks.name_key(name)] = translate_profile.to_kernel(catalogue.profile(name, spread_s))
    return fixed, scalable
