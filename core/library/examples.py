"""The read-only examples that ship with the program."""

from functools import cache
from pathlib import Path

from ...resources import FOLDER
from ..errors import InputError
from ..formats.registry import Item, read_file
from .entries import Entry, Shelf, renamed, shelf_of, summary_of

FIRST: dict[Shelf, str] = {
    "locomotive": "class-dr-99-23.toml",
    "track": "line-mountain-branch.csv",
    "train": "train-carriages.toml",
}


def _paths() -> dict[str, Path]:
    patterns = ("class-*.toml", "fliegner-*.toml", "line-*.csv", "train-*.toml")
    return {path.name: path for pattern in patterns for path in sorted((FOLDER / "examples").glob(pattern))}


@cache
def load_example(key: str) -> Item:
    if key not in _paths():
        raise InputError("there is no such example", source=key)
    (item,) = read_file(_paths()[key]).items
    return (
        renamed(item, f"{item.name[5:].replace('-', ' ').capitalize()} (invented)")
        if shelf_of(item) == "track"
        else item
    )


@cache
def example_entries() -> tuple[Entry, ...]:
    items = {key: load_example(key) for key in _paths()}
    return tuple(Entry(key, shelf_of(item), item.name, summary_of(item)) for key, item in items.items())
