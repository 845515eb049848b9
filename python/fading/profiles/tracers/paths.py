# SPDX-License-Identifier: GPL-3.0-or-later
"""From paired rays to paths. Rays that live at different times share a path."""

import heapq
from typing import Any, NamedTuple

import numpy as np

from ...support.checks import Array, as_list
from .. import tracks
from ..trajectory import Trajectory, turned_rad
from . import phases
from .pairing import Pairs
from .rays import Rays

_FLOOR_DB = -300


def static(rays: Rays, max_paths: int) -> tuple[dict[str, Any], Array]:
    """The arguments of `Profile` for one snapshot, and the indices of the rays that it keeps."""
    kept = np.sort(np.argsort(-rays.amplitudes, kind="stable")[:max_paths])
    found = {
        "delays_s": rays.delays_s[kept],
        "powers_db": np.maximum(20 * np.log10(rays.amplitudes[kept]), _FLOOR_DB),
    }
    if rays.antennas == (1, 1):
        return found | {"phases_rad": np.angle(rays.matrices[kept, 0])}, kept
    return found | {"los_matrix": rays.matrices[kept].reshape(-1, *rays.antennas)}, kept


def moving(
    rays: Rays, pairs: Pairs, times_s: Array, carrier_hz: float, max_paths: int
) -> tuple[dict[str, Any], Array]:
    """The same for several snapshots."""
    lives = _lives(rays, pairs)
    # A ray takes up its path from the snapshot before its first to the one after its last.
    ends = np.array([rays.snapshots[life[[0, -1]]] for life in lives])
    ends = np.add(ends, [-1, 1]).clip(0, times_s.size - 1)
    energies = np.array([np.sum(rays.amplitudes[life] ** 2) for life in lives])
    kept = _strongest(ends, energies, max_paths)
    motion = _Motion(rays, pairs, times_s - times_s[0], carrier_hz)
    made = [motion.path([lives[each] for each in path]) for path in _shared(ends, kept)]
    made.sort(key=lambda path: path[0])
    found = dict(
        zip(("delays_s", "powers_db", "trajectories"), zip(*made, strict=True), strict=True)
    )
    return found, np.concatenate([lives[each] for each in kept])


def _lives(rays: Rays, pairs: Pairs) -> list[Array]:
    """For each ray of the scene, its indices in the snapshots that have it."""
    firsts = np.arange(len(rays))
    firsts[pairs.later] = pairs.earlier
    while (firsts != (further := firsts[firsts])).any():
        firsts = further
    order = np.argsort(firsts, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(firsts[order])) + 1)


def _strongest(ends: Array, energies: Array, max_paths: int) -> list[int]:
    """As many lives as fit into `max_paths` at every step, in the order of their births."""
    taken = np.zeros(ends.max(), int)
    kept = []
    for life in as_list(np.argsort(-energies, kind="stable")):
        steps = taken[ends[life, 0] : ends[life, 1]]
        if steps.max() < max_paths:
            steps += 1
            kept.append(life)
    return sorted(kept)


def _shared(ends: Array, kept: list[int]) -> list[list[int]]:
    """The lives on each path. Taken by birth, they need no more paths than ever sound at once."""
    paths: list[list[int]] = []
    free_at: list[tuple[int, int]] = []
    for life in kept:
        if free_at and free_at[0][0] <= ends[life, 0]:
            path = heapq.heappop(free_at)[1]
        else:
            path = len(paths)
            paths.append([])
        paths[path].append(life)
        heapq.heappush(free_at, (ends[life, 1], path))
    return paths


class _Rows(NamedTuple):
    """Rows of a trajectory: each is a ray of a snapshot, carried on to a time."""

    rays: Array
    snapshots: Array  # whose time the row has
    reaches: Array  # the snapshot to which the ray is carried on


