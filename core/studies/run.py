"""The run: will this locomotive take this train over this line, and where is it worst?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array, Values
from ..findings import Finding, Level, by_priority
from ..laws.track_practice import customary_widening
from ..model.locomotive import Locomotive
from ..model.operating import OperatingPoint
from ..model.track import Track
from ..model.train import Service, Train
from ..physics import boiler
from ..physics.consist import Consist
from ..physics.motion import CELLS, Progress, Way, drive, drive_many
from ..physics.motor import motor_effort
from ..progress import checkpoint
from ..units import GRAVITY
from ..units.kinds import DISTANCE, FORCE, GRADIENT
from .check import law_findings
from .course import STEP, Course, Grip, allowed_energy, course_of, grips, stretches
from .curve_tables import guiding_along
from .driver import LIMITS, Pull, Working, driver_for, starting_pull, weight_on_drivers
from .haul import allowed_friction, engine_findings, law_of
from .safety import fit_findings

_STEAM_THINNING = 8  # a steam engine's choices are made at every eighth speed of the table
_STEPS_AT_ONCE = 2_400_000  # of all the variants that are driven side by side


@dataclass(frozen=True)
class Traction:
    """By grip and speed: the most effort, and the friction that the rail has."""

    grips: list[Grip]
    of_section: Array
    speeds: Array
    effort: Array
    friction: Array

    def lookup(self, table: Array, grip: Array, speed: Array) -> Array:
        place = speed / self.speeds[1]
        index = np.minimum(place.astype(np.intp), CELLS)
        low = table[grip, index]
        values: Array = low + (place - index) * (table[grip, index + 1] - low)
        return values


@lru_cache(maxsize=512)
def _most(design: Locomotive, grip: Grip, margin: float, top: float) -> Values:
    speeds = np.arange(CELLS + 2) * (top / CELLS)
    chosen = np.append(speeds[:2], speeds[_STEAM_THINNING::_STEAM_THINNING]) if design.steam else speeds
    friction = allowed_friction(grip.law, chosen, margin, grip.left)
    effort = driver_for(design).most(chosen, friction, bool(grip.law and grip.law.service_mean)).effort
    return np.interp(speeds, chosen, effort)


@lru_cache(maxsize=8)
def traction(design: Locomotive, track: Track, service: Service, top: float) -> Traction:
    kinds, of_section = grips(design, track, law_of(service))
    speeds = np.arange(CELLS + 2) * (top / CELLS)
    effort = np.array([_most(design, grip, service.margin, top) for grip in kinds])
    frictions = {law: law.friction(speeds) if law else np.full(speeds.size, np.nan) for law, _ in kinds}
    return Traction(kinds, of_section, speeds, effort, np.array([frictions[law] * left for law, left in kinds]))


def _brake_force(consist: Consist, tables: Traction, grip: Array) -> Array:
    """Of the full brake, as a share of weight; slippery rail may give less."""
    force: Array = np.fmin(consist.train.brake_force, tables.friction.min(axis=1))[grip]
    return force


def way_of(consist: Consist, track: Track, service: Service, step: float = STEP) -> tuple[Course, Traction, Way]:
    line = course_of(consist, track, service.point_mass, step)
    tables = traction(consist.design, track, service, consist.max_speed)
    grip = tables.of_section[line.section]
    ceiling = allowed_energy(line, consist, _brake_force(consist, tables, grip))
    accelerations = (tables.effort - consist.drag(tables.speeds)) / consist.inertia
    hindrance = line.hindrance * (GRAVITY * consist.mass / consist.inertia)
    return (
        line,
        tables,
        Way(np.diff(line.position), hindrance, ceiling[1:], grip, accelerations, float(tables.speeds[1])),
    )


def dwell_time(track: Track) -> float:
    return float(np.nansum(track.dwell[1:-1]))


def running_times(cases: Sequence[tuple[Locomotive, Train, Service]], track: Track) -> Values:
    """Of many variants over one line, driven side by side; NaN after a stall."""
    times: list[Array] = []
    ways: list[Way] = []
    for done, (design, train, service) in enumerate(cases, 1):
        checkpoint()
        ways.append(way_of(Consist.of(design, train), track, service)[2])
        if done == len(cases) or len(ways) * ways[0].length.size > _STEPS_AT_ONCE:
            times.append(drive_many(ways))
            ways = []
    return np.concatenate([np.empty(0), *times]) + dwell_time(track)


@dataclass(frozen=True)
class Run:
    """`position`, `speed` and `time` hold the nodes reached; the other arrays have a value for each step."""

    consist: Consist
    track: Track
    service: Service
    line: Course
    tables: Traction
    steps: Array  # which of the course's steps these are
    position: Array
    speed: Array
    time: Array
    completed: bool

    @cached_property
    def length(self) -> Array:
        return np.diff(self.position)

    @cached_property
    def middle(self) -> Array:
        return self.position[:-1] + self.length / 2

    @cached_property
    def mean_speed(self) -> Values:
        return np.sqrt((self.speed[:-1] ** 2 + self.speed[1:] ** 2) / 2)

    @cached_property
    def section(self) -> Array:
        return self.line.section[self.steps]

    @cached_property
    def grip(self) -> Array:
        return self.tables.of_section[self.section]

    @cached_property
    def force(self) -> Array:
        """Effort at the rims, or if negative the brakes'."""
        steady = self._crawling_effort + self.consist.drag(self.mean_speed) - self.consist.drag(0.0)
        force: Array = steady + self.consist.inertia * np.diff(self.speed**2) / (2 * np.maximum(self.length, 1e-9))
        return force

    @cached_property
    def effort(self) -> Array:
        effort: Array = np.clip(self.force, 0, self.tables.lookup(self.tables.effort, self.grip, self.mean_speed))
        return effort

    @cached_property
    def friction(self) -> Array:
        return self.tables.lookup(self.tables.friction, self.grip, self.mean_speed)

    @cached_property
    def working(self) -> Working:
        allowed = np.nan_to_num(self.friction / (1 + self.service.margin), nan=np.inf)
        return driver_for(self.consist.design).working(self.mean_speed, self.effort, allowed)

    def _margin(self, friction: Array, effort: Array, need: Array) -> Array:
        means = np.array([bool(law and law.service_mean) for law, _ in self.tables.grips])
        need = np.where(means[self.grip], effort / weight_on_drivers(self.consist.design), need)
        margin = friction / np.maximum(need, 1e-12) - 1
        return np.where(effort > 0, margin, np.nan)

    @cached_property
    def margin(self) -> Array:
        """As driven; NaN when not pulling. Effort never exceeds what the margin asked for allows."""
        margin: Array = np.maximum(self._margin(self.friction, self.effort, self.working.need), self.service.margin)
        return margin

    @cached_property
    def _crawling_effort(self) -> Array:
        effort: Array = self.consist.drag(0.0) + self.line.hindrance[self.steps] * GRAVITY * self.consist.mass
        return effort

    @property
    def needs_momentum(self) -> bool:
        return bool((self._crawling_effort > self.tables.effort[self.grip, 1]).any())

    @cached_property
    def reserve(self) -> Array:
        """The margin if the train were just kept moving at a crawl, as evenly as can be. Below zero it would stall."""
        driver = driver_for(self.consist.design)
        ladder = np.linspace(0, driver.most(np.zeros(1), np.inf).effort[0], 65)
        effort = np.clip(self._crawling_effort, 0, ladder[-1])
        need = np.interp(effort, ladder, driver.working(0 * ladder, ladder, 0.0).need)
        return self._margin(self.tables.friction[self.grip, 1], effort, need)

    @property
    def margin_min(self) -> float:
        return float(np.fmin.reduce(self.margin, initial=np.nan))

    @cached_property
    def worst_step(self) -> int:
        """Where the reserve is least, or with no adhesion law where the line is hardest."""
        if not self.completed:
            return self.steps.size - 1
        known = np.isfinite(self.reserve).any()
        return int(np.nanargmin(self.reserve.round(9)) if known else self._crawling_effort.argmax())

    @property
    def work(self) -> float:
        return float(np.maximum(self.force, 0) @ self.length)

    @property
    def braking_work(self) -> float:
        return float(np.maximum(-self.force, 0) @ self.length)

    @property
    def water(self) -> float:
        """Steam that the cylinders take [kg]; NaN for motors."""
        return (
            float(np.where(self.effort > 0, self.working.steam, 0) @ self.length)
            if self.consist.design.steam
            else math.nan
        )

    @property
    def coal(self) -> float:
        steam = self.consist.design.steam
        return self.water * boiler.coal_per_steam(steam) if steam else math.nan

    @cached_property
    def guiding(self) -> tuple[Array, Array]:
        """Guiding force and flange work per metre, with the friction of the line's law at a crawl."""
        law, track = law_of(self.service), self.track
        friction = float(law.friction(1.0)) if law else 0.25
        curvature, cant = track.curvature[self.section], track.cant[self.section]
        return guiding_along(self.consist.design, self.mean_speed, curvature, cant, friction)

    @cached_property
    def no_restart(self) -> list[tuple[float, float]]:
        """Stretches of the whole line where the train, once stopped, could not start again."""
        consist, line = self.consist, self.line
        pulls = np.array([_starting(consist.design, grip, self.service.margin).effort[0] for grip in self.tables.grips])
        needed = consist.drag(0.0) + (line.hindrance + consist.train.breakaway) * GRAVITY * consist.mass
        return stretches(line.position, needed > pulls[self.tables.of_section[line.section]], gap=consist.length / 4)

    def moment(self, position: float) -> OperatingPoint:
        """How the locomotive is being worked at a place, with the friction that it has there."""
        step = int(np.clip(np.searchsorted(self.position, position) - 1, 0, self.steps.size - 1))
        design, speed, law = self.consist.design, float(self.mean_speed[step]), self.tables.grips[self.grip[step]].law
        values: dict[str, object] = {"speed": speed}
        if law:
            values["adhesion"] = f"{'service:' * law.service_mean}{self.friction[step]:.4f}"
        if design.motor:
            values["throttle"] = float(
                np.clip(self.effort[step] / max(motor_effort(design.motor, speed), 1e-9), 1e-4, 1)
            )
        else:
            values |= {
                "cutoff": float(self.working.cutoff[step]),
                "pressure": max(float(self.working.pressure[step]), 0),
            }
        return OperatingPoint.model_validate(values)

    @cached_property
    def stall(self) -> Finding | None:
        if self.completed:
            return None
        step, consist = self.steps[-1], self.consist
        law, left = self.tables.grips[self.grip[-1]]
        speed = self.tables.speeds[1:2] / 2
        friction = allowed_friction(law, speed, self.service.margin, left)
        pull = driver_for(consist.design).most(speed, friction, bool(law and law.service_mean))
        needed = consist.drag(0.0) + self.line.hindrance[step] * GRAVITY * consist.mass
        where = float(self.position[-1])
        figures = (
            (self.track.chainage(where), DISTANCE),
            (float(self.line.gradient[step]), GRADIENT),
            (float(needed), FORCE),
            LIMITS[pull.limit[0]].replace("effort", "the motors").replace("cylinders", "the cylinders"),
            (float(pull.effort[0]), FORCE),
        )
        return Finding(
            Level.DANGER, "Stalls at {} on {}: the train needs {}, and {} can give {}.", figures, position=where
        )

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        design, track = self.consist.design, self.track
        found = [self.stall] if self.stall else []
        found += [*self._brake_findings(), *engine_findings(design, 1.0)]
        for law in dict.fromkeys(law for law, _ in self.tables.grips if law):
            found += law_findings(law, 0.0, float(self.speed.max()))
        if track.curvature[:-1].any():
            sharpest = np.abs(track.curvature[:-1]).max()
            found += fit_findings(design, 1 / sharpest, float(customary_widening(sharpest, design.gauge)))
        starts = self.line.position[self.line.stops[:-1]]
        stuck = [at for at in starts[starts < self.position[-1]] if any(a <= at < b for a, b in self.no_restart)]
        if stuck:
            text = "It may not get away from the stop at {}; the run assumes that it does, by setting back."
            found.append(Finding(Level.WARNING, text, ((track.chainage(stuck[0]), DISTANCE),), position=stuck[0]))
        crank = " in the worst crank position" if design.steam else ""
        found += self._listed(Level.WARNING, f"Once stopped{crank}, the train could not restart", self.no_restart)
        if self.consist.load and self.consist.train.length is None and not self.consist.train.groups:
            found.append(Finding(Level.NOTE, "The train's length is an estimate from its load."))
        found += [Finding(Level.NOTE, "{}", (warning,)) for warning in track.warnings]
        return by_priority(found)

    def _brake_findings(self) -> Iterator[Finding]:
        consist, line = self.consist, self.line
        holding = -line.hindrance - consist.drag(0.0) / (GRAVITY * consist.mass)
        beyond = holding > _brake_force(consist, self.tables, self.tables.of_section[line.section])
        if beyond.any():
            text = "The brakes cannot hold the train on the descent (the times assume that they do)"
            yield from self._listed(Level.DANGER, text, stretches(line.position, beyond))
        else:
            hard = holding * GRAVITY * consist.mass > consist.train.braking * consist.inertia
            text = "Service braking cannot hold the train, and the full brake is needed, on the descent"
            yield from self._listed(Level.WARNING, text, stretches(line.position, hard))

    def _listed(self, level: Level, text: str, spans: list[tuple[float, float]]) -> Iterator[Finding]:
        if spans:
            start, end = max(spans, key=lambda span: span[1] - span[0])
            more = f", and on {len(spans) - 1} more stretch{'es' * (len(spans) > 2)}" if len(spans) > 1 else ""
            ends = tuple((self.track.chainage(each), DISTANCE) for each in (start, end))
            yield Finding(level, text + " from {} to {}" + more + ".", ends, position=(start + end) / 2)


