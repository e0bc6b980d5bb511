"""The locomotive in a curve: its plan, its forces against radius, and what the curve costs."""

import math
from dataclasses import replace

import numpy as np

from ...findings import Hazard, Level, dangers
from ...physics.curves.locomotive_equilibrium import Joint
from ...studies.case_findings import input_findings
from ...studies.curve import CurveResult, curve
from ...studies.line.assessment import route_of
from ...studies.line.faults import curve_in, ruling_curve
from ...studies.safety import play_to_name, swing_findings
from ...units import GRAVITY, Units, kinds
from ..scene import Scene
from ..sheet import Axis, Chart, Fact, Note, Series, Sheet, Table, Verdict, line
from ..verdict import estimate_findings, failings
from .plan_view import plan_chart

_RADII = 14


def curve_of(scene: Scene) -> CurveResult:
    return curve(scene.design, scene.asked_point, scene.bend, scene.service.deficiency)


def in_ruling_curve(scene: Scene) -> Scene | None:
    """The scene of the line's own worst curve, just as the assessment judges it; None without one."""
    if not scene.track or (section := ruling_curve(route := route_of(scene))) is None:
        return None
    result = curve_in(route, section)
    return replace(scene, point=result.point, bend=result.bend, speed_asked=True)


def _position(result: CurveResult) -> str:
    assert result.creeping
    parts = []
    for rail, side in (("outer", 1), ("inner", -1)):
        if axles := [
            str(index + 1) for index, state in sorted(result.creeping.axles.items()) if side * state.guiding > 0
        ]:
            parts.append(
                f"{'axles {} bear' if axles[1:] else 'axle {} bears'} on the {rail} rail".format(", ".join(axles))
            )
    return " and ".join(parts) or "the treads steer it, and no flange bears"


def curve_verdict(scene: Scene) -> Verdict:
    result, units = curve_of(scene), scene.units
    findings = result.findings + input_findings(scene, with_line=False) + estimate_findings(scene.design)
    radius, failed = units.text(abs(scene.bend.radius), kinds.RADIUS), dangers(findings)
    reasons = " ".join(finding.text(units) for finding in failed)
    if not result.solved:
        others = failings([finding for finding in failed if finding.hazard is not Hazard.FIT])
        headline = f"Does not pass {radius}" + f"; {others}" * bool(others)
        return Verdict(Level.DANGER, headline, "", reasons, findings=findings)
    left = f"{result.adhesion_left * 100:.0f} % of the adhesion is left for pulling"
    detail, advice = f"{_position(result).capitalize()}. {left}.", ""
    level, headline, first = Level.GOOD, f"Passes {radius}", findings[0] if findings else None
    if failed:
        level, headline, detail = Level.DANGER, f"Not safe in {radius}: {failings(failed)}", reasons
    elif first and first.level is Level.WARNING:
        level, advice = Level.WARNING, first.text(units)
        needed = units.text(play_to_name(scene.design, result.fit), kinds.DIMENSION, 2)
        doubt = f", {first.proviso}" if first.proviso else ", with a warning"
        headline += f" if it has {needed} more side play" if first.hazard is Hazard.FIT else doubt
        if climbing := next((each for each in findings if each.hazard is Hazard.CLIMBING), None):
            headline, advice = f"In {radius} it may climb the rail, unless it has more side play", climbing.text(units)
    else:
        advice = " ".join(each.text(units) for each in swing_findings(scene.design, abs(scene.bend.radius)))
    force = units.text(result.flange_force, kinds.FORCE, 3)
    return Verdict(level, headline, force, detail, advice, findings, "flange force")


def curve_facts(result: CurveResult) -> tuple[Fact, ...]:
    radius, binding = result.least_radius
    least = [
        Fact("Gauge widening", result.widening, kinds.DIMENSION, "As stated, or else the customary one."),
        Fact(
            "Side play needed",
            play_to_name(result.design, result.fit) or "none",
            kinds.DIMENSION,
            "Beyond what is stated.",
        ),
        Fact("Wheels fit down to", radius, kinds.RADIUS, "With the side play stated. It is not a working limit."),
        *([Fact("Axle that binds", str(binding[0] + 1))] if binding else []),
    ]
    if not result.solved:
        return (Fact("In this curve"), *least)
    return (
        Fact("In this curve"),
        Fact(
            "Flange force",
            result.flange_force,
            kinds.FORCE,
            "The greatest at either rail, with creep and coned treads.",
        ),
        Fact("Side acceleration", result.lateral * GRAVITY, kinds.ACCELERATION, "What the cant leaves."),
        Fact("Speed allowed", result.allowed_speed, kinds.SPEED, "By the cant and the permitted deficiency."),
        Fact("Wheel load left", result.wheel_load_left, kinds.SHARE, "On the lighter side; it must be 60 % or more."),
        *least,
        Fact("All wheels sliding (Heumann)"),
        Fact("Position", "on both rails" if result.bears_inside else "running free"),
        Fact(
            "Friction centre", result.friction_centre, kinds.LENGTH, "Behind the leading guided axle of the main frame."
        ),
        Fact("Guiding force", result.guiding_force, kinds.FORCE, "His P, at the axle that guides most."),
        Fact("Angle of attack", result.attack, kinds.SMALL_ANGLE),
        Fact("Nadal's ratio", result.worst_nadal, kinds.NUMBER, "Lateral over vertical force on the worst wheel."),
        Fact("Nadal's limit", result.nadal_limit, kinds.NUMBER),
        *(fact for joint in result.solved.joints for fact in _pivot_facts(joint)),
        Fact("What it costs"),
        Fact(
            "Adhesion left",
            result.adhesion_left,
            kinds.SHARE,
            "From the law of creep; no measurement stands behind it.",
        ),
        Fact("Flange power", result.flange_drag * result.speed, kinds.POWER),
        Fact("Resistance, model", result.resistance, kinds.RESISTANCE),
        Fact("Resistance, empirical", result.empirical_resistance, kinds.RESISTANCE, "The one that haul and run use."),
    )


