# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows a running channel, and keeps what its pictures are made of."""

import math
from collections import deque
from typing import Any

import numpy as np

from ..channel.conditions import conditions
from ..channel.controls import Controls
from ..design.spectra import Spectrum
from ..support import checks
from ..support.checks import Array
from . import doppler, history
from .charts import round_up
from .extents import Extents

ROWS_PER_PERIOD = 4  # for the spectrum, of the highest frequency in it
_PERIODS_SHOWN = 15
_STILL_SPAN_S = 10.0
_LONGEST_SPAN_S = 60.0
_BINS_PER_RIPPLE = 4
_SPREADS_SHOWN = 8  # the band times the delay spread: two equal paths have 16 notches in it
_METERED_PER_S = 4000
_SAME_DOPPLER = 0.03  # about the spectrum's resolution
_JAKES = Spectrum.of("jakes")


class Monitor:
    """Call `update` now and then. It follows every change to the channel, and makes none.

    Args:
        channel: Any channel or source.
        tx: The transmit antenna of the pair that is watched, from 0.
        rx: Its receive antenna.
        span_s: The time that is kept. None suits it to the Doppler.
        bandwidth_hz: The width of the frequency response. None is the whole band, or as much
            of its middle as can be resolved.
    """

    def __init__(
        self,
        channel: Controls,
        tx: int = 0,
        rx: int = 0,
        *,
        span_s: float | None = None,
        bandwidth_hz: float | None = None,
    ) -> None:
        if not isinstance(channel, Controls):
            raise TypeError(f"channel must be a fading channel or source, got {channel!r}")
        self.channel = channel
        self.tx = checks.integer("tx", tx, 0, channel.n_tx() - 1)
        self.rx = checks.integer("rx", rx, 0, channel.n_rx() - 1)
        self._span_s = None if span_s is None else checks.real("span_s", span_s, 1e-9, 1e9)
        self._bandwidth_hz = (
            None if bandwidth_hz is None else checks.real("bandwidth_hz", bandwidth_hz, 1e-9, 1e15)
        )
        self.seen = channel.watch(1, tx=self.tx, rx=self.rx, rows=1).read()
        self._metered: deque[tuple[float, int]] = deque(maxlen=10)
        self._keys: dict[str, Any] = {}
        self._tuned_hz = 0.0
        self._follow()

    def update(self) -> None:
        """Take the gains that have come since the last call."""
        self.seen = seen = self._level_watch.read()
        self.history.take(seen.gains, seen.rows_lost, seen.delays_s)
        if self._changed("position", self.channel.position()):
            self._metered.append((seen.input_energy, seen.input_samples))
        fine = self._spectrum_watch.read()
        self.spectrum.take(fine.gains, follows=not fine.rows_lost)
        self._follow()

    def _changed(self, name: str, key: Any) -> bool:
        before, self._keys[name] = self._keys.get(name), key
        return before != key

    def _follow(self) -> None:
        channel = self.channel
        self.readings, now = channel.readings(), conditions(channel)
        self.profile, self.nakagami_m = now["profile"], getattr(now["model"], "m", 1)
        self.samp_rate = rate = channel.samp_rate()
        jakes = getattr(now["model"], "spectrum", _JAKES)
        if self._changed("paths", (self.profile, jakes)):
            self.spectra = tuple(jakes if each == _JAKES else each for each in self.profile.spectra)
            self.extents = Extents.of(self.profile, self.spectra)
        self.reach_hz = self.extents.reach_hz(self.readings["doppler_hz"])
        self.fading_hz = self.extents.fading_hz(self.readings["doppler_hz"])
        pair = {"tx": self.tx, "rx": self.rx}

        step = _whole(self._wanted_span_s() * rate / history.ROWS)
        self.span_s, self.band_hz = step * history.ROWS / rate, self._band_hz()
        if self._changed("history", (step, rate, self.band_hz)):
            metering = min(_whole(rate / _METERED_PER_S), 1 << 28)
            self._level_watch = channel.watch(step, rows=history.ROWS, input_step=metering, **pair)
            self.history = history.History(*self.band_hz)

        if not math.isclose(self.reach_hz, self._tuned_hz, rel_tol=_SAME_DOPPLER):
            self._tuned_hz = self.reach_hz
        if self._changed("spectrum", (now, self._tuned_hz)):
            step = _whole(rate / ROWS_PER_PERIOD / (self._tuned_hz or 10))
            self._spectrum_watch = channel.watch(step, rows=16 * doppler.SEGMENT, **pair)
            self.row_rate_hz = rate / step
            self.spectrum = doppler.RunningSpectrum(1 if self.extents.spectrum_moves else 64)

    def _wanted_span_s(self) -> float:
        if self._span_s is not None:
            return self._span_s
        length = self.channel.block_length()
        if length is not None and length < math.inf:
            return min(round_up(_PERIODS_SHOWN * length / self.samp_rate), _LONGEST_SPAN_S)
        if not self.fading_hz:
            return _STILL_SPAN_S
        return min(round_up(_PERIODS_SHOWN / self.fading_hz), _LONGEST_SPAN_S)

    def aliases(self, points: int) -> bool:
        """Whether so many `points` over the span are too few for the fastest beat."""
        is_smooth = not self.channel.frozen() and self.channel.block_length() is None
        return is_smooth and 2 * self.fading_hz * self.span_s > points / 2

    def whole_band_hz(self) -> float:
        return self.samp_rate / 2 if self.seen.audio else self.samp_rate

    def resolved_hz(self) -> float:
        """The widest band in which every ripple of the frequency response can be drawn."""
        excess_s = self.extents.excess_delay_s
        return history.BINS / _BINS_PER_RIPPLE / excess_s if excess_s else math.inf

    def _band_hz(self) -> tuple[float, float]:
        spread_s = self.extents.rms_delay_s
        legible_hz = min(
            self.resolved_hz() / 2, _SPREADS_SHOWN / spread_s if spread_s else math.inf
        )
        width_hz = self._bandwidth_hz or min(self.whole_band_hz(), legible_hz)
        return (0, width_hz) if self.seen.audio else (-width_hz / 2, width_hz / 2)

    def is_in_step(self) -> bool:
        """False while the stream has not yet taken a profile with another number of paths."""
        return len(self.seen.delays_s) == len(self.profile)

    def mean_powers(self) -> tuple[Array, Array]:
        """Of each path's scatter and line of sight on this pair, now, before the gain."""
        powers = self.profile.powers() * self.seen.track_powers
        scatter = powers / (1 + np.array(self.profile.k_factors))
        on_this_pair = [1 if each is None else each[1].sum() for each in self.rays()]
        return scatter * on_this_pair, (powers - scatter) * self.seen.los_powers

    def rays(self) -> list[tuple[Array, Array] | None]:
        """For each path that is a cluster, its rays' shares of the Doppler and powers here."""
        return [each.on_link(self.seen.link) if each else None for each in self.profile.clusters]

    def input_db(self) -> float | None:
        """The input's mean power of late, without its zeros; None if there was none."""
        count = sum(count for _, count in self._metered)
        energy = sum(energy for energy, _ in self._metered)
        return 10 * math.log10(energy / count) if count else None


def _whole(samples: float) -> int:
    return int(min(max(1, samples + 1e-6), 2**62))
