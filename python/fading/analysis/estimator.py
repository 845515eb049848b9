# SPDX-License-Identifier: GPL-3.0-or-later
"""What the estimators share: decimation, cutting into fixed blocks, and a verdict."""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum
from typing import Any, Generic, TypeVar

import numpy as np

from ..support import checks
from ..support.checks import Array

BLOCK = 4096
MAX_DECIMATION = 10**12


class State(str, Enum):
    """Whether a measurement means anything. Unless it is OK, its figures are NaN."""

    OK = "ok"
    TOO_LITTLE_DATA = "too little data"
    ALL_ZERO = "all zero"
    CONSTANT = "constant"
    NOT_FINITE = "not finite"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Measurement:
    state: State
    periods: float
    """Doppler periods seen; NaN if the Doppler was not given."""
    power: float


Result = TypeVar("Result", bound=Measurement)


class Estimator(ABC, Generic[Result]):
    """Feed it with `update`, in pieces of any size; `result` does not depend on them.

    It keeps one sample in `decimation`, with no filter, so that the statistics of the
    gain stay as they are. `memory_samples`, in samples of the input, is the time constant
    of an estimate that forgets.
    """

    def __init__(
        self,
        fm: float | None,
        kept_per_period: int,
        memory_samples: float | None,
        decimation: int | None = None,
    ) -> None:
        self.fm = math.nan if fm is None else checks.real("fm", fm, 0, 0.5)
        if decimation is None:
            suited = 1 if fm is None else 1 / max(self.fm * kept_per_period, 1 / MAX_DECIMATION)
            decimation = max(1, round(suited))
        self.decimation = checks.integer("decimation", decimation, 1, MAX_DECIMATION)
        self.kept_fm = self.fm * self.decimation
        self._keep = 1.0
        if memory_samples is not None:
            memory = checks.real("memory_samples", memory_samples, 1, 1e30)
            self._keep = math.exp(-min(self.decimation / memory, 50))
        self._weights = self._keep ** np.arange(BLOCK - 1.0, -1, -1)
        self._skip = 0
        self._waiting: Array = np.empty(0, np.complex64)
        self._first: complex | None = None
        self._seen = 0
        # Weighted totals: samples, their power, their spread about the first, and bad ones.
        self._count = self._energy = self._spread = self._not_finite = 0.0

    def update(self, samples: Any) -> None:
        """Take the next `samples` of the gain: complex, of shape (n,)."""
        array = checks.numeric_array("samples", samples)
        if array.ndim != 1:
            raise ValueError(f"samples must be one-dimensional, got shape {array.shape}")
        self.update_decimated(array[self._skip :: self.decimation])
        self._skip = (self._skip - array.size) % self.decimation

    def update_decimated(self, kept: Array) -> None:
        """As `update`, where `kept` is already one sample in every `decimation`."""
        while kept.size:
            room = BLOCK - self._waiting.size
            self._waiting = np.append(self._waiting, kept[:room].astype(np.complex64))
            kept = kept[room:]
            if self._waiting.size == BLOCK:
                self._take_waiting()

    def result(self) -> Result:
        """The estimate so far. Its figures are NaN unless its `state` is OK."""
        final = copy.copy(self)  # the totals are replaced, never changed in place
        final._take_waiting()
        state = final._state()
        power = final._energy / final._count if final._count else math.nan
        power = math.nan if state is State.NOT_FINITE else power
        with np.errstate(divide="ignore", invalid="ignore"):
            return final._conclude(Measurement(state, final._seen * self.kept_fm, power))

    def progress(self) -> float:
        """The share, from 0 to 1, that it holds of the data needed for a figure."""
        weights = self._weights[BLOCK - self._waiting.size :]
        count = self._count * self._keep**weights.size + weights.sum()
        samples, periods = self._enough()
        of_periods = 1 if math.isnan(self.fm) else count * self.kept_fm / periods
        return float(min(1, count / samples, of_periods))

    def least_memory_samples(self) -> float:
        """With `memory_samples` no longer than this, the state stays "too little data"."""
        samples, periods = self._enough()
        return self.decimation * max(samples, periods / self.kept_fm if self.kept_fm > 0 else 0)

    def _take_waiting(self) -> None:
        block, self._waiting = self._waiting, self._waiting[:0]
        if not block.size:
            return
        finite = np.isfinite(block)
        is_finite = finite.all()
        block = (block if is_finite else np.where(finite, block, 0)).astype(complex)
        if self._first is None:
            self._first = block[0]
        weights = self._weights[-block.size :]
        decay = self._keep**block.size
        self._seen += block.size
        self._count = decay * self._count + weights.sum()
        self._energy = decay * self._energy + np.sum(weights * power_of(block))
        self._spread = decay * self._spread + np.sum(weights * power_of(block - self._first))
        self._not_finite = decay * self._not_finite + (0 if is_finite else weights[~finite].sum())
        self._absorb(block, weights, decay)

    def _state(self) -> State:
        if self._not_finite > 0.01:  # one that forgets recovers in under five time constants
            return State.NOT_FINITE
        if self._seen < 16:
            return State.TOO_LITTLE_DATA
        if self._energy == 0:
            return State.ALL_ZERO
        if self._spread <= 1e-12 * self._energy:
            return State.CONSTANT
        enough_samples, enough_periods = self._enough()
        if self._count < enough_samples or self._count * self.kept_fm < enough_periods:
            return State.TOO_LITTLE_DATA
        return State.OK

    @abstractmethod
    def _enough(self) -> tuple[int, float]:
        """The least kept samples, and Doppler periods, for a figure worth showing."""

    @abstractmethod
    def _absorb(self, block: Array, weights: Array, decay: float) -> None:
        """Set each total to decay * total + the block's weighted part."""

    @abstractmethod
    def _conclude(self, common: Measurement) -> Result: ...


def power_of(samples: Array) -> Array:
    return samples.real**2 + samples.imag**2  # several times quicker than abs


def or_nan(common: Measurement, values: Any) -> Any:
    """`values` if the measurement is sound."""
    return values if common.state is State.OK else values * math.nan


def measure(estimator: Estimator[Result], samples: Any) -> Result:
    estimator.update(samples)
    return estimator.result()
