# SPDX-License-Identifier: GPL-3.0-or-later
"""How a ray's phase turns between two snapshots, and whether that can be known."""

import numpy as np

from ...support.checks import Array
from .pairing import UNLIKE, Pairs
from .rays import Rays

_SURE_TURN_RAD = np.pi / 2
_SURE_BEND_RAD = 0.5


def turns_rad(pairs: Pairs, carrier_hz: float) -> Array:
    """The change of each pair's common phase, with its whole turns."""
    return pairs.carrier_turns_rad(carrier_hz) + pairs.other_turns_rad(carrier_hz)


def chirps_hz_per_s(pairs: Pairs, carrier_hz: float) -> Array:
    """How fast each pair's Doppler shift changes, by the steps on either side."""
    sides = _side_chirps_hz_per_s(pairs, carrier_hz)
    before, after = np.where(np.isnan(sides), sides[::-1], sides)
    # The harmonic mean keeps a sharp corner of the route out of the steps beside it.
    agree = before * after > 0
    return np.divide(2 * before * after, before + after, np.zeros(agree.size), where=agree)


def _side_chirps_hz_per_s(pairs: Pairs, carrier_hz: float) -> Array:
    """At the start and the end of each step; shape (2, pairs). A ray's ends look further in."""
    shifts_hz = turns_rad(pairs, carrier_hz) / (2 * np.pi * pairs.spans_s)
    apart_s = (pairs.beside(pairs.spans_s) + pairs.spans_s) / 2 * [[-1], [1]]
    before, after = (pairs.beside(shifts_hz) - shifts_hz) / apart_s
    first = np.where(np.isnan(before), pairs.beside(after)[1], before)
    last = np.where(np.isnan(after), pairs.beside(before)[0], after)
    return np.stack([first, last])


def carrier_caveat(rays: Rays, pairs: Pairs, carrier_hz: float) -> str | None:
    """Why the changes of delay do not give the whole turns, if they do not."""
    powers = rays.amplitudes[pairs.earlier] ** 2
    resolutions_s = rays.delay_resolutions_s()[pairs.earlier]
    rounding_rad = 2 * np.pi * carrier_hz * resolutions_s
    if powers @ (rounding_rad > _SURE_TURN_RAD) > 0.1 * powers.sum():
        return (
            f"tau is rounded to {resolutions_s.max():.2g} s, which is too coarse to count the "
            "carrier's turns, so the Doppler shifts may be wrong; compute it in double precision"
        )
    powers = powers * (abs(pairs.moves_s) > 2 * resolutions_s)
    if not powers.any():
        return None
    if not carrier_hz:
        return (
            "the delays move, but without carrier_hz each phase takes the shortest way between "
            "snapshots, so the Doppler shifts may be wrong; give carrier_hz"
        )
    expected_rad = pairs.carrier_turns_rad(carrier_hz)
    allowed_rad = np.minimum(abs(expected_rad), 1.5) / 2 + 2 * rounding_rad + 0.01

    def fits(sign: int) -> bool:
        is_near = abs(pairs.other_turns_rad(sign * carrier_hz)) <= allowed_rad
        return bool(powers @ is_near > 0.6 * powers.sum())

    if fits(1):
        return None
    if fits(0):
        cause = "a seems to lack the carrier's phase, which add_carrier_phase puts in"
    elif fits(-1):
        cause = "they turn the other way, so give the conjugate of a"
    else:
        cause = "check the carrier, the unit and rounding of tau, and that the snapshots are close"
    return (
        f"the phases do not follow the delays at a carrier_hz of {carrier_hz:g}, so the Doppler "
        f"shifts may be wrong; {cause}"
    )


def spacing_caveat(rays: Rays, pairs: Pairs, times_s: Array, carrier_hz: float) -> str | None:
    """Names the steps over which most of the power cannot be followed.

    With a `carrier_hz` of 0, the phases of rays whose delays move are not judged.
    """
    # Where the two sides disagree, or there is only one, the bend of the phase is not known.
    before, after = np.nan_to_num(_side_chirps_hz_per_s(pairs, carrier_hz))
    bends_rad = abs(before - after) * np.pi * pairs.spans_s**2 / 4  # in the middle of the step
    is_lost = (abs(pairs.other_turns_rad(carrier_hz)) > _SURE_TURN_RAD) | (
        bends_rad > _SURE_BEND_RAD
    )
    is_lost &= (pairs.moves_s == 0) | bool(carrier_hz)
    is_sure = ~is_lost & (abs(pairs.overlaps) > 1 - UNLIKE / 3)
    powers = rays.amplitudes**2
    totals = np.bincount(rays.snapshots, powers, times_s.size)
    leaving, arriving = (
        np.bincount(rays.snapshots[each], powers[each], times_s.size) < totals / 2
        for each in (pairs.earlier[is_sure], pairs.later[is_sure])
    )
    # The birth or death of a strong ray spoils only one side of its step.
    if not (steps := np.flatnonzero(leaving[:-1] & arriving[1:])).size:
        return None
    return (
        f"the snapshots are too far apart to pair and follow most of the power in {steps.size} of "
        f"{times_s.size - 1} steps, first after {times_s[steps[0]]:.12g} s; the channel is right "
        "at the snapshots, but between those it is a guess, so trace more often"
    )
