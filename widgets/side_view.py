"""The locomotive from the right, to scale, with its motion at the cursor's angle."""

import cmath
import math

from PySide6.QtCore import QElapsedTimer, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from ..core.sheets.revolution.elevation import Elevation, Motion, Wheel
from ..core.units import Units, kinds
from .parts import button, column, row
from .theme import Theme, theme

_TURNS_PER_SECOND = 0.25


class Drawing:
    """Paints an elevation into a rectangle, for the window and for the report."""

    def __init__(
        self, painter: QPainter, area: QRectF, elevation: Elevation, units: Units, colours: Theme, angle: float
    ) -> None:
        self.painter, self.elevation, self.colours = painter, elevation, colours
        self.degree, line = round(math.degrees(angle)) % 360, painter.fontMetrics().height()
        wheels = elevation.wheels
        self.size = max(wheel.radius for wheel in wheels)
        backs = [wheel.centre.real - wheel.radius for wheel in wheels] + [
            m.middle.real - m.stroke for m in elevation.motions
        ]
        self.rear = min(backs) - 0.6 * self.size
        reaches = [wheel.centre.real + wheel.radius for wheel in wheels] + [
            m.middle.real + m.stroke for m in elevation.motions
        ]
        self.front = max(reaches) + 0.6 * self.size
        top = max(
            [*(block.high.imag for block in elevation.body), *(m.middle.imag + m.bore for m in elevation.motions)]
        )
        self.scale = min((area.width() - 16) / (self.front - self.rear), (area.height() - 2 * line - 10) / top)
        self.origin = QPointF(area.center().x() - self.scale * (self.front + self.rear) / 2, area.bottom() - line - 5)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._outline()
        for motion in elevation.motions:
            if not motion.near:
                self._motion(motion, 110)
        for wheel in wheels:
            self._wheel(wheel)
        self._rods()
        for motion in elevation.motions:
            if motion.near:
                self._motion(motion, 255)
        for pivot in elevation.pivots:
            self._line(pivot, pivot + 0.5j * self.size, "limit", 2)
            self._line(pivot, pivot, "limit", 7)
        self._texts(area, units)

    def _at(self, place: complex) -> QPointF:
        return self.origin + QPointF(place.real, -place.imag) * self.scale

    def _line(self, start: complex, end: complex, role: str | int, width: float, alpha: int = 255) -> None:
        self.painter.setPen(QPen(self.colours.colour(role, alpha), width, c=Qt.PenCapStyle.RoundCap))
        # A dot is a very short line; one of no length is not valid in a PDF.
        self.painter.drawLine(self._at(start), self._at(end) + QPointF(0.02 * (start == end), 0))

    def _box(self, rear: float, front: float, low: float, high: float) -> QPainterPath:
        path = QPainterPath()
        path.addRoundedRect(QRectF(self._at(complex(rear, high)), self._at(complex(front, low))).normalized(), 3, 3)
        return path

    def _outline(self) -> None:
        elevation, body = self.elevation, QPainterPath()
        for block in elevation.body:
            body |= self._box(block.low.real, block.high.real, block.low.imag, block.high.imag)
        self.painter.fillPath(body, self.colours.colour("muted", 38))
        self._line(self.rear, self.front, "ink", 2)
        height = 1j * elevation.drawbar_height
        self._line(self.rear + height, self.rear + 0.4 * self.size + height, "muted", 3)
        for axles in elevation.bogies:
            self._line(elevation.wheels[axles[0]].centre, elevation.wheels[axles[-1]].centre, "muted", 5, 130)
        for start, end in elevation.beams:
            self._line(start, end, "muted", 3, 170)

    def _wheel(self, wheel: Wheel) -> None:
        painter, centre, radius = self.painter, self._at(wheel.centre), wheel.radius * self.scale
        role = "ink" if wheel.role == "driving" else "muted"
        if wheel.role == "driving":
            for spoke in range(12):
                rim = wheel.radius * cmath.exp(1j * math.radians(30 * spoke - self.degree))
                self._line(wheel.centre, wheel.centre + rim, "muted", 0.7, 150)
        if wheel.weight is not None:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.colours.colour("main"))
            start = math.degrees(cmath.phase(wheel.weight[self.degree])) - 48
            painter.drawChord(
                QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius), round(16 * start), 16 * 96
            )
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(self.colours.colour(role), 1.8))
        painter.drawEllipse(centre, radius, radius)
        self._line(wheel.centre, wheel.centre if wheel.pin is None else wheel.pin[self.degree], role, 4)

    def _rods(self) -> None:
        for axles in self.elevation.coupled:
            first, last = (self.elevation.wheels[axles[end]].pin for end in (0, -1))
            if len(axles) > 1 and first is not None and last is not None:
                self._line(first[self.degree], last[self.degree], "ink", 2.5)

    def _motion(self, motion: Motion, alpha: int) -> None:
        along, across = motion.axis * motion.stroke * 0.6, 1j * motion.axis * motion.bore / 2
        corners = [motion.middle + a * along + b * across for a, b in ((1, 1), (1, -1), (-1, -1), (-1, 1))]
        self.painter.setPen(QPen(self.colours.colour("ink", alpha), 1.3))
        self.painter.setBrush(self.colours.colour("paper", alpha))
        self.painter.drawPolygon(QPolygonF([self._at(corner) for corner in corners]))
        pin, crosshead, piston = (places[self.degree] for places in (motion.pin, motion.crosshead, motion.piston))
        self._line(piston - across, piston + across, 0, 2.5, alpha)
        self._line(crosshead, piston, 0, 1.8, alpha)
        self._line(crosshead, pin, 0, 3, alpha)
        for joint in (pin, crosshead):
            self._line(joint, joint, 0, 6.5, alpha)

    def _texts(self, area: QRectF, units: Units) -> None:
        painter, metrics = self.painter, self.painter.fontMetrics()
        painter.setPen(self.colours.colour("ink"))
        heading = metrics.elidedText(self.elevation.caption, Qt.TextElideMode.ElideRight, int(area.width() - 190))
        where = f"  ·  {'◀' if self.elevation.reverse else '▶'}" + f" crank {self.degree}°" * self.elevation.has_crank
        painter.drawText(area.adjusted(8, 4, 0, 0), Qt.AlignmentFlag.AlignLeft, heading + where)
        taken = math.inf
        for wheel in self.elevation.wheels:
            text = units.number(wheel.load[self.degree], kinds.TONNAGE, 3)
            width = metrics.horizontalAdvance(text)
            left = self._at(wheel.centre).x() - width / 2
            if left + width + 2 < taken:
                painter.setPen(self.colours.colour("ink" if wheel.role == "driving" else "muted"))
                painter.drawText(QPointF(left, area.bottom() - metrics.descent() - 2), text)
                taken = left
        painter.setPen(self.colours.colour("muted"))
        unit = f"[{units.unit(kinds.TONNAGE).label}]"
        if (left := taken - metrics.horizontalAdvance(unit) - 6) > area.left():
            painter.drawText(QPointF(left, area.bottom() - metrics.descent() - 2), unit)


