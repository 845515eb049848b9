# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws charts on the screen."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets  # first, so that pyqtgraph takes GNU Radio's Qt

import pyqtgraph as pg  # isort: skip

from ..plots.charts import BLACK, Chart, Curve, Image, round_up
from .window import keep_while_shown, release_hidden

# Row, column and height in rows.
_PLACES = {
    "impulse": (0, 0, 1),
    "level": (1, 0, 1),
    "doppler": (2, 0, 1),
    "response": (0, 1, 1),
    "waterfall": (1, 1, 2),
}
_SIGNS = {"line": "━", "dashes": "╍", "stems": "●", "marks": "+"}
_TITLE_PIXELS = 20
_CACHED = QtWidgets.QGraphicsItem.DeviceCoordinateCache  # text is the dearest thing to draw


class Screen(pg.GraphicsLayoutWidget):
    """Ctrl and the wheel zoom a chart, and a drag moves it; a double click puts them all back."""

    def __init__(
        self,
        places: Mapping[str, tuple[int, int, int]] = _PLACES,
        least_pixels: tuple[int, int] = (620, 440),
    ) -> None:
        super().__init__()
        self.setBackground("w")
        self.setMinimumSize(*least_pixels)
        self.ci.setContentsMargins(4, 4, 12, 4)
        self.ci.setMinimumWidth(1)  # or a long title would push a chart out of sight
        self.plots = {
            name: _Plot(
                self.addPlot(row, column, rowspan=rows, enableMenu=False, axisItems=_axes())
            )
            for name, (row, column, rows) in places.items()
        }

    def sizeHint(self) -> QtCore.QSize:
        return self.minimumSize()

    def draw(self, charts: Mapping[str, Chart]) -> None:
        for name, chart in charts.items():
            self.plots[name].draw(chart)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        super().showEvent(event)
        keep_while_shown(self.window())

    def hideEvent(self, event: QtGui.QHideEvent) -> None:
        super().hideEvent(event)
        release_hidden()

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        if event.modifiers() & QtCore.Qt.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()  # so it scrolls the page

    def mouseDoubleClickEvent(self, _: QtGui.QMouseEvent) -> None:
        for plot in self.plots.values():
            plot.axes = None


class _Axis(pg.AxisItem):
    def __init__(self, side: str, pixels_per_tick: int) -> None:
        super().__init__(side, pen=BLACK, textPen=BLACK)
        self._pixels_per_tick = pixels_per_tick
        font = QtGui.QFont()
        font.setPointSize(8)
        self.setStyle(tickFont=font)
        self.label.setFont(font)
        self.enableAutoSIPrefix(False)
        self.setCacheMode(_CACHED)
        self.label.setCacheMode(_CACHED)

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        """pyqtgraph's own choice can leave a short axis with a single number."""
        ticks = max(3, pixels / self._pixels_per_tick)
        return [(round_up(abs(high - low) / ticks), 0)] if high != low else []


def _axes() -> dict[str, _Axis]:
    return {"left": _Axis("left", 16), "bottom": _Axis("bottom", 36)}


class _Plot:
    def __init__(self, item: pg.PlotItem) -> None:
        self.item, self.axes, self._title = item, None, ""
        self.curves: dict[tuple[str, str], list[Any]] = {}
        self.image = pg.ImageItem(axisOrder="row-major")
        # Index 0 is for what has not been seen.
        colours = pg.colormap.get("viridis").getLookupTable(nPts=255, alpha=False)
        self.image.setLookupTable(np.vstack([[235, 235, 235], colours]).astype(np.uint8))
        item.addItem(self.image)
        item.hideButtons()
        item.disableAutoRange()
        item.titleLabel.item.setCacheMode(_CACHED)
        item.getAxis("left").setWidth(46)
        item.getAxis("bottom").setHeight(32)

    def draw(self, chart: Chart) -> None:
        x, y = chart.x, chart.y
        if self.axes != (x, y):
            self.axes = (x, y)  # type: ignore[assignment]
            self.item.setLabels(bottom=x.label, left=y.label)
            # As doubles: pyqtgraph compares them with limits that a float32 cannot hold.
            self.item.setRange(
                xRange=(float(x.low), float(x.high)),
                yRange=(float(y.low), float(y.high)),
                padding=0,
            )
        self._set_title(chart)
        if chart.image:
            self.image.setImage(_indices(chart.image), autoLevels=False, levels=None)
            self.image.setRect(QtCore.QRectF(x.low, y.low, x.high - x.low, y.high - y.low))
        wanted = {(each.style, each.colour): each for each in chart.curves}
        for key in self.curves.keys() - wanted.keys():
            for part in self.curves.pop(key):
                self.item.removeItem(part)
        for order, (key, curve) in enumerate(wanted.items()):
            if key not in self.curves:
                self.curves[key] = _parts(curve)
                for part in self.curves[key]:
                    self.item.addItem(part, ignoreBounds=True)
                    part.setZValue(order)
            _set_data(self.curves[key], curve, y.low - 100)

    def _set_title(self, chart: Chart) -> None:
        """The legend goes here, where it hides no curve."""
        words = [f"<b>{escape(chart.title)}</b>"]
        words += [
            f'<span style="color:{each.colour}">{_SIGNS[each.style]} {escape(each.label)}</span>'
            for each in chart.curves
            if each.label
        ]
        words += [f'<span style="color:#666">{escape(chart.note)}</span>']
        if (title := "&nbsp; ".join(words)) != self._title:
            self._title = title
            self.item.setTitle(title, color=BLACK, size="8pt")
            self.item.titleLabel.setMaximumHeight(_TITLE_PIXELS)
            self.item.layout.setRowFixedHeight(0, _TITLE_PIXELS)
            # A title would otherwise widen its column, and the charts would jump about.
            self.item.titleLabel.setMinimumWidth(1)


def _indices(image: Image) -> Any:
    scaled = (image.values_db - image.low_db) * (254 / (image.high_db - image.low_db))
    return np.fmax(scaled.clip(0, 254) + 1, 0).astype(np.uint8)


def _parts(curve: Curve) -> list[Any]:
    style = QtCore.Qt.DashLine if curve.style == "dashes" else QtCore.Qt.SolidLine
    pen = pg.mkPen(curve.colour, style=style)
    if curve.style == "marks":
        return [pg.ScatterPlotItem(pen=None, brush=curve.colour, symbol="+", size=9)]
    if curve.style == "stems":
        heads = pg.ScatterPlotItem(pen=None, brush=curve.colour, size=6)
        return [heads, pg.PlotCurveItem(pen=pen)]
    return [pg.PlotCurveItem(pen=pen)]


def _set_data(parts: list[Any], curve: Curve, floor: float) -> None:
    y = np.maximum(curve.y, floor)
    if curve.style in ("line", "dashes"):
        known = np.isfinite(y)
        parts[0].setData(curve.x[known], y[known], connect=np.append(known[1:], False)[known])
        return
    parts[0].setData(curve.x, y)
    if curve.style == "stems":
        ends = np.column_stack([np.full(len(y), floor), y]).ravel()
        parts[1].setData(np.repeat(curve.x, 2), ends, connect="pairs")
