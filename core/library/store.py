"""The library. Saving only ever adds a revision, so no write is lost and any can be restored."""

import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, insert, select, update

from ..formats.registry import Item
from .database import Database
from .entries import Entry, LibraryError, Shelf, from_text, renamed, shelf_of, summary_of, to_text
from .examples import example_entries
from .location import library_path
from .schema import items, revisions


@dataclass(frozen=True)
class Stored:
    """`conflicted` means that someone else saved in between; their version is the revision before."""

    key: int
    revision: int
    item: Item
    conflicted: bool = False


@dataclass(frozen=True)
class Revision:
    number: int
    saved: datetime
    note: str


class Library:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or library_path()
        self._database = Database(self.path)

    def entries(self, deleted: bool = False) -> list[Entry]:
        """The user's own items, by name."""
        query = select(items.c.id, items.c.shelf, items.c.name, items.c.summary).where(items.c.deleted == deleted)
        with self._database.transaction() as connection:
            found = [Entry(*row) for row in connection.execute(query)]
        return sorted(found, key=lambda entry: entry.name.casefold())

    def load(self, key: int, revision: int | None = None) -> Stored:
        """The newest revision, unless another is asked for."""
        query = select(revisions.c.id, items.c.shelf, revisions.c.content).join(items).where(items.c.id == key)
        query = query.where(revisions.c.id == revision) if revision else query.order_by(revisions.c.id.desc())
        with self._database.transaction() as connection:
            row = connection.execute(query.limit(1)).first()
        if not row:
            raise LibraryError(f"{self.path}: the library has no item {key}")
        try:
            text = zlib.decompress(row.content).decode()
        except zlib.error:
            raise self._database.damaged() from None
        return Stored(key, row.id, from_text(row.shelf, text))

    def add(self, item: Item, note: str = "Added") -> Stored:
        """Under its own name if that is free, else under a numbered one."""
        shelf = shelf_of(item)
        with self._database.transaction(write=True) as connection:
            if (name := _free_name(connection, shelf, item.name)) != item.name:
                item = renamed(item, name)
            row = insert(items).values(shelf=shelf, name=name, summary=summary_of(item), deleted=False)
            key = connection.execute(row.returning(items.c.id)).scalar_one()
            return Stored(key, _append(connection, key, _packed(item), note), item)

    def save(self, key: int, item: Item, based_on: int | None = None, note: str = "Edited") -> Stored:
        """Add a revision, unless nothing changed. An item that was deleted meanwhile comes back."""
        content = _packed(item)
        newest = select(revisions.c.id, revisions.c.content).where(revisions.c.item_id == key)
        with self._database.transaction(write=True) as connection:
            last = connection.execute(newest.order_by(revisions.c.id.desc()).limit(1)).first()
            if not last:
                raise LibraryError(f"{self.path}: the library has no item {key}")
            connection.execute(
                update(items).where(items.c.id == key).values(name=item.name, summary=summary_of(item), deleted=False)
            )
            if last.content == content:
                return Stored(key, last.id, item)
            conflicted = based_on is not None and based_on != last.id
            note += ", over an edit made elsewhere" * conflicted
            return Stored(key, _append(connection, key, content, note), item, conflicted)

    def revisions(self, key: int) -> list[Revision]:
        """Newest first."""
        query = select(revisions.c.id, revisions.c.saved_utc, revisions.c.note).where(revisions.c.item_id == key)
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(revisions.c.id.desc())).all()
        return [Revision(number, saved.replace(tzinfo=UTC), note) for number, saved, note in rows]

    def set_deleted(self, key: int, deleted: bool) -> None:
        """Deleting only hides an item."""
        with self._database.transaction(write=True) as connection:
            connection.execute(update(items).where(items.c.id == key).values(deleted=deleted))


def _packed(item: Item) -> bytes:
    return zlib.compress(to_text(item).encode(), 3)


def _append(connection: Connection, key: int, content: bytes, note: str) -> int:
    row = insert(revisions).values(
        item_id=key, saved_utc=datetime.now(UTC).replace(tzinfo=None), note=note, content=content
    )
    return int(connection.execute(row.returning(revisions.c.id)).scalar_one())


def _free_name(connection: Connection, shelf: Shelf, name: str) -> str:
    stem = name[:190]
    query = select(items.c.name).where(
        items.c.shelf == shelf, ~items.c.deleted, items.c.name.between(stem, stem + "\U0010ffff")
    )
    taken = {*connection.execute(query).scalars(), *(entry.name for entry in example_entries() if entry.shelf == shelf)}
    return next(each for number in count(1) if (each := name if number == 1 else f"{stem} ({number})") not in taken)
