"""What is wrong with a train's locomotives on a line, whatever its load.

Each check is made at the speed that is permitted and on dry rail, never at the speed that one train happens to reach:
the next may be lighter, and the rail may dry.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...findings import Finding, Hazard, Level, by_priority, dangers
from ...laws.adhesion import DEFAULT_ADHESION, adhesion_law
from ...model.line.gradient_and_curve import bend_at
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.operating import OperatingPoint
from ...physics.curves.least_radius import wheelbase_of
from ...physics.drives.registry import drive_of
from ...remembering import Keep, remembered
from ...units.kinds import DIMENSION, DISTANCE
from .. import safety
from ..check import check
from ..curve import CurveResult, curve
from ..curve_tables import side_force
from ..haul import of_helper
from ..team import run_down
from .member import Member
from .permitted import widenings
from .rating import Rows
from .route import Route


@remembered(Keep.TABLES)
def line_faults(route: Route, rows: Rows) -> tuple[Finding, ...]:
    found = _faults(route, route.lead, np.arange(*rows))
    for member in route.members[1:]:
        if (sections := np.flatnonzero(member.works[slice(*rows)]) + rows[0]).size:
            own = (finding for finding in _faults(route, member, sections) if finding.hazard)
            found += [of_helper(member.design, finding) for finding in own]
    return tuple(dict.fromkeys(by_priority(found)))


def _faults(route: Route, member: Member, sections: Array) -> list[Finding]:
    """The worst of each kind. Wheels lift soonest with the supplies run down."""
    fastest, lightest = _worst(sections, route.speed), run_down(member.design, route.service.supplies_left)
    speed = float(route.speed[fastest])
    found = [*safety.top_speed_findings(member.design, speed), *_lift_findings(lightest, speed, member.reverse)]
    found = _placed(route, fastest, found)
    if (curved := sections[route.track.curvature[sections] != 0]).size:
        found += _curve_findings(route, member, curved)
    worst: dict[Hazard | str, Finding] = {}
    for finding in by_priority(found):
        worst.setdefault(finding.hazard or finding.template, finding)
    return list(worst.values())


def curve_in(route: Route, section: int, standing: bool = False, member: Member | None = None) -> CurveResult:
    """One of the line's curves, at the speed permitted there."""
    member = member or route.lead
    point = OperatingPoint(speed=0.0 if standing else float(route.speed[section]), reverse=member.reverse)
    return curve(member.design, point, bend_at(route.track, section), route.service.deficiency)


def ruling_curve(route: Route) -> int | None:
    """The section of the first curve that fails a check, or else of the sharpest; None on a straight line."""
    track = route.track
    failing = (fault.position for fault in dangers(line_faults(route, (0, track.position.size - 1))))
    sections = [int(track.section_at(at)) for at in failing] + [int(np.abs(track.curvature[:-1]).argmax())]
    return next((section for section in sections if track.curvature[section]), None)


def _worst(sections: Array, badness: Array) -> int:
    return int(sections[badness[sections].argmax()])


def _placed(route: Route, section: int, findings: Iterable[Finding]) -> list[Finding]:
    position = float(route.track.position[section])
    if route.track.position.size == 2:
        return [replace(each, position=position) for each in findings]
    where = (float(route.track.chainage(position)), DISTANCE)
    return [
        replace(each, template="From {}: " + each.template, figures=(where, *each.figures), position=position)
        for each in findings
    ]


def _curve_findings(route: Route, member: Member, curved: Array) -> Iterator[Finding]:
    design, track, deficiency = member.design, route.track, route.service.deficiency
    curvature, cant, widening = track.curvature[:-1], track.cant[:-1], widenings(track, design.gauge)[:-1]
    wheelbase, lateral = wheelbase_of(design), side_force(design, route.speed, curvature, cant)

    def radius(section: int) -> float:
        return float(1 / abs(curvature[section]))

    lacking = wheelbase.shortfall(curvature, widening) + 1e-6 * np.abs(curvature)
    tightest = _worst(curved, lacking + 1e3 * ~wheelbase.possible(curvature, widening))
    yield from _placed(route, tightest, safety.fit_findings(design, radius(tightest), float(widening[tightest])))

    hardest, most_canted = _worst(curved, lateral), _worst(curved, cant)
    for section, speed in ((hardest, float(route.speed[hardest])), (most_canted, 0.0)):
        found = safety.curve_speed_findings(design, radius(section), float(cant[section]), speed, deficiency)
        yield from _placed(route, section, found)

    left = safety.wheel_load_left(design, lateral)
    lightest = _worst(curved, np.where(left > 0, route.speed**2 / np.maximum(left, 1e-9), 0))
    yield from _placed(route, lightest, safety.lift_findings(design, float(route.speed[lightest]), left[lightest]))

    # Heumann's forces are too slow to find in every curve, so they are found in those that are worst in some way.
    running = dict.fromkeys((_worst(curved, np.abs(curvature)), tightest, hardest), False)
    for section, standing in (*running.items(), *[(most_canted, True)] * bool(cant[most_canted] > 0)):
        yield from _placed(route, section, curve_in(route, section, standing, member).climbing_findings())

    if not route.stated.states("cant") and cant[most_canted] > 0:
        text = "No cant is stated. For its speed this curve is taken to have {}; check that it has."
        needed = (round(float(cant[most_canted]), 3), DIMENSION)
        assumed = Finding(Level.WARNING, text, (needed,), proviso="if its curves have the cant")
        yield from _placed(route, most_canted, [assumed])


@remembered(Keep.TABLES)
def _lift_findings(design: Locomotive, top_speed: float, reverse: bool) -> tuple[Finding, ...]:
    """Under the most that dry rail carries at a stand, and the most that drive and rail give at the top speed."""
    points, speed = [OperatingPoint(reverse=reverse)], np.array([top_speed])
    if (drive := drive_of(design)).counterweights:
        driver, friction = drive.driver(reverse=reverse), adhesion_law(DEFAULT_ADHESION).friction(speed)
        working = driver.working(speed, driver.most(speed, friction).effort, friction)
        controls = {name: float(values[0]) for name, values in working.controls.items()}
        points.append(OperatingPoint.model_validate({"speed": top_speed, "reverse": reverse} | controls))
    return tuple(finding for point in points for finding in check(design, point).lift_findings())
