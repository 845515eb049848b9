# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's serialized values, PMTs.

Its own reader believes every length: a damaged one takes gigabytes or minutes, and deep nesting
overflows its stack. So nothing reaches that reader which has not been walked here.
"""

import struct
from typing import Any

MOST_DEPTH = 32

_CONSTANTS = {0x00: True, 0x01: False, 0x06: ()}
_NUMBERS = {0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0D: ">q"}
_SYMBOL, _COMPLEX, _UNIFORM_VECTOR = 0x02, 0x05, 0x0A
_PAIRS, _SEQUENCES = (0x07, 0x09), (0x08, 0x0C)
_ITEM_BYTES = (1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16)


def read(data: bytes, start: int, most_parts: int) -> tuple[Any, int]:
    """The value at `start`, and where it ends. Raises ValueError.

    A vector or a tuple is a tuple. So is a chain of pairs, with its last cdr as its last item: a
    dictionary is ((key, value), ..., ()). A symbol, and a uniform vector's items, are bytes.
    """
    walk = _Walk(data, start, most_parts)
    try:
        return walk.value(0), walk.at
    except (struct.error, IndexError):
        raise ValueError("a value is cut off or damaged") from None


def entries(dictionary: Any) -> dict[bytes, Any]:
    """Those of a dictionary from `read`, by symbol. As in GNU Radio, the first of two holds."""
    pairs = reversed(dictionary) if isinstance(dictionary, tuple) else ()
    return {
        each[0]: each[1] if len(each) == 2 else each[1:]
        for each in pairs
        if isinstance(each, tuple) and each and isinstance(each[0], bytes)
    }


class _Walk:
    def __init__(self, data: bytes, start: int, most_parts: int) -> None:
        self._data, self.at = data, start
        self._most_parts, self._parts = most_parts, 0

    def value(self, depth: int) -> Any:
        self._parts += 1
        if depth > MOST_DEPTH or self._parts > self._most_parts:
            raise ValueError(
                f"a value may have {self._most_parts} parts, nested {MOST_DEPTH} deep, at most"
            )
        kind = self._data[self.at]
        if kind in _PAIRS:
            cars = []
            while self._data[self.at] in _PAIRS:
                self.at += 1
                cars.append(self.value(depth + 1))
            return (*cars, self.value(depth + 1))
        self.at += 1
        if kind == _SYMBOL:
            return self._bytes(*self._numbers(">H"))
        if kind in _NUMBERS:
            return self._numbers(_NUMBERS[kind])[0]
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind == _COMPLEX:
            return complex(*self._numbers(">dd"))
        if kind in _SEQUENCES:
            return tuple(self.value(depth + 1) for _ in range(*self._numbers(">I")))
        if kind == _UNIFORM_VECTOR:
            item, count, padding = self._numbers(">BIB")
            return self._bytes(padding + count * _ITEM_BYTES[item])[padding:]
        raise ValueError(f"no value is of kind {kind}")

    def _numbers(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self._bytes(struct.calcsize(layout)))

    def _bytes(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self._data):
            raise IndexError
        return self._data[self.at - size : self.at]
