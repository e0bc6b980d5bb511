"""One of a train's locomotives on a line: the rail that it finds in each section, and what it can pull there."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Values
from ...laws.adhesion import AdhesionLaw
from ...model.line.track import Track, rail_law
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.train import Service
from ...physics.drives.driver import Pull
from ...physics.drives.registry import drive_of
from ...physics.train.motion import CELLS
from ...remembering import Keep, remembered
from ..curve_tables import adhesion_left
from ..haul import Duty, allowed_friction, law_of, pull_for

_LEFT_STEPS = 200  # curves' adhesion is rounded to half a per cent, so that a few effort tables serve a whole line
_THINNING = 8  # a choice between controls is made at every eighth speed of the table


class Grip(NamedTuple):
    """A rail condition, and the share of it that a curve leaves."""

    law: AdhesionLaw | None
    left: float


def table_speeds(top: float) -> Array:
    """The speeds [m/s] of an effort table. Its first cell is the crawl."""
    return np.arange(CELLS + 2) * (top / CELLS)


def at_speed(table: Array, row: Array, speed: Array, top: float) -> Array:
    """From a table with a column for each of `table_speeds`."""
    place = speed / (top / CELLS)
    index = np.minimum(place.astype(np.intp), CELLS)
    low = table[row, index]
    values: Array = low + (place - index) * (table[row, index + 1] - low)
    return values


@dataclass(frozen=True, eq=False)
class Member:
    """`design` is in one state of its supplies, and `full` with all of them. `works` is by the head's section."""

    design: Locomotive
    full: Locomotive
    reverse: bool
    works: Array
    track: Track
    service: Service
    top: float  # the train's top speed

    @cached_property
    def _grips(self) -> tuple[list[Grip], Array]:
        if not (law := law_of(self.service)):
            return [Grip(None, 1.0)], np.zeros(self.track.position.size - 1, np.intp)
        return _grips(self.full.running_gear, self.track, law, self.reverse)

    @property
    def grips(self) -> list[Grip]:
        """The distinct ones along the line."""
        return self._grips[0]

    @property
    def grip(self) -> Array:
        """Each section's number among `grips`."""
        return self._grips[1]

    def pulls(self, duty: Duty, speed: float = 0.0) -> Pull:
        """For each grip."""
        pulls = [_pull(self.design, grip, self.service.margin, duty, speed, self.reverse) for grip in self.grips]
        return Pull(*(np.concatenate(part) for part in zip(*pulls)))

    @cached_property
    def efforts(self) -> Array:
        """The most [N], by grip and speed."""
        return np.array([_most(self.design, grip, self.service.margin, self.top, self.reverse) for grip in self.grips])

    @cached_property
    def frictions(self) -> Array:
        """What the rail has, by grip and speed."""
        moving = np.maximum(table_speeds(self.top), 1e-6)
        frictions = {law: law.friction(moving) if law else np.full(moving.size, math.nan) for law, _ in self.grips}
        return np.array([frictions[law] * left for law, left in self.grips])


@remembered(Keep.RUNS)
def _grips(design: Locomotive, track: Track, law: AdhesionLaw, reverse: bool) -> tuple[list[Grip], Array]:
    names, rail = track.rails
    curvature, widening = track.curvature[:-1], track.widening[:-1].round(3)
    share = np.ones(curvature.size)
    for stated in np.unique(widening[curvature != 0]).tolist():
        among = np.isnan(widening) if math.isnan(stated) else widening == stated
        share[among] = adhesion_left(design, curvature[among], reverse, None if math.isnan(stated) else stated)
    left = np.maximum(np.rint(share * _LEFT_STEPS), 1).astype(np.intp)
    kinds, number = np.unique(rail * (_LEFT_STEPS + 1) + left, return_inverse=True)
    pairs = [divmod(kind, _LEFT_STEPS + 1) for kind in kinds.tolist()]
    return [Grip(rail_law(names[name], law), steps / _LEFT_STEPS) for name, steps in pairs], number


@remembered(Keep.FIGURES)
def _pull(design: Locomotive, grip: Grip, margin: float, duty: Duty, speed: float, reverse: bool) -> Pull:
    return pull_for(design, grip.law, margin, duty, speed, grip.left, reverse)


@remembered(Keep.FIGURES)
def _most(design: Locomotive, grip: Grip, margin: float, top: float, reverse: bool) -> Values:
    speeds = table_speeds(top)
    chosen = speeds[_THINNING::_THINNING] if len(drive_of(design).controls) > 1 else speeds[2:]
    friction = allowed_friction(grip.law, chosen, margin, grip.left)
    effort = (
        drive_of(design).driver(reverse=reverse).most(chosen, friction, bool(grip.law and grip.law.service_mean)).effort
    )
    crawling = _pull(design, grip, margin, Duty.KEEP, 0.0, reverse).effort
    return np.interp(speeds, np.append(speeds[1], chosen), np.append(crawling, effort))
