# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel with no flowgraph: its settings, its controls, and channels for arrays."""

from .arrays import AudioChannel, Channel

__all__ = ["AudioChannel", "Channel"]
