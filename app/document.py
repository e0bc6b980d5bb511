"""What is open: a locomotive, a line and a train, with undo; and the conditions that they are worked under."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ..core.errors import InputError
from ..core.formats.registry import Item
from ..core.library.entries import SHELVES, Shelf, renamed, shelf_of
from ..core.library.examples import FIRST
from ..core.model.locomotive import Locomotive
from ..core.model.operating import OperatingPoint
from ..core.model.places import Bend
from ..core.model.train import Service
from ..core.sheets.scene import MOST_COMPARED, Scene, units_for
from ..core.units import Units
from .storage import Draft, Storage

_UNDO_STEPS = 200
_PARTS: dict[Shelf, str] = {"locomotive": "design", "track": "track", "train": "train"}


class _Step(QUndoCommand):
    """Consecutive steps of one drag merge into one."""

    def __init__(self, text: str, do: Callable[[], None], undo: Callable[[], None], continues: bool = False) -> None:
        super().__init__(text)
        self._do, self._undo, self._continues = do, undo, continues

    def redo(self) -> None:
        self._do()

    def undo(self) -> None:
        self._undo()

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Step) and other._continues and other.text() == self.text()):
            return False
        self._do = other._do
        return True


class Document(QObject):
    changed = Signal()
    opened = Signal(str)  # another item is now open on this shelf
    noted = Signal(str)

    def __init__(self, parent: QObject, storage: Storage) -> None:
        super().__init__(parent)
        self.storage, self.undo = storage, QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.drafts = {shelf: storage.draft(FIRST[shelf]) for shelf in SHELVES}
        design = self.drafts["locomotive"].item
        assert isinstance(design, Locomotive)
        self.scene = Scene(
            design, design.operating_point or OperatingPoint(), service=Service(adhesion="mueller-wet", margin=0.1)
        )
        storage.replaced.connect(self._publish)
        self._publish()

    def _publish(self, **parts: Any) -> None:
        parts |= {_PARTS[shelf]: draft.item for shelf, draft in self.drafts.items()}
        scene = replace(self.scene, **parts)
        self.scene = replace(scene, units=units_for(scene.design, scene.units))
        self.changed.emit()

    def open(self, draft: Draft) -> None:
        """A locomotive opens at its own operating point; without one the speed and rail are kept."""
        shelf, parts = shelf_of(draft.item), dict[str, Any]()
        if self.drafts[shelf].key == draft.key and self.drafts[shelf].item is draft.item:
            return
        self.drafts[shelf] = draft
        if isinstance(design := draft.item, Locomotive):
            kept = OperatingPoint(
                speed=min(self.scene.point.speed, design.max_speed / 2), adhesion=self.scene.point.adhesion
            )
            parts["point"] = design.operating_point or kept
            if not 0.2 < design.gauge / self.scene.design.gauge < 5:
                parts["bend"] = Bend(radius=round(200 * design.gauge, -1) or 1.0)
        self.opened.emit(shelf)
        self._publish(**parts)

    def add(self, item: Item, note: str) -> Draft:
        """A new item in the library, opened."""
        draft = self.storage.add(renamed(item, self.storage.free_name(shelf_of(item), item.name)), note)
        self.open(draft)
        return draft

    def edit(self, item: Item, what: str, continues: bool = False) -> None:
        """Replace the open item of its shelf. An example stays as it is, and the edit goes into a copy."""
        shelf = shelf_of(item)
        before = after = self.drafts[shelf]
        old = before.item
        if item.name != old.name and item.name != self.storage.free_name(shelf, item.name):
            item = renamed(item, self.storage.free_name(shelf, item.name))
        if before.is_example:
            if item.name == old.name:
                item = renamed(item, self.storage.free_name(shelf, f"{old.name}, my copy"))
            after = self.storage.add(item, f"Copied from the example; {what}")
            self.noted.emit(f"Examples are read-only, so your edit is in “{item.name}”.")

        def show(draft: Draft, version: Item, note: str) -> None:
            if after is not before and after.deleted != (draft is before):
                self.storage.set_deleted(after, draft is before)
            if not draft.is_example:
                draft.item, draft.note = version, note if draft.is_stored else draft.note
                self.storage.touch()
            if self.drafts[shelf] not in (before, after):
                self.opened.emit(shelf)
            self.drafts[shelf] = draft
            self._publish()

        self.undo.push(
            _Step(what, lambda: show(after, item, what), lambda: show(before, old, f"Undo: {what}"), continues)
        )

    def delete(self, draft: Draft) -> None:
        shelf = shelf_of(draft.item)
        if draft.is_example:
            raise InputError("Examples cannot be deleted.")

        def remove() -> None:
            self.storage.set_deleted(draft, True)
            if self.drafts[shelf] is draft:
                self.open(self.storage.draft(FIRST[shelf]))

        def bring_back() -> None:
            self.storage.set_deleted(draft, False)
            self.open(draft)

        self.undo.push(_Step(f"Delete {draft.item.name}", remove, bring_back))
        self.noted.emit(f"“{draft.item.name}” is deleted. Undo brings it back.")

    def set_control(self, path: str, value: Any, continues: bool = False) -> None:
        self._publish(**self.scene.with_values({path: value}).parts())

    def set_parts(self, **parts: Any) -> None:
        self._publish(**parts)

    def set_units(self, units: Units) -> None:
        self._publish(units=units)

    def adopt(self, values: Mapping[str, float]) -> None:
        """Take the values picked from a study, as one step of undo."""
        before, after = self.scene, self.scene.variant(values)
        items = [item for item, old in ((after.design, before.design), (after.train, before.train)) if item is not old]
        conditions = [
            {part: getattr(scene, part) for part in ("point", "service", "climb", "bend", "trial")}
            for scene in (after, before)
        ]
        if not items:
            self._publish(**conditions[0])
            return
        self.undo.beginMacro("Adopt a variant")
        for item in items:
            self.edit(item, "Adopted a variant")
        self.undo.push(_Step("", lambda: self._publish(**conditions[0]), lambda: self._publish(**conditions[1])))
        self.undo.endMacro()

    def compare_with(self, caption: str, design: Locomotive) -> None:
        if len(self.scene.others) + 1 >= MOST_COMPARED:
            raise InputError(f"At most {MOST_COMPARED} designs can be compared. Remove one first.")
        self._publish(others=(*self.scene.others, (caption, design)))

    def pin_baseline(self) -> None:
        taken = {caption for caption, _ in self.scene.others}
        self.compare_with(next(c for n in range(1, 99) if (c := f"Baseline {n}") not in taken), self.scene.design)
