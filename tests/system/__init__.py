# SPDX-License-Identifier: GPL-3.0-or-later
"""The project as a whole: installed, in its examples, and behind real modems."""
