# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ kernel, through Python and through the programs in tests/native."""