class _Motion:
    """What each ray of each snapshot gained since the last, and its rates at its life's ends."""

    def __init__(self, rays: Rays, pairs: Pairs, times_s: Array, carrier_hz: float) -> None:
        self.rays, self.times_s, self.carrier_hz = rays, times_s, carrier_hz
        turns_rad = phases.turns_rad(pairs, carrier_hz)
        self.turns_rad, self.rises_hz, self.rad_per_s, self.delay_rates = np.zeros((4, len(rays)))
        self.turns_rad[pairs.later] = turns_rad
        self.rises_hz[pairs.later] = phases.chirps_hz_per_s(pairs, carrier_hz) * pairs.spans_s
        for side in (pairs.earlier, pairs.later):
            self.rad_per_s[side] = turns_rad / pairs.spans_s
            self.delay_rates[side] = pairs.moves_s / pairs.spans_s
        if rays.antennas == (1, 1):  # no matrix holds the phase that a ray is born with
            self.births_rad = np.angle(rays.matrices[:, 0]).astype(float)
        else:
            self.births_rad = np.zeros(len(rays))

    def path(self, lives: list[Array]) -> tuple[float, float, Trajectory]:
        """Its least delay, its mean power in dB, and the trajectory about those."""
        rays, rows = self.rays, self._rows(lives)
        own = rays.snapshots[rows.rays]
        is_heard = rows.snapshots == own
        times_s, beyond_s = (
            self.times_s[rows.snapshots],
            self.times_s[rows.reaches] - self.times_s[own],
        )
        delays_s = np.maximum(rays.delays_s[rows.rays] + self.delay_rates[rows.rays] * beyond_s, 0)
        powers_db = np.where(is_heard, 20 * np.log10(rays.amplitudes[rows.rays]), -np.inf)
        mean_db = max(tracks.mean_db(times_s, powers_db), _FLOOR_DB)

        heard_rad = np.concatenate(
            [self.births_rad[life[0]] + np.cumsum(self.turns_rad[life]) for life in lives]
        )
        # A path's rays rise in their indices, as its lives follow each other.
        common_rad = heard_rad[np.searchsorted(np.concatenate(lives), rows.rays)]
        phases_rad = common_rad + self.rad_per_s[rows.rays] * beyond_s
        # The shifts only bend the phase between the rows, where the phases take them out again.
        shifts_hz = np.cumsum(self.rises_hz[rows.rays] * is_heard)
        shifts_hz -= shifts_hz[-1]  # the last one lasts for ever
        matrices = None
        if rays.antennas != (1, 1):
            matrices = rays.matrices[rows.rays] * np.exp(-1j * common_rad)[:, None]
            matrices = matrices.reshape(-1, *rays.antennas)
        trajectory = Trajectory(
            times_s,
            delays_s - delays_s.min(),
            np.where(is_heard, np.maximum(powers_db - mean_db, _FLOOR_DB), -np.inf),
            phases_rad - turned_rad(times_s, shifts_hz),
            shifts_hz,
            matrices=matrices,
            phase_carrier_hz=self.carrier_hz,
        )
        return delays_s.min(), mean_db, trajectory

    def _rows(self, lives: list[Array]) -> _Rows:
        """A silent path stays as it was, and jumps to its next ray just before that fades in."""
        pieces: list[Any] = []
        last_snapshot = self.times_s.size - 1
        waiting, since = None, 0
        for life in lives:
            snapshots = self.rays.snapshots[life]
            if (start := snapshots[0] - 1) >= 0:
                if start > since:
                    pieces.append([(waiting, start, since) if pieces else (life[0], 0, start)])
                pieces.append([(life[0], start, start)])
            pieces.append(np.stack([life, snapshots, snapshots], axis=1))
            waiting, since = life[-1], min(snapshots[-1] + 1, last_snapshot)
            if since > snapshots[-1]:
                pieces.append([(waiting, since, since)])
        if since < last_snapshot:  # so that the mean power is that of the whole drive
            pieces.append([(waiting, last_snapshot, since)])
        return _Rows(*np.concatenate(pieces).T)
