# SPDX-License-Identifier: GPL-3.0-or-later
"""A path whose scatter is a sum of rays."""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array

_POWER_TOLERANCE = 1e-3


class Cluster:
    """Rays that share one delay, each with its own matrix and its share of the Doppler. Immutable.

    It takes the place of a path's Gaussian scatter. Each part of each ray gets a phase from the
    channel's seed. `cdl` makes these from antenna arrays.

    >>> two_rays = Cluster([1, -1], np.full((2, 1, 1), 0.5**0.5))

    Args:
        doppler_ratios: Each ray's shift, as a share of the path's Doppler, from -1 to 1; up to 256.
        gains: Complex, of shape (rays, n_rx, n_tx), or (rays, parts, n_rx, n_tx) for up to four
            parts, such as pairs of polarisations. Their powers must add up to 1 in the mean over
            the links, as the path's power is the profile's.
    """

    def __init__(self, doppler_ratios: Any, gains: Any) -> None:
        ratios = checks.vector("doppler_ratios", doppler_ratios, 1 << 16, allow_complex=False)
        given = checks.numeric_array("gains", gains).astype(np.complex64)
        if given.ndim not in (3, 4) or len(given) != ratios.size:
            raise ValueError(
                f"gains must have shape ({ratios.size}, n_rx, n_tx) or ({ratios.size}, parts, "
                f"n_rx, n_tx), got {given.shape}"
            )
        parts = given if given.ndim == 4 else given[:, None]
        self._native = _kernel.ray_model(
            checks.as_list(ratios + 0.0), np.ascontiguousarray(parts.swapaxes(2, 3))
        )
        if abs((power := np.sum(abs(parts) ** 2, (0, 1), float).mean()) - 1) > _POWER_TOLERANCE:
            raise ValueError(
                f"a cluster's gains must have a mean power of 1, got {power:.4g}; put the rest "
                "into the path's powers_db"
            )

    @classmethod
    def _of(cls, native: _kernel.Model) -> "Cluster":
        made = cls.__new__(cls)
        made._native = native
        return made

    def arguments(self) -> dict[str, Array]:
        """The arguments that make it again; `gains` has shape (rays, parts, n_rx, n_tx)."""
        rays = self._native.rays()
        assert rays
        return {"doppler_ratios": np.array(rays[0]), "gains": rays[1].swapaxes(2, 3)}

    def on_link(self, link: int) -> tuple[Array, Array]:
        """The rays' shares of the Doppler, and their mean powers on `link`, tx * n_rx + rx."""
        ratios, gains = self.arguments().values()
        tx, rx = divmod(link, gains.shape[2])
        return ratios, np.sum(abs(gains[:, :, rx, tx]) ** 2, 1, float)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cluster) and (
            self._native is other._native
            or all(map(np.array_equal, self.arguments().values(), other.arguments().values()))
        )

    def __hash__(self) -> int:
        return hash(self.arguments()["doppler_ratios"].tobytes())

    def __getstate__(self) -> dict[str, Array]:
        return self.arguments()

    def __setstate__(self, state: dict[str, Array]) -> None:
        self._native = Cluster(**state)._native

    def __repr__(self) -> str:
        rays, _, n_rx, n_tx = self.arguments()["gains"].shape
        return f"<Cluster of {rays} rays for n_tx={n_tx} and n_rx={n_rx}>"
