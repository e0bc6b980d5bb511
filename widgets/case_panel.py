"""The open case: its name, what it is made of, and its conditions."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QSizePolicy, QWidget

from ..core.sheets.scene import Scene
from .helpers_panel import HelpersPanel
from .parts import button, column, label, row, tip
from .record_editor import RecordEditor
from .verdict_panel import Link

_KEEP = "Put the locomotive, line, train and conditions into the library as one named case"


class CaseStrip(QWidget):
    """For the toolbar."""

    def __init__(self, keep: Callable[[], object]) -> None:
        super().__init__()
        self.title = Link()
        self.setLayout(row(button("Keep case…", _KEEP, keep), self.title))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def show_scene(self, scene: Scene) -> None:
        parts = " + ".join(
            part.name for part in (*(each.design for each in scene.team), scene.track, scene.train) if part
        )
        text = f"{scene.name or 'Unnamed case'}:  {parts}"
        if text != self.title.text():
            self.title.setText(text)
            self.title.setToolTip(tip(text))


class CasePanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.conditions, self.helpers = RecordEditor("Conditions"), HelpersPanel()
        self._names = {name: label(wrap=True) for name in ("Case", "Locomotive", "Line", "Train")}
        form = QFormLayout()
        form.setContentsMargins(6, 6, 6, 6)
        for caption, name in self._names.items():
            form.addRow(label(caption, muted=True), name)
        self.setLayout(column(form, self.helpers, self.conditions))

    def show_scene(self, scene: Scene) -> None:
        parts = (scene.design, scene.track, scene.train)
        names = (scene.name or "Unnamed; Keep case… puts it into the library", *(p.name if p else "" for p in parts))
        for shown, name in zip(self._names.values(), names):
            shown.setText(name)
        self.helpers.show_helpers(scene.helpers, scene.units)
        self.conditions.show_record(scene.service, scene.units)
