# SPDX-License-Identifier: GPL-3.0-or-later
"""The reader of tables."""
