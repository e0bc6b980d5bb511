"""A line from stop to stop, as a railway prints it: the table of legs, and the load sheet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...findings import Finding, Level
from ...laws.adhesion import adhesion_law
from ...model.line.edits import part_of
from ...model.line.track import Track
from ...model.vehicles.helpers import Helper
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.train import NO_ADHESION_LIMIT
from ...physics.drives.drive import Consumable
from ...progress import checkpoint
from ...units import Units, kinds
from ..case import Case
from ..team import span_of
from .assessment import Assessment, assess, rated_load, route_of
from .rating import Load, Rows
from .route import route

RAILS = ("dry", "wet")


@dataclass(frozen=True)
class Leg:
    """Time [s] is without the dwell at its end. Time and what is used are NaN if the train never gets there."""

    rows: Rows
    length: float
    time: float
    dwell: float
    used: dict[Consumable, float]
    start_load: float
    rated: Load


def leg_rows(track: Track) -> list[Rows]:
    return list(pairwise(track.stops.tolist()))


def stop_name(track: Track, row: int, units: Units) -> str:
    return track.name_at(row) or units.text(track.chainage(track.position[row]), kinds.DISTANCE)


class Halt(NamedTuple):
    """A stop or a signal: the gradient under this train, and the loads [kg] that start and that the brakes hold."""

    row: int
    gradient: float
    starts: Load
    held: Load


def halts(case: Case, most: int) -> Iterator[Halt]:
    """The first so many, and in any case the worst."""
    assessment = assess(case)
    rating, track = assessment.rating, assessment.route.track
    rows = rating.halts(rating.whole)
    worst = [each(rows).position or 0.0 for each in (rating.started_at, rating.held_at)] if rows.size > most else []
    for row in sorted({*rows[:most].tolist(), *np.searchsorted(track.position, worst).tolist()}):
        gradient, here = assessment.route.placed_at(assessment.load, track.position[row]).gradient[0], np.array([row])
        yield Halt(row, float(gradient), rating.started_at(here), rating.held_at(here))


def legs(case: Case) -> Iterator[Leg]:
    assessment = assess(case)
    run, track = assessment.run, assessment.route.track
    waits = np.nan_to_num(track.dwell)
    waits[[0, -1]] = 0.0
    for rows in leg_rows(track):
        checkpoint()
        ends = track.position[list(rows)]
        time, used = math.nan, dict.fromkeys(run.used, math.nan)
        if run.completed or ends[1] <= run.position[-1]:
            first, last = np.searchsorted(run.position, ends - 1e-6)
            time = float(run.time[last] - run.time[first] - waits[rows[0]])
            used = {what: float(values[first:last].sum()) for what, values in run.used.items()}
        start = assessment.rating.started_at(np.array(rows[:1])).mass
        rated = rated_load(assessment.route, rows)
        yield Leg(rows, float(ends[1] - ends[0]), time, float(waits[rows[1]]), used, start, rated)


@dataclass(frozen=True)
class SheetRow:
    """A leg or a whole direction, with the rated loads by rail and then by locomotive."""

    track: Track
    rows: Rows
    direction: str
    throughout: bool
    loads: dict[str, tuple[Load, ...]]


def sheet_rail(case: Case, rail: str) -> str:
    """Dry or wet, with sand if the case has it."""
    own = case.service.adhesion
    return rail + "+sand" * (own != NO_ADHESION_LIMIT and adhesion_law(own).sanded)


def load_warnings(case: Case, row: SheetRow, rail: str, load: float) -> list[Finding]:
    """What sets no rated load: supplies, from full at the row's start, and couplings of no stated limit."""
    if not (0 < load < math.inf and (case.helpers or case.design.supplies)):
        return []
    checkpoint()
    way = case.with_values({"adhesion": sheet_rail(case, rail), "direction": row.direction})
    part = part_of(row.track, *row.rows)
    helpers = [each for each in way.helpers_at_work if np.diff(span_of(part, each.posting)) > 1e-3]
    loaded = Assessment(route(case.design, case.worked_train, part, way.service, helpers), load, ())
    # The rest of what is said of supplies is about the line, and not about this load.
    supplies = [each for each in loaded.supply_findings() if each.position is not None]
    return [each for each in (*supplies, *loaded.coupling_findings()) if each.level >= Level.WARNING]


def _sheet_spans(track: Track) -> list[Rows]:
    """Each leg, and the whole line if there are several."""
    spans = leg_rows(track)
    return spans + [(0, spans[-1][1])] * (len(spans) > 1)


def load_sheet(case: Case, columns: Sequence[tuple[Locomotive, tuple[Helper, ...]]]) -> list[SheetRow]:
    """Each column is a locomotive, and those that work with it."""
    found = []
    for way in (case, case.turned()):
        track = route_of(way).stated
        spans = _sheet_spans(track)
        loads: dict[str, list[list[Load]]] = {rail: [] for rail in RAILS}
        for design, helpers in columns:
            for rail in RAILS:
                checkpoint()
                route = route_of(
                    replace(way, design=design, helpers=helpers).with_values({"adhesion": sheet_rail(case, rail)})
                )
                # A banker's stretch adds rows, so each column numbers them in its own way.
                loads[rail].append([rated_load(route, rows) for rows in _sheet_spans(route.stated)])
        for number, rows in enumerate(spans):
            by_rail = {rail: tuple(column[number] for column in loads[rail]) for rail in RAILS}
            found.append(SheetRow(track, rows, way.service.direction, 0 < number == len(spans) - 1, by_rail))
    return found
