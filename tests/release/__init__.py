# SPDX-License-Identifier: GPL-3.0-or-later
"""What each release offered and emitted: a folder for each, and the code that they share.

A release's own build wrote the data in its folder, by `python -m tests.release v1_1` with that
build on PYTHONPATH and PATH, and its grc/ on GRC_BLOCKS_PATH. None of that data may change.
"""
