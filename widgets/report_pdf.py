"""The report as a PDF: text through QTextDocument, and the window's own charts as vectors."""

from collections.abc import Sequence
from html import escape
from itertools import groupby, pairwise

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QPen,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication

from ..core.sheets.report import Report, Section
from ..core.sheets.sheet import Chart, Fact, Table, Verdict
from ..core.units import Units
from .chart_view import ChartView
from .drawing import Drawing
from .theme import LIGHT, SIGNS

_DOTS_PER_INCH = 96  # the screen's, so that charts keep their proportions
_FOOTER, _GAP = 26, 8
_CHART_HEIGHT, _STRIP_HEIGHT, _DRAWING_HEIGHT = 240, 140, 170
_ROWS_AT_ONCE = 40
_WIDE = ("effort",)


def report_pdf(report: Report, units: Units) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 16, 16, 10), writer.pageLayout().Unit.Millimeter)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setTitle(report.title)
    writer.setCreator(report.imprint)
    with QPainter(writer) as painter:
        _Pages(writer, painter, report, units).write()
    return bytes(buffer.data().data())


def _verdict(caption: str, verdict: Verdict) -> str:
    head = f"{SIGNS[verdict.level]} {escape(verdict.headline)}"
    figure = escape(f"{verdict.figure_name} {verdict.figure}" if verdict.figure else "")
    style = f"font-size:16px; font-weight:bold; color:{LIGHT.of_level(verdict.level)}"
    return (
        f'<table width="100%" cellpadding="4" bgcolor="#f2f2f2"><tr><td style="{style}">{head}</td>'
        f'<td align="right" style="{style}">{figure}</td></tr><tr><td colspan="2">'
        f"{escape(verdict.detail)} <b>{escape(verdict.advice)}</b><br><i>{escape(caption)}</i></td></tr></table>"
    )


def _facts(facts: Sequence[Fact], units: Units) -> str:
    """In three columns, breaking before a heading where there is one."""
    starts = [index for index, fact in enumerate(facts) if fact.value is None] or range(len(facts))
    cuts = [0, *(min(starts, key=lambda start: abs(start - len(facts) * third / 3)) for third in (1, 2)), len(facts)]

    def line(fact: Fact) -> str:
        if fact.value is None:
            return f'<tr><td colspan="2"><b>{escape(fact.label)}</b></td></tr>'
        return f'<tr><td>{escape(fact.label)}</td><td align="right">{escape(fact.text(units))}</td></tr>'

    columns = ["".join(map(line, facts[start:stop])) for start, stop in pairwise(cuts) if stop > start]
    tables = [f'<table width="100%" cellspacing="1">{rows}</table>' for rows in columns] + ["&nbsp;"] * 2
    cells = "".join(f'<td width="33%" style="padding-right:14px">{table}</td>' for table in tables[:3])
    return f'<table width="100%"><tr>{cells}</tr></table>'


