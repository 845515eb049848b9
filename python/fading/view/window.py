# SPDX-License-Identifier: GPL-3.0-or-later
"""The window around a view."""

from PyQt5 import QtCore, QtWidgets


def make_room(widget: QtWidgets.QWidget) -> None:
    """Grow the window until `widget` needs no scrolling, as far as the screen allows.

    GRC puts all widgets in a scroll area, which by itself opens too small for them.
    """
    area = widget.parentWidget()
    while area is not None and not isinstance(area, QtWidgets.QScrollArea):
        area = area.parentWidget()
    if area is None:
        return
    window = area.window()
    slack = QtCore.QSize(16, 8)
    needed = area.widget().minimumSizeHint() + window.size() - area.size() + slack
    room = window.screen().availableGeometry().size() - QtCore.QSize(0, 30)  # the title bar
    window.resize(window.size().expandedTo(needed.boundedTo(room)))
