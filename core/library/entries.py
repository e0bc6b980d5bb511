"""What the library lists, and the text in which it keeps each item."""

from dataclasses import dataclass, replace
from typing import Literal, TypeVar

from ..errors import CrankpinError
from ..formats.design_toml import from_toml, to_toml
from ..formats.registry import Item
from ..formats.track_json import track_from_json, track_to_json
from ..formats.trees import parse_json
from ..model.arrangement import arrangement_of
from ..model.documents import changed
from ..model.locomotive import Locomotive
from ..model.track import Track
from ..model.train import Train

Shelf = Literal["locomotive", "track", "train"]
SHELVES: tuple[Shelf, ...] = ("locomotive", "track", "train")
I = TypeVar("I", bound=Item)  # noqa: E741


class LibraryError(CrankpinError):
    """The library cannot be read or written."""


class DamagedLibraryError(LibraryError):
    """The file is not a sound database. It is never written to."""


@dataclass(frozen=True)
class Entry:
    """`key` is a number for the user's own items, and a file's name for an example."""

    key: int | str
    shelf: Shelf
    name: str
    summary: str

    @property
    def is_example(self) -> bool:
        return isinstance(self.key, str)


def shelf_of(item: Item) -> Shelf:
    return "locomotive" if isinstance(item, Locomotive) else "track" if isinstance(item, Track) else "train"


def summary_of(item: Item) -> str:
    if isinstance(item, Locomotive):
        return arrangement_of(item)
    if isinstance(item, Track):
        return f"{item.length / 1000:.1f} km"
    return f"{item.mass / 1000:.4g} t"


def to_text(item: Item) -> str:
    return track_to_json(item) if isinstance(item, Track) else to_toml(item)


def from_text(shelf: Shelf, text: str) -> Item:
    if shelf == "track":
        return track_from_json(parse_json(text))
    return from_toml(Locomotive, text) if shelf == "locomotive" else from_toml(Train, text)


def renamed(item: I, name: str) -> I:
    return replace(item, name=name) if isinstance(item, Track) else changed(item, {"name": name})
