"""Does this train get away from rest, from which crank positions, and how soon?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Values, scalar
from ..findings import Finding, Hazard, Level, by_priority, dangers
from ..laws.track_practice import STANDARD_GAUGE
from ..model.vehicles.helpers import Helper
from ..model.vehicles.operating import OperatingPoint
from ..physics.cylinders.crank import even_angles
from ..physics.drives.registry import drive_of
from ..physics.setting import Setting
from ..physics.train.starting import Cranks, Getaway, Part, get_away
from ..remembering import Keep, remembered
from ..units import GRAVITY
from ..units.kinds import GREATEST_LOAD
from .case import Case
from .case_findings import input_findings
from .haul import CRAWL, Duty, Rating, law_of, on_gradient, pull_for, team_findings
from .line.assessment import assess, hauled, place_of

ANGLES = even_angles(180)
WALKING_PACE = 5 / 3.6  # [m/s]
# On standard gauge [m], our estimates: the slack of a screw coupling, and the roll that frees a bearing.
_SLACK, _FREED = 0.05, 0.05
_VEHICLE = 10.0  # [m] on standard gauge, where the train does not list them


class _Place(NamedTuple):
    """The figures of an ordinary start, the effort [N] from the worst crank position, and the first engine's share."""

    ordinary: Rating
    ordinary_load: float  # on a line, the least of all the places where it must start
    unaided: float
    lead_share: float
    position: float | None


@dataclass(frozen=True)
class Start:
    """The arrays have a value for each of ANGLES. `needed` [N] breaks the whole train away."""

    load: float
    gradient: float
    ordinary_load: float
    needed: float
    needed_per_load: float  # [N/kg]
    standing: Array
    running: Array
    first_try: Getaway
    set_back: Getaway
    findings: tuple[Finding, ...]

    @property
    def first_try_share(self) -> float:
        return float(self.first_try.goes.mean())

    @property
    def starts(self) -> bool:
        return bool(self.first_try.goes.any() or self.set_back.goes.any())

    @property
    def safe(self) -> bool:
        return not dangers(self.findings)

    @property
    def time(self) -> float:
        """To walking pace [s]: the median of the first tries that go, or else the best with the slack."""
        if self.first_try.goes.any():
            return float(np.nanmedian(self.first_try.time))
        return float(np.nanmin(self.set_back.time)) if self.starts else math.nan


def _places(case: Case) -> list[_Place]:
    """The case's gradient and curve, or the places on its line from which its train may be hardest to start."""
    service, climb = case.service, case.climb
    if case.track:
        rating, anywhere = assess(case).rating, service.restart == "anywhere"
        most = (rating.restarted(rating.whole) if anywhere else rating.started_at(rating.halts(rating.whole))).mass
        places = []
        for loads in rating.hardest_starts(case.worked_train.mass):
            ordinary, unaided = (rating.figures(load, Duty.START, 0.0)[0] for load in loads)
            places.append(_place(case, ordinary, most, unaided.effort, loads[0].position))
        return places
    where = (0.0, climb.gradient, 1 / climb.radius if climb.radius else 0.0)
    ordinary, unaided = (
        min(
            (each.rating for each in on_gradient(case.team, case.worked_train, service, duty, *where)),
            key=lambda each: float(each.load),
        )
        for duty in (Duty.START, Duty.START_UNAIDED)
    )
    return [_place(case, ordinary, float(ordinary.load), unaided.effort, None)]


def _place(case: Case, ordinary: Rating, most: float, unaided: Values, position: float | None) -> _Place:
    team, service = case.team, case.service
    there = (ordinary.consist.design, *ordinary.consist.helpers)
    efforts = [
        scalar(pull_for(Helper(each, team[0].posting), law_of(service), service, Duty.START, 0.0, 1.0).effort)
        for each in there
    ]
    share = efforts[0] / max(sum(efforts), 1e-9)
    return _Place(ordinary, most, float(min(unaided, ordinary.effort)), share, position)


