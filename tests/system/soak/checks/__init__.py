# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's promises, one function each. Importing a module here enters its checks."""

from . import (  # noqa: F401
    block_fading,
    blocks,
    copies,
    levels,
    repeatability,
    reverse,
    routes,
    sums,
    trials,
)
from .registry import CHECKS, NotApplicable

__all__ = ["CHECKS", "NotApplicable"]
