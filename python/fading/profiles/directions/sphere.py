# SPDX-License-Identifier: GPL-3.0-or-later
"""Directions as in TR 38.901, clause 7.1: the zenith from +z, and the azimuth from +x to +y."""

import numpy as np

from ...support.checks import Array


def axes(azimuths_deg: Array | float, zeniths_deg: Array | float) -> Array:
    """The unit vectors outwards, along the zenith and along the azimuth; shape (3, ..., 3)."""
    azimuth, zenith = np.broadcast_arrays(np.radians(azimuths_deg), np.radians(zeniths_deg))
    level = np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], -1)
    across = np.stack([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth], -1)
    up, sine, cosine = np.array([0, 0, 1]), np.sin(zenith)[..., None], np.cos(zenith)[..., None]
    return np.array([sine * level + cosine * up, cosine * level - sine * up, across])


def angles_deg(vectors: Array) -> tuple[Array, Array]:
    """The azimuths and the zeniths of unit `vectors`, of shape (..., 3)."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(np.hypot(x, y), z))


def rotation(bearing_deg: float, downtilt_deg: float, slant_deg: float) -> Array:
    """From an array's own frame to the world's: about z, about y, and about x."""
    whole = np.eye(3)
    for (one, other), angle_deg in (
        ((0, 1), bearing_deg),
        ((2, 0), downtilt_deg),
        ((1, 2), slant_deg),
    ):
        turn, cosine, sine = np.eye(3), np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
        turn[[one, one, other, other], [one, other, one, other]] = cosine, -sine, sine, cosine
        whole = whole @ turn
    return whole
