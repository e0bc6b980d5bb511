"""The greatest loads for a line or a part of it, one for each thing that the train must be able to do."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, Values
from ...findings import Hazard
from ...laws.resistance import curve_resistance
from ...laws.track_practice import STANDARD_GAUGE
from ...physics.drives.driver import hazard_of
from ...physics.train.motion import drive
from ...progress import checkpoint
from ...remembering import Keep, remembered
from ...units import GRAVITY
from ..haul import CRAWL, Duty, Rating, pull_for
from .route import Route
from .run import motion_input
from .steps import mean_behind

Rows = tuple[int, int]  # a stretch of the line, from one row to another
HEAVIEST = 1e8  # [kg] a load beyond this counts as unlimited
BRAKE_RESERVE = 1.25  # our estimate: a brake that only just holds a train can never stop it
_RUNG = 1.1
_PRECISION = 1e-7
_MOMENTUM_PRECISION = 0.002
_RUNAWAY = 100.0  # [m] on standard gauge: a descent is averaged over this, since a shorter dip gathers little speed


@dataclass(frozen=True)
class Load:
    """A greatest trailing load [kg], the check that sets it, and where the train's head then is."""

    mass: float
    by: Hazard
    position: float | None = None
    gradient: float = 0.0
    curve_drag: float = 0.0
    section: int = 0

    def allows(self, load: float) -> bool:
        """A mass of nothing means that not even the locomotive alone passes."""
        return 0 < self.mass >= load


def first_failing(excess: Callable[[float], float], passing: float, unit: float) -> float:
    """The load at which `excess` first rises above zero, less a hair; it is known not to up to `passing`.

    A longer train spreads a short bank, so a heavier one may pass again. That is never counted on: the search climbs
    a ladder of loads, which is the same for every line, and stops at the first rung that fails.
    """
    low, below = 0.0, excess(0.0)
    if below >= 0:
        return 0.0
    rung = math.floor(math.log(min(max(passing, 0.01 * unit), HEAVIEST) / unit, _RUNG))
    while (above := excess(high := unit * _RUNG**rung)) < 0:
        if high > HEAVIEST:
            return math.inf
        checkpoint()
        low, below, rung = high, above, rung + 1
    # False position, with the Illinois rule's halving to keep both ends moving.
    side = 0
    while (gap := high - low) > (close := _PRECISION * max(high, 1e-3 * unit)):
        trial = min(max(low + gap * below / (below - above), low + close / 2), high - close / 2)
        if (value := excess(trial)) < 0:
            low, below, above, side = trial, value, above / (1 + (side < 0)), -1
        else:
            high, above, below, side = trial, value, below / (1 + (side > 0)), 1
    return low * (1 - _PRECISION)


