# SPDX-License-Identifier: GPL-3.0-or-later
"""The angles of a clustered delay line's rays, and the beams that meet them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..profiles.directions.angles import mean_and_spread_deg
from ..profiles.directions.antennas import AntennaArray
from ..profiles.directions.geometry import Geometry

_AZIMUTHS_DEG = np.linspace(-180, 180, 721)
_TICKS_DEG = range(-180, 181, 90)
_DEPTH_DB = 40
_MOST_PORTS_NAMED = 4


def draw_directions(panels: Sequence[Any], geometry: Geometry) -> None:
    """On five `panels`: each side's rays and beams, and what the antennas make of each cluster."""
    sides = ("Base", geometry.base, "aod", "zod"), ("Terminal", geometry.terminal, "aoa", "zoa")
    for number, (side, array, *kinds) in enumerate(sides):
        azimuths_deg, zeniths_deg = (geometry.angles_deg[each] for each in kinds)
        azimuths_deg = (azimuths_deg + 180) % 360 - 180
        _draw_rays(panels[2 * number], side, azimuths_deg, zeniths_deg, geometry.powers)
        _draw_beams(panels[2 * number + 1], side, array, azimuths_deg, zeniths_deg, geometry.powers)
    clusters, profile = np.arange(1, len(geometry.powers) + 1), geometry.profile()
    for label, style, powers in (
        ("the table", "o", geometry.powers.sum(axis=1)),
        ("with these antennas", ".", profile.powers()),
    ):
        panels[4].plot(clusters, 10 * np.log10(powers), style, fillstyle="none", label=label)
    panels[4].set_title("Power of each cluster", fontsize="medium")
    panels[4].set(xlabel="cluster", ylabel="power (dB)")


def _draw_rays(axes: Any, side: str, azimuths_deg: Any, zeniths_deg: Any, powers: Any) -> None:
    axes.scatter(
        azimuths_deg, zeniths_deg, 12 * np.sqrt(powers / powers[:, 1:].max()), alpha=0.5, lw=0
    )
    spreads = (mean_and_spread_deg(each, powers)[1] for each in (azimuths_deg, zeniths_deg))
    axes.set_title(
        "{}: rays (spreads {:.1f}° and {:.1f}°)".format(side, *spreads), fontsize="medium"
    )
    axes.set(xlabel="azimuth (°)", ylabel="zenith (°)", ylim=(180, 0))
    axes.set(xlim=(-180, 180), xticks=_TICKS_DEG, yticks=range(0, 181, 45))


def _draw_beams(
    axes: Any, side: str, array: AntennaArray, azimuths_deg: Any, zeniths_deg: Any, powers: Any
) -> None:
    zenith_deg = mean_and_spread_deg(zeniths_deg, powers)[0]
    gains = np.sum(abs(array.fields(_AZIMUTHS_DEG, zenith_deg)) ** 2, axis=-1)
    gains_db = 10 * np.log10(np.maximum(gains, 1e-30))
    for port, row in enumerate(gains_db.T):
        is_named = array.weights is not None and array.ports() <= _MOST_PORTS_NAMED
        axes.plot(_AZIMUTHS_DEG, row, lw=1, label=f"port {port}" if is_named else None)
    floor_db = gains_db.max() - _DEPTH_DB
    totals = powers.sum(axis=1)
    tops_db = gains_db.max() - 5 + 10 * np.log10(totals / totals.max())
    axes.vlines(azimuths_deg[:, 0], floor_db, tops_db, "grey", lw=1, label="clusters")
    axes.set_title(f"{side}: beams at a zenith of {zenith_deg:.0f}°", fontsize="medium")
    axes.set(xlabel="azimuth (°)", ylabel="gain (dBi)", xlim=(-180, 180), xticks=_TICKS_DEG)
    axes.set_ylim(floor_db, gains_db.max() + 5)
