# SPDX-License-Identifier: GPL-3.0-or-later
"""Statistics of any stream of gains, in constant memory, beside their theory."""

from ..support import lazy

__getattr__ = lazy.submodules(__name__)
