"""The locomotive in a curve: its plan, its forces against radius, and what the curve costs."""

import math

import numpy as np

from ..arrays import Values
from ..findings import Level
from ..model.locomotive import Locomotive
from ..physics.curving import Curving
from ..physics.inscribing import fit
from ..studies.curve import CurveResult, curve
from ..units import GRAVITY, Units, kinds
from .scene import Scene
from .sheet import Axis, Chart, Fact, Note, Series, Sheet, Table, Verdict, line
from .verdict import estimate_findings

_RADII = 14


def curve_of(scene: Scene) -> CurveResult:
    return curve(scene.design, scene.point, scene.bend)


def curve_verdict(scene: Scene) -> Verdict:
    result, units = curve_of(scene), scene.units
    findings, radius = (
        result.findings + estimate_findings(scene.design),
        units.text(abs(scene.bend.radius), kinds.RADIUS),
    )
    if not result.solved:
        return Verdict(Level.DANGER, f"Does not pass {radius}", "", findings[0].text(units), findings=findings[1:])
    position = "and the wheelbase bears on the inner rail" if result.bears_inside else "running free"
    left = f"{result.adhesion_left * 100:.0f} % of the adhesion is left for pulling"
    detail = f"Axle {result.guiding_axle + 1} guides, {position}. {left}."
    level, headline = Level.GOOD, f"Passes {radius}"
    if findings and findings[0].level >= Level.WARNING:
        level, headline = (
            findings[0].level,
            f"Unsafe in {radius}" if findings[0].level is Level.DANGER else f"Passes {radius}, with a warning",
        )
    advice = findings[0].text(units) if level > Level.GOOD else ""
    return Verdict(
        level, headline, units.text(result.guiding_force, kinds.FORCE, 3), detail, advice, findings, "flange"
    )


def curve_facts(result: CurveResult) -> tuple[Fact, ...]:
    least: tuple[Fact, ...] = (
        Fact("Least radius", result.fit.least_radius, kinds.RADIUS, "That the wheelbase passes, with this widening."),
    )
    least += (Fact("Axle that binds", str(result.fit.binding[0] + 1)),) if result.fit.binding else ()
    if not result.solved:
        return (Fact("In this curve"), *least)
    return (
        Fact("In this curve"),
        Fact("Position", "on both rails" if result.bears_inside else "running free"),
        Fact(
            "Friction centre", result.friction_centre, kinds.LENGTH, "Behind the leading guided axle of the main frame."
        ),
        Fact("Guiding force", result.guiding_force, kinds.FORCE, "Heumann's P, at the axle that guides most."),
        Fact("Angle of attack", result.attack, kinds.SMALL_ANGLE),
        Fact("Nadal's ratio", result.worst_nadal, kinds.NUMBER, "Lateral over vertical force on the worst wheel."),
        Fact("Nadal's limit", result.nadal_limit, kinds.NUMBER),
        Fact("Unbalanced force", result.solved.side_force * GRAVITY, kinds.ACCELERATION, "What the cant leaves."),
        *least,
        Fact("What it costs"),
        Fact("Adhesion left", result.adhesion_left, kinds.SHARE, "An estimate from a creep model; see the manual."),
        Fact("Flange power", result.flange_drag * result.speed, kinds.POWER),
        Fact("Resistance, model", result.resistance, kinds.RESISTANCE),
        Fact("Resistance, empirical", result.empirical_resistance, kinds.RESISTANCE, "The one that haul and run use."),
    )


def axle_table(result: CurveResult, units: Units) -> Table:
    force, rows = units.unit(kinds.FORCE), []
    for index, state in sorted(result.solved.axles.items()) if result.solved else ():
        rail = "outer" if state.guiding > 0 else "inner" if state.guiding < 0 else "free"
        forces = (force.from_si(abs(state.guiding)), force.from_si(state.lateral))
        rows.append((str(index + 1), rail, round(state.attack * 1000, 1), *forces, round(result.nadal_ratio(index), 2)))
    headings = (
        "Axle",
        "Rail",
        "α [mrad]",
        units.heading("P", kinds.FORCE),
        units.heading("Y", kinds.FORCE),
        "Y/Q",
    )
    return Table(
        "axles", "Axles", headings, tuple(rows), "α: angle of attack. P: flange force. Y: net force on the rail."
    )


def plan_sheet(scene: Scene) -> Sheet:
    result = curve_of(scene)
    return Sheet((_plan(scene.design, result, scene.units),), curve_facts(result), (axle_table(result, scene.units),))


