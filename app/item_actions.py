"""What the user does with the library's items: make, open, import, export, copy, restore."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QInputDialog, QMessageBox

from ..core.errors import InputError
from ..core.formats.files import write_atomically
from ..core.formats.imported import Imported, QuestionError
from ..core.formats.registry import READERS, WRITERS, Item, read_file, write_file
from ..core.library.backups import backups_of, set_aside
from ..core.library.entries import SHELVES, Entry, renamed, shelf_of, to_text
from ..core.library.location import library_path
from ..core.library.lookup import find_item
from ..core.model.documents import changed
from ..core.model.locomotive import Locomotive
from ..core.model.track_edits import new_track
from ..core.model.train import Train
from ..widgets.file_dialogs import ask_open_paths, ask_save_path
from .dialogs.importing import TABLES, ImportDialog
from .dialogs.new_locomotive import NewLocomotiveDialog
from .dialogs.report import export_report
from .dialogs.revisions import RevisionsDialog
from .storage import Draft

if TYPE_CHECKING:
    from .window import MainWindow


class ItemActions:
    def __init__(self, window: MainWindow) -> None:
        self._window, self._document, self._storage = window, window.document, window.document.storage

    def _chosen(self) -> Draft:
        """The item selected in the library, or else the open one of the shelf on show."""
        panel = self._window.library
        return self._storage.draft(panel.current.key) if panel.current else self._document.drafts[panel.shelf]

    def open_entry(self, entry: Entry) -> None:
        self._document.open(self._storage.draft(entry.key))
        self._window.reveal_shelf(entry.shelf)

    def open_named(self, name: str, asking: bool) -> None:
        """A file or a name, as given on the command line."""
        path = Path(name)
        if not path.exists():
            self._take(Imported(**{shelf_of(item := find_item(name)): item}), "")  # type: ignore[arg-type]
            return
        try:
            self._take(read_file(path), path.name)
        except QuestionError:
            if not asking:
                raise
            self.import_file(path)

    def _take(self, imported: Imported, source: str) -> None:
        """Opening the same file twice does not fill the library with copies."""
        self._storage.reload()
        for item in imported.items[::-1]:
            alike = (
                e
                for e in self._storage.entries()
                if e.shelf == shelf_of(item) and e.name.partition(" (")[0] == item.name.partition(" (")[0]
            )
            same = next(
                (
                    d
                    for d in (self._storage.draft(e.key) for e in alike)
                    if to_text(renamed(d.item, item.name)) == to_text(item)
                ),
                None,
            )
            if same:
                self._document.open(same)
            else:
                self._document.add(item, f"Imported from {source}")
            self._window.reveal_shelf(shelf_of(item))

    def _add(self, item: Item, note: str = "Added") -> None:
        self._window.library.search.clear()
        self._document.add(item, note)
        self._window.reveal_shelf(shelf_of(item))

    def new_locomotive(self) -> None:
        dialog = NewLocomotiveDialog(self._window, self._document.scene.units)
        if dialog.exec() and dialog.design:
            self._add(dialog.design)

    def new_line(self) -> None:
        self._add(new_track())

    def new_train(self) -> None:
        self._add(Train(name="New train", load=100e3))

    def import_files(self) -> None:
        for path in ask_open_paths(self._window, "Import", READERS):
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        """Crankpin's own files need no preview."""
        if path.suffix.lower() in (".toml", ".crankpin"):
            self._take(read_file(path), path.name)
        elif imported := ImportDialog.ask(self._window, path, self._document.scene.units):
            self._take(imported, path.name)

    def import_pasted(self, text: str) -> None:
        if imported := ImportDialog.ask(self._window, text, self._document.scene.units):
            self._take(imported, "the clipboard")

    def import_card(self) -> None:
        scene = self._document.scene
        if not scene.design.steam:
            raise InputError("An indicator card needs a steam locomotive.")
        for path in ask_open_paths(self._window, "Import an indicator card", TABLES)[:1]:
            if (imported := ImportDialog.ask(self._window, path, scene.units, scene.design)) and imported.locomotive:
                self._document.edit(imported.locomotive, "Import a card")
                self._window.panes.go_to("Torque")
                self._document.noted.emit(
                    "The card is laid over the model's. To use it instead, set Diagram to “card”."
                )

    def remove_card(self) -> None:
        design = self._document.scene.design
        if design.steam and design.steam.card:
            diagram = {"steam.diagram": None} if design.steam.diagram == "card" else {}
            self._document.edit(changed(design, {"steam.card": None} | diagram), "Remove the card")

    def export(self, draft: Draft | None = None) -> bool:
        item = (draft or self._chosen()).item
        formats = {writer.label: writer.suffix for writer in WRITERS[type(item)]}
        if path := ask_save_path(self._window, f"Export {item.name}", item.name, formats):
            write_file(item, path)
            self._document.noted.emit(f"Exported to {path}.")
        return bool(path)

    def export_unsaved(self) -> bool:
        return all(self.export(draft) for draft in self._storage.unsaved or [self._document.drafts["locomotive"]])

    def report(self) -> None:
        formats = {"PDF report": ".pdf", "Workbook": ".xlsx"}
        path = ask_save_path(self._window, "Save the report", self._document.scene.design.name, formats)
        if path and (content := export_report(self._window, self._document.scene, path.suffix.lower())):
            write_atomically(path, content)
            self._document.noted.emit(f"The report is saved as {path}.")

    def duplicate(self) -> None:
        item, scene = self._chosen().item, self._document.scene
        self._add(renamed(item, f"{item.name[:180]}, my copy"), f"Copied from {item.name}")
        if item is scene.design:
            self._document.set_parts(point=scene.point)

    def rename(self) -> None:
        self._document.open(draft := self._chosen())
        name, accepted = QInputDialog.getText(self._window, "Rename", "New name", text=draft.item.name)
        if accepted and name.strip() != draft.item.name:
            self._document.edit(renamed(draft.item, name.strip()), "Rename")

    def delete(self) -> None:
        self._document.delete(self._chosen())

    def undelete(self) -> None:
        entries = {
            f"{entry.name} ({entry.summary}, no. {entry.key})": entry
            for entry in self._storage.library.entries(deleted=True)
        }
        if not entries:
            raise InputError("Nothing has been deleted.")
        choice, accepted = QInputDialog.getItem(
            self._window, "Deleted items", "Bring back", list(entries), editable=False
        )
        if accepted:
            self._storage.set_deleted(self._storage.draft(entries[choice].key), False)
            self.open_entry(entries[choice])

    def revisions(self) -> None:
        self._document.open(draft := self._chosen())
        self._storage.flush()
        if not draft.is_stored:
            raise InputError(f"“{draft.item.name}” has no revisions: it is an example, or not yet saved.")
        RevisionsDialog(self._window, self._document, draft).exec()

    def compare(self) -> None:
        entries = {entry.name: entry for entry in self._storage.entries() if entry.shelf == SHELVES[0]}
        name, accepted = QInputDialog.getItem(
            self._window, "Compare", "Lay this design over the open one", list(entries), editable=False
        )
        if accepted and isinstance(design := self._storage.draft(entries[name].key).item, Locomotive):
            self._document.compare_with(design.name, design)

    def compare_chosen(self) -> None:
        if isinstance(design := self._chosen().item, Locomotive):
            self._document.compare_with(design.name, design)

    def keep_point(self) -> None:
        scene = self._document.scene
        self._document.edit(changed(scene.design, {"operating_point": scene.point}), "Operating point")

    def restore_backup(self) -> None:
        backups = {backup.stem: backup for backup in backups_of(library_path())}
        choices = [*backups, "An empty library"]
        text = "The present file is kept under another name, and what is open now is added again. Go on from"
        choice, accepted = QInputDialog.getItem(self._window, "Restore a backup", text, choices, editable=False)
        if accepted:
            kept = set_aside(library_path(), backups.get(choice))
            self._storage.start_over()
            self._window.tell(f"The former library is kept as {kept}.", icon=QMessageBox.Icon.Information)
