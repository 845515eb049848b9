# SPDX-License-Identifier: GPL-3.0-or-later
"""Groups of flags that several commands share, and their help."""
