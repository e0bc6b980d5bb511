"""Does it pass this curve, how hard does it lean on the rail, and how much pull is left?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array, Values
from ..errors import InputError
from ..findings import Finding, Level, by_priority
from ..laws.adhesion import AdhesionLaw, adhesion_law
from ..laws.resistance import curve_resistance
from ..model.locomotive import Locomotive
from ..model.operating import OperatingPoint
from ..model.places import Bend
from ..physics import wheelset
from ..physics.curving import Curving
from ..physics.inscribing import Fit, fit
from ..physics.motor import slip_groups
from ..physics.setting import Setting
from ..units import GRAVITY
from ..units.kinds import FORCE, NUMBER, RADIUS
from .check import law_findings

REFERENCE_FRICTION = 0.25  # for the position in the curve, which hardly depends on it
_TABLE_RADII = 7


def side_force(design: Locomotive, speed: Values, curvature: Values, cant: Values) -> Values:
    """The lateral acceleration that the cant leaves, in g."""
    return speed**2 * np.abs(curvature) / GRAVITY - cant / max(design.tread_spacing, design.gauge)


def flange_drag(solved: Curving, index: int, friction: Values, reach: float | None = None) -> Values:
    """Work lost at one axle's flange per metre run [N]."""
    design, state = solved.design, solved.axles[index]
    radius = design.axles[index].wheel_diameter / 2
    if reach is None:
        reach = wheelset.flange_reach(radius, wheelset.contact_depth(design.gauge), state.attack, design.flange_angle)
    return wheelset.flange_drag(state.guiding, friction, reach, radius)


