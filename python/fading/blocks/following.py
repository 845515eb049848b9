# SPDX-License-Identifier: GPL-3.0-or-later
"""What a meter should expect of the channel that it follows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis.theory import MAX_K, NoisyTheory, Theory
from ..channel.conditions import conditions
from ..channel.controls import Controls
from ..design.spectra import Spectrum
from ..support import checks

_JAKES = Spectrum.of("jakes")


class NoTheory(Exception):
    """Its text completes "no theory for"."""


@dataclass(frozen=True)
class Expected:
    doppler_hz: float
    theory: Theory
    offset_hz: float
    """The shift of the whole spectrum, which the meter takes out."""


class Followed:
    """The gain of a channel's `path` or, if that is None, what it makes of a constant input."""

    def __init__(self, channel: Controls, path: int | None) -> None:
        if not isinstance(channel, Controls):
            raise TypeError(f"channel must be a fading channel or source, got {channel!r}")
        if path is not None:
            checks.integer("path", path, 0, len(channel.profile()) - 1)
        elif channel.n_tx() > 1 or channel.watch(1, rows=1).read().audio:
            raise ValueError(
                "path must name a gain output of a channel for audio or several inputs"
            )
        self.channel, self._path = channel, path
        self._now: dict[str, Any] = {}

    def has_changed(self) -> bool:
        """Since the last call, in anything that bears on the meter's input."""
        readings = self.channel.readings()
        now = conditions(self.channel)
        now |= {name: readings[name] for name in ("doppler_hz", "frequency_offset_hz")}
        if self._path is None:
            now |= {"snr_db": self._snr_db(readings), "bypass_share": readings["bypass_share"]}
        before, self._now = self._now, now
        return now != before

    def _snr_db(self, readings: dict[str, Any]) -> float | None:
        """Over the whole band, after the gain; None until the input's level is known."""
        channel = self.channel
        if (channel.noise_db(), channel.snr_db()) == (None, None):
            return math.inf
        if readings["snr_db"] is None:
            return None
        share = (channel.snr_bandwidth_hz() or channel.samp_rate()) / channel.samp_rate()
        return round(readings["snr_db"] + readings["gain_db"] + 10 * math.log10(share), 2)

    def expected(self) -> Expected:
        """As of the last `has_changed`. Raises `NoTheory` rather than give a wrong one."""
        now = self._now
        profile, model, snr_db = now["profile"], now["model"], now.get("snr_db", math.inf)
        paths = list(range(len(profile))) if self._path is None else [self._path]
        self._check(paths)
        powers = profile.powers()[paths]
        scatter = powers / (1 + np.array(profile.k_factors)[paths])
        direct = powers - scatter
        kinds = {(profile.spectra[n], profile.dopplers_hz[n], profile.shifts_hz[n]) for n in paths}
        m = getattr(model, "m", 1)
        if len(kinds) > 1 or np.count_nonzero(direct) > 1 or (m != 1 and len(paths) > 1):
            raise NoTheory("the sum of these paths; measure one path's gain output")
        spectrum, own_hz, shift_hz = kinds.pop()
        doppler_hz = now["doppler_hz"] if own_hz is None else own_hz
        if not doppler_hz or direct.sum() > MAX_K * scatter.sum():
            raise NoTheory("a channel that does not fade")
        if snr_db is None:
            raise NoTheory("noise at an unknown input level; give the channel input_db or an SNR")
        theory = NoisyTheory(
            float(direct.sum() / scatter.sum()),
            profile.los_doppler_ratios[paths[direct.argmax()]],
            getattr(model, "spectrum", _JAKES) if spectrum == _JAKES else spectrum,
            m,
            noise_share=1 / (1 + 10 ** (snr_db / 10)),
        )
        return Expected(doppler_hz, theory, shift_hz + now["frequency_offset_hz"])

    def _check(self, paths: list[int]) -> None:
        channel, profile = self.channel, self._now["profile"]
        if paths[-1] >= len(profile):
            raise NoTheory(f"path {paths[-1]}, which this profile does not have")
        has_line_of_sight = any(profile.k_factors[n] for n in paths)
        for what, applies in {
            "a frozen channel": channel.frozen(),
            "a bypassed channel": self._now.get("bypass_share"),
            "block fading": channel.block_length() is not None,
            "shadowing": channel.shadowing_db(),
            "a moving path": any(profile.trajectories[n] for n in paths),
            "a cluster of rays": any(profile.clusters[n] for n in paths),
            "a line of sight with a matrix": has_line_of_sight and profile.los_matrix is not None,
        }.items():
            if applies:
                raise NoTheory(what)
