"""The import dialog: a preview, and for tables what each column holds. Nothing changes until it is accepted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...core.errors import CrankpinError, InputError
from ...core.formats import card_table, track_roles, track_table
from ...core.formats.columns import Sheet
from ...core.formats.grid import Row, text_grid
from ...core.formats.headings import Role
from ...core.formats.imported import Imported, ImportOptions, QuestionError
from ...core.formats.layout import choose_sheet
from ...core.formats.registry import READERS, read_file
from ...core.formats.table_files import read_grids
from ...core.model.locomotive import Locomotive
from ...core.model.survey import SMOOTHING
from ...core.sheets.inputs import design_facts
from ...core.sheets.profile import strips, track_facts
from ...core.sheets.scene import Scene
from ...core.sheets.sheet import Chart, Fact
from ...core.sheets.torque import torque_sheet
from ...core.units import Units, kinds
from ...widgets.chart_view import ChartView
from ...widgets.field_views import Choice
from ...widgets.parts import Problem, boxed, column, label, row
from ...widgets.quantity_edit import QuantityEdit
from ..worker import Job, Worker

TABLES = tuple(suffix for suffix, reader in READERS.items() if reader is track_table.read_track_table)
_PREVIEW_ROWS = 50
_UNITS = {
    kinds.DISTANCE: ("m", "km", "mi", "ch", "yd", "ft"),
    kinds.GRADIENT: ("‰", "%", "1 in"),
    kinds.LENGTH: ("m", "ft"),
    kinds.RADIUS: ("m", "ch", "ft"),
    kinds.SPEED: ("km/h", "mph", "m/s"),
    kinds.DIMENSION: ("mm", "in"),
    kinds.TIME: ("s", "min"),
    kinds.CURVATURE: ("km^-1", "m^-1"),
    kinds.PRESSURE: ("bar", "psi", "at", "kPa", "bara", "psia", "ata"),
    kinds.ANGLE: ("deg", "rad"),
}


@dataclass(frozen=True)
class _Preview:
    sheet: Sheet | None = None
    imported: Imported | None = None
    charts: Sequence[Chart] = ()
    facts: Sequence[Fact] = ()
    problem: str = ""


@dataclass
class _Source:
    """A file or pasted text. With a `design` it is read as that design's indicator card."""

    content: Path | str
    design: Locomotive | None

    @property
    def is_table(self) -> bool:
        return (
            isinstance(self.content, str)
            or self.content.suffix.lower() in TABLES
            or self.content.suffix.lower() not in READERS
        )

    @property
    def roles(self) -> Sequence[Role]:
        return card_table.ROLES if self.design else track_roles.ROLES

    @cached_property
    def grids(self) -> dict[str, list[Row]]:
        return {"": text_grid(self.content)} if isinstance(self.content, str) else read_grids(self.content)

    def preview(self, options: ImportOptions, units: Units) -> _Preview:
        sheet = None
        try:
            if not self.is_table:
                imported = read_file(Path(self.content), options)
            elif (sheet := choose_sheet(self.grids, self.roles, options)) and self.design:
                imported = Imported(card_table.card_from(self.design, sheet))
            else:
                track = track_table.track_from(
                    sheet, "Pasted line" if isinstance(self.content, str) else self.content.stem
                )
                imported = Imported(track=track, warnings=track.warnings)
        except QuestionError as error:
            return _Preview(sheet, problem=f"{error.place}: {error.doubt}. Choose it above.".lstrip(": "))
        except InputError as error:
            return _Preview(sheet, problem=f"{error.place}: {error.cause}".lstrip(": "))
        if imported.track:
            return _Preview(sheet, imported, strips(imported.track)[:2], track_facts(imported.track))
        assert imported.locomotive
        design = imported.locomotive
        charts = (
            torque_sheet(Scene(design, design.operating_point or Scene(design).point, units=units)).charts[1:2]
            if self.design
            else ()
        )
        return _Preview(sheet, imported, charts, design_facts(design))


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, content: Path | str, units: Units, design: Locomotive | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {content.name if isinstance(content, Path) else 'the pasted table'}")
        self.imported: Imported | None = None
        self.options, self.is_busy = ImportOptions(), True
        self._source, self._units, self._worker = _Source(content, design), units, Worker(self)
        self.table, self.problem, self.summary = QTableWidget(), Problem(), QPlainTextEdit(readOnly=True)
        self.sheets, self.decimal, self.smoothing = Choice("Sheet"), Choice("Decimal mark"), QuantityEdit(SMOOTHING)
        self.table.setAccessibleName("Columns")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.summary.setAccessibleName("What was read")
        for text, mark in (("as the file shows", None), ("point: 1.5", "."), ("comma: 1,5", ",")):
            self.decimal.addItem(text, mark)
        for choice in (self.sheets, self.decimal):
            choice.setMinimumContentsLength(14)
        self.smoothing.show_value(self.options.smoothing, units)
        self.sheets.textActivated.connect(lambda name: self._read(sheet=name, columns=(), units={}))
        self.decimal.activated.connect(lambda: self._read(decimal=self.decimal.currentData()))
        self.smoothing.changed.connect(lambda length: self._read(smoothing=length))
        self._sheet_box = boxed(row(label("Sheet"), self.sheets))
        self._charts = [ChartView(), ChartView()]
        self._charts[0].hide_x_labels(not design)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = self._buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.finished.connect(self._worker.stop)
        top = boxed(column(row(self._sheet_box, label("Decimal mark"), self.decimal, None), self.table))
        smoothing = boxed(row(label("Smooth the heights over"), self.smoothing, None))
        results = row(column(*self._charts), self.summary)
        results.setStretch(0, 2)
        results.setStretch(1, 1)
        layout = column(top, smoothing, self.problem, results, self._buttons, margin=10)
        layout.setStretch(0, 1)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        top.setVisible(self._source.is_table)
        smoothing.setVisible(isinstance(content, Path) and content.suffix.lower() == ".gpx")
        self.resize(900, 620)
        self._read()

    def _read(self, **answers: object) -> None:
        self.options = options = replace(self.options, **answers)  # type: ignore[arg-type]
        self.is_busy = True
        self.ok.setEnabled(False)
        self._worker.submit(
            Job(lambda: self._source.preview(options, self._units), lambda p: self._show(p, options), self._failed)
        )

    def _failed(self, error: Exception) -> None:
        self._show(_Preview(problem=str(error)), self.options)
        if not isinstance(error, CrankpinError):
            raise error

    def _show(self, preview: _Preview, options: ImportOptions) -> None:
        if options is not self.options:
            return
        self.imported, self.is_busy = preview.imported, False
        self.ok.setEnabled(bool(self.imported))
        self.problem.report(preview.problem)
        for view, chart in zip(self._charts, [*preview.charts, None, None]):
            view.setVisible(bool(chart))
            if chart:
                view.show_chart(chart, self._units)
        lines = [f"{fact.label}: {fact.text(self._units)}" for fact in preview.facts]
        if self.imported:
            lines += ["", *(f"▲ {warning}" for warning in self.imported.warnings)]
            lines += ["", "Read from the file:", *self.imported.read] if self.imported.read else []
        self.summary.setPlainText("\n".join(lines))
        if preview.sheet:
            if not self.sheets.count():
                self.sheets.addItems(list(self._source.grids))
                self.sheets.setCurrentIndex(
                    next(
                        (
                            n
                            for n, rows in enumerate(self._source.grids.values())
                            if preview.sheet.rows and preview.sheet.rows[0] in rows[:99]
                        ),
                        0,
                    )
                )
            self._show_columns(preview.sheet)
        self._sheet_box.setVisible(self.sheets.count() > 1)

    def _show_columns(self, sheet: Sheet) -> None:
        table, rows = self.table, sheet.rows[:_PREVIEW_ROWS]
        table.setColumnCount(len(sheet.columns))
        table.setRowCount(len(rows) + 2)
        table.setHorizontalHeaderLabels([each.heading or str(each.index + 1) for each in sheet.columns])
        table.setVerticalHeaderLabels(["Holds", "Unit", *(str(each.number) for each in rows)])
        for each in sheet.columns:
            role, unit = Choice(f"What column {each.index + 1} holds"), Choice(f"Unit of column {each.index + 1}")
            role.addItems(["-", *sorted(known.name for known in self._source.roles)])
            role.setCurrentText(each.role.name if each.role else "-")
            offered = _UNITS.get(each.role.kind, ()) if each.role and each.role.kind else ()
            unit.addItems(list(dict.fromkeys([each.unit or "not stated" * bool(offered), *offered])))
            unit.setEnabled(bool(offered))
            for place, choice in enumerate((role, unit)):
                choice.activated.connect(self._mapped)
                table.setCellWidget(place, each.index, choice)
            for place, line in enumerate(rows, 2):
                table.setItem(place, each.index, QTableWidgetItem(str(line.cell(each.index))))
            table.setColumnWidth(each.index, max(table.horizontalHeader().sectionSizeHint(each.index), 110))

    def _mapped(self) -> None:
        def texts(place: int) -> list[str]:
            widgets = (self.table.cellWidget(place, index) for index in range(self.table.columnCount()))
            return [widget.currentText() for widget in widgets if isinstance(widget, QComboBox)]

        kind_of = {role.name: role.kind for role in self._source.roles}
        units = {
            role: unit
            for role, unit in zip(texts(0), texts(1))
            if (kind := kind_of.get(role)) and unit in _UNITS.get(kind, ())
        }
        self._read(columns=tuple(texts(0)), units=units)

    @classmethod
    def ask(
        cls, parent: QWidget, content: Path | str, units: Units, design: Locomotive | None = None
    ) -> Imported | None:
        dialog = cls(parent, content, units, design)
        imported = dialog.imported if dialog.exec() else None
        dialog.deleteLater()
        return imported
