# SPDX-License-Identifier: GPL-3.0-or-later
"""Impulse responses from ray tracers."""
