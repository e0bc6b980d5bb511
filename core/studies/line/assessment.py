"""The one assessment of a case on its line. The window, the commands and the report only lay it out."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...findings import Figures, Finding, Hazard, Level, by_priority, dangers
from ...model.documents import changed
from ...model.line.survey import gradient_error, tilted
from ...model.line.track import STEEPEST, Track
from ...physics.drives.driver import LIMITS
from ...physics.drives.registry import drive_of
from ...remembering import Keep, remembered
from ...units import Kind
from ...units.kinds import DISTANCE, GRADIENT, GREATEST_LOAD, SHARE, SPEED
from ..case import Case
from ..case_findings import input_findings
from ..check import law_findings
from ..haul import CRAWL, Duty, Haul, coupling_findings, haul, of_helper, rating_findings, team_findings
from ..margin import WANTED_MARGIN
from ..team import Ends
from .faults import line_faults
from .rating import HEAVIEST, LineRating, Load, Rows, line_rating
from .route import Route, route
from .run import Run, run_with
from .stint import watering_rows

_STRUGGLING = 0.1  # of the speed allowed


class Requirement(NamedTuple):
    """A load that must not be exceeded. `text` says why, with a {} for the place and for the gradient."""

    load: Load
    text: str


@dataclass(frozen=True, eq=False)
class Assessment:
    route: Route
    load: float
    inputs: tuple[Finding, ...]

    @property
    def rating(self) -> LineRating:
        return line_rating(self.route)

    @property
    def run(self) -> Run:
        return run_with(self.route, self.load)

    @property
    def faults(self) -> tuple[Finding, ...]:
        """What holds for any load."""
        return line_faults(self.route, self.rating.whole)

    @property
    def rated(self) -> Load:
        return rated_load(self.route, self.rating.whole)

    @property
    def safe(self) -> bool:
        return self.rated.allows(self.load)

    @cached_property
    def rated_range(self) -> tuple[float, float] | None:
        """On a recorded line: with every gradient as steep, and as gentle, as the recording's noise allows."""
        way = self.route
        if not way.stated.survey:
            return None
        tilts = (
            route(way.design, way.light.train, tilted(way.stated, sign), way.service, way.team[1:]) for sign in (1, -1)
        )
        loads = [self.rated.mass, *(rated_load(each, self.rating.whole).mass for each in tilts)]
        return min(loads), max(loads)

    def range_findings(self, load: float) -> Iterator[Finding]:
        if not (ends := self.rated_range) or not ends[0] < 0.99 * ends[1]:
            return
        text = "The recording's gradients are uncertain by up to {}, so the rated load may be as little as {}"
        figures = [(float(gradient_error(self.route.stated).max()), GRADIENT), (ends[0], GREATEST_LOAD)]
        if math.isfinite(ends[1]):
            text, figures = text + " or as much as {}", [*figures, (ends[1], GREATEST_LOAD)]
        if load > ends[0]:
            yield Finding(Level.WARNING, text + ".", tuple(figures), proviso="if the recorded gradients are right")
        else:
            yield Finding(Level.NOTE, text + ".", tuple(figures))

    @property
    def is_barred(self) -> bool:
        """Whether the line is at fault for this locomotive, so that no load of any kind may be named."""
        return bool(dangers(self.faults)) or not self.rating.held(self.rating.whole).mass

    @cached_property
    def unstarted(self) -> Load | None:
        """At the first stop from which this load cannot start, if the run stalls there or later."""
        track, run = self.route.track, self.run
        passed = (
            track.stops[:-1][track.position[track.stops[:-1]] <= run.position[-1]] if run.stall else track.stops[:0]
        )
        if not passed.size or self.rating.started_at(passed).allows(self.load):
            return None
        starts = (self.rating.started_at(np.array([row])) for row in passed)
        return next((each for each in starts if not each.allows(self.load)), None)

    @cached_property
    def failures(self) -> tuple[Finding, ...]:
        """Every check that this load fails, without driving it."""
        exceeded = (each for each in _requirements(self.route, self.rating.whole) if not each.load.allows(self.load))
        return by_priority([*dangers(self.faults), *(self._finding(Level.DANGER, each) for each in exceeded)])

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        run, found = self.run, list(self.failures)
        if run.stall:
            found = [
                run.stall,
                *(
                    each
                    for each in found
                    if each.hazard not in (Hazard.ADHESION, Hazard.POWER, run.stall.hazard)
                    and not (each.hazard is Hazard.HEATING and (each.position or 0.0) >= run.position[-1])
                ),
            ]
        if (first := self.unstarted) and all(
            (each.hazard, each.position) != (first.by, first.position) for each in found
        ):
            found.append(self._finding(Level.DANGER, Requirement(first, _START)))
        found += [*self.faults, *self._cautions({each.hazard for each in found}), *self.inputs]
        found += [
            *self.range_findings(self.load),
            *team_findings(self.route.team, 1.0, self.route.service),
            *self.supply_findings(),
        ]
        for law in dict.fromkeys(law for law, _ in self.route.lead.grips if law):
            found += law_findings(law, 0.0, float(run.speed.max()))
        train = self.route.light.train
        if self.load and train.length is None and not train.groups:
            found.append(Finding(Level.NOTE, "The train's length is an estimate from its load."))
        return by_priority(found)

    def running_back(self) -> Iterator[Finding]:
        if not (held := self.rating.held_standing(self.rating.whole)).allows(self.load):
            yield self._finding(Level.DANGER, Requirement(held, _RUNS_BACK))

    def supply_findings(self) -> Iterator[Finding]:
        route = self.route
        for number, stint in enumerate(self.run.stints):
            yield from (of_helper(stint.member.design, each) if number else each for each in stint.supply_findings())
        stops = {str(route.track.place[row]).casefold() for row in route.track.stops} | {"all", ""}
        for name in (each.strip() for each in route.service.water_at.split(";")):
            if name.casefold() not in stops:
                yield Finding(Level.WARNING, "No stop is named “{}”, so no water is taken there.", (name,))
        if (rows := watering_rows(route.track, route.service)) and any(design.tanks for design, _ in route.team):
            yield Finding(Level.NOTE, "Water is taken at {}.", (", ".join(route.track.place[rows]) or "every stop",))
        if len(route.states) > 1:
            text = "Loads hold with the supplies anywhere from full down to {}."
            yield Finding(Level.NOTE, text, ((route.service.supplies_left, SHARE),))

    def coupling_findings(self) -> list[Finding]:
        """For what the train needs; failing that, for what the locomotives give flat out."""
        gauge, run = self.route.design.gauge, self.run
        needed = list(coupling_findings(gauge, run.consist.train, run.crawling_couplings))
        driven = coupling_findings(gauge, run.consist.train, Ends(*(float(force.max()) for force in run.couplings)))
        return needed or [replace(each, template="Driven flat out: " + each.template, hazard=None) for each in driven]

    def _cautions(self, failed: set[Hazard | None]) -> Iterator[Finding]:
        run, rating, track = self.run, self.rating, self.route.track
        if Hazard.BRAKING not in failed and (spans := run.needs_full_brake):
            start, end = max(spans, key=lambda span: span[1] - span[0])
            text = "Service braking cannot hold the train, and the full brake is needed, from {} to {}."
            ends = tuple((track.chainage(each), DISTANCE) for each in (start, end))
            yield Finding(Level.WARNING, text, ends, position=(start + end) / 2, hazard=Hazard.BRAKING)
        if failed & {Hazard.ADHESION, Hazard.POWER, Hazard.STARTING, Hazard.COUPLING}:
            return
        yield from self.coupling_findings()
        for number, stint in enumerate(run.stints if Hazard.HEATING not in failed else ()):
            yield from (of_helper(stint.member.design, each) if number else each for each in stint.heating_findings())
        if not (anywhere := rating.restarted(rating.whole)).allows(self.load):
            yield self._finding(Level.WARNING, Requirement(anywhere, _RESTART))
        elif any(drive_of(design).sets_back for design, _ in self.route.team) and not rating.restarted(
            rating.whole, Duty.START_UNAIDED
        ).allows(self.load):
            yield Finding(Level.NOTE, "From some crank positions the driver will have to set back before starting.")
        where = float(run.middle[run.worst_step])
        if (margin := float(run.reserve[run.worst_step])) < WANTED_MARGIN - 1e-6:
            text = "At {} the margin against slipping is only {}, even at a crawl."
            figures: Figures = ((track.chainage(where), DISTANCE), (margin, SHARE))
            yield Finding(Level.WARNING, text, figures, position=where, hazard=Hazard.ADHESION)
        if (step := run.slowest_step) is not None and run.speed[step + 1] < _STRUGGLING * self.route.speed.max():
            where = float(run.position[step + 1])
            figures = ((float(run.speed[step + 1]), SPEED), (track.chainage(where), DISTANCE))
            yield Finding(Level.WARNING, "It is down to {} at {}.", figures, position=where, hazard=Hazard.POWER)

    def _finding(self, level: Level, requirement: Requirement) -> Finding:
        load, text = requirement
        assert load.position is not None
        figures = (place_of(self.route, load.position), (load.gradient, GRADIENT), (load.mass, GREATEST_LOAD))
        text += " within the limit of its couplings" * (load.by is Hazard.COUPLING)
        text += ": the most there is {}." if load.mass else ", even with no load."
        return Finding(level, text, figures, position=load.position, hazard=load.by)


