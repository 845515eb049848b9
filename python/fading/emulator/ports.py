# SPDX-License-Identifier: GPL-3.0-or-later
"""An endpoint with its place in the stream: a feed from an inlet, or a drain to an outlet."""

import logging
import math
from collections import deque

import numpy as np

from ..support.checks import Array
from .fifo import Fifo, silence
from .streams import Chunk, Endpoint, Inlet, Outlet

_LEVEL_SAMPLES = 1 << 16
_LEVEL_PIECES = 256
_log = logging.getLogger(__name__)


class Port:
    def __init__(self, endpoint: Endpoint, is_live: bool) -> None:
        self.endpoint = endpoint
        self.is_live = is_live
        """Whether its peer's count of samples is tied to the emulator's."""
        self._departures = 0

    def has_lost_its_peer(self) -> bool:
        """True once for each loss."""
        if self._departures == self.endpoint.departures:
            return False
        self._departures, self.is_live = self.endpoint.departures, False
        return True


class Feed(Port):
    endpoint: Inlet

    def __init__(self, inlet: Inlet, is_live: bool, queue_samples: int) -> None:
        super().__init__(inlet, is_live)
        self.queues: list[Fifo] = []
        """One for each link from the node."""
        self.end = 0
        self.not_finite = 0
        self.latest: deque[Array] = deque(maxlen=_LEVEL_PIECES)
        """The latest pieces that were not silent, from which to tell the level."""
        self._latest_samples = 0
        self._queue_samples = queue_samples

    def limit(self) -> int:
        """The sample at which the slowest link's queue is full."""
        return min([each.start for each in self.queues], default=self.end) + self._queue_samples

    def read(self, most: int) -> None:
        until = min(self.limit(), self.end + most)
        while self.end < until and (chunk := self.endpoint.read()) is not None:
            self.push(chunk)

    def push(self, chunk: Chunk) -> None:
        if chunk.gap:
            self.pad(self.end + chunk.gap)
        samples = chunk.samples
        energy = float(np.vdot(samples, samples).real)  # quicker than looking at each
        if not math.isfinite(energy):
            samples = self._finite(samples)
        if energy:
            self._remember(samples)
        for queue in self.queues:
            queue.push(samples, chunk.tags)
        self.end += samples.shape[1]

    def pad(self, until: int) -> None:
        if until > self.end:
            nothing, self.end = silence(self.endpoint.antennas, until - self.end), until
            for queue in self.queues:
                queue.push(nothing)

    def _finite(self, samples: Array) -> Array:
        """One sender's NaN would wipe out the sum at every node that hears it."""
        is_finite = np.isfinite(samples)
        if not self.not_finite and not is_finite.all():
            _log.warning(
                "%s sent samples that are not finite; they count as zeros",
                self.endpoint.description,
            )
        self.not_finite += int(is_finite.size - np.count_nonzero(is_finite))
        return np.where(is_finite, samples, np.complex64(0))

    def _remember(self, samples: Array) -> None:
        self._latest_samples += samples.shape[1]
        while self.latest and (
            len(self.latest) == _LEVEL_PIECES
            or self._latest_samples - self.latest[0].shape[1] >= _LEVEL_SAMPLES
        ):
            self._latest_samples -= self.latest.popleft().shape[1]
        self.latest.append(samples)


class Drain(Port):
    endpoint: Outlet

    def __init__(self, outlet: Outlet, is_live: bool) -> None:
        super().__init__(outlet, is_live)
        self.queue = Fifo()

    def skip(self, until: int) -> bool:
        count = min(until, self.queue.end) - self.queue.start
        if count > 0:
            self.queue.drop(count)
        return count > 0

    def write(self) -> bool:
        """Whether anything went out."""
        queue, start = self.queue, self.queue.start
        while queue.end > queue.start and (room := self.endpoint.room()) > 0:
            count = min(room, queue.end - queue.start)
            if not self.endpoint.write(queue.peek(count)):
                break
            queue.drop(count)
        return queue.start > start