@dataclass(frozen=True, eq=False)
class LineRating:
    route: Route

    @property
    def whole(self) -> Rows:
        return 0, self.route.track.position.size - 1

    def kept_moving(self, rows: Rows, speed: float = 0.0) -> Load:
        """The load that can be kept at one speed, or at a crawl, at every place."""
        return self._hauled(Duty.KEEP, speed, rows)

    def restarted(self, rows: Rows, duty: Duty = Duty.START) -> Load:
        """The load that can be started at every place."""
        return self._hauled(duty, 0.0, rows)

    def started_at(self, rows: Array) -> Load:
        """The load that can be started with the train's head at each of these rows."""
        effort = self.route.pulls(Duty.START).effort[self.route.grip]
        places = (self.route.track.position[rows], rows)
        return self._greatest(effort, 0.0, self.route.light.train.breakaway, lambda _: places)

    def kept_at_least_speed(self, rows: Rows) -> Load:
        """Where the line allows less than the least speed, its limit takes that place."""
        route, tables = self.route, self.route.traction
        speed = np.minimum(route.speed, route.service.least_speed)
        found = self._greatest(tables.lookup(tables.effort, route.grip, speed), speed, 0.0, self._along(rows))
        law, left = route.grips[route.grip[found.section]]
        pull = pull_for(route.design, law, route.service.margin, Duty.KEEP, float(speed[found.section]), left)
        return replace(found, by=hazard_of(pull.limit[0]))

    def held(self, rows: Rows) -> Load:
        """The load that the full brake holds on every descent, with some in hand. Resistance is not counted on."""
        return self._braked(*self._along(rows)(self._runaway), -BRAKE_RESERVE)

    def held_standing(self, rows: Rows) -> Load:
        """The load that the full brake keeps from running back, wherever the train must be able to start."""
        track = self.route.track
        if self.route.service.restart == "anywhere":
            return self._braked(*self._along(rows)(self._runaway), 1.0)
        halts = np.union1d(np.union1d(track.stops, track.signals), rows)
        halts = halts[(halts >= rows[0]) & (halts <= rows[1])]
        return self._braked(track.position[halts], np.maximum(halts - 1, 0), 1.0)

    def _braked(self, head: Array, section: Array, per_gradient: float) -> Load:
        """Where the brake must give `per_gradient` times the gradient."""
        route, gradient = self.route, self._mean(self._sums[0], head, section, self._runaway).round(9)
        needed, brake = gradient * per_gradient, route.brake[section]
        unheld = needed - brake * route.light.train.braked
        spare = route.design.mass * (brake - needed)
        loads = np.where(spare < 0, 0.0, np.where(unheld > 0, spare / np.maximum(unheld, 1e-30), np.inf))
        worst = int(np.lexsort((head, brake - needed, loads))[0])
        place = (float(head[worst]), float(gradient[worst]), 0.0, int(section[worst]))
        return Load(float(loads[worst]), Hazard.BRAKING, *place)

    @cached_property
    def with_momentum(self) -> float:
        """The greatest load that gets to the end without a stall, rushing the banks where it can."""
        route = self.route

        def arrives(load: float) -> bool:
            return drive(motion_input(route, load)[1]).stalled_after is None

        low = self.kept_moving(self.whole).mass
        if math.isinf(low) or not (low or arrives(0.0)):
            return low
        high = max(low, 0.1 * route.design.mass) * 1.3
        while high < HEAVIEST and arrives(high):
            low, high = high, 2 * high
        if high >= HEAVIEST:
            return math.inf
        while high - low > _MOMENTUM_PRECISION * max(high, route.design.mass):
            middle = (low + high) / 2
            low, high = (middle, high) if arrives(middle) else (low, middle)
        return low

    def figures(self, load: Load, duty: Duty, speed: float) -> tuple[Rating, int]:
        """Petersen's figures at the place that sets `load`, and the number in LIMITS of what limits the effort."""
        route = self.route
        effort, limit = (values[route.grip[load.section]] for values in route.pulls(duty, speed))
        extra = load.curve_drag + route.light.train.breakaway * (duty is not Duty.KEEP)
        return Rating(route.consist(min(load.mass, HEAVIEST)), float(effort), speed, load.gradient, extra), int(limit)

    @cached_property
    def _known(self) -> dict[tuple[Duty, float, Rows], Load]:
        return {}

    def _hauled(self, duty: Duty, speed: float, rows: Rows) -> Load:
        if (key := (duty, speed, rows)) not in self._known:
            route, pull = self.route, self.route.pulls(duty, speed)
            extra = route.light.train.breakaway * (duty is not Duty.KEEP)
            found = self._greatest(pull.effort[route.grip], speed, extra, self._along(rows))
            by = hazard_of(pull.limit[route.grip[found.section]]) if duty is Duty.KEEP else found.by
            self._known[key] = replace(found, by=by)
        return self._known[key]

    @property
    def _runaway(self) -> float:
        return _RUNAWAY * self.route.design.gauge / STANDARD_GAUGE

    @cached_property
    def _sums(self) -> tuple[tuple[Array, Array], ...]:
        """Gradient and curve resistance by section, each with its integral."""
        track = self.route.track
        columns = (track.gradient, curve_resistance(track.curvature, self.route.design.gauge))
        return tuple((values, track.integral(values)) for values in columns)

    def _mean(self, column: tuple[Array, Array], head: Array, section: Array, length: float) -> Array:
        values, sums = column
        return mean_behind(self.route.track, values, sums, head, length) if length >= 0.01 else values[section]

    def _along(self, rows: Rows) -> Callable[[float], tuple[Array, Array]]:
        """For a train's length: the places where it may be worst off, and the section that its head is in.

        Its mean gradient is straight between the places where its head or its tail passes a row.
        """
        track, sections = self.route.track, np.arange(*rows)
        ends = track.position[rows[0] : rows[1] + 1]

        def places(length: float) -> tuple[Array, Array]:
            tails = track.position[slice(*np.searchsorted(track.position, ends[[0, -1]] - length))] + length
            head = np.concatenate([ends[:-1], ends[1:], tails])
            return head, np.concatenate([sections, sections, np.clip(track.section_at(tails), rows[0], rows[1] - 1)])

        return places

    def _greatest(
        self,
        effort: Array,
        speed: Values,
        extra: float,
        places: Callable[[float], tuple[Array, Array]],
    ) -> Load:
        """For each section's `effort` at its `speed`, with `extra` resistance as a share; as if set by starting."""
        route = self.route
        speed = np.broadcast_to(np.maximum(speed, CRAWL), effort.shape)

        def lacking(load: float) -> tuple[Array, ...]:
            consist = route.consist(load)
            length = 0.0 if route.service.point_mass else consist.length
            head, section = places(length)
            gradient, curves = (self._mean(column, head, section, length) for column in self._sums)
            needed = consist.drag(speed[section]) + (gradient + curves + extra) * GRAVITY * consist.mass
            return needed - effort[section], head, gradient, curves, section

        steepest = (self._sums[0][0] + self._sums[1][0])[:-1].max()
        surely = float(Rating(route.light, effort.min(), speed.max(), steepest, extra).load)
        mass = first_failing(lambda load: float(lacking(load)[0].max()), surely, route.design.mass)
        lack, head, gradient, curves, section = lacking(min(mass, HEAVIEST))
        # Of places that are as bad, the first.
        worst = int(np.where(lack >= lack.max() - 1e-9 * effort.max(), head, np.inf).argmin())
        place = (float(head[worst]), float(gradient[worst]), float(curves[worst]), int(section[worst]))
        return Load(mass, Hazard.STARTING, *place)


@remembered(Keep.RUNS)
def line_rating(route: Route) -> LineRating:
    return LineRating(route)
