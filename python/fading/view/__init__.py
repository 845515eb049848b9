# SPDX-License-Identifier: GPL-3.0-or-later
"""The live view of a channel. Only the modules that need Qt import it."""

from .canvas import is_channel_id

__all__ = ["is_channel_id"]
