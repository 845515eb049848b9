# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user is told of a pass."""

import numpy as np

from . import link, times
from .horizon import SEARCH_DAYS
from .orbit import DAY_S
from .window import Sighting, Window

FRESH_DAYS = 14
_MOST_LISTED = 4


def findings(window: Window, site: str, carrier_hz: float, normalize: bool) -> str:
    """The source, on one line, and under it what was found in a `window` at `site`."""
    elements, sightings = window.orbit.elements, window.sightings
    lines = [
        f"SGP4, from elements of {times.text(elements.epoch)}",
        f"{elements.name} from {site}, at {carrier_hz / 1e6:.10g} MHz",
        f"covers {window.duration_s:.6g} s from {window.time(0)}, and is silent after that",
        *(_course(window, each) for each in sightings[:_MOST_LISTED]),
    ]
    if len(sightings) > _MOST_LISTED:
        lines.append(f"and {len(sightings) - _MOST_LISTED} more passes")
    if not sightings:
        return "\n".join([*lines, f"below {window.horizon_text()} throughout"])
    range_m = np.concatenate([each.range_m for each in sightings])
    ends_m = np.array([range_m.min(), range_m.max()])
    shifts_hz = np.concatenate([link.shifts_hz(each, carrier_hz) for each in sightings])
    delays_ms, losses_db = 1e3 * ends_m / link.LIGHT_M_PER_S, link.loss_db(ends_m, carrier_hz)
    level = "the least of which is taken out" if normalize else "all of which is applied"
    lines += [
        f"Doppler {shifts_hz.max():+.1f} to {shifts_hz.min():+.1f} Hz; "
        f"delay {delays_ms[0]:.3f} to {delays_ms[1]:.3f} ms",
        f"path loss {losses_db[0]:.1f} to {losses_db[1]:.1f} dB, {level}",
    ]
    return "\n".join(lines)


def _course(window: Window, sighting: Sighting) -> str:
    top = int(sighting.elevation_deg.argmax())
    first, highest, last = map(window.time, sighting.times_s[[0, top, -1]])
    was_up = window.is_up_at_first and sighting is window.sightings[0]
    stays_up = window.is_up_at_last and sighting is window.sightings[-1]
    return "; ".join(
        [
            "up at the start" if was_up else f"rises {first}",
            f"highest {sighting.elevation_deg[top]:.1f} degrees, at {highest}",
            "still up at the end" if stays_up else f"sets {last}",
        ]
    )


def caveats(window: Window) -> list[str]:
    """What to warn of, in a `window`."""
    elements, found = window.orbit.elements, []
    first_s = (window.orbit.origin - elements.epoch).total_seconds() + window.first_s
    if abs(age_days := first_s / DAY_S) > FRESH_DAYS:
        found.append(
            f"the elements of {elements.name} are from {abs(age_days):.0f} days "
            f"{'before' if age_days > 0 else 'after'} the start, so the real satellite's pass "
            "may differ widely from this one"
        )
    below = f"{elements.name} is below {window.horizon_text()}"
    if not window.sightings:
        rise = window.next_rise()
        outlook = f"next rises at {rise}" if rise else f"does not rise within {SEARCH_DAYS} days"
        found.append(
            f"{below} for all the {window.duration_s:.6g} s from {window.time(0)}, so the channel "
            f"is silent; it {outlook}"
        )
    elif silences := window.silences():
        spans = [f"from {first:.1f} to {last:.1f} s" for first, last in silences[:_MOST_LISTED]]
        more = ", and again later" * (len(silences) > _MOST_LISTED)
        found.append(f"{below}, and the channel silent, {' and '.join(spans)}{more}")
    return found
