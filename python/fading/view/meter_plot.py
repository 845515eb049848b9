# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that draws the meters' reports."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from ..plots import meters
from ..support import checks
from .screen import Screen
from .window import make_room

_ROW_PIXELS = (1020, 280)
_CHARTS_A_ROW = 3
_UPDATE_MS = 100


_DECADES = [(power, f"{10.0**power:g}") for power in range(-4, 5)]


class _Widget(QtWidgets.QWidget):
    def __init__(self, title: str, labels: Sequence[str]) -> None:
        super().__init__()
        self.labels = labels
        self.reports: list[meters.Report] = [{}] * len(labels)
        self.screen_of_charts: Screen | None = None
        self._drawn = self.reports[:]
        self._grid = QtWidgets.QGridLayout(self)
        plain = partial(QtWidgets.QLabel, textFormat=QtCore.Qt.PlainText)
        self._grid.addWidget(plain(title, visible=bool(title), parent=self), 0, 0, 1, 2)
        self.lines = [plain(meters.line_of(each, {})) for each in labels]
        self.bars = [QtWidgets.QProgressBar(maximumWidth=160, value=0) for _ in labels]
        for row, (bar, line) in enumerate(zip(self.bars, self.lines, strict=True), 2):
            self._grid.addWidget(bar, row, 0)
            self._grid.addWidget(line, row, 1)
        self._grid.setColumnStretch(1, 1)
        self._timer = QtCore.QTimer(self, interval=_UPDATE_MS, timeout=self.refresh)
        self._timer.start()

    def refresh(self) -> None:
        reports = self.reports[:]  # the block's thread replaces them
        if all(new is old for new, old in zip(reports, self._drawn, strict=True)):
            return
        self._drawn = reports
        for label, report, line, bar in zip(
            self.labels, reports, self.lines, self.bars, strict=True
        ):
            line.setText(meters.line_of(label, report))
            bar.setValue(int(100 * report.get("progress", 0)))
        if charts := meters.charts_of(self.labels, reports):
            self._screen_for(list(charts)).draw(charts)

    def _screen_for(self, names: list[str]) -> Screen:
        """Only the reports tell which meters are connected."""
        if self.screen_of_charts is not None:
            if list(self.screen_of_charts.plots) == names:
                return self.screen_of_charts
            self._grid.removeWidget(self.screen_of_charts)
            self.screen_of_charts.hide()
            self.screen_of_charts.deleteLater()
        places = {name: (*divmod(n, _CHARTS_A_ROW), 1) for n, name in enumerate(names)}
        width, height = _ROW_PIXELS
        rows = places[names[-1]][0] + 1
        screen = self.screen_of_charts = Screen(
            places, (width if len(names) > 1 else width // 2, rows * height)
        )
        for name in meters.LOGARITHMIC.keys() & places.keys():
            axis = screen.plots[name].item.getAxis("left")
            axis.setTicks([_DECADES])
            axis.setWidth(64)
        self._grid.addWidget(screen, 1, 0, 1, 2)
        self._grid.setRowStretch(1, 1)
        QtCore.QTimer.singleShot(_UPDATE_MS, self._make_room)
        return screen

    def _make_room(self) -> None:
        make_room(self)


class meter_plot(gr.basic_block):
    """Draws what meters report, beside their theory, and how far they have come. Show `widget`.

    Args:
        inputs: The number of meters, up to 8. The message port is `report` for one; for more they
            are `report0`, `report1` and so on.
        title: Shown above the charts.
        labels: A name for each input, or none.
    """

    def __init__(self, inputs: int = 1, title: str = "", labels: Sequence[str] = ()) -> None:
        inputs = checks.integer("inputs", inputs, 1, len(meters.COLOURS))
        if isinstance(labels, str) or len(labels) not in (0, inputs):
            raise ValueError(
                f"labels must name each of the {inputs} inputs, or none; got {labels!r}"
            )
        if QtWidgets.QApplication.instance() is None:
            raise RuntimeError("meter_plot needs a QApplication; in GRC, generate a QT GUI")
        super().__init__("meter_plot", None, None)
        self.widget = _Widget(title, [str(each) for each in labels] or [""] * inputs)
        for number in range(inputs):
            port = pmt.intern(f"report{number}" if inputs > 1 else "report")
            self.message_port_register_in(port)
            # GNU Radio finds a handler again by its name.
            handler = _handler(self.widget.reports, number)
            setattr(self, handler.__name__, handler)
            self.set_msg_handler(port, handler)


def _handler(reports: list[meters.Report], number: int) -> Any:
    def take(message: Any) -> None:
        try:
            report = pmt.to_python(message)
        except (ValueError, TypeError):
            report = None
        if isinstance(report, dict) and str(report.get("meter")) in meters.KINDS:
            reports[number] = report
        else:
            gr.logger("meter_plot").error(f"input {number} takes only a fading meter's report")

    take.__name__ = f"_take_{number}"
    return take
