# SPDX-License-Identifier: GPL-3.0-or-later
"""The angles of a clustered delay line's rays, and how they are scaled and moved.

The clauses are those of 3GPP TR 38.901.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support import checks
from ...support.checks import Array

KINDS = ("aod", "aoa", "zod", "zoa")
"""The azimuths and the zeniths of departure, at the base, and of arrival, at the terminal."""
SCALINGS = ("solved", "ratio")
RAYS = 20

_HALF_OF_OFFSETS = np.array(  # Table 7.5-3
    [0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551]
)
_OFFSETS = np.concatenate([-_HALF_OF_OFFSETS[::-1], _HALF_OF_OFFSETS])
# The standard pairs a cluster's four angles at random in each drop. One pairing has to serve every
# seed here, so it is a lattice, whose statistics lie closest to the mean over all pairings.
_LATTICE_STEPS = {"aod": 1, "aoa": 7, "zod": 9, "zoa": 17}
_LARGEST_FACTOR = 64


def of_rays(table: Mapping[str, Any]) -> dict[str, Array]:
    """For each kind, in degrees, of shape (clusters, 1 + RAYS): the centre, and then the rays."""
    found = {}
    for number, kind in enumerate(KINDS):
        centres = np.array(table[f"{kind}_deg"])[:, None]
        starts = number * (3 * np.arange(len(centres))[:, None] + 5)
        offsets = _OFFSETS[(starts + _LATTICE_STEPS[kind] * np.arange(RAYS)) % RAYS]
        found[kind] = centres + table["cluster_spreads_deg"][kind] * np.pad(
            offsets, [(0, 0), (1, 0)]
        )
    return found


def mean_and_spread_deg(angles_deg: Array, powers: Array) -> tuple[float, float]:
    """Annex A's circular mean and spread of `angles_deg`, with these `powers`."""
    mean = np.sum(powers * np.exp(1j * np.radians(angles_deg))) / powers.sum()
    spread_rad = np.sqrt(max(0, -2 * np.log(abs(mean))))
    return float(np.angle(mean, deg=True)), float(np.degrees(spread_rad))


def by_kind(name: str, given: Any, low: float, high: float) -> dict[str, float]:
    """The setting `name`: `given` has angles from `low` to `high` for some kinds, or is None."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"{name} must be a dict with any of the keys {', '.join(KINDS)}")
    return {
        checks.choice(f"key of {name}", kind, KINDS): checks.real(
            f"{name}: {kind}", each, low, high
        )
        for kind, each in (given or {}).items()
        if each is not None
    }


def scaled(
    kind: str,
    angles_deg: Array,
    powers: Array,
    *,
    spread_deg: float | None,
    mean_deg: float | None,
    scaling: str,
) -> Array:
    """Clause 7.7.5.1: `angles_deg` of one `kind`, from `of_rays`, about another mean.

    The mean and the spread are those of the clusters' centres, with their `powers`, and the rays
    follow. None leaves `spread_deg` or `mean_deg` as it is. `scaling` is one of `SCALINGS`.
    """
    own_mean_deg, own_spread_deg = mean_and_spread_deg(angles_deg[:, 0], powers)
    deviations_deg = (angles_deg - own_mean_deg + 180) % 360 - 180
    is_zenith = kind.startswith("z")
    if is_zenith and mean_deg is not None:
        checks.real(f"mean_angles_deg: {kind}", mean_deg, 0, 180)

    def by(factor: float) -> Array:
        moved = factor * deviations_deg + (own_mean_deg if mean_deg is None else mean_deg)
        return np.clip(moved, 0, 180) if is_zenith else moved

    def spread_at(factor: float) -> float:
        return mean_and_spread_deg(by(factor)[:, 0], powers)[1]

    if spread_deg is None or scaling == "ratio":
        return by(1 if spread_deg is None else spread_deg / own_spread_deg)
    # The spread need not grow with the factor, so the search takes the least factor that serves.
    low, high, widest_deg = 0.0, 0.05, 0.0
    while (widest_deg := max(widest_deg, spread_at(high))) < spread_deg:
        if high > _LARGEST_FACTOR:
            raise ValueError(
                f"angle_spreads_deg: {kind} can reach about {widest_deg:.3g}, got {spread_deg:g}"
            )
        low, high = high, 1.05 * high
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if spread_at(middle) < spread_deg else (low, middle)
    return by(high)
