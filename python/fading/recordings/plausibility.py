# SPDX-License-Identifier: GPL-3.0-or-later
"""Noticing samples that cannot be what they are taken for."""

import warnings

import numpy as np

from ..support.checks import Array
from .encoding import Encoding

_ABSURD = 1e12  # floats that hold a 32-bit converter's codes stay far below
_TINY = 1e-30
_LOOKED_AT = 4096  # numbers in each piece
_SETTLED = 1 << 21  # numbers after which a run of NaN is no longer a radio warming up


class Watch:
    """Looks at a part of each piece of a recording, and raises ValueError with the likely cause."""

    def __init__(self, name: str, encoding: Encoding, cure: str) -> None:
        self._name, self._encoding, self._cure = name, encoding, cure
        self._first = b""
        self._is_in_range = True
        self._busy = self._absurd = self._not_finite = self._tiny = 0

    def see(self, data: bytes) -> None:
        if len(self._first) < _LOOKED_AT and data[:_LOOKED_AT].strip(b"\0"):
            self._first += data[: 8 * _LOOKED_AT]
            if len(self._first) >= _LOOKED_AT:
                self._judge_first()
        if self._encoding.spare_bits and self._is_in_range:
            self._is_in_range = bool(abs(self._encoding.decode(data)).max() <= 1)
            if not self._is_in_range:
                self._warn("goes beyond full scale", "cs16")
        if self._encoding.kind == "f":
            numbers = self._encoding.numbers(data)
            looked_at = _LOOKED_AT if self._busy < _SETTLED else _LOOKED_AT // 16
            step = numbers.size // looked_at | 1  # odd, to meet both I and Q
            self._count(numbers[::step], step)

    def finish(self) -> None:
        if self._not_finite > max(8, self._busy / 4):
            raise self._error(f"{self._not_finite / self._busy:.0%} of its values are not finite")
        if self._tiny == self._busy > 8:
            raise self._error("all of its values are absurdly small")

    def _count(self, numbers: Array, weight: int) -> None:
        with np.errstate(all="ignore"):
            sizes = abs(numbers)
            if _TINY < sizes.max() < _ABSURD:  # as nearly always
                self._busy += weight * np.count_nonzero(sizes)
                return
            wild = sizes[~(sizes < _ABSURD)]
            # Arithmetic makes just one NaN; other data, taken for floats, makes them all.
            made = np.array([np.nan, np.inf], wild.dtype).view(f"u{wild.itemsize}")
            not_finite = np.count_nonzero(np.isin(wild.view(made.dtype), made)) if wild.size else 0
            busy = np.count_nonzero(sizes)
            self._tiny += weight * (busy - np.count_nonzero(~(sizes <= _TINY)))
        self._busy += weight * busy
        self._not_finite += weight * not_finite
        self._absurd += weight * (wild.size - not_finite)
        if self._absurd > max(4 * weight, self._busy / 100):
            share = (self._absurd + self._not_finite) / self._busy
            raise self._error(f"{share:.0%} of its values are absurd or not finite")
        if self._busy > _SETTLED:
            self.finish()

    def _judge_first(self) -> None:
        """Any bytes make integers, so here it takes a better reading to show the mistake."""
        encoding = self._encoding
        # 32-bit integers near half scale have that pattern by right.
        if (
            encoding.bits != 32
            and not _holds_short_doubles(self._first)
            and _holds_floats(self._first, "<f4")
        ):
            raise self._error("its bytes have the pattern of floats")
        if encoding.dtype == "<f4" and _holds_short_doubles(self._first):
            self._warn("has every other value zero", "64-bit floats (cf64)")
        if encoding.bits == 8:
            codes = encoding.numbers(self._first)
            as_taken = encoding.decode(self._first)
            otherwise = encoding.decode((codes.view(np.uint8) ^ 0x80).tobytes())
            if len(np.unique(codes)) > 4 and np.mean(as_taken**2) > 4 * np.mean(otherwise**2):
                other = "signed (cs8)" if encoding.kind == "u" else "unsigned (cu8)"
                self._warn("is near full scale throughout", other)

    def _warn(self, symptom: str, other: str) -> None:
        warnings.warn(
            f"{self._name} {symptom} as {self._encoding}; it may be {other}: {self._cure}",
            stacklevel=3,
        )

    def _error(self, symptom: str) -> ValueError:
        likely = _likely(self._first)
        guess = f"it looks like {likely}" if likely else "it is damaged, or in another format"
        return ValueError(
            f"{self._name} cannot be {self._encoding}: {symptom}; {guess}: {self._cure}"
        )


def _holds_floats(data: bytes, dtype: str) -> bool:
    """Whether the exponents are those of a signal, while the mantissas take every value."""
    numbers = np.frombuffer(data, dtype, len(data) // np.dtype(dtype).itemsize)
    with np.errstate(all="ignore"):
        numbers = numbers[numbers != 0]
        sizes = abs(numbers)
        if not numbers.size or (~(sizes < 1e6)).any() or np.mean(sizes < 1e-9) > 0.01:
            return False
    words = numbers.astype("<f4").view("<u4")
    return len(np.unique(words >> 8 & 0xFF)) > min(200, 32 + numbers.size // 4)


def _holds_short_doubles(data: bytes) -> bool:
    """Doubles made from a converter's codes. Halved, they are a zero and a float of about 1."""
    low, high = np.frombuffer(data, "<u4", len(data) // 8 * 2).reshape(-1, 2).T
    exponents = (high[high != 0] >> 20 & 0x7FF).astype(int) - 1023
    return not low.any() and len(np.unique(high)) > 16 and bool((abs(exponents) < 20).all())


def _likely(data: bytes) -> str | None:
    for dtype, name in (("<f4", "cf32"), ("<f8", "cf64"), (">f4", "cf32_be"), (">f8", "cf64_be")):
        if _holds_floats(data, dtype):
            return name
    codes = np.frombuffer(data, np.int8, len(data) // 2 * 2).reshape(-1, 2).astype(float)
    if len(np.unique(codes)) < 5:
        return None
    low, high = np.mean(abs(codes), axis=0)  # 64 for bytes that are evenly spread
    if min(low, high) > 70:
        return "cu8, as rtl_sdr writes"
    if high < 0.8 * low:
        return "16-bit integers (cs16, or int16 with --audio)"
    return "cs8, as hackrf_transfer writes" if max(low, high) < 58 else "integers (cs16, cs8, cu8)"
