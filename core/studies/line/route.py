"""One locomotive and its kind of train on one line, whatever the load: what the run and the ratings both start from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Values
from ...laws.adhesion import AdhesionLaw
from ...model.line.track import Track, rail_law
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.train import Service, Train
from ...physics.drives.driver import Pull
from ...physics.drives.registry import drive_of
from ...physics.train.consist import Consist, without_load
from ...physics.train.motion import CELLS
from ...remembering import Keep, remembered
from ..curve_tables import adhesion_left
from ..haul import Duty, allowed_friction, law_of, pull_for
from .permitted import permitted

_LEFT_STEPS = 200  # curves' adhesion is rounded to half a per cent, so that a few effort tables serve a whole line
_THINNING = 8  # a choice between controls is made at every eighth speed of the table


class Grip(NamedTuple):
    """A rail condition, and the share of it that a curve leaves."""

    law: AdhesionLaw | None
    left: float


@dataclass(frozen=True)
class Traction:
    """By grip and speed: the most effort, and the friction that the rail has. The first cell is the crawl."""

    speeds: Array
    effort: Array
    friction: Array

    def lookup(self, table: Array, grip: Array, speed: Array) -> Array:
        place = speed / self.speeds[1]
        index = np.minimum(place.astype(np.intp), CELLS)
        low = table[grip, index]
        values: Array = low + (place - index) * (table[grip, index + 1] - low)
        return values


@dataclass(frozen=True, eq=False)
class Route:
    """`stated` is the line as it was given, and `track` as it is permitted. Arrays have a value for each section."""

    light: Consist
    stated: Track
    track: Track
    service: Service

    @property
    def design(self) -> Locomotive:
        return self.light.design

    def consist(self, load: Values) -> Consist:
        return replace(self.light, load=load)

    @cached_property
    def _grips(self) -> tuple[list[Grip], Array]:
        if not (law := law_of(self.service)):
            return [Grip(None, 1.0)], np.zeros(self.track.position.size - 1, np.intp)
        return _grips(self.design.running_gear, self.stated, law)

    @property
    def grips(self) -> list[Grip]:
        """The distinct ones along the line."""
        return self._grips[0]

    @property
    def grip(self) -> Array:
        """Each section's number among `grips`."""
        return self._grips[1]

    @cached_property
    def speed(self) -> Array:
        """The most that line and train allow."""
        allowed: Array = np.minimum(self.track.speed_limit[:-1], self.light.max_speed)
        return allowed

    @cached_property
    def brake(self) -> Array:
        """The full brake over the braked weight, which slippery rail may lessen at the speed allowed."""
        force = np.full(self.speed.size, float(self.light.train.brake_force))
        laws = [law for law, _ in self.grips]
        for law in filter(None, dict.fromkeys(laws)):
            own = np.array([each == law for each in laws])[self.grip]
            force[own] = np.minimum(force[own], law.friction(self.speed[own]))
        return force

    def pulls(self, duty: Duty, speed: float = 0.0) -> Pull:
        """For each grip."""
        pulls = [_pull(self.design, grip, self.service.margin, duty, speed) for grip in self.grips]
        return Pull(*(np.concatenate(part) for part in zip(*pulls)))

    @cached_property
    def traction(self) -> Traction:
        top = self.light.max_speed
        speeds = np.arange(CELLS + 2) * (top / CELLS)
        effort = np.array([_most(self.design, grip, self.service.margin, top) for grip in self.grips])
        moving = np.maximum(speeds, 1e-6)
        frictions = {law: law.friction(moving) if law else np.full(speeds.size, math.nan) for law, _ in self.grips}
        return Traction(speeds, effort, np.array([frictions[law] * left for law, left in self.grips]))


def route(design: Locomotive, train: Train, track: Track, service: Service) -> Route:
    return _route(design, without_load(train), track, service)


@remembered(Keep.RUNS)
def _route(design: Locomotive, train: Train, track: Track, service: Service) -> Route:
    light = replace(Consist.of(design, train), load=0.0)
    return Route(light, track, permitted(track, design, light.max_speed, service.deficiency), service)


@remembered(Keep.RUNS)
def _grips(design: Locomotive, track: Track, law: AdhesionLaw) -> tuple[list[Grip], Array]:
    names, rail = track.rails
    curvature, widening = track.curvature[:-1], track.widening[:-1].round(3)
    share = np.ones(curvature.size)
    for stated in np.unique(widening[curvature != 0]).tolist():
        among = np.isnan(widening) if math.isnan(stated) else widening == stated
        share[among] = adhesion_left(design, curvature[among], widening=None if math.isnan(stated) else stated)
    left = np.maximum(np.rint(share * _LEFT_STEPS), 1).astype(np.intp)
    kinds, number = np.unique(rail * (_LEFT_STEPS + 1) + left, return_inverse=True)
    pairs = [divmod(kind, _LEFT_STEPS + 1) for kind in kinds.tolist()]
    return [Grip(rail_law(names[name], law), steps / _LEFT_STEPS) for name, steps in pairs], number


@remembered(Keep.FIGURES)
def _pull(design: Locomotive, grip: Grip, margin: float, duty: Duty, speed: float) -> Pull:
    return pull_for(design, grip.law, margin, duty, speed, grip.left)


@remembered(Keep.FIGURES)
def _most(design: Locomotive, grip: Grip, margin: float, top: float) -> Values:
    speeds = np.arange(CELLS + 2) * (top / CELLS)
    chosen = speeds[_THINNING::_THINNING] if len(drive_of(design).controls) > 1 else speeds[2:]
    friction = allowed_friction(grip.law, chosen, margin, grip.left)
    effort = drive_of(design).driver().most(chosen, friction, bool(grip.law and grip.law.service_mean)).effort
    crawling = _pull(design, grip, margin, Duty.KEEP, 0.0).effort
    return np.interp(speeds, np.append(speeds[1], chosen), np.append(crawling, effort))
