# SPDX-License-Identifier: GPL-3.0-or-later
"""How a path moves."""

from typing import Any

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array

COLUMNS = ("times_s", "delays_s", "gains_db", "phases_rad", "shifts_hz")


def turned_rad(times_s: Array, shifts_hz: Array) -> Array:
    """The phase that `shifts_hz`, straight between `times_s`, has added by each; shapes (n,)."""
    return np.pi * np.append(0, np.cumsum(np.diff(times_s) * (shifts_hz[1:] + shifts_hz[:-1])))


def _by_transmitter(matrices: Any, count: int) -> Array:
    if matrices is None:
        return np.zeros((0, 1, 1), np.complex64)
    given = checks.numeric_array("matrices", matrices)
    if given.ndim != 3 or len(given) != count:
        raise ValueError(f"matrices must have shape ({count}, n_rx, n_tx), got {given.shape}")
    return np.ascontiguousarray(given.swapaxes(1, 2), np.complex64) + np.complex64(0)


class Trajectory:
    """What is added to a path over time, as straight lines between rows. Immutable.

    Each column is one value, or one for each time. A time given twice makes a jump.

    >>> drift = Trajectory([0, 10], delays_s=[0, 2e-6], shifts_hz=[500, -500])

    Args:
        times_s: From 0, never falling; up to 2^20 of them. They count from the path's start.
        delays_s: Added to the path's delay. It may change by 0.01 s a second at most, and moves
            the envelope alone: give the carrier's part as a phase or a shift.
        gains_db: Added to its power; -inf is silence.
        phases_rad: Added to its phase. They are not wrapped: 0 to 4 pi is two turns.
        shifts_hz: A frequency shift, whose integral is added to the phase.
        repeats: Whether it starts again after the last time; otherwise the last row holds.
        start_step_s: If not 0, it begins at a multiple of this time that the seed picks.
        matrices: Complex, of shape (times, n_rx, n_tx). They multiply the line of sight on each
            link, along straight lines in I and Q, so they must turn little from row to row.
        phase_carrier_hz: The carrier whose part, -2 pi times it times the path's whole delay, the
            phases hold already. It adds nothing: an audio channel takes that part out again, if
            the carrier lies within its band.
    """

    _lacks_doppler = False
    """Its table gave moving delays and no phase, which only a real signal does without."""

    def __init__(
        self,
        times_s: Any,
        delays_s: Any = 0.0,
        gains_db: Any = 0.0,
        phases_rad: Any = 0.0,
        shifts_hz: Any = 0.0,
        *,
        repeats: bool = False,
        start_step_s: float = 0.0,
        matrices: Any = None,
        phase_carrier_hz: float = 0.0,
    ) -> None:
        count = checks.vector("times_s", times_s, _kernel.MAX_WAYPOINTS, allow_complex=False).size
        table = np.empty((count, len(COLUMNS)))
        for index, values in enumerate((times_s, delays_s, gains_db, phases_rad, shifts_hz)):
            column = checks.numeric_array(COLUMNS[index], values, allow_complex=False)
            if column.shape not in ((), (count,)):
                raise ValueError(
                    f"{COLUMNS[index]} must hold a value for each of the {count} times, "
                    f"got shape {column.shape}"
                )
            table[:, index] = column + 0.0  # no negative zero, which would compare unequal
        self._native = _kernel.Trajectory(
            table,
            checks.flag("repeats", repeats),
            checks.number("start_step_s", start_step_s),
            _by_transmitter(matrices, count),
            checks.real("phase_carrier_hz", phase_carrier_hz, 0, 1e15),
        )

    @classmethod
    def _of(cls, native: _kernel.Trajectory) -> "Trajectory":
        made = cls.__new__(cls)
        made._native = native
        return made

    def arguments(self) -> dict[str, Any]:
        """The arguments that make it again; each column has shape (times,)."""
        columns: dict[str, Any] = dict(zip(COLUMNS, self._native.table().T, strict=True))
        if (matrices := self.matrices()) is not None:
            columns["matrices"] = matrices
        if carrier_hz := self._native.carrier_hz:
            columns["phase_carrier_hz"] = carrier_hz
        return columns | {
            "repeats": self._native.repeats,
            "start_step_s": self._native.start_step_s,
        }

    def matrices(self) -> Array | None:
        """Those that it was given, of shape (times, n_rx, n_tx), or None."""
        held = self._native.matrices().swapaxes(1, 2)
        held.flags.writeable = False
        return held if held.size else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trajectory) and self._native.equals(other._native)

    def __hash__(self) -> int:
        return hash(self._native.table().tobytes())

    def __getstate__(self) -> dict[str, Any]:
        return self.arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native = Trajectory(**state)._native

    def __repr__(self) -> str:
        times_s = self.arguments()["times_s"]
        ending = "repeating" if self._native.repeats else "then held"
        return f"<Trajectory of {times_s.size} rows over {times_s[-1]:g} s, {ending}>"