def _cranks(case: Case, place: _Place) -> Cranks:
    """The driver opens as far as the rail allows, and wider only where that is what the worst position needs.

    Further locomotives stand at other crank angles, and count with their mean.
    """
    design, reverse, mean = place.ordinary.consist.design, case.service.tender_first, float(place.ordinary.effort)
    drive = drive_of(design)
    full = Setting.of(design, OperatingPoint(reverse=reverse))
    turning, standing = drive.revolve(replace(full, speed=CRAWL), ANGLES), drive.stand(full)
    order = (np.arange(ANGLES.angle.size) * int(full.sense)) % ANGLES.angle.size
    shape = np.broadcast_to(turning.effort, ANGLES.angle.shape)[order]
    at_rest = np.ravel(standing.effort)[: 2 * ANGLES.angle.size : 2][order]
    share = place.lead_share * mean / max(float(shape.mean()), 1e-9)
    others, least = (1 - place.lead_share) * mean, place.unaided
    running = np.maximum(share * shape + others, least)
    running = (
        least + (running - least) * (mean - least) / max(float(running.mean()) - least, 1e-9)
        if mean > least
        else running
    )
    awake = at_rest >= shape - 0.02 * shape.mean()
    waking = np.array([np.roll(awake, -n).argmax() for n in range(awake.size)])
    opening = min(share, 1.0)
    from_rest = np.maximum(opening * at_rest + (share - opening) * shape + others, least)
    return Cranks(from_rest, running, waking, math.pi * drive.crank_diameter / ANGLES.angle.size)


def start(case: Case) -> Start:
    return _start(replace(Case(**case.parts()), point=OperatingPoint(), others=()))


@remembered(Keep.RUNS)
def _start(case: Case) -> Start:
    def ease(result: Start) -> tuple[float, ...]:
        within = round(float(result.running.mean()) / max(result.needed, 1e-9), 9)
        return min(within, 1), result.first_try_share, float(result.set_back.goes.mean()), within

    result, place = min(((_tried(case, place), place) for place in _places(case)), key=lambda each: ease(each[0]))
    return replace(result, findings=by_priority(_findings(case, result, place)))


def _tried(case: Case, place: _Place) -> Start:
    train, design = case.worked_train, case.design
    rating, scale = place.ordinary, design.gauge / STANDARD_GAUGE
    consist = replace(rating.consist, load=train.mass)
    line, own_mass = scalar(rating.gradient + rating.extra - train.breakaway) * GRAVITY, consist.own_mass
    towed = consist.load * consist.wagon_inertia
    own = Part(consist.inertia - towed, consist.own_drag(0.0) + line * own_mass, train.breakaway * GRAVITY * own_mass)
    vehicles = Part(towed, consist.load * (consist.wagon_drag(0.0) + line), train.breakaway * GRAVITY * consist.load)
    count = min(max(train.vehicles_in(train.mass) or round(consist.vehicles_length / (_VEHICLE * scale)), 1), 300)
    cranks, slack = _cranks(case, place), _SLACK * scale if train.slack is None else train.slack
    order = (np.arange(ANGLES.angle.size) * (-1 if case.service.tender_first else 1)) % ANGLES.angle.size
    pace = min(WALKING_PACE, consist.max_speed)
    first, second = (
        Getaway(*(values[order] for values in get_away(cranks, own, vehicles, count, each, _FREED * scale, pace)))
        for each in (0.0, slack)
    )
    needed = float(own.resistance + own.breakaway + vehicles.resistance + vehicles.breakaway)
    per_load = float(consist.wagon_drag(0.0) + line + train.breakaway * GRAVITY)
    efforts = (np.where(cranks.waking > 0, cranks.standing, cranks.running)[order], cranks.running[order])
    return Start(
        train.mass, scalar(rating.gradient), place.ordinary_load, needed, per_load, *efforts, first, second, ()
    )


def _faults_of_the_place(case: Case) -> Iterator[Finding]:
    """What bars the locomotive whatever its load, as `haul` finds it."""
    found = assess(case).faults if case.track else hauled(case.with_values({"start": True})).findings
    of_loads = (Hazard.STARTING, Hazard.POWER, Hazard.BRAKING, Hazard.COUPLING, None)
    yield from (each for each in found if each.hazard not in of_loads)


def _findings(case: Case, result: Start, place: _Place) -> Iterator[Finding]:
    ordinary = ((result.ordinary_load, GREATEST_LOAD),)
    if not result.starts:
        yield Finding(Level.DANGER, "It cannot start. An ordinary start takes {}.", ordinary, hazard=Hazard.STARTING)
    elif result.load > result.ordinary_load * (1 + 1e-6):
        text = "This is more than the {} of an ordinary start, and is not to be counted on."
        yield Finding(Level.DANGER, text, ordinary, hazard=Hazard.STARTING)
    yield from _faults_of_the_place(case)
    yield from assess(case).running_back() if case.track else ()
    if place.position is not None and case.line:
        text = "This is at {}, where this train is hardest to start."
        yield Finding(Level.NOTE, text, (place_of(assess(case).route, place.position),), position=place.position)
    if case.worked_train.slack is None and not result.first_try.goes.all():
        yield Finding(Level.NOTE, "The couplings' slack is an estimate. Setting back needs a brake held at the rear.")
    yield from team_findings(case.team, 0.0, case.service)
    yield from input_findings(case)
