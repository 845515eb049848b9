# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording through a channel: what to make, the passes that it takes, and what came of it."""
