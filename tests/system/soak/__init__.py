# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws whole channels at random, and holds each to the manual's promises.

`draws.py` makes a channel and its changes from a seed, `checks/` holds the promises, and
`supervisor.py` has `worker.py` try them in another process. See docs/design/testing.md.
"""
