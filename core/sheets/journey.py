"""The Run pane, and the verdict on a line."""

import math
from dataclasses import replace

import numpy as np

from ..findings import Level
from ..studies.haul import law_of
from ..studies.line_rating import haul_over, load_with_momentum
from ..studies.run import Run, run
from ..units import Units, kinds
from .profile import along, height_strip, strip
from .scene import Scene
from .sheet import Axis, Chart, Fact, Note, Sheet, Table, Verdict
from .verdict import estimate_findings, margin_level, margin_text

_MARGIN_SHOWN = 1.5


def run_of(scene: Scene) -> Run:
    assert scene.track
    return run(scene.design, scene.train, scene.track, scene.service)


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60} h {minutes % 60:02} min {rest:02} s" if minutes >= 60 else f"{minutes} min {rest:02} s"


def margin_strip(journey: Run) -> Chart:
    track, step = journey.track, journey.worst_step
    series = [
        along(track, "to keep moving", journey.middle, np.minimum(journey.reserve, 10), "bold", compared=True),
        along(track, "as driven", journey.middle, np.minimum(journey.margin, 10), "line", 0),
    ]
    least = float(np.fmin.reduce(journey.reserve, initial=_MARGIN_SHOWN))
    notes = (
        Note("", y=0.0, colour="limit"),
        Note("worst" if journey.completed else "stall", x=track.chainage(journey.middle[step]), colour="limit"),
    )
    span = (min(least, 0) - 0.1, max(_MARGIN_SHOWN, 1.5 * min(least, 6)))
    return strip(track, "margin", Axis("Margin", kinds.SHARE, span), series, notes)


def margin_sheet(scene: Scene) -> Sheet:
    return Sheet((margin_strip(run_of(scene)),))


def run_sheet(scene: Scene) -> Sheet:
    journey = run_of(scene)
    track, line = journey.track, journey.line
    spans = np.array([(*span, np.nan) for span in journey.no_restart]).reshape(-1, 3)
    places = np.concatenate([np.empty(0), *(np.append(np.linspace(a, b, 30), end) for a, b, end in spans[:200])])
    stuck = (
        (along(track, "no restart", places, np.interp(places, track.position, track.height), "bold", "limit"),)
        if places.size
        else ()
    )
    speeds = [
        along(track, "", journey.position, journey.speed, "bold", compared=True),
        along(track, "limit", line.position[:-1], np.minimum(line.limit, journey.consist.max_speed), "dashed", "muted"),
    ]
    charts = (
        height_strip(track, stuck),
        strip(track, "speed", Axis("Speed", kinds.SPEED, from_zero=True), speeds),
        margin_strip(journey),
    )
    return Sheet(charts, _run_facts(journey))


def _run_facts(journey: Run) -> tuple[Fact, ...]:
    facts = [
        Fact("The run"),
        Fact("Time" if journey.completed else "Time to the stall", clock(journey.time[-1])),
        Fact("Trailing load", journey.consist.load, kinds.TONNAGE),
        Fact("Train length", journey.consist.length, kinds.LENGTH),
        Fact("Work", journey.work, kinds.ENERGY, "At the rims; for steam, indicated."),
    ]
    if journey.consist.design.steam:
        estimate = "An estimate for the cylinders alone: no standing losses, heating or auxiliaries."
        facts += [Fact("Water", journey.water, kinds.MASS, estimate), Fact("Coal", journey.coal, kinds.MASS, estimate)]
    step = journey.worst_step
    return (
        *facts,
        Fact("Worst place", journey.track.chainage(journey.middle[step]), kinds.DISTANCE),
        Fact(
            "Margin there",
            margin_text(journey.reserve[step]),
            help="To keep moving at a crawl; below zero it lives on momentum.",
        ),
        Fact(
            "Ruling gradient",
            journey.line.hindrance.max(),
            kinds.GRADIENT,
            "Over the train's length, with curve resistance.",
        ),
    )


def working_sheet(scene: Scene) -> Sheet:
    journey = run_of(scene)
    track, middle = journey.track, journey.middle

    def chart(key: str, y: Axis, values: object) -> Chart:
        return strip(track, key, y, [along(track, "", middle, values, "bold", compared=True)])

    force = np.where(journey.force > 0, journey.effort, journey.force)
    charts = [
        chart("effort", Axis("Effort, brake", kinds.FORCE, from_zero=True), force),
        chart(
            "work", Axis("Work", kinds.ENERGY, from_zero=True), np.cumsum(np.maximum(journey.force, 0) * journey.length)
        ),
        chart("time", Axis("Time", kinds.DURATION, from_zero=True), journey.time[1:]),
    ]
    if scene.design.steam:
        charts.append(
            chart(
                "cutoff",
                Axis("Cut-off", kinds.SHARE, from_zero=True),
                np.where(force > 0, journey.working.cutoff, np.nan),
            )
        )
    return Sheet(tuple(charts), _run_facts(journey))


