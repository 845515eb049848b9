# SPDX-License-Identifier: GPL-3.0-or-later
"""Calls that may be slow or stuck, made so that a stop does not wait for them."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from .streams import Endpoint

_LOOK_S = 0.05


class Stopped(Exception):
    """A stop came during a call."""


class Call(threading.Thread):
    def __init__(self, function: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self._function = function
        self._result: Any = None
        self.error: BaseException | None = None
        self.start()

    def run(self) -> None:
        try:
            self._result = self._function()
        except BaseException as error:
            self.error = error

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self._result


def any_unfinished() -> bool:
    """Python cannot end cleanly while one is inside a library."""
    return any(isinstance(each, Call) for each in threading.enumerate())


class Stop:
    """A request to stop. It has no lock, so a signal handler may make it."""

    is_requested = False

    def patiently(self, function: Callable[[], Any]) -> Any:
        """The function's result, or Stopped if a stop comes first."""
        if self.is_requested:
            raise Stopped
        call = Call(function)
        while call.is_alive():
            was_requested = self.is_requested
            call.join(_LOOK_S)  # a quick call ends before anything is closed under it
            if was_requested and call.is_alive():
                raise Stopped
        return call.result()


def close_together(endpoints: Sequence[Endpoint], limit_s: float) -> list[str]:
    """One that hangs or fails holds up no other. Returns what went wrong."""
    calls = [(each, Call(each.close)) for each in endpoints if not each.closes_at_once]
    end_s, faults = time.monotonic() + limit_s, []
    for endpoint in endpoints:
        if endpoint.closes_at_once:
            endpoint.close()
    for endpoint, call in calls:
        call.join(max(0, end_s - time.monotonic()))
        if call.is_alive() or call.error:
            faults.append(f"{endpoint.description} did not close: {call.error or 'it hangs'}")
    return faults
