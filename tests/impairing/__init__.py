# SPDX-License-Identifier: GPL-3.0-or-later
"""Clock offset, phase noise and impulses."""
