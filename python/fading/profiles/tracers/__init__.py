# SPDX-License-Identifier: GPL-3.0-or-later
"""A ray tracer's impulse responses, from its arrays and files to paths that move."""