def _pivot_facts(joint: Joint) -> tuple[Fact, ...]:
    return (
        Fact(f"Pivot of frame {joint.frame}"),
        Fact("Side force", joint.lateral, kinds.FORCE, "On that frame; outward is positive."),
        Fact("Pull", joint.pull, kinds.FORCE, "The effort of all that runs ahead of it."),
        Fact("Angle", joint.angle, kinds.ANGLE, "Between that frame and the main one."),
    )


def axle_table(result: CurveResult, units: Units) -> Table:
    force, rows = units.unit(kinds.FORCE), []
    for index, state in sorted(result.creeping.axles.items()) if result.creeping else ():
        rail = "outer" if state.guiding > 0 else "inner" if state.guiding < 0 else "free"
        forces = (force.from_si(abs(state.guiding)), force.from_si(state.lateral))
        rows.append(
            (str(index + 1), rail, round(state.attack * 1000, 1), *forces, round(result.nadal_ratio(index, state), 2))
        )
    headings = (
        "Axle",
        "Rail",
        "α [mrad]",
        units.heading("P", kinds.FORCE),
        units.heading("Y", kinds.FORCE),
        "Y/Q",
    )
    return Table(
        "axles",
        "Axles",
        headings,
        tuple(rows),
        "With creep. α: angle of attack. P: on the flange. Y: net force on the rail.",
    )


def plan_sheet(scene: Scene) -> Sheet:
    result = curve_of(scene)
    return Sheet((plan_chart(result, scene.units),), curve_facts(result), (axle_table(result, scene.units),))


def _over_radii(scene: Scene) -> tuple[Axis, list[CurveResult]]:
    least = min(curve_of(scene).least_radius[0] * 1.01, 1e5)
    first = max(least, 35 * scene.design.gauge)
    radii = np.geomspace(first, max(550 * scene.design.gauge, 3 * first), _RADII)
    results = [
        curve(scene.design, scene.asked_point, scene.bend.model_copy(update={"radius": float(radius)}))
        for radius in radii
    ]
    return Axis("Radius", kinds.RADIUS, (0, radii[-1]), "radius"), results


def radius_sheet(scene: Scene) -> Sheet:
    x, results = _over_radii(scene)
    radii = [result.bend.radius for result in results]
    outer, inner = (
        [max(0, *(side * s.guiding for s in r.creeping.axles.values())) if r.creeping else math.nan for r in results]
        for side in (1, -1)
    )
    notes = (Note("now", x=abs(scene.bend.radius), colour="muted"),)

    def chart(key: str, title: str, y: Axis, *series: Series) -> Chart:
        return Chart(key, title, x, y, series, notes)

    charts = (
        chart(
            "radius",
            "Flange force against radius",
            Axis("Force", kinds.FORCE, from_zero=True),
            line("Outer rail", radii, outer, "bold", compared=True),
            line("Heumann's P", radii, [result.guiding_force for result in results], "dotted", "ink"),
            line("Inner rail", radii, inner, "dashed", 0),
        ),
        chart(
            "left",
            "Adhesion left for pulling (estimate)",
            Axis("Of that on straight track", kinds.SHARE, (0, 1.02)),
            line("", radii, [result.adhesion_left for result in results], "bold", compared=True),
        ),
        chart(
            "resistance",
            "Curve resistance",
            Axis("Resistance", kinds.RESISTANCE, from_zero=True),
            line("From the forces", radii, [result.resistance for result in results], "bold", compared=True),
            line("Empirical", radii, [result.empirical_resistance for result in results], "dashed", "ink"),
        ),
    )
    return Sheet(charts)


def curve_facts_sheet(scene: Scene) -> Sheet:
    return Sheet(facts=curve_facts(curve_of(scene)))
