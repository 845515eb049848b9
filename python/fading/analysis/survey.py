# SPDX-License-Identifier: GPL-3.0-or-later
"""A stream's autocorrelation at every time scale, and its noise floor, in one pass."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy import fft, signal

from ..support.checks import Array
from .estimator import BLOCK, power_of

LAGS = 640
FLOOR_BINS = 256
_FACTOR = 4
_BLOCKS_BEFORE_THINNING = 256
_FFT_SIZE = fft.next_fast_len(BLOCK + LAGS)
FLOOR_WINDOW = signal.get_window(("kaiser", 14), FLOOR_BINS)  # leaks less than -100 dB
FLOOR_WINDOW /= np.linalg.norm(FLOOR_WINDOW)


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

    def after(self, samples: Array) -> "Scale":
        """With the next `samples`: whole blocks, but for the stream's last."""
        scale, blocks = self, self.blocks
        for start in range(0, samples.size, BLOCK):
            # Of a long stream, ever fewer blocks stand for the rest; the error is then tiny anyway.
            stride = 1 + blocks // _BLOCKS_BEFORE_THINNING if self.keep == 1 else 1
            if blocks % stride == 0:
                past = samples[start - LAGS : start] if start else self.past
                scale = scale._with(past, samples[start : start + BLOCK], stride)
            blocks += 1
        return replace(scale, past=np.append(self.past, samples[-LAGS:])[-LAGS:], blocks=blocks)

    def _with(self, past: Array, block: Array, stride: int) -> "Scale":
        weights = stride * _weights(self.keep, block.size)
        decay = self.keep**block.size
        padded = np.zeros((2, _FFT_SIZE), complex)
        padded[1, :LAGS], padded[1, LAGS : LAGS + block.size] = past, block
        block = block.astype(complex)
        np.multiply(block, weights, out=padded[0, LAGS : LAGS + block.size])
        late, early = fft.fft(padded, overwrite_x=True)
        unpaired: Array | int = 0
        if not self.squares:  # the first samples of the stream have no partner at the longer lags
            unpaired = np.cumsum(np.append(0, weights))[np.minimum(np.arange(LAGS), block.size)]
        whole = block.size // FLOOR_BINS * FLOOR_BINS
        periodograms = power_of(fft.fft(block[:whole].reshape(-1, FLOOR_BINS) * FLOOR_WINDOW))
        shares = weights[:whole:FLOOR_BINS]
        return replace(
            self,
            sums=decay * self.sums + fft.ifft(late * early.conj())[:LAGS],
            pairs=decay * self.pairs + weights.sum() - unpaired,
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
            joined = np.ascontiguousarray(samples, np.complex64)
            if scale.waiting.size:
                joined = np.append(scale.waiting, joined)
            end = joined.size if is_last else joined.size // BLOCK * BLOCK
            scales[index] = replace(scale.after(joined[:end]), waiting=joined[end:].copy())
            samples = _means(joined[: end // _FACTOR * _FACTOR])
            index += 1
        return Survey(self.keep, tuple(scales))

    def scales(self) -> list[Scale]:
        """From the finest on, those with samples enough to show anything."""
        whole = self.after(np.empty(0, np.complex64), is_last=True)
        return [each for each in whole._scales if each.count >= 128]


@lru_cache(maxsize=64)
def _weights(keep: float, size: int) -> Array:
    return keep ** np.arange(size - 1.0, -1, -1)


def _means(samples: Array) -> Array:
    """Of each `_FACTOR` samples; scaled first, so that the sum cannot overflow."""
    parts = (samples.view(np.float32) * np.float32(1 / _FACTOR)).view(np.complex64)
    total = parts[::_FACTOR] + parts[1::_FACTOR]
    for n in range(2, _FACTOR):
        total += parts[n::_FACTOR]
    return total
