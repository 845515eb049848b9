# SPDX-License-Identifier: GPL-3.0-or-later
"""A window with a view of each of several channels, for a program that has its own loop."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Protocol

from PyQt5 import QtCore, QtGui, QtWidgets

from ..channel.controls import Controls
from .labels import Lines, plain
from .panel import channel_view

_UPDATE_S = 0.2  # drawing takes turns with the program's other Python threads
_WIDTH_PIXELS = 1000  # a receiver's figures are longer than a channel's


class News(Protocol):
    """What the program knows beyond its channels."""

    def of_link(self, name: str) -> tuple[Mapping[str, str], str]:
        """As `Surroundings`."""

    def of_nodes(self) -> tuple[str, bool]:
        """A line about them all, and whether it tells of trouble."""


class LinksWindow:
    """Qt ends the process if it finds no screen, so make this before opening anything else."""

    def __init__(self, title: str, on_close: Callable[[], None]) -> None:
        if not any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
            raise RuntimeError("--gui needs a screen, and DISPLAY is not set")
        self._application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([title])
        self._application.setQuitOnLastWindowClosed(False)
        self.tabs = _Tabs(on_close)
        self.tabs.setWindowTitle(title)

    def show(self, channels: Mapping[str, Controls], news: News) -> None:
        """`channels` by the names of their tabs."""
        self.tabs.add(channels, news)
        self.tabs.resize(self.tabs.minimumSizeHint().expandedTo(QtCore.QSize(_WIDTH_PIXELS, 0)))
        self.tabs.show()

    def wait(self, seconds: float) -> None:
        """Draw and answer the user for so long."""
        loop = QtCore.QEventLoop()
        QtCore.QTimer.singleShot(round(1e3 * seconds), loop.quit)
        loop.exec_()


class _Link(channel_view):
    """A view under a line about all the nodes."""

    def __init__(self, name: str, channel: Controls, news: News) -> None:
        super().__init__(channel, controls=True, update_s=_UPDATE_S)
        self.nodes = Lines()
        self.layout().insertWidget(0, self.nodes)
        self.surroundings = partial(self._ask, name, news)

    def _ask(self, name: str, news: News) -> tuple[Mapping[str, str], str]:
        line, is_trouble = news.of_nodes()
        if line != self.nodes.text():
            self.nodes.setText(line)
            self.nodes.setStyleSheet("color: #c00000; font-weight: bold" if is_trouble else "")
        return news.of_link(name)


class _Tabs(QtWidgets.QTabWidget):
    """A view is made when its tab is first opened, because a cell may have hundreds of links."""

    def __init__(self, on_close: Callable[[], None]) -> None:
        super().__init__()
        self._on_close = on_close
        self._unopened: dict[int, Callable[[], QtWidgets.QWidget]] = {}
        self.currentChanged.connect(self._open)

    def add(self, channels: Mapping[str, Controls], news: News) -> None:
        for name, channel in channels.items():
            self._unopened[self.count()] = partial(_Link, name, channel, news)
            page = QtWidgets.QWidget()
            QtWidgets.QVBoxLayout(page)
            self.addTab(page, name.replace("&", "&&"))  # or it would mark a shortcut

    def _open(self, index: int) -> None:
        if (make := self._unopened.pop(index, None)) is None:
            return
        try:
            view = make()
        except Exception as error:  # PyQt ends the program if a slot raises
            view = plain(f"No view: {error!r}")
        self.widget(index).layout().addWidget(view)

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        self._on_close()
        super().closeEvent(event)
