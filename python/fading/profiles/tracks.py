# SPDX-License-Identifier: GPL-3.0-or-later
"""From a table of absolute values over time and paths, to paths with trajectories."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array
from . import ray_changes
from .trajectory import Trajectory, turned_rad

MAX_TIMES = _kernel.MAX_WAYPOINTS // 2  # a path that is absent can take two rows for one time
MAX_CELLS = 1 << 22
_SURE_STEP_RAD = np.pi / 2


def check_size(times: int, paths: int) -> None:
    """Refuse a table of so many `times` and `paths`, if it is too large."""
    if times > MAX_TIMES or not 1 <= paths <= _kernel.MAX_PATHS or times * paths > MAX_CELLS:
        raise ValueError(
            f"a table over time may have {MAX_TIMES} times, 1 to {_kernel.MAX_PATHS} paths, and "
            f"{MAX_CELLS} of the two multiplied; got {times} times and {paths} paths"
        )


def arguments(
    times_s: Any,
    delays_s: Any,
    powers_db: Any = None,
    *,
    gains: Any = None,
    phases_rad: Any = None,
    shifts_hz: Any = None,
    carrier_hz: float | None = None,
    wrapped: bool = True,
    repeats: bool = False,
    labels: Sequence[str] = (),
) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `Profile`, and what to warn of, from those of `Profile.from_tracks`.

    `labels` name the paths in messages, in place of their indices.
    """
    times = checks.vector("times_s", times_s, MAX_TIMES, allow_complex=False)
    if (np.diff(times) < 0).any() or times[-1] == times[0]:
        raise ValueError("times_s must hold two different times or more, and never fall")
    if gains is not None and not (powers_db is None and phases_rad is None):
        raise ValueError("give either powers_db, with any phases_rad, or gains")
    if all(each is None for each in (delays_s, powers_db, gains, phases_rad, shifts_hz)):
        raise ValueError("give delays_s, shifts_hz or another column beside times_s")
    if carrier_hz is not None and delays_s is None:
        raise ValueError("carrier_hz turns delays into a Doppler shift, so it needs delays_s")
    if carrier_hz is not None and shifts_hz is not None:
        raise ValueError("shifts_hz and carrier_hz each give the Doppler shift; give one of them")
    carrier = 0 if carrier_hz is None else checks.real("carrier_hz", carrier_hz, 0, 1e15)
    given = _columns(
        times,
        delays_s=0.0 if delays_s is None else delays_s,
        powers_db=0.0 if powers_db is None and gains is None else powers_db,
        gains=gains,
        phases_rad=phases_rad,
        shifts_hz=shifts_hz,
    )
    wrapped = checks.flag("wrapped", wrapped) or gains is not None
    paths, caveats = [], []
    for index in range(given["delays_s"].shape[1]):
        label = f"path {labels[index] if labels else index}"
        try:
            track = _Track(times, {name: each[:, index] for name, each in given.items()})
            if caveat := track.follow_phase(carrier, wrapped):
                caveats.append(f"{label}: {caveat}")
            if track.flickers:
                caveats.append(
                    f"{label} is absent between most of its rows; give all paths at the same times"
                )
            paths.append(track.path(repeats, carrier))
        except ValueError as error:
            raise ValueError(f"{label}: {error}") from None
    heard_s = np.where(given["powers_db"] > -np.inf, given["delays_s"], np.nan)
    if change := ray_changes.first(times, heard_s):
        row, index = change
        caveats.insert(
            0,
            f"path {labels[index] if labels else index} seems to change its ray after "
            f"{times[row]:.12g} s, and slides from one to the other; keep each ray to one path, "
            "or use Profile.from_cir, which pairs them",
        )
    delays, powers, trajectories = zip(*paths, strict=True)
    is_steady = all(each is None for each in (gains, phases_rad, shifts_hz, carrier_hz))
    for each in trajectories:
        each._lacks_doppler = is_steady and each.arguments()["delays_s"].any()
    found = {"delays_s": delays, "powers_db": powers, "trajectories": trajectories}
    return found | {"k_factors": math.inf, "los_doppler_ratios": 0, "dopplers_hz": 0}, caveats[:1]


def _columns(times: Array, **given: Any) -> dict[str, Array]:
    """Each of shape (times, paths), with the gains as powers and phases."""
    arrays = {
        name: checks.numeric_array(name, value, allow_complex=name == "gains")
        for name, value in given.items()
        if value is not None
    }
    paths = max(each.shape[1] if each.ndim == 2 else 1 for each in arrays.values())
    check_size(times.size, paths)
    for name, each in arrays.items():
        # Among several paths, a flat list could run over either axis.
        if each.shape not in ((), (1, paths), (times.size, paths), (times.size,) * (paths == 1)):
            raise ValueError(
                f"{name} must be one value, or have shape ({times.size}, {paths}) or "
                f"(1, {paths}), for times and paths; got {each.shape}"
            )
        wide = each.astype(complex if name == "gains" else float).reshape(
            -1, paths if each.ndim else 1
        )
        arrays[name] = np.broadcast_to(wide, (times.size, paths))
    if (gains := arrays.pop("gains", None)) is not None:
        with np.errstate(divide="ignore"):
            arrays |= {"powers_db": 20 * np.log10(abs(gains)), "phases_rad": np.angle(gains)}
    return arrays