class SideView(QWidget):
    cursor_moved = Signal(str, float)

    def __init__(self) -> None:
        super().__init__()
        self.elevation: Elevation | None = None
        self.angle: float | None = None
        self._units, self._clock, self._timer = Units(), QElapsedTimer(), QTimer(self, interval=33)
        self._timer.timeout.connect(self._advance)
        self.turn = button("Turn", "Set the wheels turning", self._toggle)
        self.turn.setCheckable(True)
        self.setLayout(column(row(None, self.turn), None, margin=3))
        self.setAccessibleName("Side view, with each axle's load")
        self.setMinimumSize(260, 110)

    def show_elevation(self, elevation: Elevation, units: Units) -> None:
        if elevation is not self.elevation or units != self._units:
            self.elevation, self._units = elevation, units
            self.update()

    def move_cursor(self, cursor: str, at: float) -> None:
        if cursor == "crank":
            self.angle = at
            self.update()

    def _toggle(self) -> None:
        self._clock.start()
        if self.turn.isChecked():
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self) -> None:
        if self.elevation:
            turned = self._clock.restart() / 1000 * _TURNS_PER_SECOND * math.tau
            self.cursor_moved.emit(
                "crank", ((self.angle or 0.0) + (-turned if self.elevation.reverse else turned)) % math.tau
            )

    def hideEvent(self, event: QHideEvent) -> None:
        self.turn.setChecked(False)
        self._timer.stop()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().colour("paper"))
            if self.elevation:
                angle = self.elevation.rest_angle if self.angle is None else self.angle
                Drawing(painter, QRectF(self.rect()), self.elevation, self._units, theme(), angle)
