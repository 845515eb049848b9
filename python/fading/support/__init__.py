# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of arguments, typed numbers, seeds, and safe writing of files."""
