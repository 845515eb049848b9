# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as people have them, read and written in pieces."""
