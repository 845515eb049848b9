# SPDX-License-Identifier: GPL-3.0-or-later
"""The measurement of radios through a cable."""
