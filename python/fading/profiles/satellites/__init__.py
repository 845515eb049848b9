# SPDX-License-Identifier: GPL-3.0-or-later
"""Satellite passes, from two-line elements and a site."""
