# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator, with stand-ins for its peers."""
