# SPDX-License-Identifier: GPL-3.0-or-later
"""A running link: the samples that wait for it, its channel, and their tags."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt

from .. import _blocks
from ..channel.arrays import Channel
from ..support.checks import Array
from .fifo import Fifo, silence
from .streams import Tag

_COMMAND_KEY = pmt.intern("fading_cmd")
_REMEMBERED_REFUSALS = 64
_log = logging.getLogger(__name__)


def merged(tags: list[Tag], more: Any) -> list[Tag]:
    """A tag that several antennas or links carry comes out once, or it would break a burst."""
    earlier: dict[int, list[Tag]] = {}
    for each in tags:
        earlier.setdefault(each.offset, []).append(each)
    return tags + [
        new
        for new in more
        if not any(
            pmt.equal(old.key, new.key) and pmt.equal(old.value, new.value)
            for old in earlier.get(new.offset, ())
        )
    ]


class Link:
    def __init__(
        self,
        name: str,
        channel: Channel,
        inlets: int,
        moves_tags: bool,
        patiently: Callable[[Callable[[], Any]], Any],
    ) -> None:
        """`patiently` makes a call that may design a filter, and so take long."""
        self.name, self.channel = name, channel
        channel._warn_of_two_levels = lambda text: _log.warning("%s: %s", name, text)
        self.queues = [Fifo() for _ in range(inlets)]
        self.stale_until = 0
        """Samples before this one were meant for a receiver that has gone, by a sender that has."""
        self.is_cut = False
        """Whether the receiver went during the sender's present run."""
        self._moves_tags, self._patiently = moves_tags, patiently
        self._aligned: Fifo | None = None
        self._refusals: set[str] = set()

    def run(self, count: int) -> tuple[Array, list[Tag]]:
        """The next output, and the tags of its input."""
        first = self.queues[0].start
        chunks = [each.take(count) for each in self.queues]
        tags: list[Tag] = []
        for chunk in chunks:
            if chunk.tags:
                tags = merged(tags, chunk.tags)
        for tag in tags:
            if pmt.equal(tag.key, _COMMAND_KEY):
                self._obey(tag.value, first + tag.offset)
        rows = [each.samples for each in chunks]
        return self.channel.apply(rows[0] if len(rows) == 1 else np.concatenate(rows)), tags

    def align(self, samples: Array, latency: int) -> Array:
        """Delays the output, so that the link's latency is `latency` from the first sample on."""
        if self._aligned is None:
            self._aligned = Fifo()
            self._aligned.push(silence(len(samples), latency - self.channel.latency()))
        if not self._aligned.end:
            return samples
        self._aligned.push(samples)
        return self._aligned.take(samples.shape[1]).samples

    def _obey(self, command: Any, input_sample: int) -> None:
        try:
            kernel, design = self.channel._channel, self.channel._translator.change
            self._patiently(
                lambda: _blocks.obey(kernel, command, input_sample, self._moves_tags, design)
            )
        except (ValueError, TypeError, RuntimeError) as error:
            if str(error) not in self._refusals and len(self._refusals) < _REMEMBERED_REFUSALS:
                self._refusals.add(str(error))
                _log.warning("%s: change refused: %s", self.name, error)
