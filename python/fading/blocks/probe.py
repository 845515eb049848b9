# SPDX-License-Identifier: GPL-3.0-or-later
"""The shell of an analysis block: C++ decimates, and an estimator takes what is left."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Generic

import numpy as np
import pmt
from gnuradio import gr

from .. import _blocks
from ..analysis.estimator import Estimator, Result, State
from ..analysis.theory import RAYLEIGH, Theory
from ..support import checks
from ..support.checks import Array

Figures = dict[str, Any]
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


class _Analyser(Generic[Result]):
    """What the C++ block owns. It must not refer to the block, or neither would be freed."""

    estimator: Estimator[Result]
    samp_rate: float
    fault = ""
    """Why the data can never be enough, if so."""

    def __init__(
        self, name: str, figures: Callable[[Result, float, float], Figures], outputs: Sequence[str]
    ) -> None:
        self.lock = threading.RLock()
        self._name = name
        self._figures = figures
        self._outputs = outputs
        self._last_heard = "", time.monotonic()

    def restart(self, estimator: Estimator[Result], samp_rate: float, fault: str) -> None:
        with self.lock:
            self.estimator, self.samp_rate, self.fault = estimator, samp_rate, fault

    def take(self, kept: Array) -> None:
        with self.lock:
            self.estimator.update_decimated(kept)

    def result(self) -> Result:
        with self.lock:
            return self.estimator.result()

    def report(self) -> Figures:
        with self.lock:
            result, progress = self.estimator.result(), self.estimator.progress()
            figures = self._figures(result, self.samp_rate, self.estimator.fm)
            fault = self.fault
        status = result.state.value
        if result.state is State.TOO_LITTLE_DATA:
            status = fault or f"collecting: {math.floor(100 * progress)}%"
        return {
            "meter": self._name,
            "state": result.state.value,
            "status": status,
            "progress": progress,
            "periods": result.periods,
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


class Probe(_blocks.probe):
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
        analyser: _Analyser[Any] = _Analyser(name, figures, list(outputs))
        super().__init__(name, list(outputs.values()), analyser)
        for port, length in enumerate(outputs.values()):
            self.set_min_output_buffer(port, _items_in_whole_pages(length))
        self._analyser = analyser
        self._outputs = outputs
        self._make_estimator = make_estimator
        self._settings = settings
        self.reset()
        if analyser.fault:
            raise ValueError(analyser.fault)

    def _restart(
        self,
        samp_rate: float,
        doppler_hz: float | None,
        memory_s: float | None,
        update_s: float | None,
        **options: Any,
    ) -> None:
        samp_rate = checks.real("samp_rate", samp_rate, 1e-9, 1e15)
        fm = memory_samples = None
        if doppler_hz is not None:
            fm = checks.real("doppler_hz", doppler_hz, 0, samp_rate / 2, " (half of samp_rate)")
            fm /= samp_rate
        if memory_s is not None:
            memory_samples = max(1, checks.real("memory_s", memory_s, 1e-12, 1e12) * samp_rate)
        if not isinstance(theory := options.get("theory", RAYLEIGH), Theory):
            raise TypeError(f"theory must be a Theory, got {theory!r}")
        estimator = self._make_estimator(fm=fm, memory_samples=memory_samples, **options)
        if update_s is None:  # a quarter of a second, but never so often as to slow the stream
            batch = max(0.25 * samp_rate, 1 << 14) / estimator.decimation
        else:
            batch = (
                checks.real("update_s", update_s, 1e-12, 1e12) * samp_rate / estimator.decimation
            )
        least_s, fault = estimator.least_memory_samples() / samp_rate, ""
        if memory_s is not None and memory_s <= least_s:
            fault = (
                f"memory_s must be more than {least_s:.4g} to hold enough data at this Doppler "
                f"and sample rate, got {memory_s:g}"
            )
        self._set_pace(estimator.decimation, int(np.clip(round(batch), 1, 1 << 20)))
        self._analyser.restart(estimator, samp_rate, fault)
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
        for name in changes.keys() - self._settings.keys():
            raise TypeError(f"{name} is not a setting that this meter can change")
        settings = self._settings | changes
        if settings != self._settings:
            self._restart(**settings)
            self._settings = settings
            if fault := self._analyser.fault:  # a refusal would leave it on the wrong Doppler
                gr.logger(self.alias()).warn(fault)

    def try_configure(self, **changes: Any) -> bool:
        """As `configure`, but a bad value is logged, not raised: for a GUI's callbacks.

        Returns:
            Whether the `changes` were taken.
        """
        try:
            self.configure(**changes)
        except (ValueError, TypeError) as error:
            self._refuse(str(error))
            return False
        return True

    def reset(self) -> None:
        """Forget all that has been seen."""
        self._restart(**self._settings)

    def set_samp_rate(self, samp_rate: float) -> None:
        """Take another `samp_rate`, in Hz; the estimate starts anew."""
        self.configure(samp_rate=samp_rate)

    def set_doppler_hz(self, doppler_hz: float) -> None:
        """Expect another maximum Doppler, `doppler_hz`; the estimate starts anew."""
        self.configure(doppler_hz=doppler_hz)

    def samp_rate(self) -> float:
        """The input's sample rate, in Hz."""
        return self._settings["samp_rate"]

    def doppler_hz(self) -> float | None:
        """The maximum Doppler that was given, in Hz; None if none was."""
        return self._settings["doppler_hz"]

    def decimation(self) -> int:
        """The block looks at one input sample in so many."""
        return self._analyser.estimator.decimation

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
