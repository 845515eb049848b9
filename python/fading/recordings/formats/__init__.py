# SPDX-License-Identifier: GPL-3.0-or-later
"""Each container's reader and writer."""
