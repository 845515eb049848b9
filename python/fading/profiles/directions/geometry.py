# SPDX-License-Identifier: GPL-3.0-or-later
"""The rays of a clustered delay line between two arrays, and the profile that they make."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ... import _kernel
from ...support import checks
from ...support.checks import Array
from ..cluster import Cluster
from ..correlation_levels import LEVELS
from ..profile import Profile
from . import angles, sphere
from .antennas import as_array, direction_deg

_LEAST_POWER = 1e-25  # of a cluster in a null, whose matrices still need a scale


class Geometry:
    """The other arguments are those of `cdl`.

    Args:
        paths: The delays, the powers and the K of the standard's table, with no antennas.
        table: The rest of that table: its angles, and its cross-polarisation ratio.
    """

    def __init__(
        self,
        paths: Profile,
        table: Mapping[str, Any],
        *,
        base: Any = None,
        terminal: Any = None,
        link: str = "downlink",
        heading_deg: Any = (0, 90),
        angle_spreads_deg: Any = None,
        mean_angles_deg: Any = None,
        angle_scaling: str = "solved",
        normalize: bool = True,
    ) -> None:
        self.base, self.terminal = as_array("base", base), as_array("terminal", terminal)
        links = self.base.ports() * self.terminal.ports()
        checks.integer("the base's ports times the terminal's", links, 1, _kernel.MAX_LINKS)
        self._paths, self._normalize = paths, checks.flag("normalize", normalize)
        self._is_uplink = checks.choice("link", link, LEVELS) == "uplink"
        self._crossed = 10 ** (-table["xpr_db"] / 20)
        self._heading = sphere.axes(*direction_deg("heading_deg", heading_deg))[0]

        scatter = paths.powers() / (1 + np.array(paths.k_factors))
        rays = np.repeat(scatter[:, None] / angles.RAYS, angles.RAYS, axis=1)
        self.powers: Array = np.column_stack([paths.powers() - scatter, rays])
        """Of shape (clusters, 1 + rays): a line of sight at each cluster's centre, and its rays."""
        spreads_deg = angles.by_kind("angle_spreads_deg", angle_spreads_deg, 0, 180)
        means_deg = angles.by_kind("mean_angles_deg", mean_angles_deg, -360, 360)
        scaling = checks.choice("angle_scaling", angle_scaling, angles.SCALINGS)
        self.angles_deg = angles.of_rays(table)
        """For each kind of angle, shaped as `powers`."""
        for kind in spreads_deg | means_deg:
            self.angles_deg[kind] = angles.scaled(
                kind,
                self.angles_deg[kind],
                self.powers.sum(axis=1),
                spread_deg=spreads_deg.get(kind),
                mean_deg=means_deg.get(kind),
                scaling=scaling,
            )

    def profile(self) -> Profile:
        """Equation 7.5-22 for the rays, and 7.5-29 for the lines of sight."""
        found = self.angles_deg
        at_terminal = self.terminal.fields(found["aoa"], found["zoa"])
        at_base = self.base.fields(found["aod"], found["zod"])
        order = "tr" if self._is_uplink else "rt"
        # By cluster, ray, the polarisations at the terminal and at the base, and the antennas.
        parts = np.einsum(f"cmrp,cmtq->cmpq{order}", at_terminal, at_base)
        direct, direct_gains = _with_unit_power(parts[:, 0, 0, 0] - parts[:, 0, 1, 1])
        shares = np.array([[1, self._crossed], [self._crossed, 1]]) / math.sqrt(angles.RAYS)
        rays = (parts[:, 1:] * shares[..., None, None]).reshape(
            len(parts), angles.RAYS, 4, *parts.shape[-2:]
        )
        rays, scatter_gains = _with_unit_power(rays)

        direct_powers = self.powers[:, 0] * direct_gains
        scatter_powers = self.powers[:, 1:].sum(axis=1) * scatter_gains
        dopplers = np.clip(sphere.axes(found["aoa"], found["zoa"])[0] @ self._heading, -1, 1)
        changes: dict[str, Any] = {
            "powers_db": np.maximum(10 * np.log10(direct_powers + scatter_powers), -300),
            "k_factors": direct_powers / scatter_powers,
            "los_doppler_ratios": dopplers[:, 0],
            "los_matrix": direct,
            "clusters": list(map(Cluster, dopplers[:, 1:], rays)),
        }
        return replace(self._paths, normalize=self._normalize, **changes)


def _with_unit_power(gains: Array) -> tuple[Array, Array]:
    """Each cluster's `gains` with a mean power of 1 over the links, and the power that they had."""
    links, column = math.prod(gains.shape[-2:]), (-1, *[1] * (gains.ndim - 1))
    powers = np.sum(abs(gains.reshape(len(gains), -1)) ** 2, axis=1) / links
    is_null, even = powers < _LEAST_POWER, math.sqrt(links / gains[0].size)
    powers = np.maximum(powers, _LEAST_POWER)
    return np.where(is_null.reshape(column), even, gains / np.sqrt(powers).reshape(column)), powers
