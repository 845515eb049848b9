# SPDX-License-Identifier: GPL-3.0-or-later
"""The list of checks."""

from collections.abc import Callable
from typing import NamedTuple


class Check(NamedTuple):
    function: Callable
    """Takes a draw and dice of its own, and raises if the promise is broken."""
    share: float
    """Of the draws on which it is tried."""
    starts_flowgraph: bool


CHECKS = {}


class NotApplicable(Exception):
    """The draw lacks what the check is about, so it does not count as having run."""


def check(share, starts_flowgraph=False):
    def enter(function):
        CHECKS[function.__name__] = Check(function, share, starts_flowgraph)
        return function

    return enter


def require(condition):
    if not condition:
        raise NotApplicable
