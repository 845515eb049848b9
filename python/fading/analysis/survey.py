# SPDX-License-Identifier: GPL-3.0-or-later
"""A stream's autocorrelation at every time scale, and its noise floor, in one pass."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import fft, signal

from ..support.checks import Array
from .estimator import BLOCK, power_of

LAGS = 640
FLOOR_BINS = 256
_FACTOR = 4
_BLOCKS_BEFORE_THINNING = 256
_FFT_SIZE = fft.next_fast_len(BLOCK + LAGS)
_WINDOW = signal.get_window(("kaiser", 14), FLOOR_BINS)  # leaks less than -100 dB
_WINDOW /= np.linalg.norm(_WINDOW)


@dataclass(frozen=True)
class Scale:
    """The stream as means of `step` samples, which keeps white noise white and weakens it."""

    step: int
    keep: float
    waiting: Array = field(default_factory=lambda: np.empty(0, np.complex64))
    past: Array = field(default_factory=lambda: np.zeros(LAGS, complex))
    blocks: int = 0
    # Weighted totals: products and pairs at each lag, squared weights, and periodograms.
    sums: Array = field(default_factory=lambda: np.zeros(LAGS, complex))
    pairs: Array = field(default_factory=lambda: np.zeros(LAGS))
    squares: float = 0.0
    powers: Array = field(default_factory=lambda: np.zeros(FLOOR_BINS))
    segments: float = 0.0

    @property
    def count(self) -> float:
        """The number of evenly weighted samples that would give as good an estimate."""
        return self.pairs[0] ** 2 / self.squares if self.squares else 0.0

    def autocorrelation(self) -> Array:
        """E[g(n + lag) g*(n)], unbiased, for the lags up to a quarter of the record."""
        lags = int(min(LAGS, self.count / 4))
        return self.sums[:lags] / self.pairs[:lags]

    def after(self, block: Array) -> "Scale":
        # Of a long stream, ever fewer blocks stand for the rest; the error is then tiny anyway.
        stride = 1 + self.blocks // _BLOCKS_BEFORE_THINNING if self.keep == 1 else 1
        if self.blocks % stride:
            return replace(self, past=block[-LAGS:], blocks=self.blocks + 1)
        block = block.astype(complex)
        weights = stride * self.keep ** np.arange(block.size - 1.0, -1, -1)
        decay = self.keep**block.size
        joined = np.append(self.past, block)
        late, early = fft.fft([np.append(np.zeros(LAGS), block * weights), joined], _FFT_SIZE)
        # The first samples of the stream have no partner at the longer lags.
        unpaired = np.cumsum(np.append(0, weights))[np.minimum(np.arange(LAGS), block.size)]
        whole = block.size // FLOOR_BINS * FLOOR_BINS
        periodograms = power_of(fft.fft(block[:whole].reshape(-1, FLOOR_BINS) * _WINDOW))
        shares = weights[:whole:FLOOR_BINS]
        return replace(
            self,
            past=joined[-LAGS:],
            blocks=self.blocks + 1,
            sums=decay * self.sums + fft.ifft(late * early.conj())[:LAGS],
            pairs=decay * self.pairs + weights.sum() - (0 if self.blocks else unpaired),
            squares=decay**2 * self.squares + np.sum(weights**2),
            powers=decay * self.powers + np.sum(shares[:, None] * periodograms, axis=0),
            segments=decay * self.segments + shares.sum(),
        )


@dataclass(frozen=True)
class Survey:
    """Immutable: `after` gives the survey of a longer stream, however that is cut.

    `keep` is what remains of a sample's weight one sample later.
    """

    keep: float = 1.0
    _scales: tuple[Scale, ...] = ()

    def after(self, samples: Array, *, is_last: bool = False) -> "Survey":
        """With the next finite `samples`, of shape (n,)."""
        scales = list(self._scales)
        index = 0
        while samples.size or (is_last and index < len(scales)):
            if index == len(scales):
                scales.append(Scale(_FACTOR**index, self.keep ** (_FACTOR**index)))
            scale = scales[index]
            joined = np.append(scale.waiting, samples.astype(np.complex64, copy=False))
            end = joined.size if is_last else joined.size // BLOCK * BLOCK
            for start in range(0, end, BLOCK):
                scale = scale.after(joined[start : start + BLOCK])
            scales[index] = replace(scale, waiting=joined[end:].copy(), past=scale.past.copy())
            parts = joined[: end // _FACTOR * _FACTOR] * np.float32(1 / _FACTOR)
            samples = sum((parts[n::_FACTOR] for n in range(1, _FACTOR)), parts[::_FACTOR])
            index += 1
        return Survey(self.keep, tuple(scales))

    def scales(self) -> list[Scale]:
        """From the finest on, those with samples enough to show anything."""
        whole = self.after(np.empty(0, np.complex64), is_last=True)
        return [each for each in whole._scales if each.count >= 128]
