# SPDX-License-Identifier: GPL-3.0-or-later
"""The shell of an analysis block: C++ decimates, and an estimator takes what is left."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pmt
from gnuradio import gr

from .. import _blocks
from ..analysis.estimator import Estimator, State
from ..analysis.theory import RAYLEIGH, Theory
from ..channel.controls import Controls
from ..support.checks import Array
from .following import Followed, NoTheory
from .meter_plan import Plan, plan_for
from .refusals import LogsRefusals

Figures = dict[str, Any]
Same = TypeVar("Same", bound="Probe")
_SILENCE_S = 5  # for so long a meter may give no figure without saying why


def _items_in_whole_pages(floats_per_item: int) -> int:
    """The buffer that GNU Radio would round up to by itself, but with a warning."""
    step = 1024 // math.gcd(floats_per_item, 1024)
    return step * math.ceil(16384 / floats_per_item / step)


def _as_pmt(value: Any) -> Any:
    if isinstance(value, str):
        return pmt.intern(value)
    if np.ndim(value):
        return pmt.init_f32vector(len(value), np.ravel(value).tolist())
    return pmt.from_double(float(value))


class _Analyser:
    """What the C++ block owns. It must not refer to the block, or neither would be freed."""

    plan: Plan

    def __init__(
        self,
        name: str,
        figures: Callable[[Any, float, float], Figures],
        outputs: Sequence[str],
        make_estimator: Callable[..., Estimator[Any]],
    ) -> None:
        self.lock = threading.RLock()
        self._name = name
        self._figures = figures
        self._outputs = outputs
        self._make_estimator = make_estimator
        self._last_heard = "", time.monotonic()
        self._next: Plan | None = None
        self._turns = 0.0

    def restart(self, settings: dict[str, Any], followed: Followed | None) -> None:
        """It takes effect at the next `new_pace`, so that no sample meets the wrong estimator."""
        plan = plan_for(self._make_estimator, **settings)
        with self.lock:
            self.settings, self.followed, self._next = settings, followed, plan

    def new_pace(self) -> tuple[int, int] | None:
        """The decimation and the batch, if the estimate starts anew."""
        with self.lock:
            plan, self._next = self._next, None
            if self.followed and (self.followed.has_changed() or plan):
                plan = self._plan_to_follow(self.followed)
            if plan is None:
                return None
            self.plan = plan
            return plan.estimator.decimation, plan.batch

    def _plan_to_follow(self, followed: Followed) -> Plan:
        settings = self.settings | {"samp_rate": followed.channel.samp_rate()}
        try:
            expected = followed.expected()
        except NoTheory as what:
            idle = plan_for(self._make_estimator, **self.settings)
            return replace(idle, fault=f"no theory for {what}", measures=False)
        settings |= {"doppler_hz": expected.doppler_hz, "theory": expected.theory}
        return replace(plan_for(self._make_estimator, **settings), offset_hz=expected.offset_hz)

    def take(self, kept: Array) -> None:
        with self.lock:
            plan = self.plan
            if step := plan.offset_hz * plan.estimator.decimation / plan.samp_rate % 1:
                kept = kept * np.exp(-2j * np.pi * (self._turns + step * np.arange(kept.size)))
                self._turns = (self._turns + step * kept.size) % 1
            if plan.measures:
                plan.estimator.update_decimated(kept)

    def result(self) -> Any:
        with self.lock:
            return self.plan.estimator.result()

    def report(self) -> Figures:
        with self.lock:
            plan, has_theory = self.plan, bool(self.followed) or "theory" in self.settings
            result, progress = plan.estimator.result(), plan.estimator.progress()
            figures = self._figures(result, plan.samp_rate, plan.estimator.fm)
        status = result.state.value
        if result.state is State.TOO_LITTLE_DATA:
            status = plan.fault or f"collecting: {math.floor(100 * progress)}%"
        return {
            "meter": self._name,
            "state": result.state.value,
            "status": status,
            "progress": progress,
            "periods": result.periods,
            "against": "theory" if has_theory else "J0",
            "offset_hz": plan.offset_hz,
            **figures,
        }

    def _explain_silence(self, status: str) -> None:
        """For those who see only the outputs."""
        said, since_s = self._last_heard
        if status == State.OK:
            self._last_heard = status, time.monotonic()
        elif status != said and time.monotonic() - since_s > _SILENCE_S:
            self._last_heard = status, time.monotonic()
            gr.logger(self._name).info(status)

    def make_report(self) -> tuple[list[list[float]], Any]:
        figures = self.report()
        message = pmt.make_dict()
        for name, value in figures.items():
            message = pmt.dict_add(message, pmt.intern(name), _as_pmt(value))
        self._explain_silence(figures["status"])
        if figures["state"] != State.OK:
            return [], message
        # GNU Radio's GUI sinks average their input, and never recover from a NaN.
        rows: list[Any] = [
            np.nan_to_num(np.ravel(figures[name]), posinf=1e9) for name in self._outputs
        ]
        return [row.tolist() for row in rows], message


class Probe(LogsRefusals, _blocks.probe):
    """Every `update_s` of the stream, sends a dict on the port `report` and, if the state is
    OK, an item on each output."""

    def __init__(
        self,
        name: str,
        outputs: dict[str, int],
        figures: Callable[[Any, float, float], Figures],
        make_estimator: Callable[..., Estimator[Any]],
        **settings: Any,
    ) -> None:
        analyser = _Analyser(name, figures, list(outputs), make_estimator)
        _blocks.probe.__init__(self, name, list(outputs.values()), analyser)
        for port, length in enumerate(outputs.values()):
            self.set_min_output_buffer(port, _items_in_whole_pages(length))
        self._analyser = analyser
        self._outputs = outputs
        self._restart(settings, None)
        if analyser.plan.fault:
            raise ValueError(analyser.plan.fault)

    def _restart(self, settings: dict[str, Any], followed: Followed | None) -> None:
        if not isinstance(theory := settings.get("theory", RAYLEIGH), Theory):
            raise TypeError(f"theory must be a Theory, got {theory!r}")
        self._analyser.restart(settings, followed)
        self._flush()
        port = pmt.intern("report")
        if not pmt.is_null(self.message_subscribers(port)):  # a plot drops the old figures now
            with suppress(RuntimeError):  # the subscriber may have gone with its flowgraph
                self.message_port_pub(port, self._analyser.make_report()[1])

    def _refuse(self, cause: str) -> None:
        gr.logger(self.alias()).error(f"change refused: {cause}")

    def configure(self, **changes: Any) -> None:
        """Change settings. If any differs, the estimate starts anew.

        Args:
            **changes: Any of `samp_rate`, `doppler_hz`, `memory_s`, `update_s` and `theory`.
        """
        analyser = self._analyser
        for name in changes.keys() - analyser.settings.keys():
            raise TypeError(f"{name} is not a setting that this meter can change")
        if (settings := analyser.settings | changes) != analyser.settings:
            self._restart(settings, analyser.followed)
            if fault := analyser.plan.fault:  # a refusal would leave it on the wrong Doppler
                gr.logger(self.alias()).warn(fault)

    def follow(self: Same, channel: Controls, path: int | None = None) -> Same:
        """Take the sample rate, the Doppler and the theory from a channel, in place of the meter's.

        The estimate starts anew on any change to the channel that bears on it. A frequency offset
        is taken out of the input. While the channel has no theory, the report's `status` says why.

        >>> meter = quality_meter(1e5, 250).follow(source)

        Args:
            channel: The source or channel that feeds the meter, at its own sample rate.
            path: The path whose gain output feeds it, from 0. None means the main output: that of
                a source, or of a channel with a constant input.

        Returns:
            The meter.
        """
        followed, settings = Followed(channel, path), self._analyser.settings
        if not math.isclose(settings["samp_rate"], channel.samp_rate()):
            raise ValueError(
                f"samp_rate must be that of the channel that the meter follows, "
                f"{channel.samp_rate():g}; got {settings['samp_rate']:g}"
            )
        self._restart(settings, followed)
        return self

    def reset(self) -> None:
        """Forget all that has been seen."""
        self._restart(self._analyser.settings, self._analyser.followed)

    def set_samp_rate(self, samp_rate: float) -> None:
        """Take another `samp_rate`, in Hz; the estimate starts anew."""
        self.configure(samp_rate=samp_rate)

    def set_doppler_hz(self, doppler_hz: float) -> None:
        """Expect another maximum Doppler, `doppler_hz`; the estimate starts anew."""
        self.configure(doppler_hz=doppler_hz)

    def samp_rate(self) -> float:
        """The input's sample rate, in Hz."""
        return self._analyser.plan.samp_rate

    def doppler_hz(self) -> float | None:
        """The maximum Doppler that is expected, in Hz; None if none was given."""
        if self._analyser.followed:
            self._flush()
            return self._analyser.plan.estimator.fm * self.samp_rate()
        return self._analyser.settings["doppler_hz"]

    def decimation(self) -> int:
        """The block looks at one input sample in so many."""
        return self._analyser.plan.estimator.decimation

    def result(self) -> Any:
        """All the figures, as the block's `measure_` function gives them for an array."""
        self._flush()
        return self._analyser.result()

    def state(self) -> State:
        """Whether the figures mean anything yet: "ok", or else why not."""
        return self.result().state

    def periods(self) -> float:
        """Doppler periods seen."""
        return self.result().periods

    def progress(self) -> float:
        """The share, from 0 to 1, that it holds of the data needed for a figure."""
        return self.report()["progress"]

    def report(self) -> Figures:
        """What the port `report` would send now: `status` in words, the figures and their axes."""
        self._flush()
        return self._analyser.report()

    def output_lengths(self) -> dict[str, int]:
        """The floats in an item of each output, in order, by its key in the report."""
        return dict(self._outputs)
