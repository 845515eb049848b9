# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_fading emulate`: channels between radios, and a control socket. Start at `engine.py`."""
