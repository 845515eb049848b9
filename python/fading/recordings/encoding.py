# SPDX-License-Identifier: GPL-3.0-or-later
"""How one sample is stored, and the names that people give to that."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..support.checks import Array


@dataclass(frozen=True)
class Encoding:
    """A number type, used once for a real sample and twice, I first, for a complex one.

    `kind` is "f", "i" or "u", as in NumPy. `is_complex` is None where a name leaves it open.
    `spare_bits` lie above an integer's full scale.
    """

    kind: str
    bits: int
    is_complex: bool | None = True
    big_endian: bool = False
    # An RTL-SDR's zero lies between two codes, at 127.5; that of WAV and SigMF is at 128.
    zero_between_codes: bool = field(default=False, compare=False)
    spare_bits: int = 0

    def __str__(self) -> str:
        """As `--format` spells it."""
        if self.spare_bits:
            return f"sc{self.bits}q{self.bits - 1 - self.spare_bits}"
        order = "_be" if self.big_endian else ""
        if self.is_complex:
            return f"c{self.kind.replace('i', 's')}{self.bits}{order}"
        return f"{_WORDS[self.kind]}{self.bits}{order}"

    @property
    def width(self) -> int:
        """Numbers in a sample."""
        return 2 if self.is_complex else 1

    @property
    def sample_bytes(self) -> int:
        return self.width * self.bits // 8

    @property
    def dtype(self) -> np.dtype:
        """Of one number; 24 bits are held in 32."""
        size = 4 if self.bits == 24 else self.bits // 8
        return np.dtype(f"{'>' if self.big_endian else '<'}{self.kind}{size}")

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest value of an integer type, where full scale is 1."""
        return -1, 1 if self.zero_between_codes else 1 - 1 / self._scale

    @property
    def _scale(self) -> float:
        return 2.0 ** (self.bits - 1 - self.spare_bits) - 0.5 * self.zero_between_codes

    @property
    def _zero(self) -> float:
        return self._scale if self.kind == "u" else 0

    def settled(self, is_complex: bool | None) -> "Encoding":
        """This, with `is_complex` filled in if it was open."""
        return replace(self, is_complex=is_complex) if self.is_complex is None else self

    def numbers(self, data: bytes | memoryview) -> Array:
        """The stored numbers, unscaled."""
        if self.bits != 24:
            return np.frombuffer(data, self.dtype)
        wide = np.zeros((len(data) // 3, 4), np.uint8)
        top = slice(0, 3) if self.big_endian else slice(1, 4)
        wide[:, top] = np.frombuffer(data, np.uint8).reshape(-1, 3)
        return wide.view(self.dtype)[:, 0] >> 8

    def decode(self, data: bytes | memoryview) -> Array:
        """Every number as float32, with an integer's full scale at 1."""
        numbers = self.numbers(data)
        if self.kind == "f":
            with np.errstate(over="ignore", invalid="ignore"):
                return numbers.astype(np.float32, copy=False)
        values: Array = numbers.astype(self._exact)
        values -= self._zero
        values *= 1 / self._scale
        return values.astype(np.float32, copy=False)

    def encode(self, values: Array) -> Array:
        """An array of the bytes that store flat `values`; for integers they lie within `limits`."""
        if self.kind == "f":
            return values.astype(self.dtype, copy=False).view(np.uint8)
        codes = np.rint(values.astype(self._exact, copy=False) * self._scale + self._zero)
        if self.bits == 32:  # in float32 the upper limit rounds to 1
            codes = codes.clip(None, np.iinfo(self.dtype).max)
        stored = codes.astype(self.dtype).view(np.uint8)
        low = slice(1, 4) if self.big_endian else slice(0, 3)
        return stored.reshape(-1, 4)[:, low].ravel() if self.bits == 24 else stored

    @property
    def _exact(self) -> type:
        return np.float64 if self.bits == 32 else np.float32


_WORDS = {"f": "float", "i": "int", "u": "uint"}
_KINDS = {word: kind for kind, word in _WORDS.items()} | {"f": "f", "i": "i", "s": "i", "u": "u"}
_BITS = {"f": (32, 64), "i": (8, 16, 24, 32), "u": (8, 16, 32)}
_ALIASES = {
    "cfile": "cf32", "complex": "cf32", "complex64": "cf32", "complex128": "cf64",
    "fc32": "cf32", "fc64": "cf64", "sc16": "cs16", "sc8": "cs8", "sc8q7": "cs8",
    # Universal Radio Hacker counts the bits of I and Q together.
    "complex16u": "cu8", "complex16s": "cs8", "complex32u": "cu16", "complex32s": "cs16",
}  # fmt: skip
CF32 = Encoding("f", 32)
_BLADE_RF = Encoding("i", 16, spare_bits=4)


def encoding_named(name: str) -> Encoding | None:
    """What a flag or an extension means: cs16 is complex, ri16 real, and int16 or s16 either."""
    name = name.lower()
    if name.replace("_", "") == str(_BLADE_RF):
        return _BLADE_RF
    found = re.fullmatch(r"([cr]?)([a-z]+?)(\d\d?)(?:_?([lb])e)?", _ALIASES.get(name, name))
    if name == "rf64":  # that is the long form of WAV; real doubles are rf64_le
        return None
    if not found or found[2] not in _KINDS or int(found[3]) not in _BITS[_KINDS[found[2]]]:
        return None
    kind, bits = _KINDS[found[2]], int(found[3])
    is_complex = {"c": True, "r": False, "": None}[found[1]]
    return Encoding(kind, bits, is_complex, found[4] == "b" and bits > 8)
