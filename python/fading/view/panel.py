# SPDX-License-Identifier: GPL-3.0-or-later
"""The widget that shows a channel."""

from collections.abc import Callable, Mapping
from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from ..channel.controls import Controls
from ..plots.figures import figures
from ..plots.monitor import Monitor
from ..plots.pictures import pictures
from ..support import checks
from .knobs import Knobs
from .labels import Lines, plain, with_field_names
from .pace import Pace
from .screen import Screen
from .window import leave_wheel_to_page, make_room

_BYPASSED = "Bypassed: the input goes straight out. The pictures show the channel, unheard."
# For each column of figures: a text that must fit, and its share of any spare width.
_COLUMNS = (("shift -750 Hz", 1), ("10.0 dB after gain", 3), ("10 samples, 50 µs", 2))
_NOTICE_STYLE = "background: #eee; color: #c00000; font-size: 13pt"

Surroundings = Callable[[], tuple[Mapping[str, str], str]]
"""Figures that replace the channel's own, and a notice that replaces the pictures if not empty."""


class channel_view(QtWidgets.QWidget):
    """A Qt widget that shows any channel while it runs. It has no ports, and changes no sample.

    >>> view = channel_view(channel, controls=True)

    Args:
        channel: A channel block, a `fading_source`, or a channel for arrays.
        title: Shown above the pictures.
        controls: Whether it has controls for profile, speed, SNR, gain, freeze and bypass.
        tx: The transmit antenna that is shown first, from 0.
        rx: The receive antenna.
        span_s: The time that the level and the waterfall cover. None suits it to the Doppler.
        bandwidth_hz: The width of the frequency response. None is the whole band, or as much
            of its middle as can be resolved.
        update_s: The time between two pictures. It is four times that while the program leaves
            no core spare.
    """

    _asked = QtCore.pyqtSignal(dict)

    def __init__(
        self,
        channel: Controls,
        title: str = "",
        *,
        controls: bool = False,
        tx: int = 0,
        rx: int = 0,
        span_s: float | None = None,
        bandwidth_hz: float | None = None,
        update_s: float = 0.1,
    ) -> None:
        self._settings: dict[str, Any] = {
            "tx": tx,
            "rx": rx,
            "span_s": span_s,
            "bandwidth_hz": bandwidth_hz,
        }
        self.monitor = Monitor(channel, **self._settings)
        self._pace = Pace(checks.real("update_s", update_s, 0.01, 60))
        if not isinstance(title, str):
            raise TypeError(f"title must be text, got {title!r}")
        if not isinstance(QtWidgets.QApplication.instance(), QtWidgets.QApplication):
            raise RuntimeError("channel_view needs a QApplication; in GRC, generate a QT GUI")
        super().__init__()
        self.setWindowTitle(title or "Fading channel")
        self.screen_of_charts = Screen()
        self.notice = plain(alignment=QtCore.Qt.AlignCenter, wordWrap=True, margin=20)
        self.notice.setStyleSheet(_NOTICE_STYLE)
        self.surroundings: Surroundings = lambda: ({}, "")
        self.knobs = Knobs(channel, self._attempt) if checks.flag("controls", controls) else None
        self.pair = QtWidgets.QComboBox()
        self.figures = {name: Lines() for name in figures(self.monitor)}
        self.message = Lines(2, styleSheet="color: #c00000")
        self._refusal, self._was_shown = "", False
        self._lay_out(title)
        leave_wheel_to_page(self)
        self._asked.connect(lambda changes: self._attempt(lambda: self._look(changes)))
        self._timer = QtCore.QTimer(self, timeout=self._tick)
        self._tick()

    def _tick(self) -> None:
        self._timer.start(round(1e3 * self._pace.next_s()))
        self.refresh()

    def _lay_out(self, title: str) -> None:
        column, row = QtWidgets.QVBoxLayout(self), QtWidgets.QGridLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSizeConstraint(column.SetMinimumSize)
        top = QtWidgets.QHBoxLayout()
        column.addLayout(top)
        heading = Lines(objectName="title", styleSheet="font-weight: bold")
        heading.setText(title)
        row.setVerticalSpacing(0)
        row.setHorizontalSpacing(8)
        for place, (name, value) in enumerate(self.figures.items()):
            across, down = divmod(place, 2)
            row.addWidget(plain(name, styleSheet="color: #666"), down, 2 * across)
            row.addWidget(value, down, 2 * across + 1)
        for across, (text, stretch) in enumerate(_COLUMNS):
            row.setColumnMinimumWidth(2 * across + 1, self.fontMetrics().horizontalAdvance(text))
            row.setColumnStretch(2 * across + 1, stretch)
        channel = self.monitor.channel
        for tx in range(channel.n_tx()):
            for rx in range(channel.n_rx()):
                self.pair.addItem(f"tx{tx} → rx{rx}", {"tx": tx, "rx": rx})
        self.pair.activated.connect(lambda index: self._asked.emit(self.pair.itemData(index)))
        if title or self.pair.count() > 1:
            top.addWidget(heading, 1)
        if self.pair.count() > 1:
            top.addWidget(self.pair)
        column.addLayout(row)
        column.addWidget(self.screen_of_charts, 1)
        cover = QtWidgets.QVBoxLayout(self.screen_of_charts)
        cover.setContentsMargins(0, 0, 0, 0)
        cover.addWidget(self.notice)
        self.notice.hide()
        if self.knobs:
            column.addWidget(self.knobs)
        # Its room is kept, so that a refusal moves no control from under the pointer.
        column.addWidget(self.message)

    def try_configure(self, **changes: Any) -> None:
        """Change what is shown, from any thread. A bad value is refused in the panel.

        Args:
            **changes: Any of `tx`, `rx`, `span_s` and `bandwidth_hz`.
        """
        self._asked.emit(changes)

    def _look(self, changes: dict[str, Any]) -> None:
        if (settings := self._settings | changes) != self._settings:
            self.monitor, self._settings = Monitor(self.monitor.channel, **settings), settings

    def _attempt(self, change: Callable[[], Any]) -> None:
        try:
            change()
            self._refusal = ""
        except Exception as error:  # PyQt ends the program if a slot raises
            self._refusal = f"Not changed: {with_field_names(str(error).rstrip('.'))}."
        self.refresh()

    def refresh(self) -> None:
        """Read the channel and draw it, as the widget's own timer does."""
        try:
            self._refresh()
            is_bypassed = self.monitor.channel.bypassed()
            self.message.setText(self._refusal or (_BYPASSED if is_bypassed else ""))
        except Exception as error:  # as in _attempt
            self.message.setText(f"The pictures have stopped: {error!r}")

    def _refresh(self) -> None:
        monitor = self.monitor
        monitor.update()
        self.pair.setCurrentIndex(monitor.tx * monitor.channel.n_rx() + monitor.rx)
        if self.knobs:
            self.knobs.follow(monitor.profile)
        if not self.isVisible() or self.window().isMinimized():
            return
        texts, notice = self.surroundings()
        self.notice.setText(notice)
        self.notice.setVisible(bool(notice))
        if monitor.is_in_step():
            texts = {**figures(monitor), **texts}
            if not notice:
                self.screen_of_charts.draw(pictures(monitor))
        for name, text in texts.items():
            self.figures[name].setText(text)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()
        if not self._was_shown:
            self._was_shown = True
            make_room(self)
