# SPDX-License-Identifier: GPL-3.0-or-later
"""From GNU Radio Companion's dialogs to blocks."""
