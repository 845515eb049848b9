# SPDX-License-Identifier: GPL-3.0-or-later
"""Which ray of the next snapshot each ray becomes.

An optimal assignment pairs as many as it can. Then the pairs that no motion explains are undone,
which leaves a death and a birth.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...support.checks import Array
from .rays import Rays

UNLIKE = 0.3
"""The mismatch beyond which two gains are hardly one ray's: 8 dB, or 45 degrees."""

_LIKE = 1e-3  # the usual mismatch of one ray: 0.4 dB
_SAME_RAD = 0.05
_STEADY = 0.1  # the share by which a delay's rate may change from step to step, and be believed
_ROAD_RATE = 1e-7  # of a delay, in s/s: 30 m/s
_FINEST_S = 1e-15
_MAX_RATE = 0.0099  # just within a trajectory's
_PIECE = 1 << 14


@dataclass(frozen=True)
class Pairs:
    """Each array has a row for each ray that goes on into the next snapshot."""

    earlier: Array  # indices of rays, rising
    later: Array
    spans_s: Array
    moves_s: Array  # the change of delay
    overlaps: Array  # the mean of the later matrix times the conjugate of the earlier
    mismatches: Array  # whatever the common phase
    before: Array  # the same ray's pair in the step before, or -1
    after: Array

    @classmethod
    def of(cls, rays: Rays, times_s: Array, earlier: Array, later: Array) -> "Pairs":
        overlaps = np.empty(earlier.size, complex)
        for start in range(0, earlier.size, _PIECE):  # so as not to copy all the matrices
            piece = slice(start, start + _PIECE)
            products = rays.matrices[later[piece]] * rays.matrices[earlier[piece]].conj()
            overlaps[piece] = products.mean(axis=1)
        leaving, arriving = np.full((2, len(rays)), -1)
        leaving[earlier] = arriving[later] = np.arange(earlier.size)
        return cls(
            earlier,
            later,
            np.diff(times_s)[rays.snapshots[earlier]],
            rays.delays_s[later] - rays.delays_s[earlier],
            overlaps,
            _mismatch(rays.amplitudes[earlier], rays.amplitudes[later], abs(overlaps)),
            arriving[earlier],
            leaving[later],
        )

    def beside(self, values: Array) -> Array:
        """The `values` of the pairs before and after each, or NaN; shape (2, pairs)."""
        return np.append(values, np.nan)[np.stack([self.before, self.after])]

    def carrier_turns_rad(self, carrier_hz: float) -> Array:
        """What the change of delay does to the phase."""
        return -2 * np.pi * carrier_hz * self.moves_s

    def other_turns_rad(self, carrier_hz: float) -> Array:
        """The rest of the change of phase, by the shortest way."""
        return np.angle(self.overlaps * np.exp(-1j * self.carrier_turns_rad(carrier_hz)))


def by_column(rays: Rays, times_s: Array) -> Pairs:
    """For rays that are known to keep their columns."""
    width = rays.columns.max() + 1
    places = rays.snapshots * width + rays.columns
    _, earlier, later = np.intersect1d(places + width, places, return_indices=True)
    return Pairs.of(rays, times_s, earlier, later)


def by_likeness(rays: Rays, times_s: Array, carrier_hz: float) -> Pairs:
    """For rays in any order. With a `carrier_hz` of 0, their common phases are not compared."""
    every = Pairs.of(rays, times_s, *_assign(rays, times_s, carrier_hz))
    is_kept = _is_explained(every, rays, carrier_hz)
    return Pairs.of(rays, times_s, every.earlier[is_kept], every.later[is_kept])


def _mismatch(one: Array, other: Array, likeness: Array) -> Array:
    """The power of the difference of two gains, over the sum of their powers."""
    return np.maximum(1 - 2 * one * other * likeness / (one**2 + other**2), 0)


def _surprise(misses_s: Array, usual_s: float) -> Array:
    """Minus the log of Student's density. With such tails, one birth does not shift all pairs."""
    return 2 * np.log1p((misses_s / usual_s) ** 2) + np.log(usual_s)


