# SPDX-License-Identifier: GPL-3.0-or-later
"""The window around a view."""

from PyQt5 import QtCore, QtWidgets, sip

_on_screen: set[QtWidgets.QWidget] = set()


def keep_while_shown(window: QtWidgets.QWidget) -> None:
    """Painting runs Python, whose garbage collector would destroy a dropped window under Qt."""
    _on_screen.add(window)


def release_hidden() -> None:
    """It waits for the event loop, because Qt is still using a window that it is hiding."""

    def release() -> None:
        hidden = [each for each in _on_screen if sip.isdeleted(each) or not each.isVisible()]
        _on_screen.difference_update(hidden)

    QtCore.QTimer.singleShot(0, release)


class _WheelFilter(QtCore.QObject):
    def eventFilter(self, _: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if event.type() != QtCore.QEvent.Wheel:
            return False
        event.ignore()  # so it goes on to the page
        return True


def leave_wheel_to_page(parent: QtWidgets.QWidget) -> None:
    """For all its boxes and sliders, focused or not: a window opens with the focus on one."""
    kinds = QtWidgets.QComboBox, QtWidgets.QAbstractSpinBox, QtWidgets.QSlider
    wheel_filter = _WheelFilter(parent)
    for each in parent.findChildren(kinds):
        each.setFocusPolicy(QtCore.Qt.StrongFocus)
        each.installEventFilter(wheel_filter)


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
