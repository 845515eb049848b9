# SPDX-License-Identifier: GPL-3.0-or-later
"""The matrix of a line of sight over the antennas, [rx][tx]."""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array

STANDARD = "3gpp"
"""Stands for the static matrix of TS 38.101-4, annex B.1, at the channel's own antennas."""
IDENTITY = "identity"
"""Stands for a wire from each input to the output of the same number."""

Matrix = tuple[tuple[complex, ...], ...]

# By (n_tx, n_rx). Where there are eight transmit antennas, each column for four comes twice.
_STANDARD_ROWS: dict[tuple[int, int], Any] = {
    (1, 1): [[1]],
    (1, 2): [[1]] * 2,
    (1, 4): [[1]] * 4,
    (2, 1): [[1, 1]],
    (2, 2): [[1, 1j], [1, -1j]],
    (2, 4): [[1, 1j], [1, -1j]] * 2,
    (4, 1): [[1, 1, 1j, 1j]],
    (4, 2): [[1, 1, 1j, 1j], [1, 1, -1j, -1j]],
    (4, 4): [[1, 1, 1j, 1j], [1, 1, -1j, -1j], [1, -1, 1j, -1j], [1, -1, -1j, 1j]],
}


def static_matrix(n_tx: int, n_rx: int) -> Array:
    """The static propagation condition of 3GPP TS 38.101-4, annex B.1.

    Args:
        n_tx: 1, 2, 4 or 8 transmit antennas.
        n_rx: 1, 2 or 4 receive antennas.

    Returns:
        Complex, of shape (n_rx, n_tx).
    """
    if (min(n_tx, 4), n_rx) not in _STANDARD_ROWS or n_tx in (5, 6, 7) or n_tx > 8:
        raise ValueError(
            f"the standard's line-of-sight matrix is known for 1, 2, 4 or 8 transmit antennas and "
            f"1, 2 or 4 receive antennas, not {n_tx} and {n_rx}; give a los_matrix of your own"
        )
    rows = np.array(_STANDARD_ROWS[min(n_tx, 4), n_rx], complex)
    return np.repeat(rows, 2, axis=1) if n_tx == 8 else rows


def named_matrix(name: str, n_tx: int, n_rx: int) -> Array:
    """The matrix that `name` stands for at these antennas, of shape (n_rx, n_tx)."""
    if name == STANDARD:
        return static_matrix(n_tx, n_rx)
    if n_tx != n_rx:
        raise ValueError(
            f"awgn, or a los_matrix of {IDENTITY!r}, wires each input to its own output, so n_tx "
            f"and n_rx must be equal, not {n_tx} and {n_rx}; the profile 'static' mixes antennas"
        )
    return np.eye(n_rx, dtype=complex)


def los_matrix(
    n_tx: int,
    n_rx: int,
    *,
    departure_deg: float = 0.0,
    arrival_deg: float = 0.0,
    tx_spacing_wavelengths: float = 0.5,
    rx_spacing_wavelengths: float = 0.5,
) -> Array:
    """The matrix of a plane wave between two uniform linear arrays.

    Each antenna leads the one before it by 2 pi times the spacing times the sine of the angle.

    Args:
        n_tx: Transmit antennas.
        n_rx: Receive antennas.
        departure_deg: From the transmit array's broadside, towards its later antennas.
        arrival_deg: The same at the receive array.
        tx_spacing_wavelengths: Between neighbouring transmit antennas.
        rx_spacing_wavelengths: Between neighbouring receive antennas.

    Returns:
        Complex, of shape (n_rx, n_tx), for a `Profile`.
    """

    def steering(side: str, count: int, angle: str, angle_deg: float, spacing: float) -> Array:
        places = np.arange(checks.integer(f"n_{side}", count, 1, _kernel.MAX_ANTENNAS))
        sine = np.sin(np.radians(checks.real(f"{angle}_deg", angle_deg, -360, 360)))
        spacing = checks.real(f"{side}_spacing_wavelengths", spacing, 0, 1e6)
        return np.exp(2j * np.pi * spacing * sine * places)

    return np.outer(
        steering("rx", n_rx, "arrival", arrival_deg, rx_spacing_wavelengths),
        steering("tx", n_tx, "departure", departure_deg, tx_spacing_wavelengths),
    )


def for_each_path(value: Any, paths: int) -> tuple[Matrix, ...] | str | None:
    """What a `Profile` keeps of `value`, its `los_matrix`, when it has so many `paths`."""
    if value is None or isinstance(value, str):
        return None if value is None else checks.choice("los_matrix", value, [STANDARD, IDENTITY])
    array = checks.numeric_array("los_matrix", value).astype(complex)
    fits = array.ndim == 2 or (array.ndim == 3 and len(array) == paths)
    if not fits or not all(1 <= size <= _kernel.MAX_ANTENNAS for size in array.shape[-2:]):
        raise ValueError(
            f"los_matrix must have shape (n_rx, n_tx) or ({paths}, n_rx, n_tx), with up to "
            f"{_kernel.MAX_ANTENNAS} antennas a side, got {array.shape}"
        )
    if not (abs(array) <= 1e6).all():
        raise ValueError("los_matrix must be finite, and no larger than 1e6")
    # In single precision, as a channel holds it and gives it back.
    each: Any = np.broadcast_to(array.astype(np.complex64), (paths, *array.shape[-2:]))
    return tuple(tuple(map(tuple, matrix)) for matrix in each.tolist())