_MOMENTUM = "At {}, on {}, it cannot keep moving without momentum"
_SLOW = "At {}, on {}, it cannot keep the least speed"
_START = "It cannot start from {}, on {}"
_RESTART = "If it is stopped at {}, on {}, it cannot restart"
_HOT = "By {}, on {}, it has overheated"
_BRAKES = "At {}, on {}, the brakes cannot hold it"
_RUNS_BACK = "Standing at {}, on {}, the brakes cannot keep it from running back"


@remembered(Keep.TABLES)
def _requirements(route: Route, rows: Rows) -> tuple[Requirement, ...]:
    rating = line_rating(route)
    found = [
        Requirement(rating.held(rows), _BRAKES),
        Requirement(rating.held_standing(rows), _RUNS_BACK),
        Requirement(rating.kept_moving(rows), _MOMENTUM),
        Requirement(rating.kept_cool(rows), _HOT),
        Requirement(rating.started_at(rating.halts(rows)), _START),
    ]
    if route.service.restart == "anywhere":
        anywhere, at_stops = rating.restarted(rows), found[-1].load
        if anywhere.position == at_stops.position:
            found.pop()
        found.append(Requirement(anywhere, _RESTART))
    if route.service.least_speed:
        found.append(Requirement(rating.kept_at_least_speed(rows), _SLOW))
    return tuple(found)


