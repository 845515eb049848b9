# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's faults for arrays, with no flowgraph."""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from .controls import ImpairmentControls, with_arguments


@with_arguments
class Impairments(ImpairmentControls):
    """What the block `impairments` does, sample for sample: a receiver's own faults.

    With a clock that is fast by e, y[n] = x(n / (1 + e)). A copy or a pickle goes on just as the
    original does.

    >>> radio = Impairments(1e6, clock_offset_ppm=20, carrier_hz=868e6)
    >>> received = radio.apply(faded)

    Args:
        audio: Whether the signal is real. By default it is if the first samples are.
    """

    def __init__(
        self,
        samp_rate: float,
        *,
        clock_offset_ppm: float = 0.0,
        carrier_hz: float | None = None,
        phase_noise: Any = None,
        impulses_per_s: float = 0.0,
        impulse_s: float | None = None,
        impulse_db: float = 0.0,
        seed: int | None = 0,
        bandwidth_hz: float | None = None,
        audio: bool | None = None,
    ) -> None:
        self._build(locals())
        self._is_audio = audio
        self._antennas_shape: tuple[int, ...] | None = None
        self._is_drained = True

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_unit": self._unit.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _unit=_kernel.restore_impairments(state["_unit"]))

    def apply(self, samples: Any) -> Array:
        """The next part of the output; calls go on from one another.

        `samples` has shape (n,) or (antennas, n), and the antennas share one clock and one
        oscillator. The result is complex64, or float32 for audio. With a clock offset it has
        another length, and the last `lookahead()` samples wait for the next call or `flush`.
        """
        return self._run(samples, [])[0]

    def flush(self) -> Array:
        """The samples that still wait, as if silence followed. It is for the end of a signal."""
        if self._antennas_shape is None:
            return np.empty(0, np.float32 if self._is_audio else np.complex64)
        _, (waiting,) = self._run(self._silence(0), [0])
        return self._drain(0 if self._is_drained else waiting)

    def _silence(self, count: int) -> Array:
        return np.zeros((*(self._antennas_shape or ()), count), np.float32)

    def _drain(self, count: int) -> Array:
        """By no more silence than it takes, so that `readings` counts what was given out."""
        parts, left = [self.apply(self._silence(0))], count
        while left > 0:
            parts.append(self.apply(self._silence(max(1, left // 2))))
            left -= parts[-1].shape[-1]
        self._is_drained = True
        return np.concatenate(parts, axis=-1)[..., :count]

    def _run(self, samples: Any, marks: list[int]) -> tuple[Array, list[int]]:
        given = checks.numeric_array("samples", samples)
        if given.ndim not in (1, 2):
            raise ValueError(f"samples must have shape (n,) or (antennas, n), got {given.shape}")
        is_complex = given.dtype.kind == "c"
        if self._is_audio and is_complex:
            raise TypeError("samples must be real, as this is audio; for I and Q give audio=False")
        rows = np.ascontiguousarray(np.atleast_2d(given), np.complex64)
        if self._antennas_shape is None:
            if not given.size:  # which says nothing of what is to come
                return (rows if is_complex else rows.real).reshape(given.shape), marks
            is_audio = not is_complex if self._is_audio is None else self._is_audio
            if len(rows) > _kernel.MAX_ANTENNAS:
                raise ValueError(
                    f"samples must have shape (antennas, n), with up to {_kernel.MAX_ANTENNAS} "
                    f"antennas; got {given.shape}"
                )
            self._unit.set_streams(len(rows), is_audio)
            self._is_audio, self._antennas_shape = is_audio, given.shape[:-1]
        if len(rows) != (antennas := max(self._antennas_shape, default=1)):
            raise ValueError(
                f"samples must have shape ({antennas}, n) as before, got {given.shape}"
            )
        outputs, count, marks = self._unit.process(rows, marks)
        self._is_drained &= not given.size
        outputs = outputs[0, :count] if given.ndim == 1 else outputs[:, :count]
        return np.ascontiguousarray(outputs.real if self._is_audio else outputs), marks
