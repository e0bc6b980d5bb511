"""Draws one Chart with pyqtgraph, in the units shown, with a cursor and clicks reported in SI."""

from functools import partial
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFont, QFontMetricsF, QKeyEvent, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from ..core.arrays import Array
from ..core.sheets.sheet import Axis, Chart
from ..core.units import Units, format_number, kinds
from .chart_export import ask_to_export
from .chart_header import ChartHeader, pen_of
from .chart_items import fill_item, new_item, note_item, place_note, shading, surface_picture, thinned
from .parts import column
from .theme import LIGHT, theme


class ChartView(QWidget):
    cursor_moved = Signal(str, float)
    read_out = Signal(str)
    clicked = Signal(float, float, bool)  # x, y, and whether it was a double click
    zoomed = Signal(float, float)  # along the distance axis, in the units shown

    def __init__(self, for_print: bool = False) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.units, self._for_print = Units(), for_print
        self._items: list[tuple[str, Any]] = []
        self._data: list[tuple[Array, Array]] = []
        self._notes: list[tuple[object, Any]] = []
        self._dressed: object = None
        self._zoomed, self._held, self._cursor_at, self._bare = False, False, 0.0, False
        self._font = QFont(self.font())
        self._font.setPixelSize(10 if for_print else max(round(self.fontMetrics().height() * 0.72), 11))
        self.canvas = pg.PlotWidget(enableMenu=False)
        self.plot, self.box = self.canvas.getPlotItem(), self.canvas.getViewBox()
        self.plot.hideButtons()
        self.plot.layout.setContentsMargins(2, 3, 14, 2)
        self.box.disableAutoRange()
        for side in ("left", "bottom"):
            _show_end_labels(self.plot.getAxis(side))
        self._header = ChartHeader(self._font)
        self.plot.layout.removeItem(self.plot.titleLabel)
        self.plot.layout.addItem(self._header, 0, 1)
        self.plot.layout.setRowMaximumHeight(0, 200)
        self._image, self._cursor, self._riders = (
            pg.ImageItem(),
            pg.InfiniteLine(),
            pg.ScatterPlotItem(size=8, pen=None),
        )
        for depth, item in ((-10, self._image), (20, self._cursor), (20, self._riders)):
            item.setZValue(depth)
            item.hide()
            self.box.addItem(item, ignoreBounds=True)
        self.setLayout(column(self.canvas))
        self.canvas.setMinimumSize(120, 50)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.canvas.scene().sigMouseMoved.connect(self._hovered)
        self.canvas.scene().sigMouseClicked.connect(self._clicked)
        self.box.sigRangeChangedManually.connect(self._zoomed_by_hand)
        self.box.sigResized.connect(self._resized)

    def set_stale(self, stale: bool) -> None:
        self.plot.setOpacity(0.45 if stale else 1.0)

    def hide_x_labels(self, hidden: bool) -> None:
        """For all but the lowest of a stack of strips."""
        self._bare = hidden

    def show_chart(self, chart: Chart, units: Units) -> None:
        colours = LIGHT if self._for_print else theme()
        if self.chart and (self.chart.x.kind, self.chart.y.kind, self.units) != (chart.x.kind, chart.y.kind, units):
            self._zoomed = False
        self.chart, self.units = chart, units
        self._dress(chart)
        x_unit, y_unit = units.unit(chart.x.kind), units.unit(chart.y.kind)
        self._data = [(x_unit.from_si(series.x), y_unit.from_si(series.y)) for series in chart.series]
        if [look for look, _ in self._items] != [series.look for series in chart.series]:
            for _, item in self._items:
                self.box.removeItem(item)
            self._items = [(series.look, new_item(series)) for series in chart.series]
            for _, item in self._items:
                self.box.addItem(item, ignoreBounds=True)
        self._pens = [pen_of(series, colours, self._for_print) for series in chart.series]
        if not self._held and (not self._zoomed or chart.cursor == "distance"):
            self._fit(chart)
        self._draw_series()
        self._draw_notes(chart)
        entries = [
            (series, pen)
            for series, pen in zip(chart.series, self._pens)
            if series.legend and np.isfinite(series.y).any()
        ]
        hint = "shaded: beyond the limit" * bool(chart.surface) if self._for_print else chart.hint
        self._header.present(
            f"{chart.title} ({hint})" if hint else chart.title,
            entries,
            self._draw_surface(chart),
            colours.colour("ink"),
        )
        self.canvas.scene().prepareForPaint()  # left to the paint itself, this would cause a second one
        if self._cursor.isVisible() or self._riders.isVisible():
            self.move_cursor(chart.cursor, self._cursor_at)

    def _dress(self, chart: Chart) -> None:
        colours, units = LIGHT if self._for_print else theme(), self.units
        dress = (
            chart.x.label,
            chart.x.kind,
            chart.y.label,
            chart.y.kind,
            chart.y.names,
            chart.title,
            units,
            colours,
            self._bare,
        )
        if dress == self._dressed:
            return
        self._dressed = dress
        self.setAccessibleName(f"Chart: {chart.title or chart.y.label}")
        self.canvas.setBackground(colours.paper)
        self._cursor.setPen(colours.colour("muted"))
        self._riders.setBrush(colours.colour("ink"))
        self.box.setAspectLocked(chart.square)
        self.box.setMouseEnabled(True, chart.cursor != "distance")
        self.plot.showGrid(True, True, 0.12)
        for side, axis in (("bottom", chart.x), ("left", chart.y)):
            item, one_in = self.plot.getAxis(side), axis.kind is kinds.GRADIENT and units.one_in
            hidden = side == "bottom" and self._bare
            item.enableAutoSIPrefix(False)
            item.setPen(colours.muted)
            item.setTextPen(colours.ink)
            item.setStyle(
                tickFont=self._font,
                maxTickLevel=0 if axis.names else 1,
                showValues=not hidden,
            )
            heading = escape(f"{axis.label} [1 in]" if one_in else units.heading(axis.label, axis.kind))
            stacked = side == "left" and chart.cursor == "distance"
            item.setLabel(
                "" if hidden else f"<center>{heading.replace(' [', '<br>[')}</center>" if stacked else heading,
                color=colours.ink,
            )
            item.label.setFont(self._font)
            item.setTicks([list(enumerate(axis.names))] if axis.names else None)
            item.setTickSpacing(*((90, 30) if axis.kind is kinds.ANGLE else ()))
            item.tickStrings = self._one_in_ticks if one_in else _plain_ticks
        self.plot.getAxis("left").setWidth(self._axis_width(chart))

    def _axis_width(self, chart: Chart) -> float:
        """Fixed, since an axis that sizes itself makes the chart paint twice, and strips would not line up."""
        metrics = QFontMetricsF(self._font)
        digits = "000000" if self.units.system != "si" or chart.y.kind in (kinds.TONNAGE, kinds.POWER) else "0000"
        widest = max(
            map(metrics.horizontalAdvance, chart.y.names or ["00000" if chart.cursor == "distance" else digits])
        )
        return widest + 8 + metrics.height() * (2 if chart.cursor == "distance" else 1)

    def _one_in_ticks(self, values: list[float], scale: float, spacing: float) -> list[str]:
        unit = self.units.unit(kinds.GRADIENT)
        return [format_number(1 / unit.to_si(value), 2) if abs(value) > 1e-9 else "level" for value in values]

    def _span(self, axis: Axis, values: list[Array], pad: float) -> tuple[float, float]:
        if axis.span:
            low, high = sorted(self.units.unit(axis.kind).from_si(end) for end in axis.span)
            return (low, high) if high > low else (low - 1, high + 1)
        low = min((np.fmin.reduce(each, initial=np.inf) for each in values), default=np.inf)
        high = max((np.fmax.reduce(each, initial=-np.inf) for each in values), default=-np.inf)
        if low > high:
            return 0.0, 1.0
        low, high = (min(low, 0), max(high, 0)) if axis.from_zero else (low, high)
        room = pad * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 1.0
        return low - room * (low != 0 or not axis.from_zero), high + room

    def _fit(self, chart: Chart) -> None:
        x_span = self._span(chart.x, [x for x, _ in self._data], 0.05)
        y_span = self._span(chart.y, [y for _, y in self._data], 0.07)
        if chart.key == "height" and chart.notes:
            y_span = (y_span[0], y_span[1] + (y_span[1] - y_span[0]) * 14 / max(self.box.height() - 14, 40))
        self.box.invertX(bool(chart.cursor == "distance" and chart.x.span and chart.x.span[0] > chart.x.span[1]))
        self.box.setRange(
            xRange=None if self._zoomed else x_span, yRange=y_span, padding=0.005 * (chart.cursor == "distance")
        )

    def _draw_series(self) -> None:
        assert self.chart
        for series, (_, item), (x, y), pen in zip(self.chart.series, self._items, self._data, self._pens):
            if self.chart.cursor == "distance" and x.size > 1500 and not np.isnan(x[[0, -1]]).any():
                x, y = thinned(x, y, *self.box.viewRange()[0])
            fill_item(item, series, x, y, pen, self._for_print)

    def _draw_notes(self, chart: Chart) -> None:
        """Items are reused where they can be, as making one costs more than drawing it."""
        colours, (low, high) = LIGHT if self._for_print else theme(), self.box.viewRange()[0]
        spare, self._notes = self._notes, []
        for note in chart.notes:
            x, y = (
                None if v is None else self.units.unit(a.kind).from_si(v)
                for v, a in ((note.x, chart.x), (note.y, chart.y))
            )
            share = 0.0 if x is None else (x - low) / (high - low)
            look = (
                note.colour,
                x is None,
                y is None,
                bool(note.text),
                (1 - share if self.box.xInverted() else share) > 0.8,
                colours,
            )
            if reused := next((each for each in spare if each[0] == look), None):
                spare.remove(reused)
            else:
                reused = (look, note_item(note, colours, self._font, on_right=look[4]))
                self.box.addItem(reused[1], ignoreBounds=True)
            place_note(reused[1], note.text, x, y)
            self._notes.append(reused)
        for _, item in spare:
            self.box.removeItem(item)

    def _draw_surface(self, chart: Chart) -> Any:
        self._image.setVisible(bool(chart.surface) and not self._for_print)
        if not (surface := chart.surface):
            return None
        if self._for_print:
            self._notes.append((None, shading(surface, self.units.unit(chart.x.kind), self.units.unit(chart.y.kind))))
            self.box.addItem(self._notes[-1][1], ignoreBounds=True)
            return None
        cells, low, high, colours = surface_picture(surface, theme())
        self._image.setImage(cells, levels=None, autoLevels=False)
        x, y = self.units.unit(chart.x.kind).from_si(surface.x), self.units.unit(chart.y.kind).from_si(surface.y)
        cell_x, cell_y = ((values[-1] - values[0]) / max(values.size - 1, 1) or 1.0 for values in (x, y))
        self._image.setRect(QRectF(x[0] - cell_x / 2, y[0] - cell_y / 2, cell_x * x.size, cell_y * y.size))
        return self.units.text(low, surface.kind, 2), self.units.text(high, surface.kind, 2), colours

    def _resized(self) -> None:
        self._header.arrange(self.box.width())

    def _zoomed_by_hand(self) -> None:
        self._zoomed = True
        if self.chart and self.chart.cursor == "distance":
            self._draw_series()
            self.zoomed.emit(*self.box.viewRange()[0])

    def zoom_to(self, low: float, high: float) -> None:
        """Along x, in the units shown; NaN shows everything."""
        if self.chart:
            self._zoomed = not np.isnan(low)
            if self._zoomed:
                self.box.setXRange(low, high, padding=0)
            else:
                self._fit(self.chart)
            self._draw_series()

    def show_all(self) -> None:
        self.zoom_to(np.nan, np.nan)
        self.zoomed.emit(np.nan, np.nan)

    def move_cursor(self, cursor: str, at: float) -> None:
        chart = self.chart
        if not chart or not cursor or cursor != chart.cursor:
            return
        self._cursor_at = at
        riding = [(s.angle, x, y) for s, (x, y) in zip(chart.series, self._data) if s.angle is not None]
        self._riders.setVisible(bool(riding))
        self._cursor.setVisible(not riding)
        if riding:
            self._riders.setData(*zip(*((np.interp(at, angle, x), np.interp(at, angle, y)) for angle, x, y in riding)))
        else:
            self._cursor.setValue(self.units.unit(chart.x.kind).from_si(at))

    def to_si(self, scene_point: QPointF) -> tuple[float, float]:
        assert self.chart
        point = self.box.mapSceneToView(scene_point)
        return self.units.unit(self.chart.x.kind).to_si(point.x()), self.units.unit(self.chart.y.kind).to_si(point.y())

    def snapped(self, scene_point: QPointF) -> tuple[float, float]:
        """As `to_si`, at values that are round in the units shown and about a pixel apart."""
        assert self.chart
        point, steps = (
            self.box.mapSceneToView(scene_point),
            10 ** np.ceil(np.log10(np.array(self.box.viewPixelSize()) / 2)),
        )
        x, y = np.round([point.x(), point.y()] / steps) * steps
        return float(self.units.unit(self.chart.x.kind).to_si(x)), float(self.units.unit(self.chart.y.kind).to_si(y))

    def hold_axes(self, held: bool) -> None:
        self._held = held

    def to_scene(self, x: float, y: float) -> QPointF:
        assert self.chart
        shown = QPointF(self.units.unit(self.chart.x.kind).from_si(x), self.units.unit(self.chart.y.kind).from_si(y))
        point: QPointF = self.box.mapViewToScene(shown)
        return point

    def _hovered(self, scene_point: QPointF) -> None:
        if self.chart and self.box.sceneBoundingRect().contains(scene_point):
            self._point_at(*self.to_si(scene_point))

    def _point_at(self, x: float, y: float) -> None:
        chart = self.chart
        assert chart
        if chart.cursor and not any(series.angle is not None for series in chart.series):
            self.cursor_moved.emit(chart.cursor, x)
        self.read_out.emit(_read_out(chart, self.units, x, y))

    def _clicked(self, event: Any) -> None:
        if (
            self.chart
            and event.button() == Qt.MouseButton.LeftButton
            and self.box.sceneBoundingRect().contains(event.scenePos())
        ):
            self.setFocus()
            self.clicked.emit(*self.to_si(event.scenePos()), event.double())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        span = self.chart.x.span if self.chart and self.chart.cursor else None
        if step and self.chart and span and not any(series.angle is not None for series in self.chart.series):
            self._point_at(float(np.clip(self._cursor_at + step * (span[1] - span[0]) / 72, min(span), max(span))), 0.0)
        elif event.key() == Qt.Key.Key_Return and span:
            self.clicked.emit(self._cursor_at, 0.0, False)
        elif event.key() == Qt.Key.Key_Home:
            self.show_all()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction("Show all\tHome", self.show_all)
        for suffix in ("png", "svg", "csv", "xlsx"):
            menu.addAction(f"Export as {suffix.upper()}…", partial(ask_to_export, self, suffix))
        menu.exec(event.globalPos())

    def paint_onto(self, painter: QPainter, target: QRectF) -> None:
        """As vectors, and without the cursor."""
        hidden = [item for item in (self._cursor, self._riders) if item.isVisible()]
        exporting = [item for _, item in self._items if isinstance(item, pg.ScatterPlotItem | pg.PlotCurveItem)]
        for item in hidden:
            item.hide()
        for item in exporting:
            item.setExportMode(
                True,
                {"antialias": True, "resolutionScale": target.width() / self.plot.width() if self.plot.width() else 1},
            )
        painter.fillRect(target, self.canvas.backgroundBrush())
        self.canvas.scene().prepareForPaint()
        self.canvas.scene().render(painter, target, self.plot.sceneBoundingRect())
        for item in exporting:
            item.setExportMode(False)
        for item in hidden:
            item.show()