@dataclass(frozen=True)
class CurveResult:
    """`solved` is None where the locomotive does not pass."""

    design: Locomotive
    bend: Bend
    speed: float
    reverse: bool
    law: AdhesionLaw
    fit: Fit
    solved: Curving | None

    @property
    def friction(self) -> float:
        return float(self.law.friction(self.speed))

    @property
    def guiding_axle(self) -> int:
        """The one that the outer rail pushes hardest."""
        assert self.solved
        axles = self.solved.axles
        return max(axles, key=lambda index: (round(axles[index].guiding, 1), -axles[index].station))

    @property
    def guiding_force(self) -> float:
        return self.solved.axles[self.guiding_axle].guiding if self.solved else math.nan

    @property
    def attack(self) -> float:
        return self.solved.axles[self.guiding_axle].attack if self.solved else math.nan

    @property
    def friction_centre(self) -> float:
        """Behind the leading flanged axle of the main frame, or of the leading bogie if the frame has no axles."""
        if not self.solved:
            return math.nan
        design, axles = self.design, self.solved.axles
        bodies = [
            number for number in self.solved.centres if any(design.axles[i].flanged for i in design.in_bogie(number))
        ]
        lead = {n: min(axles[i].station for i in design.in_bogie(n) if design.axles[i].flanged) for n in bodies}
        body = None if None in lead else min(lead, key=lambda number: lead[number])
        return self.solved.centres[body] - lead[body]

    @property
    def bears_inside(self) -> bool:
        return bool(self.solved) and any(state.guiding < 0 for state in self.solved.axles.values())  # type: ignore[union-attr]

    def wheel_load(self, index: int, outer: bool) -> float:
        assert self.solved
        design = self.design
        shift = self.solved.side_force * design.centre_height / max(design.tread_spacing, design.gauge)
        return design.axles[index].load * GRAVITY * (0.5 + (shift if outer else -shift))

    def nadal_ratio(self, index: int) -> float:
        assert self.solved
        state = self.solved.axles[index]
        load = self.wheel_load(index, state.guiding >= 0)
        return state.lateral / load if load > 0 else math.inf if state.lateral else 0.0

    @property
    def worst_nadal(self) -> float:
        return max(map(self.nadal_ratio, self.solved.axles)) if self.solved else math.nan

    @property
    def nadal_limit(self) -> float:
        return float(wheelset.nadal_limit(self.design.flange_angle, self.friction))

    @property
    def flange_friction(self) -> float:
        stated = self.bend.flange_friction
        return float(wheelset.flange_friction(self.speed)) if stated is None else stated

    @property
    def flange_drag(self) -> float:
        if not (solved := self.solved):
            return math.nan
        return float(
            sum(flange_drag(solved, index, self.flange_friction, self.bend.flange_reach) for index in solved.axles)
        )

    @property
    def resistance(self) -> float:
        """Work lost at treads and flanges per metre, over the weight under the frame."""
        if not (solved := self.solved):
            return math.nan
        treads = sum(state.tread * state.attack + state.couple / solved.radius for state in solved.axles.values())
        return (treads + self.flange_drag) / (GRAVITY * sum(self.design.axles[index].load for index in solved.axles))

    @property
    def empirical_resistance(self) -> float:
        return float(curve_resistance(1 / self.bend.radius, self.design.gauge))

    @property
    def adhesion_left(self) -> float:
        return float(adhesion_left(self.design, 1 / self.bend.radius, self.reverse, self.bend.widening))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        found = [*law_findings(self.law, self.speed, self.speed), *fit_findings(self.fit, abs(self.bend.radius))]
        found += self._truck_findings()
        if self.solved:
            found += self._force_findings(self.solved)
        return by_priority(found)

    def _truck_findings(self) -> Iterator[Finding]:
        for number, bogie in enumerate(self.design.bogies, 1):
            axles = self.design.in_bogie(number)
            if len(axles) == 1 and not (bogie.centring_force or bogie.centring_rate):
                ahead = self.design.axles[axles[0]].position < bogie.pivot_position
                if ahead != self.reverse:
                    text = "Axle {} is pushed and has no centring force: it is unstable, and runs off to one rail."
                    yield Finding(Level.WARNING, text, (str(axles[0] + 1),), f"bogies.{number}.centring_force")

    def _force_findings(self, solved: Curving) -> Iterator[Finding]:
        grip = self.friction * self.design.adhesive_mass * GRAVITY
        if abs(self.bend.effort) > grip:
            yield Finding(
                Level.DANGER, "The wheels slide: the rail gives only {} even when straight.", ((grip, FORCE),)
            )
        elif abs(self.bend.effort) > grip * self.adhesion_left:
            yield Finding(Level.DANGER, "It slips here: the curve leaves {}.", ((grip * self.adhesion_left, FORCE),))
        if min(self.wheel_load(index, outer) for index in solved.axles for outer in (True, False)) <= 0:
            yield Finding(Level.DANGER, "It overturns: one side's wheels carry nothing.", (), "centre_height")
        elif self.worst_nadal > self.nadal_limit:
            axle = max(solved.axles, key=self.nadal_ratio)
            figures = (str(axle + 1), (self.worst_nadal, NUMBER), (self.nadal_limit, NUMBER))
            yield Finding(
                Level.DANGER, "Axle {} may climb the rail: Nadal's ratio is {} against a limit of {}.", figures
            )
        if max(abs(state.attack) for state in solved.axles.values()) < 0.002:
            yield Finding(
                Level.NOTE, "In so wide a curve the wheels creep rather than slide, and these forces are too high."
            )


def fit_findings(geometry: Fit, radius: float, position: float | None = None) -> Iterator[Finding]:
    if not geometry.guided:
        yield Finding(
            Level.DANGER, "Nothing guides it: a frame or bogie needs two flanged axles.", (), "axles.1.flanged"
        )
    elif radius < geometry.least_radius:
        radii = ((radius, RADIUS), (geometry.least_radius, RADIUS))
        if geometry.binding:
            text = "A curve of {} is too tight; the least radius is {}. Axle {} binds between axles {} and {}."
            axles = tuple(str(index + 1) for index in geometry.binding)
            yield Finding(Level.DANGER, text, (*radii, *axles), f"axles.{axles[0]}.side_play", position)
        else:
            text = "A curve of {} is too tight for this wheelbase; the method holds down to {}."
            yield Finding(Level.DANGER, text, radii, position=position)


