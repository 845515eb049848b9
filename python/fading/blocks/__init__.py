# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks: thin shells over the kernel and over `analysis`."""

from ..support import lazy

__getattr__ = lazy.submodules(__name__)
