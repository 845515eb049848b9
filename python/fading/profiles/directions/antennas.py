# SPDX-License-Identifier: GPL-3.0-or-later
"""A panel of antennas, and what each of its ports makes of a wave."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _kernel
from ...support import checks
from ...support.checks import Array
from . import sphere

MAX_ELEMENTS = 4096


def _sector_db(zenith_deg: Array, azimuth_deg: Array) -> Array:
    """TR 38.901, Table 7.3-1. Its limits on each cut alone are never the lower ones."""
    return 8 - np.minimum(12 * (((zenith_deg - 90) / 65) ** 2 + (azimuth_deg / 65) ** 2), 30)


PATTERNS: dict[str, Callable[[Array, Array], Array]] = {
    "isotropic": lambda zenith_deg, _: 0 * zenith_deg,
    "38.901": _sector_db,
}


def _in_degrees(name: str, angles_deg: Any) -> tuple[float, ...]:
    return tuple(checks.real(name, each, -720, 720) for each in angles_deg)


def direction_deg(name: str, value: Any) -> tuple[float, ...]:
    """The setting `name`, whose `value` is an azimuth and a zenith, or an azimuth on the level."""
    pair = value if isinstance(value, list | tuple) or np.ndim(value) else (value, 90)
    return _in_degrees(name, exactly(name, pair, ("azimuth", "zenith")))


def exactly(name: str, values: Any, parts: tuple[str, ...]) -> tuple[float, ...]:
    """The setting `name`, whose `values` are one number for each of `parts`."""
    found = checks.vector(name, values, MAX_ELEMENTS, allow_complex=False)
    if found.size != len(parts):
        raise ValueError(f"{name} must be ({', '.join(parts)}), got {found.size} number(s)")
    return tuple(checks.as_list(found))


@dataclass(frozen=True, init=False)
class AntennaArray:
    """A rectangular panel, as in TR 38.901, clause 7.3. Immutable.

    It lies in its own y-z plane, centred, and faces +x. Its elements count down each column from
    the top, then across towards +y, then through the slants.

    >>> panel = AntennaArray(4, 4, slants_deg=(45, -45), pattern="38.901", beams_deg=[20])

    Args:
        rows: Elements in a column.
        columns: Up to 4,096 elements in all, and 64 ports.
        slants_deg: The polarisation of each element at one place: 0 is vertical, and (45, -45) a
            slanted pair.
        spacing: In wavelengths, between the rows and between the columns.
        pattern: "isotropic"; "38.901", the standard's sector element of 8 dBi and 65 degrees; or a
            function of the zenith and the azimuth in the array's frame, in degrees, that gives dBi.
        orientation_deg: Its bearing, its downtilt, and its slant about the way that it faces.
        weights: Complex, of shape (ports, elements). A port is the sum of the elements times
            these, with no conjugate, whether it sends or hears. None makes each element a port.
        beams_deg: In place of `weights`: beams of unit power, each an azimuth or a pair (azimuth,
            zenith) in the array's frame. The ports count through the beams, then the slants.
    """

    rows: int
    columns: int
    slants_deg: tuple[float, ...]
    spacing: tuple[float, ...]
    pattern: str | Callable[[float, float], float]
    orientation_deg: tuple[float, ...]
    weights: tuple[tuple[complex, ...], ...] | None

    def __init__(
        self,
        rows: int = 1,
        columns: int = 1,
        *,
        slants_deg: Any = (0,),
        spacing: Any = (0.5, 0.5),
        pattern: Any = "isotropic",
        orientation_deg: Any = (0, 0, 0),
        weights: Any = None,
        beams_deg: Any = None,
    ) -> None:
        if isinstance(pattern, float):  # as YAML reads the name
            pattern = str(pattern)
        spacing = exactly("spacing", spacing, ("between rows", "between columns"))
        self.__dict__.update(
            rows=checks.integer("rows", rows, 1, MAX_ELEMENTS),
            columns=checks.integer("columns", columns, 1, MAX_ELEMENTS),
            slants_deg=_in_degrees(
                "slants_deg", checks.vector("slants_deg", slants_deg, 4, allow_complex=False)
            ),
            spacing=tuple(checks.real("spacing", each, 0, 1e6) for each in spacing),
            pattern=pattern if callable(pattern) else checks.choice("pattern", pattern, PATTERNS),
            orientation_deg=_in_degrees(
                "orientation_deg",
                exactly("orientation_deg", orientation_deg, ("bearing", "downtilt", "slant")),
            ),
            weights=None,
        )
        checks.integer("rows times columns times slants", self.elements(), 1, MAX_ELEMENTS)
        if beams_deg is not None and weights is not None:
            raise ValueError("give weights or beams_deg, not both")
        if beams_deg is not None:
            weights = self.beam_weights(beams_deg)
        if weights is not None:
            self.__dict__["weights"] = self._checked(weights)
        if self.ports() > _kernel.MAX_ANTENNAS:
            raise ValueError(
                f"an array may have {_kernel.MAX_ANTENNAS} ports, got {self.ports()}; weights or "
                "beams_deg fold its elements into fewer"
            )

    def _checked(self, weights: Any) -> tuple[tuple[complex, ...], ...]:
        matrix = np.atleast_2d(checks.numeric_array("weights", weights)).astype(complex)
        if matrix.ndim != 2 or matrix.shape[1] != self.elements() or not matrix.size:
            raise ValueError(
                f"weights must have shape (ports, {self.elements()}), got {np.shape(weights)}"
            )
        if not (abs(matrix) <= 1e3).all() or not matrix.any():
            raise ValueError("weights must be finite, no larger than 1000, and not all 0")
        return tuple(map(tuple, checks.as_list(matrix)))

    def elements(self) -> int:
        """How many elements it has."""
        return self.rows * self.columns * len(self.slants_deg)

    def ports(self) -> int:
        """How many antennas a channel sees."""
        return self.elements() if self.weights is None else len(self.weights)

    def _phases(self, own_directions: Array) -> Array:
        """At each place in the panel, for unit vectors in its frame; shape (..., places)."""
        column, row = np.divmod(np.arange(self.rows * self.columns), self.rows)
        across = (column - (self.columns - 1) / 2) * self.spacing[1]
        up = ((self.rows - 1) / 2 - row) * self.spacing[0]
        return np.exp(2j * np.pi * own_directions[..., 1:] @ np.array([across, up]))

    def beam_weights(self, beams_deg: Any) -> Array:
        """The `weights` that `beams_deg` stands for, of shape (slants times beams, elements)."""
        beams = list(beams_deg) if np.iterable(beams_deg) else [beams_deg]
        if not 1 <= len(beams) <= _kernel.MAX_ANTENNAS:
            raise ValueError(f"beams_deg must hold 1 to {_kernel.MAX_ANTENNAS}, got {len(beams)}")
        angles = [direction_deg("each of beams_deg", each) for each in beams]
        towards = self._phases(sphere.axes(*np.transpose(angles))[0]).conj()
        return np.kron(np.eye(len(self.slants_deg)), towards / np.sqrt(self.rows * self.columns))

    def _amplitudes(self, zeniths_deg: Array, azimuths_deg: Array) -> Array:
        if isinstance(self.pattern, str):
            return 10 ** (PATTERNS[self.pattern](zeniths_deg, azimuths_deg) / 20)
        pairs = zip(zeniths_deg.flat, azimuths_deg.flat, strict=True)
        found = [self.pattern(*each) for each in pairs]
        gains_db = checks.numeric_array("the pattern's gains", found, allow_complex=False)
        if gains_db.shape != (zeniths_deg.size,) or not (gains_db <= 100).all():
            raise ValueError("pattern must give one gain for each direction, of 100 dBi at most")
        return 10 ** (gains_db.reshape(zeniths_deg.shape) / 20)

    def fields(self, azimuths_deg: Any, zeniths_deg: Any = 90.0) -> Array:
        """Each port's complex field in directions of the world's frame.

        Args:
            azimuths_deg: From +x towards +y, of any shape.
            zeniths_deg: From +z.

        Returns:
            Shape (..., ports, 2): the parts along the zenith and along the azimuth. Their powers
            add up to the port's gain over an isotropic antenna.
        """
        outwards, *sideways = sphere.axes(azimuths_deg, zeniths_deg) @ sphere.rotation(
            *self.orientation_deg
        )
        own_azimuths_deg, own_zeniths_deg = sphere.angles_deg(outwards)
        own_sideways = sphere.axes(own_azimuths_deg, own_zeniths_deg)[1:]
        slants = np.radians(self.slants_deg)
        polarised = np.einsum(
            "os,o...x,w...x->...sw", [np.cos(slants), np.sin(slants)], own_sideways, sideways
        )
        amplitudes = self._amplitudes(np.asarray(own_zeniths_deg), np.asarray(own_azimuths_deg))
        at_places = np.asarray(amplitudes)[..., None] * self._phases(outwards)
        found = polarised[..., None, :] * at_places[..., None, :, None]
        found = found.reshape(*found.shape[:-3], -1, 2)
        return found if self.weights is None else np.array(self.weights) @ found


def as_array(name: str, value: Any) -> AntennaArray:
    """The array `name`, whose `value` is an `AntennaArray`, a dict of its arguments, or None."""
    if isinstance(value, AntennaArray | None):
        return value or AntennaArray()
    if not isinstance(value, Mapping):
        raise TypeError(f"{name} must be an AntennaArray or a dict of its arguments, got {value!r}")
    known = inspect.signature(AntennaArray).parameters
    try:
        given = {checks.choice("key", key, known): each for key, each in value.items()}
        if isinstance(weights := given.get("weights"), Mapping):
            given["weights"] = checks.complex_array("weights", weights)
        return AntennaArray(**given)
    except (ValueError, TypeError) as error:
        raise type(error)(f"{name}: {error}") from None