@lru_cache(maxsize=128)
def curve(design: Locomotive, point: OperatingPoint, bend: Bend) -> CurveResult:
    if abs(bend.radius) < 0.01:
        raise InputError("a curve needs a radius other than zero", "radius")
    speed, law, geometry = Setting.of(design, point).speed, adhesion_law(point.adhesion), fit(design, bend.widening)
    solved = None
    if abs(bend.radius) >= geometry.least_radius:
        lateral = float(side_force(design, speed, 1 / bend.radius, bend.cant))
        friction = float(law.friction(speed))
        solved = Curving(design, abs(bend.radius), friction, lateral, bend.effort, bend.widening, point.reverse)
    return CurveResult(design, bend, speed, point.reverse, law, geometry, solved)


def running_gear(design: Locomotive) -> Locomotive:
    """The design without its name and drive, so that edits to those leave the curve tables cached."""
    motor = design.motor and design.motor.model_copy(update={"power": None, "max_effort": None, "effort_table": ()})
    axles = tuple(axle.model_copy(update={"coupling_mass": 0.0}) for axle in design.axles)
    return design.model_copy(update={"name": "", "notes": "", "steam": None, "motor": motor, "axles": axles})


def table_curvatures(design: Locomotive, widening: float = 0.0) -> Array:
    """From nearly straight to the sharpest curve that it passes; empty if it passes none."""
    least = fit(design, widening).least_radius * 1.02
    return 1 / np.geomspace(max(2000 * design.gauge, 4 * least), least, _TABLE_RADII) if least < 1e6 else np.empty(0)


def adhesion_left(design: Locomotive, curvature: Values, reverse: bool = False, widening: float = 0.0) -> Values:
    """The share of the straight line's adhesion that is left for pulling. It never rises with curvature."""
    if not np.any(curvature):
        return np.ones(np.shape(curvature))
    return np.interp(np.abs(curvature), *_adhesion_table(running_gear(design), reverse, widening))


@lru_cache(maxsize=16)
def _adhesion_table(design: Locomotive, reverse: bool, widening: float) -> tuple[Array, Array]:
    solved_at = table_curvatures(design, widening)
    curvature = np.append(0.0, np.geomspace(1e-5, 1, 400) / (5 * design.gauge))
    cases = [Curving(design, 1 / each, REFERENCE_FRICTION, widening=widening, reverse=reverse) for each in solved_at]
    shares = {}
    for index in design.driving:
        # An axle's distance from its friction centre changes slowly with the radius; its angle of attack does not.
        levers = [case.axles[index].attack * case.radius for case in cases]
        lever = np.interp(curvature, solved_at, levers) if cases else design.length / 2
        shares[index] = wheelset.pull_share(lever * curvature, curvature, design.tread_spacing)
    loads = {index: design.axles[index].load for index in design.driving}
    groups = [sum(shares[i] * loads[i] for i in axles) / sum(loads[i] for i in axles) for axles in slip_groups(design)]
    return curvature, np.minimum.accumulate(np.min(groups, axis=0))


def guiding_along(
    design: Locomotive, speed: Array, curvature: Array, cant: Array, friction: float
) -> tuple[Array, Array]:
    """Guiding force and flange work per metre [N] at many places, from a table over radius and side force."""
    curved = curvature != 0
    force, drag = np.zeros(speed.shape), np.zeros(speed.shape)
    if curved.any() and (curvatures := table_curvatures(design)).size:
        lateral = side_force(design, speed[curved], curvature[curved], cant[curved]) / 0.1
        for node in range(int(np.floor(max(lateral.min(), -5))), int(np.ceil(min(lateral.max(), 10))) + 1):
            weight = np.maximum(1 - np.abs(np.clip(lateral, -5, 10) - node), 0)
            for total, row in zip((force, drag), _guiding_row(running_gear(design), friction, node * 0.1)):
                total[curved] += weight * np.interp(np.abs(curvature[curved]), curvatures, row)
    return force, drag * wheelset.flange_friction(speed)


@lru_cache(maxsize=128)
def _guiding_row(design: Locomotive, friction: float, lateral: float) -> tuple[list[float], list[float]]:
    cases = [Curving(design, 1 / curvature, friction, lateral) for curvature in table_curvatures(design)]
    forces = [max(state.guiding for state in case.axles.values()) for case in cases]
    return forces, [sum(flange_drag(case, index, 1.0) for index in case.axles) for case in cases]
