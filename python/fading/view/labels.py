# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain text that never moves the pictures or the controls, however long it grows."""

import re
from html import escape
from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from ..channel.settings import SETTINGS


def with_field_names(text: str) -> str:
    """Gives each setting that `text` names the label that it has in GRC's dialog."""

    def labelled(found: re.Match[str]) -> str:
        name, equals = found.groups()
        if name not in SETTINGS:
            return found[0]
        return f'"{SETTINGS[name].label}" ' + ("= " if equals else f"({name})")

    return re.sub(r"(\w+_\w+)(=?)", labelled, text)


def plain(text: str = "", **properties: Any) -> QtWidgets.QLabel:
    return QtWidgets.QLabel(text, textFormat=QtCore.Qt.PlainText, **properties)


class Lines(QtWidgets.QLabel):
    """So many lines high. One that is too long ends in an ellipsis; the tooltip has it all."""

    def __init__(self, count: int = 1, **properties: Any) -> None:
        super().__init__(textFormat=QtCore.Qt.PlainText, wordWrap=count > 1, **properties)
        self.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        self.setFixedHeight(count * self.fontMetrics().lineSpacing() + 2)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self.setToolTip(text and f"<span>{escape(text)}</span>")

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if self.wordWrap():
            super().paintEvent(event)
            return
        shown = self.fontMetrics().elidedText(self.text(), QtCore.Qt.ElideRight, self.width())
        QtGui.QPainter(self).drawText(self.rect(), int(self.alignment()), shown)
