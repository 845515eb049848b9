# SPDX-License-Identifier: GPL-3.0-or-later
"""What each kind of radio is asked, and what is known of it."""