class _Track:
    """One path, at the rows where it is present."""

    def __init__(self, times_s: Array, columns: dict[str, Array]) -> None:
        self.all_times_s = times_s
        self.is_present = (columns["powers_db"] != -np.inf) & ~(
            np.isnan(columns["powers_db"]) | np.isnan(columns["delays_s"])
        )
        if not (rows := np.flatnonzero(self.is_present)).size:
            raise ValueError("it is never present; leave it out")
        self.times_s = times_s[rows]
        self.columns = {name: each[rows] for name, each in columns.items()}
        for name, values in self.columns.items():
            if (wrong := ~np.isfinite(values) | ((values < 0) & (name == "delays_s"))).any():
                at = wrong.argmax()
                raise ValueError(f"{name} cannot be {values[at]:g}, at {self.times_s[at]:.12g} s")
        self.shifts_hz = self.columns.get("shifts_hz", np.zeros(rows.size))
        self.phases_rad = turned_rad(self.times_s, self.shifts_hz)
        self.flickers = np.sum(np.diff(rows) > 1) > max(1, rows.size / 2)
        self.goes_on = (np.diff(rows) == 1) & (np.diff(self.times_s) > 0)

    def follow_phase(self, carrier_hz: float, wrapped: bool) -> str | None:
        """Sets the whole phase at each row, and returns any caveat about the turns between."""
        guide_rad, caveat = self.phases_rad, None
        if (given := self.columns.get("phases_rad")) is not None:
            self.phases_rad = guide_rad + np.unwrap(given - guide_rad) if wrapped else given
            steps = abs(np.diff(self.phases_rad - guide_rad)) * self.goes_on
            is_cut = (abs(np.diff(self.phases_rad - given)) * self.goes_on > np.pi).any()
            if wrapped and steps.max(initial=0) > _SURE_STEP_RAD:
                caveat = (
                    f"its phase steps by {steps.max():.2f} rad after "
                    f"{self.times_s[steps.argmax()]:.12g} s, so whole turns may be missing; "
                    "give closer times, the shifts, or unwrapped phases"
                )
            elif is_cut and "shifts_hz" not in self.columns and abs(given).max() > 2.01 * np.pi:
                caveat = "its phases look unwrapped, but whole turns are dropped unless you say so"
        self.phases_rad = self.phases_rad - 2 * np.pi * carrier_hz * self.columns["delays_s"]
        return caveat

    def path(self, repeats: bool, carrier_hz: float) -> tuple[float, float, Trajectory]:
        """Its least delay, its mean power in dB, and the trajectory about those."""
        rows, sources = self._rows()
        times_s = self.all_times_s[rows] - self.all_times_s[0]
        beyond_s = self.all_times_s[rows] - self.times_s[sources]
        delays_s, shifts_hz = self.columns["delays_s"][sources], self.shifts_hz[sources]
        powers_db = np.where(self.is_present[rows], self.columns["powers_db"][sources], -np.inf)
        phases_rad = self.phases_rad[sources] + self._turning_rad_per_s()[sources] * beyond_s
        power_db = mean_db(times_s, powers_db)
        return (
            delays_s.min(),
            power_db,
            Trajectory(
                times_s,
                delays_s - delays_s.min(),
                powers_db - power_db,
                phases_rad - turned_rad(times_s, shifts_hz),
                shifts_hz,
                repeats=repeats,
                phase_carrier_hz=carrier_hz,
            ),
        )

    def _rows(self) -> tuple[Array, Array]:
        """The rows of the trajectory, and the present row that each takes its values from.

        An absent path keeps its last values, and jumps to its next ones just before it returns.
        """
        here = self.is_present
        seen = np.cumsum(here)
        returns, has_left = ~here & np.roll(here, -1), ~here & np.roll(here, 1)
        returns[-1] = False
        kept = here | returns | has_left
        kept[[0, -1]] = True
        rows = np.concatenate([np.flatnonzero(kept), np.flatnonzero(returns)])
        sources = np.concatenate([np.maximum(seen[kept] - 1, 0), seen[returns]])
        order = np.argsort(rows, kind="stable")
        return rows[order], sources[order]

    def _turning_rad_per_s(self) -> Array:
        """So that a path keeps its Doppler shift while it comes and goes."""
        if "shifts_hz" in self.columns:
            return 2 * np.pi * self.shifts_hz
        spans_s = np.where(self.goes_on, np.diff(self.times_s), np.inf)
        slopes = np.pad(np.diff(self.phases_rad) / spans_s, 1)
        return np.where(np.append(self.goes_on, False), slopes[1:], slopes[:-1])


def mean_db(times_s: Array, powers_db: Array) -> float:
    """Of a power that runs straight in dB, but straight in amplitude to and from silence."""
    from scipy import special  # slow to import

    powers = 10 ** ((powers_db - powers_db.max()) / 10)
    high, low = np.maximum(powers[1:], powers[:-1]), np.minimum(powers[1:], powers[:-1])
    with np.errstate(divide="ignore", invalid="ignore"):
        means = high * np.where(low > 0, special.exprel(np.log(low / high)), 1 / 3)
    if not (mean := np.average(means, weights=np.diff(times_s))):
        raise ValueError("it is present for no time at all; leave it out")
    return float(powers_db.max() + 10 * np.log10(mean))