def _assign(rays: Rays, times_s: Array, carrier_hz: float) -> tuple[Array, Array]:
    from scipy.optimize import linear_sum_assignment  # slow to import

    starts = np.searchsorted(rays.snapshots, np.arange(times_s.size + 1))
    resolutions_s = np.maximum(rays.delay_resolutions_s(), _FINEST_S)
    rates, successors = np.full(len(rays), np.inf), np.full(len(rays), -1)
    usual_rate = None
    steps = pairwise(slice(*each) for each in pairwise(starts))
    for span_s, (now, then) in zip(np.diff(times_s), steps, strict=True):
        if now.start == now.stop or then.start == then.stop:
            continue
        moves_s = rays.delays_s[then] - rays.delays_s[now, None]
        gain_costs = _gain_costs(rays, now, then, carrier_hz)
        misses_s = moves_s - rates[now, None] * span_s
        finest_s = resolutions_s[now].max()
        # The first step has to find how far delays move, starting from the nearest ones.
        guesses = 1
        if usual_rate is None:
            guesses, usual_rate = 3, _upper_quartile(abs(moves_s).min(axis=1)) / span_s
        for _ in range(guesses):
            usual_s = usual_rate * span_s
            delay_costs = np.minimum(
                _surprise(moves_s, usual_s + finest_s) + 1,
                _surprise(misses_s, 0.03 * usual_s + finest_s),
            )
            rows, columns = linear_sum_assignment(delay_costs + gain_costs)
            usual_rate = _upper_quartile(abs(moves_s[rows, columns])) / span_s
        successors[now.start + rows] = then.start + columns
        rates[then.start + columns] = moves_s[rows, columns] / span_s
    earlier = np.flatnonzero(successors >= 0)
    return earlier, successors[earlier]


def _upper_quartile(values: Array) -> float:
    return float(np.sort(values)[3 * (values.size - 1) // 4])


def _gain_costs(rays: Rays, now: slice, then: slice, carrier_hz: float) -> Array:
    links = rays.matrices.shape[1]
    overlaps = np.einsum("il,jl->ij", rays.matrices[now].conj(), rays.matrices[then]) / links
    amplitudes = rays.amplitudes[now, None], rays.amplitudes[then]
    costs = np.log1p(_mismatch(*amplitudes, abs(overlaps)) / _LIKE)
    if not carrier_hz:
        return 2 * costs
    earlier, later = (np.exp(2j * np.pi * carrier_hz * rays.delays_s[each]) for each in (now, then))
    likeness = (overlaps * earlier.conj()[:, None] * later).real
    return costs + np.log1p(_mismatch(*amplitudes, likeness) / _LIKE)


def _is_explained(pairs: Pairs, rays: Rays, carrier_hz: float) -> Array:
    """A pair holds if its delay keeps its rate, or moves as others do while its gain stays."""
    rates = pairs.moves_s / pairs.spans_s
    rounding = 2 * rays.delay_resolutions_s()[pairs.earlier] / pairs.spans_s
    agrees = abs(pairs.beside(rates) - rates) <= _STEADY * abs(rates) + rounding
    is_like = pairs.mismatches < UNLIKE
    is_steady = agrees.all(axis=0) | (agrees.any(axis=0) & is_like) | (rates == 0)
    known = abs(rates[is_steady & is_like & (abs(rates) > rounding)])
    fast = float(np.quantile(known, 0.9)) if known.size else _ROAD_RATE
    # While the speed changes no rate is steady, but the phases still bear the pairs out.
    is_same = (pairs.mismatches < _LIKE) & (abs(pairs.other_turns_rad(carrier_hz)) < _SAME_RAD)
    if (borne_out := abs(rates[is_same & (abs(rates) > rounding)])).size:
        fast = max(fast, float(np.quantile(borne_out, 0.75)))
    is_plausible = is_like & (abs(rates) <= 3 * fast)
    return (is_steady | is_plausible) & (abs(rates) <= _MAX_RATE)
