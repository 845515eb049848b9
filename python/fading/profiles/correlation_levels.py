# SPDX-License-Identifier: GPL-3.0-or-later
"""3GPP's levels of spatial correlation."""

from dataclasses import dataclass, field

import numpy as np

from ..support.checks import Array


@dataclass(frozen=True)
class Level:
    """A row of a standard's table.

    Args:
        standard: Where the numbers come from.
        checked: What they were compared with, as for a profile.
        tx: The correlation between the outer transmit antennas.
        rx: The same for the receive antennas.
        gamma: That between polarisations; None for antennas that all have the same.
        loading: What the standard adds to the diagonal, by (n_tx, n_rx).
    """

    standard: str
    checked: str
    tx: float
    rx: float
    gamma: float | None = None
    loading: dict[tuple[int, int], float] = field(default_factory=dict)

    def fits(self, n_tx: int, n_rx: int) -> bool:
        """Whether it is defined for `n_tx` transmit and `n_rx` receive antennas."""
        is_paired = n_tx % 2 == 0 or (n_tx == 1 and not self.gamma)
        return self.gamma is None or (is_paired and n_rx % 2 == 0)

    def matrix(self, n_tx: int, n_rx: int) -> Array:
        """R for `n_tx` and `n_rx` antennas, of shape (n_tx * n_rx, n_tx * n_rx)."""
        if not self.fits(n_tx, n_rx):
            raise ValueError(
                f"cross-polarised antennas come in pairs, but n_tx is {n_tx} and n_rx is {n_rx}"
            )
        if self.gamma is None or n_tx == 1:
            matrix = np.kron(_linear_array(self.tx, n_tx), _linear_array(self.rx, n_rx))
        else:
            # On each side the first half of the antennas has one polarisation. The axes are
            # those of the transmitter's and the receiver's, for each of the two links.
            gamma = np.eye(4) + self.gamma * np.kron([[0, 1], [1, 0]], np.diag([-1, 1]))
            sides = _linear_array(self.tx, n_tx // 2), _linear_array(self.rx, n_rx // 2)
            matrix = np.einsum("pqPQ,tT,rR->ptqrPTQR", gamma.reshape(2, 2, 2, 2), *sides)
        loading, links = self.loading.get((n_tx, n_rx), 0), n_tx * n_rx
        return (matrix.reshape(links, links) + loading * np.eye(links)) / (1 + loading)


def _linear_array(outer: float, antennas: int) -> Array:
    """The standard's exponents for 2 and 4 antennas are squared distances; so are these."""
    places = np.linspace(0, 1, antennas)
    return float(outer) ** np.subtract.outer(places, places) ** 2


_DOWN = "3GPP TS 38.101-4 B.2.3.1.2", "text"
_DOWN_CROSSED = "3GPP TS 38.101-4 B.2.3.2; TS 36.101 B.2.3A", "text+implementation"
_UP = "3GPP TS 36.104 B.5.2; TS 38.104 G.2.3.1.2", "text"
_UP_CROSSED = "3GPP TS 36.104 B.5A; TS 38.104 G.2.3.2", "text+implementation"

LEVELS = {
    "downlink": {
        "low": Level(*_DOWN, 0, 0),
        "medium": Level(*_DOWN, 0.3, 0.9, loading={(2, 4): 0.0001, (4, 4): 0.00012}),
        "medium_a": Level(*_DOWN, 0.3, 0.3874),
        "medium_b": Level(*_DOWN, 0.3, 0.005154),
        "medium_c": Level(*_DOWN, 0, 0.07179),
        "high": Level(*_DOWN, 0.9, 0.9, loading={(4, 1): 0.0001, (4, 2): 0.0001, (4, 4): 0.00012}),
        "xpol_medium": Level(*_DOWN_CROSSED, 0.3, 0.6, gamma=0.2),
        "xpol_high": Level(*_DOWN_CROSSED, 0.9, 0.9, gamma=0.3, loading={(8, 2): 0.0001}),
    },
    "uplink": {
        "low": Level(*_UP, 0, 0),
        "medium": Level(*_UP, 0.3, 0.9, loading={(4, 4): 0.00012}),
        "high": Level(*_UP, 0.9, 0.9, loading={(2, 4): 0.0001, (4, 4): 0.00012}),
        "xpol_low": Level(*_UP_CROSSED, 0, 0, gamma=0),
    },
}
