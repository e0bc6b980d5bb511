"""What a railway prints: the table of legs in both directions, and the load sheet."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...findings import Finding, Hazard, Level, by_priority
from ...laws.track_practice import STANDARD_GAUGE
from ...model.line.track import Track
from ...model.vehicles.helpers import Helper
from ...model.vehicles.locomotive import Locomotive
from ...physics.drives.registry import drive_of
from ...physics.train.consist import Consist
from ...remembering import Keep, remembered
from ...studies.case_findings import input_findings
from ...studies.line.assessment import assess
from ...studies.line.legs import RAILS, Halt, SheetRow, halts, legs, load_sheet, load_warnings, sheet_rail, stop_name
from ...studies.line.rating import Load, Rows
from ...units import Units, kinds
from ..scene import Scene
from ..sheet import Sheet, Table
from .verdict import cause_text, clock, helpers_text, shown_load

_LONGEST = 740.0  # [m] the goods train that European main lines are built for
_MOST_HALTS = 200
_LETTERS = {
    Hazard.STARTING: "S",
    Hazard.ADHESION: "A",
    Hazard.POWER: "P",
    Hazard.BRAKING: "B",
    Hazard.FIT: "F",
    Hazard.CURVE_SPEED: "C",
    Hazard.UNLOADING: "U",
    Hazard.CLIMBING: "N",
    Hazard.LIFT: "L",
    Hazard.TOP_SPEED: "T",
    Hazard.COUPLING: "K",
    Hazard.HEATING: "H",
}


def span_name(track: Track, rows: Rows, units: Units) -> str:
    return " – ".join(stop_name(track, row, units) for row in rows)


def load_cell(load: float, units: Units) -> float | str:
    return shown_load(load, units) if math.isfinite(load) else "any"


def _leg_rows(scene: Scene) -> list[tuple[float | str, ...]]:
    units, assessment = scene.units, assess(scene)
    route, found = assessment.route, list(legs(scene))

    def row(name: str, figures: Sequence[float], start: float | str, rated: Load) -> tuple[float | str, ...]:
        length, time, *supplies = figures
        used = [units.unit(what.kind).from_si(amount) for what, amount in zip(found[0].used, supplies)]
        verdict = "yes" if rated.allows(assessment.load) else "NO"
        distance = round(units.unit(kinds.DISTANCE).from_si(length), 2)
        return (
            name,
            distance,
            clock(time),
            *used,
            start,
            load_cell(rated.mass, units),
            cause_text(rated, route, units),
            verdict,
        )

    figures = [(leg.length, leg.time, *leg.used.values()) for leg in found]
    rows = [
        row(span_name(route.track, leg.rows, units), own, load_cell(leg.start_load, units), leg.rated)
        for leg, own in zip(found, figures)
    ]
    if len(found) > 1:
        length, time, *used = map(sum, zip(*figures))
        whole = (length, time + sum(leg.dwell for leg in found), *used)
        rows.append(row(f"Throughout, {scene.service.direction}", whole, "", assessment.rated))
    return rows


def _as_estimates(amounts: Sequence[float]) -> list[float]:
    """All rounded at the third digit of the greatest."""
    greatest = max((each for each in amounts if each > 0), default=1.0)
    return [round(float(each), 2 - math.floor(math.log10(greatest))) for each in amounts]


def legs_table(scene: Scene) -> Table:
    units = scene.units
    headings = (
        "Leg",
        units.heading("Length", kinds.DISTANCE),
        "Time",
        *(units.heading(what.label, what.kind) for what in assess(scene).run.used),
        units.heading("Starts", kinds.TONNAGE),
        units.heading("Rated", kinds.TONNAGE),
        "Set by",
        "Safe",
    )
    load = units.text(scene.worked_train.mass, kinds.TONNAGE) + " (what-if)" * scene.is_what_if
    note = "Starts: the load that restarts at the leg's first stop. Times are the fastest possible."
    note = f"{note} {drive_of(scene.design).estimate_note}".strip()
    columns: list[Sequence[Any]] = list(zip(*(row for way in (scene, scene.turned()) for row in _leg_rows(way))))
    columns[3:-4] = map(_as_estimates, columns[3:-4])
    return Table("legs", f"Legs, with {load}", headings, tuple(zip(*columns)), note)


def legs_sheet(scene: Scene) -> Sheet:
    return Sheet(tables=(legs_table(scene),))


def halts_sheet(scene: Scene) -> Sheet:
    units, assessment, found = scene.units, assess(scene), list(halts(scene, _MOST_HALTS))
    track, load = assessment.route.track, assessment.load

    def answer(halt: Halt) -> tuple[float | str, str]:
        if assessment.is_barred:
            return "none", "NO"
        verdict = "NO" if not halt.starts.allows(load) else "yes" if halt.held.allows(load) else "NO, it runs back"
        return load_cell(min(halt.starts.mass, halt.held.mass), units), verdict

    rows = tuple(
        (
            track.name_at(halt.row) or ("Signal" if track.signal[halt.row] else "Stop"),
            units.text(track.chainage(track.position[halt.row]), kinds.DISTANCE),
            units.text(halt.gradient, kinds.GRADIENT),
            *answer(halt),
        )
        for halt in found
    )
    headings = ("From", "At", "Under this train", units.heading("Starts", kinds.TONNAGE), "This train")
    note = f"The first {_MOST_HALTS} are listed, and the worst. " * (len(found) >= _MOST_HALTS)
    note += "No load is named, since this locomotive is not safe on the line with any." * assessment.is_barred
    return Sheet(tables=(Table("halts", "Starting at stops and signals", headings, rows, note.strip()),))


def row_name(row: SheetRow, units: Units) -> str:
    return "Throughout, " * row.throughout + span_name(row.track, row.rows, units)


def sheet_columns(scene: Scene) -> list[tuple[str, Locomotive, tuple[Helper, ...]]]:
    """The case's locomotive and those that it is compared with: a caption, the design, and those that work with it."""
    teams = [(), scene.helpers] if scene.also_alone and scene.helpers else [scene.helpers]
    return [
        (name, design, team)
        for name, design in ((scene.design.name, scene.design), *scene.others)
        for team in (teams if design.shares_gauge(scene.design) else [()])
    ]


