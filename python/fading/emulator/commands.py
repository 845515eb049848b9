# SPDX-License-Identifier: GPL-3.0-or-later
"""Obeying the `fading_cmd` tags that senders put on their samples."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from .. import _blocks
from ..channel.arrays import Channel

_REMEMBERED_REFUSALS = 64  # for each link
_log = logging.getLogger(__name__)


class Commands:
    def __init__(
        self,
        channels: Mapping[str, Channel],
        moves_tags: bool,
        patiently: Callable[[Callable[[], Any]], Any],
    ) -> None:
        """`patiently` makes a call that may design a filter, and so take long."""
        self._links = [(name, channel, set[str]()) for name, channel in channels.items()]
        self._moves_tags, self._patiently = moves_tags, patiently

    def obey(self, link_number: int, command: Any, input_sample: int) -> None:
        name, channel, refusals = self._links[link_number]
        kernel, design = channel._channel, channel._translator.change
        try:
            self._patiently(
                lambda: _blocks.obey(kernel, command, input_sample, self._moves_tags, design)
            )
        except (ValueError, TypeError, RuntimeError) as error:
            if str(error) not in refusals and len(refusals) < _REMEMBERED_REFUSALS:
                refusals.add(str(error))
                _log.warning("%s: change refused: %s", name, error)