def rated_load(route: Route, rows: Rows) -> Load:
    """The greatest load that passes every check over these rows; nothing if the line is at fault for any load."""
    loads = [requirement.load for requirement in _requirements(route, rows)]
    if dangers(line_faults(route, line_rating(route).whole)):
        loads += [Load(0.0, each.hazard, each.position) for each in dangers(line_faults(route, rows)) if each.hazard]
    return min(loads, key=lambda load: (load.mass, list(Hazard).index(load.by)))


def place_of(route: Route, position: float) -> str | tuple[float, Kind]:
    """As a finding's figure: the name of the point there, or else its chainage."""
    track = route.track
    row = min(int(np.searchsorted(track.position, position - 1e-6)), track.position.size - 1)
    named = abs(track.position[row] - position) < 1e-6 and track.name_at(row)
    return named or (float(track.chainage(position)), DISTANCE)


def route_of(case: Case) -> Route:
    if not (line := case.line):
        raise InputError("this needs a line", "--track")
    return route(case.design, case.worked_train, line, case.service, case.helpers_at_work)


def assess(case: Case) -> Assessment:
    return _assessment(route_of(case), case.worked_train.mass, input_findings(case))


@remembered(Keep.RUNS)
def _assessment(route: Route, load: float, inputs: tuple[Finding, ...]) -> Assessment:
    return Assessment(route, load, inputs)


