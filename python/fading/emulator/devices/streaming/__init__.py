# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples on their way from a receiver and to a transmitter, and their times."""
