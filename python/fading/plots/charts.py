# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures as plain data, which the screen and a file draw alike."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..support.checks import Array

BLUE, ORANGE, BLACK = "#1f77b4", "#e8710a", "#000000"


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float


@dataclass(frozen=True)
class Curve:
    label: str
    style: Literal["line", "dashes", "stems", "marks"]
    colour: str
    x: Array
    y: Array


@dataclass(frozen=True)
class Image:
    """Levels of shape (y, x) that fill a chart; NaN where nothing is known yet."""

    values_db: Array
    low_db: float
    high_db: float


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...] = ()
    image: Image | None = None
    note: str = ""


def decibels(powers: Array) -> Array:
    return 10 * np.log10(powers + 1e-36)


def round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten, so that an axis seldom moves."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(each * decade for each in (1, 2, 5, 10) if each * decade >= value * (1 - 1e-9))


def prefix(value: float) -> tuple[str, float]:
    """The SI prefix that suits a value, and what it stands for."""
    known = (("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9))
    return next((each for each in known if abs(value) >= each[1]), ("", 1.0))


def hertz_axis(name: str, low_hz: float, high_hz: float) -> tuple[Axis, float]:
    """The axis, and the hertz in one of its units."""
    letter, unit_hz = prefix(max(1, abs(low_hz) / 5, abs(high_hz) / 5))
    return Axis(f"{name} ({letter}Hz)", low_hz / unit_hz, high_hz / unit_hz), unit_hz