@lru_cache(maxsize=512)
def _starting(design: Locomotive, grip: Grip, margin: float) -> Pull:
    return starting_pull(design, grip.law, allowed_friction(grip.law, 0.0, margin, grip.left))


@lru_cache(maxsize=8)
def run(design: Locomotive, train: Train, track: Track, service: Service, step: float = STEP) -> Run:
    consist = Consist.of(design, train)
    line, tables, way = way_of(consist, track, service, step)
    return _assembled(consist, track, service, line, tables, drive(way))


def _assembled(
    consist: Consist, track: Track, service: Service, line: Course, tables: Traction, progress: Progress
) -> Run:
    position = line.position[: progress.energy.size].copy()
    kept = np.diff(position) > 1e-6
    if progress.stalled_after is not None:
        position[-1], kept[-1] = position[-2] + progress.stalled_after, True
    waits = np.zeros(line.position.size)
    waits[line.stops[1:-1]] = track.dwell[np.searchsorted(track.position, line.position[line.stops[1:-1]])]
    time = np.append(0.0, np.cumsum(progress.time + waits[: progress.time.size]))
    nodes = np.append(np.flatnonzero(kept), position.size - 1)
    speed = np.sqrt(2 * progress.energy[nodes])
    completed = progress.stalled_after is None
    return Run(consist, track, service, line, tables, nodes[:-1], position[nodes], speed, time[nodes], completed)