def guiding_sheet(scene: Scene) -> Sheet:
    journey = run_of(scene)
    track, middle, (force, drag) = journey.track, journey.middle, journey.guiding
    left = np.array([grip.left for grip in journey.tables.grips])[journey.grip]
    work = np.cumsum(drag * journey.length)
    charts = tuple(
        strip(track, key, y, [along(track, "", middle, values, "bold", compared=True)])
        for key, y, values in (
            ("guiding", Axis("Guiding force", kinds.FORCE, from_zero=True), force),
            ("flange", Axis("Flange work", kinds.ENERGY, from_zero=True), work),
            ("left", Axis("Adhesion left", kinds.SHARE), left),
        )
    )
    facts = (
        Fact("In the curves"),
        Fact("Greatest guiding force", force.max(), kinds.FORCE),
        Fact("Flange work", work[-1], kinds.ENERGY),
    )
    return Sheet(charts, (*facts, Fact("Least adhesion left", left.min(), kinds.SHARE)))


def line_loads(scene: Scene) -> tuple[float, float, float]:
    """Without momentum, with it, and able to restart anywhere."""
    assert scene.track
    case = (scene.design, scene.train, scene.track, scene.service)
    return (
        float(haul_over(*case).rating.load),
        load_with_momentum(*case),
        float(haul_over(*case, start=True).rating.load),
    )


def _load_text(load: float, units: Units) -> str:
    """Rounded down, so that the load named does get through."""
    unit = units.unit(kinds.TONNAGE)
    return f"{math.floor(unit.from_si(load))} {unit.label}" if math.isfinite(load) else "any load"


def rating_sheet(scene: Scene) -> Sheet:
    steady, rushed, restarted = (_load_text(load, scene.units) for load in line_loads(scene))
    facts = (
        Fact("Greatest load"),
        Fact("Without momentum", steady, help="Keeps moving at a crawl at every place."),
        Fact("With momentum", rushed, help="Gets through, if it is never checked."),
        Fact(
            "To restart anywhere",
            restarted,
            help="With break-away resistance, and for steam in the worst crank position.",
        ),
    )
    return Sheet(facts=facts)


def places_table(scene: Scene) -> Table:
    """The worst place in each tenth of the line, the five worst of them, and the stretches with no restart."""
    journey, units = run_of(scene), scene.units
    track, margin = journey.track, np.nan_to_num(journey.reserve.round(9), nan=np.inf)
    parts = [part for part in np.array_split(np.arange(margin.size), 10) if part.size]
    steps = sorted((int(part[margin[part].argmin()]) for part in parts), key=lambda step: margin[step])
    steps = [step for step in steps[:5] if math.isfinite(margin[step])]

    def place(position: float) -> str:
        return units.text(track.chainage(position), kinds.DISTANCE)

    rows = [
        (
            place(journey.middle[step]),
            units.text(journey.line.gradient[journey.steps[step]], kinds.GRADIENT),
            units.text(1 / abs(bend), kinds.RADIUS) if (bend := track.curvature[journey.section[step]]) else "straight",
            units.text(journey.mean_speed[step], kinds.SPEED),
            margin_text(margin[step]),
        )
        for step in steps
    ]
    rows += [(f"{place(start)} to {place(end)}", "", "", "", "no restart") for start, end in journey.no_restart[:50]]
    positions = (*(float(journey.middle[step]) for step in steps), *(sum(span) / 2 for span in journey.no_restart[:50]))
    return Table(
        "places", "Worst places", ("Place", "Gradient", "Radius", "Speed", "Margin"), tuple(rows), positions=positions
    )


def places_sheet(scene: Scene) -> Sheet:
    journey = run_of(scene)
    return Sheet((margin_strip(journey),), _run_facts(journey), (places_table(scene),))


def line_verdict(scene: Scene) -> Verdict:
    journey, units, law = run_of(scene), scene.units, law_of(scene.service)
    findings = journey.findings + estimate_findings(scene.design)
    load, step = units.text(journey.consist.load, kinds.TONNAGE), journey.worst_step
    where = units.text(
        journey.track.chainage(journey.middle[step] if journey.completed else journey.position[-1]), kinds.DISTANCE
    )
    if journey.stall:
        return Verdict(
            Level.DANGER, f"Stalls at {where} with {load}", "", journey.stall.text(units), findings=findings[1:]
        )
    margin = float(journey.reserve[step])
    detail = f"{clock(journey.time[-1])}{f'. {law.label}' if law else ''}. The worst place is at {where}."
    level, headline = Level.GOOD, f"Takes {load} over the line"
    if journey.needs_momentum:
        level, headline = Level.WARNING, f"Takes {load} only with momentum"
    elif margin_level(margin) > Level.GOOD:
        level, headline = Level.WARNING, f"Barely takes {load}"
    elif journey.no_restart:
        level, headline = Level.WARNING, f"Takes {load}, but may not restart everywhere"
    if findings and findings[0].level is Level.DANGER:
        level, headline, detail = Level.DANGER, "Not safe on this line", findings[0].text(units)
    return Verdict(level, headline, margin_text(margin), detail, findings=findings)


def rated_verdict(scene: Scene) -> Verdict:
    steady, rushed, restarted = (_load_text(load, scene.units) for load in line_loads(scene))
    return replace(
        line_verdict(scene),
        advice=f"Safe load: {restarted}, which it can restart anywhere. At a crawl: {steady}; with momentum: {rushed}.",
    )
