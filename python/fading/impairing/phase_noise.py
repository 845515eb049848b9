# SPDX-License-Identifier: GPL-3.0-or-later
"""From the points of a data sheet to the kernel's filters, one for each octave.

Filter k runs at samp_rate / 2^k. It takes over from the one below between 1/16 and 1/8 of its
rate, and hands over to the one above between 1/8 and 1/4. Their noises are independent, so their
powers add.
"""

import functools
import math
import reprlib
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ..support import checks
from ..support.checks import Array

Points = tuple[tuple[float, float], ...]

MOST_ERROR_DB = 1
_MOST_POINTS = 10_000
_LOWEST_OFFSET = 1e-12  # of the rate
_HALF_LENGTHS = (12, 16, 24, 32, 48, 64, 96, 128)
_OCTAVE_ERROR = 0.06  # in power, against the data sheet's level
_MIDPOINT_SAMPLES = 12  # as in the kernel


def as_points(given: Any, samp_rate: float) -> Points:
    """Checked and sorted; empty for None."""
    if given is None or (isinstance(given, list | tuple | Mapping) and not given):
        return ()
    pairs = list(given.items()) if isinstance(given, Mapping) else given
    table = checks.numeric_array("phase_noise", pairs, allow_complex=False)
    if table.ndim != 2 or table.shape[1] != 2 or not 2 <= len(table) <= _MOST_POINTS:
        raise ValueError(
            f"phase_noise must be from 2 to {_MOST_POINTS} pairs of an offset in Hz and a level in "
            f"dBc/Hz, such as [(1e3, -80), (1e6, -130)]; got {reprlib.repr(given)}"
        )
    points = tuple(
        (
            checks.real("an offset of phase_noise", offset_hz, _LOWEST_OFFSET * samp_rate, 1e15),
            checks.real("a level of phase_noise", level_db, -300, 0, " dBc/Hz"),
        )
        for offset_hz, level_db in sorted(table.tolist())
    )
    if len(dict(points)) < len(points):
        raise ValueError("phase_noise has two levels for one offset")
    if points[0][0] > samp_rate / 2:
        raise ValueError(
            f"phase_noise begins at {points[0][0]:.12g} Hz, beyond half the sample rate of "
            f"{samp_rate:.12g}; give a point closer to the carrier"
        )
    return points


def level_db(points: Points, offsets_hz: Array) -> Array:
    known_hz, levels_db = np.transpose(points)
    return np.asarray(
        np.interp(np.log(np.maximum(offsets_hz, known_hz[0])), np.log(known_hz), levels_db)
    )


def rms_deg(points: Points, samp_rate: float) -> float:
    """Of the phase, over the whole band."""
    edges_hz = np.append(0, np.geomspace(points[0][0], samp_rate / 2, 4000))
    densities = 10 ** (level_db(points, (edges_hz[1:] + edges_hz[:-1]) / 2) / 10)
    return math.degrees(math.sqrt(2 * densities @ np.diff(edges_hz)))


def filters(points: Points, samp_rate: float) -> list[list[float]]:
    """Warns if they cannot follow the points."""
    if not points:
        return []
    halves, error_db, worst_hz = _designed(points, samp_rate)
    if abs(error_db) > MOST_ERROR_DB:
        warnings.warn(
            f"the phase noise is {error_db:+.1f} dB from its points near {worst_hz:.3g} Hz, where "
            "they bend or fall too sharply; a spur cannot be made as noise",
            stacklevel=4,
        )
    return [[*(each[:0:-1] / 2), each[0], *(each[1:] / 2)] for each in halves]


@functools.lru_cache(maxsize=16)
def _designed(points: Points, samp_rate: float) -> tuple[list[Array], float, float]:
    """Each filter's cosine series; the worst error of their sum, and where it is."""
    last = max(0, math.ceil(math.log2(samp_rate / 16 / points[0][0])))
    halves = [
        _octave(points, samp_rate / 2**index, is_top=index == 0, is_bottom=index == last)
        for index in range(last + 1)
    ]
    known_hz = [offset_hz for offset_hz, _ in points if offset_hz <= samp_rate / 2]
    offsets_hz = np.append(np.geomspace(known_hz[0], samp_rate / 2, 50 * (last + 3)), known_hz)
    errors_db = _made_db(halves, samp_rate, offsets_hz) - level_db(points, offsets_hz)
    worst = np.argmax(abs(errors_db))
    return halves, float(errors_db[worst]), float(offsets_hz[worst])


def _rise(frequencies: Array) -> Array:
    """An amplitude from 0 at 1/16 to 1 at 1/8, with no corner."""
    way = np.log2(np.clip(16 * frequencies, 1, 2))
    return np.asarray(np.sin(np.pi / 2 * way**2 * (3 - 2 * way)))


def _octave(points: Points, rate: float, *, is_top: bool, is_bottom: bool) -> Array:
    """The shortest filter that is close enough, by least squares on the relative error."""
    frequencies = np.linspace(0, 0.5, 4 * _HALF_LENGTHS[-1] + 1)
    whole = np.sqrt(rate * 10 ** (level_db(points, frequencies * rate) / 10))
    share = np.ones_like(frequencies) if is_bottom else _rise(frequencies)
    if not is_top:
        share *= np.sqrt(1 - _rise(frequencies / 2) ** 2)
    for half_length in _HALF_LENGTHS:
        basis = np.cos(2 * np.pi * np.outer(frequencies, range(half_length + 1))) / whole[:, None]
        series: Array = np.linalg.lstsq(basis, share, rcond=None)[0]
        if abs((basis @ series) ** 2 - share**2).max() <= _OCTAVE_ERROR:
            break
    return series


def _made_db(halves: list[Array], samp_rate: float, offsets_hz: Array) -> Array:
    """The spectrum of the kernel's sum, with the images of its interpolation."""
    places = np.arange(1 - _MIDPOINT_SAMPLES, _MIDPOINT_SAMPLES, 2)
    weights = [
        math.prod(other / (other - own) for other in places if other != own) for own in places
    ]
    density, passed = np.zeros_like(offsets_hz), np.ones_like(offsets_hz)
    for index, series in enumerate(halves):
        rate = samp_rate / 2**index
        angles = 2 * np.pi * offsets_hz / rate
        density += passed * chebyshev.chebval(np.cos(angles), series) ** 2 / rate
        passed *= ((1 + np.cos(np.outer(angles, places)) @ weights) / 2) ** 2
    return np.asarray(10 * np.log10(density))
