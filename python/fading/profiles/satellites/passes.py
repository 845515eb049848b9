# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's pass as a profile."""

import inspect
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ...support import checks
from .. import catalogue
from ..profile import Profile
from . import account, elements, link, times
from .orbit import DAY_S, Orbit
from .window import Window

MOST_DAYS = 7


def satellite_pass(
    tle: str | Sequence[str] | os.PathLike[str],
    latitude_deg: float,
    longitude_deg: float,
    *,
    start: datetime | str | None = None,
    duration_s: float | None = None,
    carrier_hz: float,
    next_pass: bool = False,
    satellite: str | int | None = None,
    altitude_m: float = 0.0,
    min_elevation_deg: float = 0.0,
    fading: Any = None,
    normalize: bool = True,
) -> Profile:
    """The delay, Doppler shift and loss between a satellite and a site. It needs Skyfield.

    The channel is silent while the satellite is below the horizon, with a warning, and after
    `duration_s`. The profile's `standard` tells the rise, the set, the Doppler, the delay and
    the path loss.

    Args:
        tle: Two-line elements: their text, a list of their lines, or a file. A line with a name
            may come first, and there may be many satellites.
        latitude_deg: The site's, north of the equator, on WGS 84.
        longitude_deg: East of Greenwich.
        start: The time of the channel's first sample: a datetime with a time zone, text such as
            "2026-03-01T12:00:00Z", or "now".
        duration_s: Up to 7 days. None is until the satellite sets; or a day, if it never does.
        carrier_hz: The radio frequency, which sets the shift and the loss.
        next_pass: Begin at the first rise after `start`, or after now if that is None. A
            satellite that never sets begins at once.
        satellite: Its name or its catalogue number, where `tle` has several.
        altitude_m: The site's height above the ellipsoid.
        min_elevation_deg: The horizon.
        fading: A profile, or its name, whose paths all ride on the pass; None is one fixed path.
        normalize: Whether the gain is 0 dB where the satellite is nearest, within `duration_s`.
            False keeps the whole loss in free space. An SNR holds at that point either way.
    """
    latitude_deg = checks.real("latitude_deg", latitude_deg, -90, 90)
    longitude_deg = checks.real("longitude_deg", longitude_deg, -180, 360)
    altitude_m = checks.real("altitude_m", altitude_m, -1e3, 1e5)
    horizon_deg = checks.real("min_elevation_deg", min_elevation_deg, -90, 90)
    carrier_hz = checks.real("carrier_hz", carrier_hz, 1e6, 1e15, " (in Hz, not MHz)")
    next_pass, normalize = checks.flag("next_pass", next_pass), checks.flag("normalize", normalize)
    if duration_s is not None:
        duration_s = checks.real("duration_s", duration_s, 1e-3, MOST_DAYS * DAY_S)
    if start is None and not next_pass:
        raise ValueError(f"give start, which may be {times.NOW!r}, or next_pass")
    paths = _paths(fading)
    origin = times.utc(times.NOW if start is None else start)
    chosen = elements.find(tle, satellite, origin)
    orbit = Orbit(chosen, latitude_deg, longitude_deg, altitude_m, origin)
    window = Window(orbit, horizon_deg, duration_s, next_pass)
    for caveat in account.caveats(window):
        warnings.warn(caveat, stacklevel=2)

    nearest_m = min((each.range_m.min() for each in window.sightings), default=0.0)
    if nearest_m and not normalize:
        with np.errstate(divide="ignore"):
            powers_db = 10 * np.log10(paths.powers()) - link.loss_db(nearest_m, carrier_hz)
        paths = replace(paths, powers_db=tuple(powers_db), normalize=False)
    site = f"latitude {latitude_deg:g}, longitude {longitude_deg:g}"
    return replace(
        paths,
        delays_s=tuple(nearest_m / link.LIGHT_M_PER_S + each for each in paths.delays_s),
        trajectories=(link.trajectory(window, nearest_m, carrier_hz),) * len(paths),
        carrier_hz=carrier_hz,
        name=f"{chosen.name} at {window.time(0)}" + f" with {paths.name}" * bool(paths.name),
        standard=account.findings(window, site, carrier_hz, normalize),
    )


def _paths(fading: Any) -> Profile:
    if fading is None:
        return Profile([0], [0], k_factors=math.inf, los_doppler_ratios=0, dopplers_hz=0)
    paths = catalogue.as_profile(fading)
    if any(paths.trajectories):
        raise ValueError(f"the paths of {paths.name or 'fading'} move already, so take no pass")
    return paths


def arguments_in(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `satellite_pass`, from the `keys` of a document, which may be spelt freely."""
    known = inspect.signature(satellite_pass).parameters
    given = {checks.choice("key of a pass", key, known): value for key, value in keys.items()}
    if len(given) < len(keys):
        raise ValueError("a key of the pass is given twice")
    return {key: value for key, value in given.items() if value is not None}


def from_keys(keys: Mapping[str, Any]) -> Profile:
    """The pass that `keys` describe. They may be a request's, so text never names a file."""
    given = arguments_in(keys)
    for key in ("tle", "latitude_deg", "longitude_deg", "carrier_hz"):
        if key not in given:
            raise ValueError(f"a pass needs {key}")
    if isinstance(given["tle"], str) and elements.names_a_file(given["tle"]):
        raise ValueError("no file is read here, so tle must hold the lines of the elements")
    return satellite_pass(**given)
