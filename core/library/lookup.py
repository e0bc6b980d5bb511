"""Finding what a user names: a file, an item in the library, or an example."""

import unicodedata
from pathlib import Path

from ..errors import InputError, suggestion
from ..formats.imported import Imported, ImportOptions
from ..formats.registry import READERS, Item, read_file
from .entries import Entry, Shelf, shelf_of
from .examples import example_entries, load_example
from .location import library_path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().strip()


def _match(name: str, entries: list[Entry]) -> Entry | None:
    exact = [entry for entry in entries if entry.name == name]
    alike = exact or [entry for entry in entries if _folded(entry.name) == _folded(name)]
    return alike[-1] if alike else None


def find_item(name: str, shelf: Shelf | None = None) -> Item:
    entries = [entry for entry in example_entries() if shelf in (None, entry.shelf)]
    if (example := _match(name, entries)) and example.name == name:
        return load_example(str(example.key))
    if library_path().exists():
        from .store import Library

        library = Library()
        own = [entry for entry in library.entries() if shelf in (None, entry.shelf)]
        if entry := _match(name, own):
            return library.load(int(entry.key)).item
        entries += own
    if example:
        return load_example(str(example.key))
    hint = "" if Path(name).suffix.lower() in READERS else suggestion(name, (entry.name for entry in entries))
    raise InputError(f"there is no such file, nor a {shelf or 'design'} of this name in the library{hint}", source=name)


def open_named(name: str | Path, shelf: Shelf, options: ImportOptions | None = None) -> Imported:
    """A file if there is one of this name, or else the library's item. It holds something of `shelf`."""
    try:
        is_file = isinstance(name, Path) or Path(name).exists()
    except (OSError, ValueError):
        is_file = False
    if not is_file:
        item = find_item(str(name), shelf)
        return Imported(**{shelf_of(item): item})  # type: ignore[arg-type]
    imported = read_file(Path(name), options, ".csv" if shelf == "track" else ".toml")
    if not getattr(imported, shelf):
        raise InputError(f"this file holds a {shelf_of(imported.items[0])}, not a {shelf}", source=str(name))
    return imported