def sheet_captions(scene: Scene) -> tuple[str, ...]:
    """Each names all that its loads need."""
    return tuple(
        " + ".join([name, *(each.design.name for each in team)])
        + " (other gauge)" * (not design.shares_gauge(scene.design))
        for name, design, team in sheet_columns(scene)
    )


@remembered(Keep.LARGE)
def sheet_rows(scene: Scene) -> list[SheetRow]:
    return load_sheet(scene, [(design, team) for _, design, team in sheet_columns(scene)])


@remembered(Keep.LARGE)
def _cell_warnings(scene: Scene) -> dict[tuple[int, str, int], list[Finding]]:
    """By column, rail and row."""
    return {
        (column, rail, number): found
        for column, (_, design, team) in enumerate(sheet_columns(scene))
        for rail in RAILS
        for number, row in enumerate(sheet_rows(scene))
        if (
            found := load_warnings(replace(scene, design=design, helpers=team), row, rail, row.loads[rail][column].mass)
        )
    }


def rated_load_findings(scene: Scene) -> list[Finding]:
    """They go wherever the sheet's loads are shown: the first of each kind for a column and a direction."""
    captions, rows, first = sheet_captions(scene), sheet_rows(scene), dict[object, Finding]()
    for (column, rail, number), found in _cell_warnings(scene).items():
        cell = f"{captions[column]} with its rated load, {row_name(rows[number], scene.units)}, {rail} rail"
        for each in found:
            first.setdefault((column, rows[number].direction, each.template), each.under(cell))
    return [*first.values()]


def sheet_findings(scene: Scene) -> tuple[Finding, ...]:
    """What the inputs warn of, and what is wrong or doubtful with each locomotive on the line."""
    found = list(input_findings(scene))
    for caption, design in ((scene.design.name, scene.design), *scene.others):
        fits = design.shares_gauge(scene.design)
        case = replace(scene.of(design), helpers=scene.helpers if fits else ())
        own = [fault for fault in assess(case).faults if fault.level >= Level.WARNING]
        if not fits:
            own.append(Finding(Level.WARNING, "Its gauge is not that of {}.", (scene.design.name,)))
        found += [each.under(caption) for each in own]
    return by_priority([*found, *rated_load_findings(scene)])


def load_tables(scene: Scene, abreast: int) -> list[Table]:
    """For each rail, with at most so many locomotives in a table."""
    units, captions, rows, tables = scene.units, sheet_captions(scene), sheet_rows(scene), []
    longest, warned = _LONGEST * scene.design.gauge / STANDARD_GAUGE, _cell_warnings(scene)

    def is_too_long(load: Load) -> bool:
        train = Consist.of(scene.design, scene.train.model_copy(update={"load": load.mass}))
        return math.isfinite(load.mass) and train.length > longest

    def cell(column: int, rail: str, number: int) -> str:
        load = rows[number].loads[rail][column]
        if math.isinf(load.mass):
            return "any"
        count = scene.train.vehicles_in(load.mass) if load.mass else None
        figure = f"{shown_load(load.mass, units):.9g}" if load.mass else "none"
        marks = " †" * is_too_long(load) + " !" * ((column, rail, number) in warned)
        return f"{figure}{f' ({count})' * (count is not None)} {_LETTERS[load.by]}{marks}"

    for rail in RAILS:
        title = units.heading(
            f"Rated loads on {sheet_rail(scene, rail).replace('+sand', ', sanded')} rail", kinds.TONNAGE
        )
        for first in range(0, len(captions), abreast):
            part = slice(first, first + abreast)
            used = {load.by for row in rows for load in row.loads[rail][part] if math.isfinite(load.mass)}
            note = f"Set by: {', '.join(f'{_LETTERS[by]} = {by.value}' for by in _LETTERS if by in used)}." * bool(used)
            note += " In brackets: so many of the train's vehicles." * bool(scene.train.groups)
            note += f" Worked{helpers_text(scene)}, where the heading says so." * bool(scene.helpers)
            note += " All run tender first." * scene.service.tender_first
            if any(math.isinf(load.mass) for row in rows for load in row.loads[rail][part]):
                braked = units.text(scene.train.braked, kinds.SHARE)
                note += f" Any: it is all downhill, and the brakes hold with {braked} of the train braked."
            if any(is_too_long(load) for row in rows for load in row.loads[rail][part]):
                note += f" † Longer than {units.text(longest, kinds.LENGTH, 3)}:"
                note += " loops, which are not checked, will allow less."
            columns = range(len(captions))[part]
            if any(column in columns and its_rail == rail for column, its_rail, _ in warned):
                note += " ! At this load the couplings or the supplies may not do."
            cells = tuple(
                (row_name(row, units), *(cell(column, rail, number) for column in columns))
                for number, row in enumerate(rows)
            )
            tables.append(Table(rail, title, ("Leg", *captions[part]), cells, note.strip()))
    return tables


def loads_sheet(scene: Scene) -> Sheet:
    first, *others = load_tables(scene, len(sheet_captions(scene)))
    if found := rated_load_findings(scene):
        more = f" The printed sheet has all {len(found)} warnings." * (len(found) > 1)
        first = replace(first, warning=found[0].text(scene.units) + more)
    return Sheet(tables=(first, *others))