class Figure(NamedTuple):
    """One of a line's greatest loads, under the one name and JSON key that it has everywhere."""

    key: str
    label: str
    help: str
    of: Callable[[LineRating], float]


LOADS = {
    "rated_load": Figure(
        "rated_load_kg",
        "Rated load",
        "The greatest that passes every check.",
        lambda rating: rated_load(rating.route, rating.whole).mass,
    ),
    "restart_load": Figure(
        "restart_load_kg",
        "Restarting anywhere",
        "An ordinary start at every place; the driver may set back.",
        lambda rating: rating.restarted(rating.whole).mass,
    ),
    "any_crank_load": Figure(
        "any_crank_load_kg",
        "From any crank position",
        "Starts at every place at the first try, without setting back.",
        lambda rating: rating.restarted(rating.whole, Duty.START_UNAIDED).mass,
    ),
    "crawl_load": Figure(
        "line_load_kg",
        "At a crawl",
        "Keeps moving at every place, once it is moving.",
        lambda rating: rating.kept_moving(rating.whole).mass,
    ),
    "momentum_load": Figure(
        "line_load_with_momentum_kg",
        "With momentum",
        "Gets through, if it gets away and is never checked.",
        lambda rating: rating.with_momentum,
    ),
}


def load_over(case: Case) -> Load:
    """Over its line: at the case's speed, or from a stand in any crank position."""
    rating = line_rating(route_of(case))
    if case.climb.start:
        return rating.restarted(rating.whole, Duty.START_UNAIDED)
    return rating.kept_moving(rating.whole, case.speed)


def _on_climb(case: Case, result: Haul) -> Iterator[Finding]:
    """A gradient and curve are checked as a line of one section, whose limit is the speed asked for."""
    climb = case.climb
    line = Track.of(
        "Climb",
        [0.0, 1000.0],
        gradient=np.clip(climb.gradient, -STEEPEST, STEEPEST),
        curvature=np.clip(1 / climb.radius, -10, 10) if climb.radius else 0.0,
        speed_limit=max(float(result.rating.speed), 0.01),
    )
    throughout = [each._replace(posting=changed(each.posting, {"start": None, "end": None})) for each in case.helpers]
    way = route(case.design, case.worked_train, line, case.service, throughout)
    known = {each.hazard for each in result.findings} - {None}
    yield from (each for each in line_faults(way, (0, 1)) if each.hazard not in known)
    rating, load = line_rating(way), result.ordinary_load or result.load
    held = min(rating.held((0, 1)).mass, rating.held_standing((0, 1)).mass if climb.start else math.inf)
    if held < load:
        text = "The brakes hold at most {} here." if held else "The brakes cannot hold a train here."
        yield Finding(Level.DANGER, text, ((held, GREATEST_LOAD),), hazard=Hazard.BRAKING)


def hauled(case: Case) -> Haul:
    """The greatest load at the case's speed or from a stand: over its line, or else on its gradient and curve."""
    if not case.track:
        result = haul(case.design, case.worked_train, case.service, case.climb, case.speed, case.helpers)
        return replace(
            result, findings=by_priority([*result.findings, *_on_climb(case, result), *input_findings(case)])
        )
    assessment, start = assess(case), case.climb.start
    route, rating, speed = assessment.route, assessment.rating, 0.0 if start else case.speed
    load = load_over(case)
    figures, limit = rating.figures(load, Duty.START_UNAIDED if start else Duty.KEEP, speed)
    law, left = route.lead.grips[route.lead.grip[load.section]]
    found = [
        *replace(assessment, load=0.0 if assessment.is_barred else min(load.mass, HEAVIEST)).failures,
        *assessment.faults,
        *(each for each in rating_findings(figures) if each.hazard is not Hazard.POWER or speed),
        *assessment.inputs,
        *assessment.range_findings(load.mass),
        *team_findings(route.team, speed, route.service),
        *(law_findings(law, speed, speed) if law else ()),
    ]
    friction = float(law.friction(max(speed, CRAWL))) if law else math.nan
    ordinary = rating.restarted(rating.whole).mass if start else None
    return Haul(load.mass, figures, LIMITS[limit], friction, left, by_priority(found), ordinary, load.position)
