# SPDX-License-Identifier: GPL-3.0-or-later
"""Spatial correlation between the links of a MIMO channel.

R[i, k] = E[g_i conj(g_k)], where link i = tx * n_rx + rx.
"""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from .correlation_levels import LEVELS

_TOLERANCE = 1e-6


def spatial_correlation(correlation: Any, n_tx: int, n_rx: int, link: str = "downlink") -> Array:
    """The full matrix R, of shape (n_tx * n_rx, n_tx * n_rx), over the links tx * n_rx + rx.

    Args:
        correlation: A 3GPP level, such as "medium" or "xpol_high"; a pair (R_tx, R_rx), of
            shapes (n_tx, n_tx) and (n_rx, n_rx); or R itself.
        n_tx: Transmit antennas.
        n_rx: Receive antennas.
        link: "downlink" or "uplink": whose table a level is from.
    """
    n_tx = checks.integer("n_tx", n_tx, 1, _kernel.MAX_ANTENNAS)
    n_rx = checks.integer("n_rx", n_rx, 1, _kernel.MAX_ANTENNAS)
    link = checks.choice("link", link, LEVELS)
    if isinstance(correlation, str):
        return LEVELS[link][checks.choice("correlation", correlation, LEVELS[link])].matrix(
            n_tx, n_rx
        )
    if _is_pair(correlation):
        tx_side = _checked("the transmit correlation", correlation[0], n_tx)
        return np.kron(tx_side, _checked("the receive correlation", correlation[1], n_rx))
    return _checked("correlation", correlation, n_tx * n_rx)


def square_root(matrix: Array) -> Array:
    """The Hermitian root of `matrix`, shape (n, n), which exists for singular matrices too."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.conj().T


def _is_pair(value: Any) -> bool:
    if not isinstance(value, list | tuple | np.ndarray) or np.isscalar(value) or len(value) != 2:
        return False
    return checks.numeric_array("correlation", value[0]).ndim == 2


def _checked(name: str, value: Any, size: int) -> Array:
    matrix = checks.numeric_array(name, value)
    if matrix.shape != (size, size):
        raise ValueError(f"{name} must be {size} by {size}, got shape {matrix.shape}")
    matrix = checks.vector(name, matrix.ravel(), size * size).reshape(size, size)
    if abs(matrix - matrix.conj().T).max() > _TOLERANCE:
        raise ValueError(f"{name} must be Hermitian")
    if abs(matrix.diagonal() - 1).max() > _TOLERANCE:
        raise ValueError(f"{name} must have 1 on its diagonal, got {matrix.diagonal()}")
    if (least := np.linalg.eigvalsh(matrix)[0]) < -_TOLERANCE:
        raise ValueError(f"{name} must be positive semi-definite, but has eigenvalue {least:.3g}")
    return matrix
