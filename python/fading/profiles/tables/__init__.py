# SPDX-License-Identifier: GPL-3.0-or-later
"""The reader of tables. `static` and `over_time` parse a text; the other modules serve them."""
