# SPDX-License-Identifier: GPL-3.0-or-later
"""The reader of tables: `layout` finds one, `static` or `over_time` reads it, `ledger` counts."""
