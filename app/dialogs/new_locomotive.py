"""A new locomotive from its wheel arrangement and whichever main dimensions are known."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from ...core.errors import InputError
from ...core.model.documents import changed, label_of
from ...core.model.vehicles.locomotive import Locomotive
from ...core.model.vehicles.sizing import KNOWN, sized_locomotive
from ...core.sheets.revolution.elevation import standing
from ...core.sheets.scene import Scene
from ...core.units import Units
from ...widgets.field_views import Choice
from ...widgets.parts import Problem, column, label
from ...widgets.quantity_edit import typed_quantity
from ...widgets.side_view import SideView


class NewLocomotiveDialog(QDialog):
    def __init__(self, parent: QWidget, units: Units) -> None:
        super().__init__(parent)
        self.setWindowTitle("New locomotive")
        self.design: Locomotive | None = None
        self._units, self._problem, self._preview = units, Problem(), SideView()
        self._preview.turn.hide()
        self._preview.setMinimumSize(520, 140)
        self.arrangement, self.name, self.drive = QLineEdit("2-8-0"), QLineEdit(), Choice("Drive")
        self.arrangement.selectAll()
        self.drive.addItems(
            ["As the notation suggests", "Steam, superheated", "Steam, saturated", "Electric or diesel"]
        )
        self.known = {name: QLineEdit(placeholderText="estimate it") for name in KNOWN}
        self.known["gauge"].setPlaceholderText("standard")
        self._form = QFormLayout()
        self._form.addRow("Wheel arrangement", self.arrangement)
        self._form.addRow("", label("Whyte (2-8-0, 0-6-0T) or UIC (1'D, 2'C1' h3, Bo'Bo')", muted=True))
        self._form.addRow("Name", self.name)
        self._form.addRow("Drive", self.drive)
        for name, spec in KNOWN.items():
            self._form.addRow(units.heading(spec.label, spec.kind) if spec.kind else spec.label, self.known[name])
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        for edit in (self.arrangement, self.name, *self.known.values()):
            edit.textChanged.connect(self._make)
        self.drive.activated.connect(self._make)
        self.setLayout(column(self._form, self._preview, self._problem, self._buttons, margin=10))
        self._make()

    def _make(self) -> None:
        self.design, values = None, {}
        try:
            for name, edit in self.known.items():
                if edit.text().strip():
                    try:
                        values[name] = typed_quantity(KNOWN[name], edit.text(), self._units)
                    except InputError as error:
                        raise InputError(f"{KNOWN[name].label}: {error.cause}") from None
            steam = (None, True, True, False)[self.drive.currentIndex()]
            self.design = sized_locomotive(self.arrangement.text(), self.name.text().strip(), steam, values)
            if self.drive.currentIndex() == 2:
                self.design = changed(self.design, {"steam.temperature": None})
        except InputError as error:
            self._problem.report(
                f"{label_of(Locomotive, error.place)}: {error.cause}" if "." in error.place else error.cause
            )
        else:
            self._problem.report("")
            self._preview.show_elevation(standing(self.design), self._units)
            for name in ("bore", "stroke", "pressure"):
                self._form.setRowVisible(self.known[name], "cutoff" in Scene(self.design).controls)
            self._form.setRowVisible(self.known["power"], "throttle" in Scene(self.design).controls)
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self.design))
