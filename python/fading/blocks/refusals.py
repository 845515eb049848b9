# SPDX-License-Identifier: GPL-3.0-or-later
"""What only a block has: a log, and a count of refused messages and tags."""

from collections.abc import Callable
from typing import Any


class LogsRefusals:
    configure: Any
    _refuse: Callable[..., None]

    def try_configure(self, **changes: Any) -> bool:
        """As `configure`, but a bad value is logged, not raised: for a GUI's callbacks.

        Returns:
            Whether the `changes` were taken.
        """
        try:
            self.configure(**changes)
        except (ValueError, TypeError) as error:
            self._refuse(str(error))
            return False
        return True


class Refusals(LogsRefusals):
    _refusals: Callable[..., int]
    _last_refusal: Callable[..., str]

    def refusals(self) -> int:
        """How many messages, tags and calls of `try_configure` have been refused."""
        return self._refusals()

    def last_refusal(self) -> str:
        """The cause of the latest refusal; empty if there has been none."""
        return self._last_refusal()