def _show_end_labels(axis: Any) -> None:
    """With a grid, pyqtgraph drops the labels at an axis' very ends, such as 0° and 360°."""
    bounds = axis.boundingRect
    axis.boundingRect = lambda: bounds().adjusted(-15, -6, 15, 6)


def _plain_ticks(values: list[float], scale: float, spacing: float) -> list[str]:
    return [format_number(value, 7) for value in values]


def _read_out(chart: Chart, units: Units, x: float, y: float) -> str:
    parts = [units.text(x, chart.x.kind)]
    if surface := chart.surface:
        cell = int(np.abs(surface.x - x).argmin()), int(np.abs(surface.y - y).argmin())
        reason = surface.reasons[cell] if surface.reasons is not None else ""
        parts += [units.text(y, chart.y.kind), reason or f"{surface.label} {units.text(surface.z[cell], surface.kind)}"]
    elif chart.square or chart.key in ("plan", "tradeoff", "effects") or any(s.angle is not None for s in chart.series):
        parts.append(units.text(y, chart.y.kind))
    else:
        for series in chart.series:
            if series.look not in ("points", "ring") and (series.name or series is chart.series[0]) and series.x.size:
                nearest = int(np.nan_to_num(np.abs(series.x - x), nan=np.inf).argmin())
                parts.append(f"{series.name or chart.y.label} {units.text(series.y[nearest], chart.y.kind)}")
    return "  ·  ".join(parts)
