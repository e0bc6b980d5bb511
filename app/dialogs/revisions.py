"""An item's earlier revisions: restore one, or lay it over the present design."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QWidget

from ...core.formats.registry import Item
from ...core.model.vehicles.locomotive import Locomotive
from ...widgets.parts import column, label
from ..document import Document
from ..storage import Draft


class RevisionsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, draft: Draft) -> None:
        super().__init__(parent)
        self.setWindowTitle("Revisions")
        self._document, self._key = document, int(draft.key)
        self._revisions = document.storage.library.revisions(self._key)
        self.list = QListWidget()
        self.list.setAccessibleName("Revisions, newest first")
        self.list.setUniformItemSizes(True)
        self.list.addItems([f"{each.saved.astimezone():%Y-%m-%d %H:%M:%S}   {each.note}" for each in self._revisions])
        self.list.setCurrentRow(min(1, len(self._revisions) - 1))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        buttons.addButton("Restore", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self.restore)
        if isinstance(draft.item, Locomotive):
            buttons.addButton("Compare", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self.compare)
        self.setLayout(
            column(
                label(f"{draft.item.name}. Restoring adds a revision, so nothing is lost.", wrap=True),
                self.list,
                buttons,
                margin=10,
            )
        )
        self.resize(560, 380)

    def _chosen(self) -> tuple[str, Item]:
        revision = self._revisions[self.list.currentRow()]
        return f"{revision.saved.astimezone():%Y-%m-%d %H:%M:%S}", self._document.storage.library.load(
            self._key, revision.number
        ).item

    def restore(self) -> None:
        when, item = self._chosen()
        self._document.edit(item, f"Restored {when}")
        self.accept()

    def compare(self) -> None:
        when, item = self._chosen()
        assert isinstance(item, Locomotive)
        self._document.compare_with(when, item)
        self.accept()
