# SPDX-License-Identifier: GPL-3.0-or-later
"""Spatial correlation between the links of a MIMO channel.

R[i, k] = E[g_i conj(g_k)], where link i = tx * n_rx + rx.
"""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array

# Correlation between the outer antennas of the (base station, terminal). Downlink: 3GPP
# TS 36.101 annex B.2.3. Uplink: TS 36.104 table B.5.2-1.
LEVELS = {
    "downlink": {
        "low": (0, 0),
        "medium": (0.3, 0.9),
        "medium_a": (0.3, 0.3874),
        "high": (0.9, 0.9),
    },
    "uplink": {"low": (0, 0), "medium": (0.9, 0.3), "high": (0.9, 0.9)},
}
# TS 36.101 adds this to the diagonal of some downlink tables, by (level, n_tx, n_rx).
_LOADING = {
    ("high", 4, 2): 0.0001,
    ("high", 4, 4): 0.00012,
    ("medium", 2, 4): 0.0001,
    ("medium", 4, 4): 0.00012,
}
_TOLERANCE = 1e-6


def spatial_correlation(correlation: Any, n_tx: int, n_rx: int, link: str = "downlink") -> Array:
    """The full matrix R, from a 3GPP level, a pair (R_tx, R_rx), or R itself."""
    n_tx = checks.integer("n_tx", n_tx, 1, _kernel.MAX_ANTENNAS)
    n_rx = checks.integer("n_rx", n_rx, 1, _kernel.MAX_ANTENNAS)
    link = checks.choice("link", link, LEVELS)
    if isinstance(correlation, str):
        return _standard(checks.choice("correlation", correlation, LEVELS[link]), n_tx, n_rx, link)
    if _is_pair(correlation):
        tx_side = _checked("the transmit correlation", correlation[0], n_tx)
        return np.kron(tx_side, _checked("the receive correlation", correlation[1], n_rx))
    return _checked("correlation", correlation, n_tx * n_rx)


def square_root(matrix: Array) -> Array:
    """The Hermitian root, which exists for singular matrices too."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.conj().T


def _standard(level: str, n_tx: int, n_rx: int, link: str) -> Array:
    base_station, terminal = LEVELS[link][level]
    if link == "uplink":
        return np.kron(_linear_array(terminal, n_tx), _linear_array(base_station, n_rx))
    matrix = np.kron(_linear_array(base_station, n_tx), _linear_array(terminal, n_rx))
    loading = _LOADING.get((level, n_tx, n_rx), 0)
    return (matrix + loading * np.eye(n_tx * n_rx)) / (1 + loading)


def _linear_array(outer: float, antennas: int) -> Array:
    """The standard's exponents for 2 and 4 antennas are squared distances; so are these."""
    places = np.linspace(0, 1, antennas)
    return float(outer) ** np.subtract.outer(places, places) ** 2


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
