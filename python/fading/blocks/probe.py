# SPDX-License-Identifier: GPL-3.0-or-later
"""The shell of an analysis block: C++ decimates, and an estimator takes what is left."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, Generic

import numpy as np
import pmt
from gnuradio import gr

from .. import _blocks
from ..analysis.estimator import Estimator, Result, State
from ..support import checks
from ..support.checks import Array

Figures = dict[str, Any]


def _items_in_whole_pages(floats_per_item: int) -> int:
    """The buffer that GNU Radio would round up to by itself, but with a warning."""
    step = 1024 // math.gcd(floats_per_item, 1024)
    return step * math.ceil(16384 / floats_per_item / step)


class _Analyser(Generic[Result]):
    """What the C++ block owns. It must not refer to the block, or neither would be freed."""

    estimator: Estimator[Result]
    samp_rate: float

    def __init__(self, figures: Callable[[Result, float], Figures], outputs: Sequence[str]) -> None:
        self.lock = threading.Lock()
        self._figures = figures
        self._outputs = outputs

    def take(self, kept: Array) -> None:
        with self.lock:
            self.estimator.update_decimated(kept)

    def result(self) -> Result:
        with self.lock:
            return self.estimator.result()

    def make_report(self) -> tuple[list[list[float]], Any]:
        result = self.result()
        figures = {"periods": result.periods, **self._figures(result, self.samp_rate)}
        rows = {name: np.ravel(value).tolist() for name, value in figures.items()}
        message = pmt.dict_add(pmt.make_dict(), pmt.intern("state"), pmt.intern(result.state.value))
        for name, row in rows.items():
            is_vector = np.ndim(figures[name]) > 0
            value = pmt.init_f32vector(len(row), row) if is_vector else pmt.from_double(row[0])
            message = pmt.dict_add(message, pmt.intern(name), value)
        if result.state is not State.OK:
            return [], message
        # GNU Radio's GUI sinks average their input, and never recover from a NaN.
        return [np.nan_to_num(rows[name], posinf=1e9).tolist() for name in self._outputs], message


class Probe(_blocks.probe):
    """Every `update_s` of the stream, sends a dict on the port `report` and, if the state is
    OK, an item on each output."""

    def __init__(
        self,
        name: str,
        outputs: dict[str, int],
        figures: Callable[[Any, float], Figures],
        make_estimator: Callable[..., Estimator[Any]],
        **settings: Any,
    ) -> None:
        analyser: _Analyser[Any] = _Analyser(figures, list(outputs))
        super().__init__(name, list(outputs.values()), analyser)
        for port, length in enumerate(outputs.values()):
            self.set_min_output_buffer(port, _items_in_whole_pages(length))
        self._analyser = analyser
        self._make_estimator = make_estimator
        self._settings = settings
        self.reset()
        if fault := self._memory_fault():
            raise ValueError(fault)

    def _memory_fault(self) -> str | None:
        memory_s = self._settings["memory_s"]
        least_s = self._analyser.estimator.least_memory_samples() / self.samp_rate()
        if memory_s is None or memory_s > least_s:
            return None
        return (
            f"memory_s must be more than {least_s:.4g} to hold enough data at this Doppler and "
            f"sample rate, got {memory_s:g}"
        )

    def _restart(
        self,
        samp_rate: float,
        doppler_hz: float | None,
        memory_s: float | None,
        update_s: float | None,
    ) -> None:
        samp_rate = checks.real("samp_rate", samp_rate, 1e-9, 1e15)
        fm = memory_samples = None
        if doppler_hz is not None:
            fm = checks.real("doppler_hz", doppler_hz, 0, samp_rate / 2, " (half of samp_rate)")
            fm /= samp_rate
        if memory_s is not None:
            memory_samples = max(1, checks.real("memory_s", memory_s, 1e-12, 1e12) * samp_rate)
        estimator = self._make_estimator(fm=fm, memory_samples=memory_samples)
        if update_s is None:  # a quarter of a second, but never so often as to slow the stream
            batch = max(0.25 * samp_rate, 1 << 14) / estimator.decimation
        else:
            batch = (
                checks.real("update_s", update_s, 1e-12, 1e12) * samp_rate / estimator.decimation
            )
        self._set_pace(estimator.decimation, int(np.clip(round(batch), 1, 1 << 20)))
        with self._analyser.lock:
            self._analyser.estimator, self._analyser.samp_rate = estimator, samp_rate

    def configure(self, **changes: Any) -> None:
        """Change settings. If any differs, the estimate starts anew.

        Args:
            **changes: Any of `samp_rate`, `doppler_hz`, `memory_s` and `update_s`.
        """
        settings = self._settings | changes
        if settings != self._settings:
            self._restart(**settings)
            self._settings = settings
            if fault := self._memory_fault():  # a refusal would leave it on the wrong Doppler
                gr.logger(self.alias()).warn(fault)

    def try_configure(self, **changes: Any) -> bool:
        """As `configure`, but a bad value is logged, not raised: for a GUI's callbacks.

        Returns:
            Whether the `changes` were taken.
        """
        try:
            self.configure(**changes)
        except (ValueError, TypeError) as error:
            gr.logger(self.alias()).error(f"change refused: {error}")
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
