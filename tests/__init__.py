# SPDX-License-Identifier: GPL-3.0-or-later
"""A folder for each folder of the sources; system/ and release/ test the whole."""
