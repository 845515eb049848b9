# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of arguments, seeds, and safe writing of files."""
