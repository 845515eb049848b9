# SPDX-License-Identifier: GPL-3.0-or-later
"""Arguments, setters, watches, and channels for arrays."""
