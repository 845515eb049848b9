# SPDX-License-Identifier: GPL-3.0-or-later
"""Argument checks whose errors name the argument, its value and its range."""

import difflib
import numbers
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def as_list(array: Array) -> list[Any]:
    """`tolist`, for an array with axes. NumPy 2.2 types that as a number or a list of any depth."""
    listed: Any = array.tolist()
    return listed


def scalar(value: Any) -> Any:
    """The element of an array with no axes; anything else as it is."""
    return value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value


def number(name: str, value: Any) -> float:
    """`value` as a float, which may be NaN or infinite."""
    value = scalar(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {reprlib.repr(value)}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} must fit in a float") from None


def real(name: str, value: Any, low: float, high: float, why: str = "") -> float:
    result = number(name, value)
    if not low <= result <= high:
        raise ValueError(f"{name} must be from {low:.12g} to {high:.12g}{why}, got {result:.12g}")
    return result


def integer(name: str, value: Any, low: int, high: int) -> int:
    """Takes whole floats too, as in `n=1e6`."""
    if not number(name, value).is_integer() or not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, got {value}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    value = scalar(value)
    if not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, got {reprlib.repr(value)}")
    return bool(value)


def numeric_array(name: str, value: Any, *, allow_complex: bool = True) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must have rows of one length") from None
    if array.dtype.kind not in ("iufc" if allow_complex else "iuf"):
        kind = "numbers" if allow_complex else "real numbers"
        raise TypeError(f"{name} must hold {kind}, got {reprlib.repr(value)}")
    return array


def complex_array(name: str, parts: Any) -> Array:
    """From a dict of `real` and `imag`, as JSON has to hold one."""
    if not isinstance(parts, dict) or parts.keys() != {"real", "imag"}:
        raise ValueError(f"{name} must have the keys real and imag")
    real, imag = (numeric_array(name, parts[k], allow_complex=False) for k in ("real", "imag"))
    if real.shape != imag.shape:
        raise ValueError(f"the real and imaginary parts of {name} must have one shape")
    return real + 1j * imag


def vector(
    name: str, value: Any, most: int, *, allow_complex: bool = True, silence: bool = False
) -> Array:
    """From 1 to `most` finite numbers, in double precision; with `silence`, -inf too."""
    array = np.atleast_1d(numeric_array(name, value, allow_complex=allow_complex))
    if array.ndim != 1 or not 1 <= array.size <= most:
        raise ValueError(f"{name} must be a list of 1 to {most} numbers, got shape {array.shape}")
    if (wrong := array[~np.isfinite(array) & ~(silence & (array == -np.inf))]).size:
        raise ValueError(f"{name} must be finite, got {wrong[0]}")
    return array.astype(complex) if array.imag.any() else array.real.astype(float)


def name_key(name: str) -> str:
    """Names ignore case and punctuation."""
    return "".join(filter(str.isalnum, name)).lower()


def as_flag(name: str) -> str:
    """An argument's name on the command line."""
    return "--" + name.replace("_", "-")


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """The choice that `value` spells."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a name, got {reprlib.repr(value)}")
    if value in choices:
        return value
    by_key = {name_key(each): each for each in choices}
    key = name_key(value[:200])
    if key in by_key:
        return by_key[key]
    if len(by_key) <= 8:
        hint = "choose from " + ", ".join(by_key.values())
    else:
        nearest = difflib.get_close_matches(key, by_key, n=3, cutoff=0)
        hint = "the nearest are " + ", ".join(by_key[each] for each in nearest)
    raise ValueError(f"unknown {name} {reprlib.repr(value)}; {hint}")
