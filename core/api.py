"""The public functions, which `crankpin.core` exports. docs/python.md describes them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import answers, limits
from .answers import Answer
from .errors import InputError
from .formats.imported import ImportOptions
from .formats.registry import write_file
from .library.lookup import open_named
from .model.documents import changed
from .model.locomotive import Locomotive
from .model.track import Track
from .model.train import NO_ADHESION_LIMIT, Train
from .physics.setting import Setting
from .questions import Named, Question, question
from .sheets.scene import Scene
from .studies import check as checking
from .studies import curve as curving
from .studies import haul as hauling
from .studies import run as running
from .studies import sweep as sweeping
from .studies.case import input_spec
from .studies.line_rating import haul_over

Quantity = str | float


def load_locomotive(source: Named) -> Locomotive:
    """From a file in any supported format, or by its name in the library."""
    return question(source).scene.design


def load_track(source: Named, *, gradient_unit: str | None = None, position_unit: str | None = None) -> Track:
    """From a file or the library. The units are for a table that does not state them."""
    units = {flag: unit for flag, unit in (("gradient-unit", gradient_unit), ("position-unit", position_unit)) if unit}
    track = open_named(source if isinstance(source, str) else Path(source), "track", ImportOptions(units=units)).track
    assert track
    return track


def save(item: Locomotive | Track, path: Named) -> None:
    """In the format that the file's ending names."""
    write_file(item, Path(path))


def modified(locomotive: Locomotive, changes: Mapping[str, Any]) -> Locomotive:
    """A copy with new values at paths such as `steam.balance.reciprocating`."""
    return changed(locomotive, changes)


def check(locomotive: Locomotive | Named, *, angles: int = 360, **conditions: Any) -> Answer:
    """Effort, loads and margin round one revolution."""
    return checked(question(locomotive, **conditions), angles)


def haul(locomotive: Locomotive | Named, *, track: Track | Named | None = None, **conditions: Any) -> Answer:
    """The greatest trailing load on a gradient, or over a whole line."""
    conditions.setdefault("speed", 0.0)
    asked = question(locomotive, track, **conditions)
    return with_warnings(asked, answers.haul_answer(hauled(asked.scene)))


def run(
    locomotive: Locomotive | Named,
    track: Track | Named,
    *,
    train: Train | Named | None = None,
    reverse: bool = False,
    rate: bool = False,
    **conditions: Any,
) -> Answer:
    """The run over a line. `rate` adds the greatest loads."""
    return driven(question(locomotive, track, train, backwards=reverse, **conditions), rate)


def curve(locomotive: Locomotive | Named, *, radius: Quantity, **conditions: Any) -> Answer:
    """Position and forces in a curve."""
    conditions.setdefault("speed", 0.0)
    return curved(question(locomotive, radius=radius, **conditions))


def sweep(
    locomotive: Locomotive | Named,
    vary: Mapping[str, Sequence[Quantity]],
    *,
    results: Sequence[str] = sweeping.CHECK_RESULTS,
    track: Track | Named | None = None,
    **conditions: Any,
) -> Answer:
    """Results for every combination of the values in `vary`."""
    asked = question(locomotive, track, **conditions)
    axes = {}
    for name, values in vary.items():
        spec = input_spec(path := sweeping.checked_path(asked.scene, name))
        axes[path] = np.array([spec.parse(value) if isinstance(value, str) else value for value in values], float)
    variants = sweeping.sweep(asked.scene, axes, [sweeping.result_name(name) for name in results])
    return with_warnings(asked, answers.sweep_answer(variants))


def with_warnings(asked: Question, answer: Answer) -> Answer:
    return answer | {"warnings": [*answer["warnings"], *asked.warnings]}


def _needs_friction(scene: Scene) -> None:
    if scene.service.adhesion == NO_ADHESION_LIMIT:
        raise InputError("this question needs a friction; none is for haul and run", "adhesion")


def checked(asked: Question, angles: int) -> Answer:
    scene = asked.scene
    _needs_friction(scene)
    if not 1 <= angles <= limits.ANGLES:
        raise InputError(f"{angles} is not between 1 and {limits.ANGLES}", "angles")
    return with_warnings(asked, answers.check_answer(checking.check(scene.design, scene.point), scene.point, angles))


def hauled(scene: Scene) -> hauling.Haul:
    speed = Setting.of(scene.design, scene.point).speed
    if scene.track:
        return haul_over(scene.design, scene.train, scene.track, scene.service, speed, scene.climb.start)
    return hauling.haul(scene.design, scene.train, scene.service, scene.climb, speed)


def driven(asked: Question, rate: bool) -> Answer:
    scene = asked.scene
    assert scene.track
    return with_warnings(
        asked, answers.run_answer(running.run(scene.design, scene.train, scene.track, scene.service), rate)
    )


def curved(asked: Question) -> Answer:
    scene = asked.scene
    _needs_friction(scene)
    return with_warnings(asked, answers.curve_answer(curving.curve(scene.design, scene.point, scene.bend)))
