# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios, with stand-ins for their drivers."""
