# SPDX-License-Identifier: GPL-3.0-or-later
"""The live view of a channel: the only part that needs Qt."""
