"""From what a caller names and types to a validated scene. The commands and the Python API share this."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from .errors import InputError
from .formats.friction_table import law_from_table
from .formats.imported import ImportOptions
from .library.lookup import open_named
from .model.documents import changed
from .model.locomotive import Locomotive
from .model.operating import OperatingPoint
from .model.track import Track
from .model.train import NO_ADHESION_LIMIT, Train
from .sheets.scene import Scene, units_for
from .units import Units

Named: TypeAlias = str | PathLike[str]
# The records of the scene that each condition belongs to.
_HOMES = {
    **dict.fromkeys(("speed", "cutoff", "compression", "pressure", "throttle", "reverse", "simple"), ("point",)),
    **dict.fromkeys(("load", "wagons", "length", "braking", "wind"), ("train",)),
    **dict.fromkeys(("margin", "point_mass"), ("service",)),
    **dict.fromkeys(("gradient", "start"), ("climb",)),
    **dict.fromkeys(("cant", "widening", "effort"), ("bend",)),
    "adhesion": ("service", "point"),
    "radius": ("climb", "bend"),
}


class ConditionError(InputError):
    """A fault in a keyword argument, which a command names as its flag."""


@dataclass(frozen=True)
class Question:
    scene: Scene
    warnings: tuple[str, ...]
    read: tuple[str, ...]


def _name(source: Named) -> str | Path:
    return source if isinstance(source, str) else Path(source)


def question(
    locomotive: Locomotive | Named,
    track: Track | Named | None = None,
    train: Train | Named | None = None,
    *,
    options: ImportOptions | None = None,
    units: Units | None = None,
    backwards: bool = False,
    **conditions: Any,
) -> Question:
    """Conditions that are None keep the design's own operating point, or the defaults."""
    warnings: tuple[str, ...] = ()
    read: tuple[str, ...] = ()
    if not isinstance(locomotive, Locomotive):
        imported = open_named(_name(locomotive), "locomotive")
        assert imported.locomotive
        locomotive, train, warnings, read = (
            imported.locomotive,
            train or imported.train,
            imported.warnings,
            imported.read,
        )
    if track is not None and not isinstance(track, Track):
        track = open_named(_name(track), "track", options).track
    if train is not None and not isinstance(train, Train):
        train = open_named(_name(train), "train").train
    point = locomotive.operating_point or OperatingPoint()
    track = track.reversed() if track and backwards else track
    scene = Scene(locomotive, point, train or Train(), track, units=units_for(locomotive, units or Units()))
    stated = {"adhesion": point.adhesion} | {name: value for name, value in conditions.items() if value is not None}
    if unknown := stated.keys() - _HOMES.keys():
        raise TypeError(f"unknown conditions: {', '.join(sorted(unknown))}")
    for name in (name for name in _HOMES if name in stated):
        try:
            scene = _with_condition(scene, name, stated[name])
        except InputError as error:
            raise ConditionError(error.cause, error.place if error.source else name, error.source) from None
    return Question(scene, warnings, read)


def _with_condition(scene: Scene, name: str, value: Any) -> Scene:
    homes, changes = _HOMES[name], {name: value}
    if name == "adhesion":
        changes[name] = law_from_table(str(value))
        homes = homes[:1] if value == NO_ADHESION_LIMIT else homes
    elif name == "speed":
        changes["wheel_speed"] = None
    elif name == "cutoff":
        changes["compression"] = None  # a stored compression belongs to the stored cut-off
    elif name == "wagons" and scene.train.groups:
        changes["groups.resistance"] = None
    return replace(scene, **{home: changed(getattr(scene, home), changes) for home in homes})
