# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios as the emulator's endpoints, through GNU Radio's UHD and Soapy blocks.

The drivers run in a process of their own, `worker`, under a `Supervisor`. A driver can hang with
Python's lock held, or crash, and GNU Radio tells of a failed start or an underrun only by
printing: from outside, all of that can be seen and ended.
"""

from collections.abc import Sequence

from ..streams import Endpoint, Side
from .plan import plan
from .settings import add_arguments, settings_from

__all__ = ["add_arguments", "describe", "settings_from"]


def describe(sides: Sequence[Side]) -> list[list[Endpoint]]:
    """An endpoint for each antenna of each side. Nothing is opened."""
    from .ports import endpoints  # the flags alone need no ZeroMQ

    return endpoints(plan(sides), sides)