def _plan(design: Locomotive, result: CurveResult, units: Units) -> Chart:
    """Seen from above, travelling to the right. Offsets are to the axis' scale; the gauge is drawn narrow."""
    solved, radius = result.solved, abs(result.bend.radius)
    base = design.axles[design.under_frame[-1]].position - design.axles[design.under_frame[0]].position
    play = (design.flange_play + result.bend.widening) / 2
    outward = 1.0 if result.bend.radius > 0 else -1.0
    half_gauge = max(0.6 * base**2 / (8 * radius), 2.5 * play, 1e-4)

    def middle(station: Values) -> Values:
        return -((np.asarray(station) - base / 2) ** 2) / (2 * radius)

    stations = np.linspace(-0.1 * base, 1.1 * base, 61)
    series = [
        line(name, -stations, outward * (middle(stations) + side * (half_gauge + play)), "bold", "muted")
        for name, side in (("Rails", 1), ("", -1))
    ]
    notes: list[Note] = []
    if solved:
        series += _bodies(design, solved, base, outward)
        greatest = max(abs(state.guiding) for state in solved.axles.values()) or 1.0
        for index, state in solved.axles.items():
            x, y = -state.station, float(middle(state.station)) + state.offset
            series.append(line("", x, outward * (y + half_gauge * np.array([-1, 1])), "line", "ink"))
            for side in (-1, 1):
                along = design.axles[index].wheel_diameter * 0.3 * np.array([-1, 1])
                slope = (state.station - base / 2) / radius + state.attack
                series.append(line("", x + along, outward * (y + side * half_gauge + slope * along), "bold", "ink"))
            notes.append(Note(f" {index + 1}", x, outward * y))
            if state.guiding:
                side = 1 if state.guiding > 0 else -1
                tip, size = y + side * half_gauge, side * half_gauge * (0.3 + 0.9 * abs(state.guiding) / greatest)
                barb = 0.01 * base
                arrow = (
                    [x, x, x - barb, x, x + barb],
                    [tip + size, tip, tip + 0.25 * side * half_gauge, tip, tip + 0.25 * side * half_gauge],
                )
                series.append(line("", arrow[0], outward * np.array(arrow[1]), "bold", "limit"))
                drop = 0.0 if side * outward > 0 else -0.55 * half_gauge
                notes.append(
                    Note(units.text(abs(state.guiding), kinds.FORCE, 3), x, outward * (tip + size) + drop, "limit")
                )
    reach = (float(middle(-0.1 * base)) - 2.4 * half_gauge - play, 3 * half_gauge + play)
    x_axis = Axis("Travelling to the right", kinds.LENGTH, (-1.1 * base, 0.1 * base))
    y_axis = Axis("Sideways, exaggerated", kinds.DIMENSION, reach if outward > 0 else (-reach[1], -reach[0]))
    return Chart("plan", "Plan view", x_axis, y_axis, tuple(series), tuple(notes))


def _bodies(design: Locomotive, solved: Curving, base: float, outward: float) -> list[Series]:
    def frame(station: Values) -> Values:
        at = np.asarray(station, float)
        return outward * (solved.frame.offset(at, solved.radius) - (at - base / 2) ** 2 / (2 * solved.radius))

    def axle(index: int) -> tuple[float, float]:
        state = solved.axles[index]
        return -state.station, outward * (state.offset - (state.station - base / 2) ** 2 / (2 * solved.radius))

    series = [line("Frame", [0, -base], frame([0, base]), "bold")]
    if 0 <= (centre := solved.centres[None]) <= 1.1 * base:
        series.append(line("Friction centre", -centre, frame(centre), "ring"))
    for number, bogie in enumerate(design.bogies, 1):
        points, pivot = [axle(index) for index in design.in_bogie(number)], solved.station(bogie.pivot_position)
        if len(points) == 1:
            points.append((-pivot, float(np.sum(frame(pivot)))))
        if points:
            x, y = zip(points[0], points[-1])
            series.append(line("Bogie or truck" * (number == 1), x, y, "line", 0))
    return series


def _over_radii(scene: Scene) -> tuple[Axis, list[CurveResult]]:
    least = min(fit(scene.design, scene.bend.widening).least_radius * 1.01, 1e5)
    first = max(least, 35 * scene.design.gauge)
    radii = np.geomspace(first, max(550 * scene.design.gauge, 3 * first), _RADII)
    results = [
        curve(scene.design, scene.point, scene.bend.model_copy(update={"radius": float(radius)})) for radius in radii
    ]
    return Axis("Radius", kinds.RADIUS, (0, radii[-1]), "radius"), results


def radius_sheet(scene: Scene) -> Sheet:
    x, results = _over_radii(scene)
    radii = [result.bend.radius for result in results]
    inner = [-min(0, *(s.guiding for s in r.solved.axles.values())) if r.solved else math.nan for r in results]
    notes = (Note("now", x=abs(scene.bend.radius), colour="muted"),)

    def chart(key: str, title: str, y: Axis, *series: Series) -> Chart:
        return Chart(key, title, x, y, series, notes)

    charts = (
        chart(
            "radius",
            "Flange force against radius",
            Axis("Force", kinds.FORCE, from_zero=True),
            line("Outer rail", radii, [result.guiding_force for result in results], "bold", compared=True),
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
