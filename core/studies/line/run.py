"""The run: how this train is driven over this line, and where it is worst."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Values
from ...findings import Finding, Level
from ...model.line.track import Track
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.operating import OperatingPoint
from ...model.vehicles.train import Service, Train
from ...physics.drives.drive import Consumable
from ...physics.drives.driver import LIMITS, Working, hazard_of, weight_on_drivers
from ...physics.drives.registry import drive_of
from ...physics.train.consist import Consist
from ...physics.train.motion import MotionInput, Progress, drive, drive_many
from ...progress import checkpoint
from ...remembering import Keep, remembered
from ...units import GRAVITY
from ...units.kinds import DISTANCE, FORCE, GRADIENT
from ..curve_tables import guiding_along
from ..haul import Duty, law_of
from .route import Route, Traction, route
from .steps import STEP, Steps, allowed_energy, line_in_steps, stretches

_STEPS_AT_ONCE = 2_400_000  # of all the variants that are driven side by side


def motion_input(route: Route, load: float, step: float = STEP) -> tuple[Steps, MotionInput]:
    consist, tables = route.consist(load), route.traction
    line = line_in_steps(route.track, route.design.gauge, consist.length, route.service.point_mass, step)
    ceiling = allowed_energy(line, consist, route.brake[line.section] * consist.braked_share)
    accelerations = (tables.effort - consist.drag(tables.speeds)) / consist.inertia
    accelerations[:, 1] = accelerations[:, 0]  # so that a load that is rated for a crawl does crawl
    line_resistance = line.line_resistance * (GRAVITY * consist.mass / consist.inertia)
    grip = route.grip[line.section]
    return line, MotionInput(
        np.diff(line.position), line_resistance, ceiling[1:], grip, accelerations, float(tables.speeds[1])
    )


def running_times(trains: Sequence[tuple[Route, float]]) -> Values:
    """Of many routes and loads over one line, driven side by side; NaN after a stall."""
    times: list[Array] = []
    ways: list[MotionInput] = []
    for each, load in trains:
        checkpoint()
        way = motion_input(each, load)[1]
        # Locomotives whose curves set other limits have other steps.
        if ways and (way.length.size != ways[0].length.size or len(ways) * way.length.size > _STEPS_AT_ONCE):
            times.append(drive_many(ways))
            ways = []
        ways.append(way)
    return np.concatenate([*times, drive_many(ways)]) + np.nansum(trains[0][0].track.dwell[1:-1])


@dataclass(frozen=True)
class Run:
    """`position`, `speed` and `time` hold the nodes reached; the other arrays have a value for each step."""

    route: Route
    consist: Consist
    line: Steps
    steps: Array  # which of the course's steps these are
    position: Array
    speed: Array
    time: Array
    completed: bool

    @property
    def track(self) -> Track:
        return self.route.track

    @property
    def service(self) -> Service:
        return self.route.service

    @property
    def tables(self) -> Traction:
        return self.route.traction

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
        return self.route.grip[self.section]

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
        return drive_of(self.consist.design).driver().working(self.mean_speed, self.effort, allowed)

    def _margin(self, friction: Array, effort: Array, need: Array) -> Array:
        means = np.array([bool(law and law.service_mean) for law, _ in self.route.grips])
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
        effort: Array = self.consist.drag(0.0) + self.line.line_resistance[self.steps] * GRAVITY * self.consist.mass
        return effort

    @cached_property
    def slip_reserve(self) -> Array:
        """The margin against slipping if the train were just kept moving at a crawl, as evenly as can be."""
        driver = drive_of(self.consist.design).driver()
        ladder = np.linspace(0, driver.most(np.zeros(1), np.inf).effort[0], 65)
        needed = np.maximum(self._crawling_effort, 0)
        need = np.interp(needed, ladder, driver.working(0 * ladder, ladder, 0.0).need)
        return self._margin(
            self.tables.friction[self.grip, 0], needed, need * np.maximum(needed / max(ladder[-1], 1e-9), 1)
        )

    @cached_property
    def reserve(self) -> Array:
        """The margin to keep moving. It is below zero wherever the train could not, for want of grip or of effort."""
        spare = self.tables.effort[self.grip, 0] / np.maximum(self._crawling_effort, 1e-9) - 1
        return np.where(
            spare < 0, np.fmin(self.slip_reserve, spare), np.maximum(self.slip_reserve, self.service.margin)
        )

    @property
    def slowest_step(self) -> int | None:
        """Where a bank has pulled the speed down furthest, if any does."""
        most = self.tables.lookup(self.tables.effort, self.grip, self.mean_speed)
        slowed = (self.effort > 0.98 * most) & (np.diff(self.speed) <= 0)
        return int(np.where(slowed, self.speed[1:], np.inf).argmin()) if slowed.any() else None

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

    @cached_property
    def used(self) -> dict[Consumable, Array]:
        """In each step."""
        per_metre = drive_of(self.consist.design).consumption(self.working, self.effort, self.mean_speed)
        return {what: values * self.length for what, values in per_metre.items()}

    @cached_property
    def guiding(self) -> tuple[Array, Array]:
        """Guiding force and flange work per metre, with the friction of the line's law at a crawl."""
        law, track = law_of(self.service), self.track
        friction = float(law.friction(1.0)) if law else 0.25
        curvature, cant = track.curvature[self.section], track.cant[self.section]
        return guiding_along(self.consist.design, self.mean_speed, curvature, cant, friction)

    @cached_property
    def no_restart(self) -> list[tuple[float, float]]:
        """Stretches of the whole line where the train, once stopped, could not make an ordinary start."""
        consist, line = self.consist, self.line
        pulls = self.route.pulls(Duty.START).effort[self.route.grip[line.section]]
        needed = consist.drag(0.0) + (line.line_resistance + consist.train.breakaway) * GRAVITY * consist.mass
        return stretches(line.position, needed > pulls, gap=consist.length / 4)

    @property
    def needs_full_brake(self) -> list[tuple[float, float]]:
        consist = self.consist
        pushing = -self.line.line_resistance * GRAVITY * consist.mass - consist.drag(0.0)
        return stretches(self.line.position, pushing > consist.train.braking * consist.inertia)

    @cached_property
    def controls(self) -> dict[str, Array]:
        """By the operating point's names: how the effort of each step is given. NaN where there is none."""
        return {name: np.where(self.effort > 0, values, np.nan) for name, values in self.working.controls.items()}

    def moment(self, position: float) -> OperatingPoint:
        """How the locomotive is being worked at a place, with the friction that it has there."""
        step = int(np.clip(np.searchsorted(self.position, position) - 1, 0, self.steps.size - 1))
        shut = {"throttle": 1e-4, "cutoff": None, "pressure": 0.0}
        values: dict[str, object] = {"speed": float(self.mean_speed[step])}
        values |= {
            name: float(column[step]) if self.effort[step] else shut[name] for name, column in self.controls.items()
        }
        if law := self.route.grips[self.grip[step]].law:
            values["adhesion"] = f"{'service:' * law.service_mean}{self.friction[step]:.4f}"
        return OperatingPoint.model_validate(values)

    @cached_property
    def stall(self) -> Finding | None:
        if self.completed:
            return None
        effort, limit = (values[self.grip[-1]] for values in self.route.pulls(Duty.KEEP))
        where = float(self.position[-1])
        figures = (
            (self.track.chainage(where), DISTANCE),
            (float(self.line.gradient[self.steps[-1]]), GRADIENT),
            (float(self._crawling_effort[-1]), FORCE),
            LIMITS[limit].replace("effort", "the motors").replace("cylinders", "the cylinders"),
            (float(effort), FORCE),
        )
        text = "Stalls at {} on {}: the train needs {}, and {} can give {}."
        return Finding(Level.DANGER, text, figures, position=where, hazard=hazard_of(limit))


def run(design: Locomotive, train: Train, track: Track, service: Service, step: float = STEP) -> Run:
    return run_with(route(design, train, track, service), train.mass, step)


@remembered(Keep.LARGE)
def run_with(route: Route, load: float, step: float = STEP) -> Run:
    line, way = motion_input(route, load, step)
    return _assembled(route, load, line, drive(way))


def _assembled(route: Route, load: float, line: Steps, progress: Progress) -> Run:
    track = route.track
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
    return Run(route, route.consist(load), line, nodes[:-1], position[nodes], speed, time[nodes], completed)
