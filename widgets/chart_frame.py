"""What stands round a plot: its grid and two axes."""

from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QGraphicsWidget, QStyleOptionGraphicsItem, QWidget

from .chart_axis import Ruler
from .theme import LIGHT


class ChartFrame(QGraphicsWidget):
    """It covers the whole chart, under pyqtgraph's view `box`, whose range it follows."""

    def __init__(self, font: QFont, box: Any) -> None:
        super().__init__()
        self.x_ruler, self.y_ruler, self.colours = Ruler(font, upright=False), Ruler(font, upright=True), LIGHT
        self._font, self._box = font, box

    def ticks(self, ruler: Ruler) -> list[tuple[float, str]]:
        """Their places [px] and labels."""
        plot, upright = self._box.geometry(), ruler is self.y_ruler
        low, high = self._box.viewRange()[upright]
        start, end = (plot.bottom(), plot.top()) if upright else (plot.left(), plot.right())
        start, end = (end, start) if not upright and self._box.xInverted() else (start, end)
        found = ruler.ticks(low, high, abs(end - start))
        return [(start + (end - start) * (value - low) / (high - low), text) for value, text in found]

    def texts(self) -> list[tuple[QRectF, str]]:
        rulers = (self.x_ruler, self.y_ruler)
        return [text for each in rulers for text in each.texts(self._box.geometry(), self.rect(), self.ticks(each))]

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        painter.setFont(self._font)
        for ruler in (self.x_ruler, self.y_ruler):
            ticks, plot = self.ticks(ruler), self._box.geometry()
            ruler.paint_grid(painter, plot, [at for at, _ in ticks], self.colours.colour("muted"))
            painter.setPen(self.colours.colour("ink"))
            ruler.paint_texts(painter, ruler.texts(plot, self.rect(), ticks))