def _table(table: Table, rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str, shade: str) -> str:
        left = [not place or heading == "Field" for place, heading in enumerate(table.headings)]
        styles = [
            f'align="left" style="padding-left:{18 if place else 2}px"' if on_left else 'align="right"'
            for place, on_left in enumerate(left)
        ]
        texts = "".join(f"<{tag} {style}>{escape(cell)}</{tag}>" for cell, style in zip(cells, styles))
        return f'<tr bgcolor="{shade}">{texts}</tr>'

    body = "".join(line(cells, "td", "#f4f4f4" if number % 2 else "#ffffff") for number, cells in enumerate(rows))
    size = 9 if len(table.headings) > 8 else 10
    head = line(table.headings, "th", "#e2e2e2")
    grid = f'<table width="100%" cellspacing="0" cellpadding="2" style="font-size:{size}px">{head}{body}</table>'
    return f"<b>{escape(table.title)}</b>{grid}" + (f"<i>{escape(table.note)}</i>" if table.note else "")


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, report: Report, units: Units) -> None:
        self.writer, self.painter, self.report, self.units = writer, painter, report, units
        self.width, self.bottom = float(writer.width()), float(writer.height() - _FOOTER)
        self.top, self.page, self.heading = 0.0, 1, ""
        self.font = QFont(QApplication.font())
        self.font.setPixelSize(11)

    def write(self) -> None:
        report = self.report
        title = f'<p style="font-size:24px; font-weight:bold">{escape(report.title)}</p>'
        self._text(f"{title}{escape(report.subtitle)}. {escape(report.imprint)}.")
        for caption, verdict in report.verdicts:
            self._text(_verdict(caption, verdict))
        for section in report.sections:
            self._section(section)
        blanks = "".join(f"<td><br><br>{'_' * 28}<br>{text}</td>" for text in ("Calculated by", "Checked by", "Date"))
        self._text(f'<table width="100%"><tr>{blanks}</tr></table>')
        self._footer()

    def _section(self, section: Section) -> None:
        sheet = section.sheet
        self.heading = f'<p style="font-size:15px; font-weight:bold">{escape(section.title)}</p>'
        if (
            self.top + (2.9 * _CHART_HEIGHT if sheet.charts else 1.5 * _DRAWING_HEIGHT * bool(section.drawing))
            > self.bottom
        ):
            self._new_page()
        self.top += _GAP
        if section.paragraphs and sheet.charts:
            self._text("<br>".join(map(escape, section.paragraphs)))
        if sheet.facts:
            self._text(_facts(sheet.facts, self.units))
        if drawing := section.drawing:
            area = self._room(_DRAWING_HEIGHT)
            self.painter.save()
            self.painter.setFont(self.font)
            Drawing(self.painter, area, drawing, self.units, LIGHT, drawing.rest_angle)
            self.painter.restore()
        for strips, charts in groupby(sheet.charts, lambda chart: chart.cursor == "distance"):
            self._charts(list(charts), strips)
        for table in sheet.tables:
            rows = table.texts()
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                self._text(_table(table, rows[start : start + _ROWS_AT_ONCE]))
        for paragraph in section.paragraphs if not sheet.charts else ():
            for start in range(0, len(paragraph), 3000):
                self._text(escape(paragraph[start : start + 3000]), gap=3)

    def _charts(self, charts: list[Chart], strips: bool) -> None:
        """Two abreast; the first goes alone if their number is odd."""
        while charts:
            count = 1 if strips or len(charts) % 2 or charts[0].key in _WIDE else 2
            area = self._room(_STRIP_HEIGHT + 25 * (len(charts) == 1) if strips else _CHART_HEIGHT + 40 * (count == 1))
            for place, chart in enumerate(charts[:count]):
                target = QRectF(place * self.width / count, area.top(), self.width / count, area.height())
                view = ChartView.unseen(chart, self.units, target.size().toSize(), True, strips and len(charts) > 1)
                self.painter.save()
                view.paint_onto(self.painter, target)
                self.painter.restore()
                view.close()
            charts = charts[count:]

    def _text(self, html: str, gap: float = _GAP) -> None:
        """A section's heading goes with its first block, so that it is never left alone at the foot of a page."""
        document = QTextDocument()
        document.documentLayout().setPaintDevice(self.writer)
        document.setDefaultFont(self.font)
        document.setDocumentMargin(0)
        document.setHtml(self.heading + html)
        document.setTextWidth(self.width)
        self.heading = ""
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, LIGHT.ink)
        area = self._room(document.size().height(), gap)
        self.painter.save()
        self.painter.translate(area.topLeft())
        document.documentLayout().draw(self.painter, context)
        self.painter.restore()

    def _room(self, height: float, gap: float = _GAP) -> QRectF:
        if self.top + height > self.bottom and self.top > _GAP:
            self._new_page()
        area = QRectF(0, self.top, self.width, height)
        self.top += height + gap
        return area

    def _new_page(self) -> None:
        self._footer()
        self.writer.newPage()
        self.top, self.page = 0.0, self.page + 1

    def _footer(self) -> None:
        painter, area = self.painter, QRectF(0, self.bottom + _GAP, self.width, _FOOTER - _GAP)
        painter.setFont(self.font)
        painter.setPen(QPen(LIGHT.colour("muted"), 0.5))
        painter.drawLine(area.topLeft(), area.topRight())
        title = painter.fontMetrics().elidedText(self.report.title, Qt.TextElideMode.ElideRight, int(self.width / 2))
        painter.drawText(area, Qt.AlignmentFlag.AlignBottom, f"{title}  ·  {self.report.imprint}")
        painter.drawText(area, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, f"Page {self.page}")
