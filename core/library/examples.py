"""The read-only examples that ship with the program."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from ...resources import FOLDER
from ..errors import InputError
from ..formats.registry import Item, read_file
from ..model.line.track import Track
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.operating import OperatingPoint
from ..model.vehicles.train import Train
from ..studies.case import Case
from .entries import Entry, Shelf, renamed, shelf_of, summary_of
from .starters import bend_for, railway_for, train_for

FIRST: dict[Shelf, str] = {
    "locomotive": "class-dr-99-23.toml",
    "track": "line-mountain-branch.csv",
    "train": "train-carriages.toml",
    "case": "case-mountain",
}
# Name, locomotive, the train if it is not made to suit, and a steam-chest pressure that wet rail bears.
_CASES = {
    "case-garden": ("Club track, 5 in gauge", "model-five-inch-tank.toml", None, "50 psi"),
    "case-main-line": ("Black Five on the bank", "class-lms-black-five.toml", None, "170 psi"),
    "case-mountain": ("Mountain branch train", FIRST["locomotive"], FIRST["train"], "9.5 bar"),
}
# They are worked more cautiously than a command's defaults, which are those of the papers.
_CONDITIONS = {"adhesion": "mueller-wet", "margin": "10 %", "restart": "anywhere"}


def _paths() -> dict[str, Path]:
    patterns = ("class-*.toml", "model-*.toml", "fliegner-*.toml", "line-*.csv", "train-*.toml")
    return {path.name: path for pattern in patterns for path in sorted((FOLDER / "examples").glob(pattern))}


def _example_case(name: str, locomotive: str, train: str | None, pressure: str) -> Case:
    design = load_example(locomotive)
    assert isinstance(design, Locomotive)
    track = load_example(railway_for(design).line)
    assert isinstance(track, Track)
    vehicles = load_example(train) if train else train_for(design, track)
    assert isinstance(vehicles, Train)
    case = Case(design, design.operating_point or OperatingPoint(), vehicles, track, bend=bend_for(design, track))
    return replace(case, name=name).with_values(_CONDITIONS | {"pressure": pressure})


@cache
def load_example(key: str) -> Item:
    if key in _CASES:
        return _example_case(*_CASES[key])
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
    items = {key: load_example(key) for key in (*_paths(), *_CASES)}
    return tuple(Entry(key, shelf_of(item), item.name, summary_of(item)) for key, item in items.items())
