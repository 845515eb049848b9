# SPDX-License-Identifier: GPL-3.0-or-later
"""A sample of a running channel's gains, taken without touching its stream."""

import itertools
import weakref
from dataclasses import dataclass

import numpy as np

from .. import _kernel
from ..support import checks
from ..support.checks import Array

_NUMBERS = itertools.count(1)


@dataclass(frozen=True)
class Seen:
    """What a watch has seen since it was last read.

    Args:
        gains: Shape (rows, paths). They hold the gain, the back-off and the shadowing, but not
            the frequency offset.
        rows_lost: Rows before those that were not read in time, or that had other paths.
        delays_s: Each path's delay now, with any slide and trajectory; shape (paths,).
        track_shifts_hz: The shift that each path's trajectory adds now.
        track_powers: The factor by which each path's trajectory scales its power now.
        los_powers: The factor by which `los_matrix` scales each line of sight on this pair.
        input_energy: The sum of the powers of the input samples that were metered.
        input_samples: How many those were. Zeros and NaNs do not count.
        audio: Whether the channel's signal is real.
        link: The number of this pair in the profile's matrices, tx * n_rx + rx, which a reverse
            counts as its first direction does.
    """

    gains: Array
    rows_lost: int
    delays_s: Array
    track_shifts_hz: Array
    track_powers: Array
    los_powers: Array
    input_energy: float
    input_samples: int
    audio: bool
    link: int = 0


class Watch:
    """Made by a channel's `watch`. It ends on `close()`, or when nothing refers to it."""

    def __init__(
        self, channel: _kernel.Channel, step: int, tx: int, rx: int, rows: int, input_step: int
    ) -> None:
        self.step = checks.integer("step", step, 1, 2**62)
        self._channel, self._number = channel, next(_NUMBERS)
        self._wanted = {
            "step": self.step,
            "tx": checks.integer("tx", tx, 0, channel.n_tx() - 1),
            "rx": checks.integer("rx", rx, 0, channel.n_rx() - 1),
            "rows": checks.integer("rows", rows, 1, 1 << 16),
            "input_step": checks.integer("input_step", input_step, 0, 1 << 28),
            "number": self._number,
        }
        channel.start_watch(paths=len(channel.current().profile.paths), **self._wanted)
        self._end = weakref.finalize(
            self, channel.start_watch, paths=1, **self._wanted | {"rows": 0}
        )

    def read(self) -> Seen:
        """The rows that have come since the last call."""
        if not self._end.alive:
            raise ValueError("the watch is closed")
        seen = self._channel.read_watch(self._number)
        gains, lost, paths = seen.gains, seen.rows_lost, len(seen.delays_s)
        if gains.shape[1] != paths:
            self._channel.start_watch(paths=paths, **self._wanted)
            gains, lost = np.empty((0, paths), np.complex64), lost + len(gains)
        return Seen(
            gains,
            lost,
            np.array(seen.delays_s),
            np.array(seen.track_shifts_hz),
            np.array(seen.track_powers),
            np.array(seen.los_powers),
            seen.input_energy,
            seen.input_samples,
            seen.audio,
            seen.link,
        )

    def close(self) -> None:
        """Stop keeping gains."""
        self._end()
