# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples that wait for a transmitter, with its channels in step."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....support.checks import Array


class Mark(NamedTuple):
    """All that a peer's tags can say to a transmitter: where a burst starts, or has ended."""

    position: int
    starts: bool
    length: int | None = None


class Backlog:
    def __init__(self, leads: Sequence[int]) -> None:
        """Each channel begins with its `leads` of silence."""
        self.position = 0
        self.marks: deque[Mark] = deque()
        self._rows: list[deque[Array]] = [
            deque([np.zeros(lead, np.complex64)] if lead else []) for lead in leads
        ]

    def add(self, channel: int, samples: Array) -> None:
        if len(samples):
            self._rows[channel].append(samples)

    def ready(self) -> int:
        """What one `take` can give."""
        return min(len(row[0]) if row else 0 for row in self._rows)

    def take(self, most: int) -> list[Array]:
        count, taken = min(most, self.ready()), []
        for row in self._rows:
            first = row.popleft()
            taken.append(first[:count])
            if len(first) > count:
                row.appendleft(first[count:])
        self.position += count
        return taken

    def drop_until(self, position: int) -> int:
        start = self.position
        while self.position < position and self.ready():
            self.take(position - self.position)
        return self.position - start

    def silence(self, count: int) -> list[Array]:
        return [np.zeros(count, np.complex64)] * len(self._rows)
