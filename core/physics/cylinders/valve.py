"""The indicator diagram from valve events: cycles are run until receiver and blast pipe have settled."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Values
from ...model.vehicles.steam import Cylinder, Steam
from ...progress import checkpoint
from ...remembering import Keep, remembered
from ...units import ATMOSPHERE
from ..setting import Setting
from .crank import TURN, Angles, piston_areas, rod_ratio
from .diagram import live_supply, stage_cutoff, stage_volumes, works_compound
from .steam_table import live_steam
from .valve_flow import Cycle, Ends, Grid, node_place
from .valve_gear import valve_events

STEPS = 24  # in each closed phase, and twice as many in each open one
_PORT_SHARE = 0.75  # of a piston valve's circumference; bridges take the rest
_CRAWL = 1e-3  # rad/s that stands for rest
# Fixed counts, so that a variant's result never depends on the others in its batch.
_CYCLES, _COMPOUND_CYCLES = 4, 8


class _Feed(NamedTuple):
    """How each end is fed; arrays of (ends, variants), pressures absolute."""

    fellows: Array  # number of like cylinders
    low: Array
    supply: Array
    energy: Array
    back: Array
    blast_area: Array
    receiver: Array  # a first guess, or zero when working simple


@dataclass(frozen=True)
class Settled:
    """The last cycle of every end, as flat arrays."""

    counts: tuple[int, ...]
    cycle: Cycle
    work: Array
    supply: Array


@dataclass(frozen=True)
class ValveDiagram:
    nodes: Array  # (2 ends, variants…, nodes), gauge
    edges: list[list[Values]]  # each end's phases begin and end at these angles
    counts: tuple[int, ...]
    work: Values
    steam: Values
    supply: Values

    @property
    def corners(self) -> list[Values]:
        return [self.edges[0][1], self.edges[1][1] + np.pi]

    def pressures(self, turn: Angles, travel: Values) -> tuple[Values, Values]:
        return self._end(0, turn.angle), self._end(1, turn.angle - np.pi)

    def _end(self, end: int, angle: Values) -> Values:
        edges, nodes = self.edges[end], self.nodes[end]
        angle = edges[0] + np.mod(angle - edges[0], TURN)
        phases: Values = sum(
            np.clip((angle - start) / np.maximum(stop - start, 1e-12), 0, 1) for start, stop in pairwise(edges)
        )
        phase = np.minimum(phases.astype(np.intp), 3)
        place = np.cumsum([0, *self.counts]).take(phase) + node_place(phases - phase, np.take(self.counts, phase))
        below = np.minimum(place.astype(np.intp), nodes.shape[-1] - 2)
        flat = below + np.arange(0, nodes.size, nodes.shape[-1]).reshape(*nodes.shape[:-1], 1)
        left = nodes.take(flat)
        return left + (place - below) * (nodes.take(flat + 1) - left)


def valve_diagrams(steam: Steam, setting: Setting, wheel_speed: Values, steps: int = STEPS) -> list[ValveDiagram]:
    kinds, kind_of = _like_cylinders(steam.cylinders)
    rows = [
        _end_values(steam, cylinder, front, kind_of.count(kind), setting, wheel_speed)
        for kind, cylinder in enumerate(kinds)
        for front in (False, True)
    ]
    shape = np.broadcast_shapes((1,), *(np.shape(value) for row in rows for value in row))
    table = np.empty((len(rows[0]), len(rows), *shape))
    for end, row in enumerate(rows):
        for column, value in enumerate(row):
            table[column, end] = value
    settled = (_settled if table[0].size < 100 else settle)(table.tobytes(), len(rows), steps)

    def by_end(flat: Array) -> Array:
        return flat.reshape(len(kinds), 2, *shape[:-1], -1)

    nodes = by_end(np.ascontiguousarray(settled.cycle.pressure.T) - ATMOSPHERE)
    diagrams = [
        ValveDiagram(
            nodes[kind],
            [[*row[:4], row[0] + TURN] for row in rows[2 * kind : 2 * kind + 2]],
            settled.counts,
            by_end(settled.work)[kind].sum(axis=0),
            by_end(settled.cycle.mass_in)[kind].sum(axis=0),
            by_end(settled.supply)[kind, 0] - ATMOSPHERE,
        )
        for kind in range(len(kinds))
    ]
    return [diagrams[kind] for kind in kind_of]


def _like_cylinders(cylinders: tuple[Cylinder, ...]) -> tuple[list[Cylinder], list[int]]:
    """The cylinders that differ inside, and which of them each cylinder is like."""
    names = ("bore", "stroke", "rod_length", "piston_rod_diameter", "clearance", "valve_diameter", "stage")
    kinds: list[Cylinder] = []
    kind_of = []
    for cylinder in cylinders:
        like = [all(np.array_equal(getattr(cylinder, name), getattr(kind, name)) for name in names) for kind in kinds]
        kind_of.append([*like, True].index(True))
        kinds += [] if any(like) else [cylinder]
    return kinds, kind_of


def _end_values(
    steam: Steam, cylinder: Cylinder, front: bool, count: int, setting: Setting, wheel_speed: Values
) -> list[Values]:
    """One end's entries of Ends, then of _Feed."""
    valve, live = steam.valve, live_steam(steam)
    high, low = stage_volumes(steam)
    receiver = (setting.pressure + ATMOSPHERE) * high / (high + low) if works_compound(steam, setting) else 0.0
    return [
        *valve_events(valve, cylinder, front, stage_cutoff(steam, cylinder, setting.cutoff), setting.compression),
        _PORT_SHARE * np.pi * cylinder.valve_diameter,
        valve.port_length,
        piston_areas(cylinder)[front] * cylinder.stroke,
        cylinder.clearance,
        -rod_ratio(cylinder) if front else rod_ratio(cylinder),
        np.maximum(wheel_speed, _CRAWL),
        live.exponent if valve.exponent is None else valve.exponent,
        count,
        cylinder.stage == "low",
        live_supply(steam, cylinder, setting.pressure) + ATMOSPHERE,
        live.flow_energy,
        steam.back_pressure + ATMOSPHERE,
        np.pi / 4 * valve.blast_diameter**2,
        receiver,
    ]


def settle(table: bytes, end_count: int, steps: int) -> Settled:
    """`table` holds the very numbers that the cycle depends on, and nothing else."""
    columns = np.frombuffer(table).reshape(len(Ends._fields) + len(_Feed._fields), end_count, -1)
    ends = Ends(*(column.ravel() for column in columns[: len(Ends._fields)]))
    feed = _Feed(*columns[len(Ends._fields) :])
    grid, shape = Grid(ends, steps), feed.supply.shape
    compound, low = bool(feed.receiver.any()), feed.low > 0
    to_blast = low if compound else np.ones(shape, bool)

    def total(flat: Array, among: Array) -> Array:
        summed: Array = (flat.reshape(shape) * feed.fellows * among).sum(axis=0)
        return summed

    receiver, receiver_energy, blast = feed.receiver[0], feed.energy[0], feed.back[0]
    start = np.minimum(3 * feed.back, feed.supply).ravel()
    mass = start * grid.volume[0] / feed.energy.ravel()
    for _ in range(_COMPOUND_CYCLES if compound else _CYCLES):
        checkpoint()
        supply = np.where(low & compound, receiver, feed.supply).ravel()
        energy = np.where(low & compound, receiver_energy, feed.energy).ravel()
        cycle = grid.cycle(start, mass, supply, energy, np.where(to_blast, blast, receiver).ravel())
        start, mass = cycle.pressure[-1], cycle.mass
        # Nozzle flow with the density taken at the mean pressure: p² − p₀² = (flow/area)²·p·v.
        passed, carried = (np.maximum(total(flat, to_blast), 0) for flat in (cycle.mass_out, cycle.energy_out))
        per_area = ends.wheel_speed.reshape(shape)[0] / TURN / feed.blast_area[0]
        blast = np.sqrt(feed.back[0] ** 2 + per_area**2 * passed * carried)
        if compound:
            given, taken = total(cycle.mass_out, ~low), total(cycle.mass_in, low)
            # Newton's step: a rise in receiver pressure fills both stages' spaces in proportion.
            held = total(cycle.mass, ~low) + total(cycle.mass + cycle.mass_in, low)
            receiver = receiver * np.clip(1 + (given - taken) / np.maximum(held, 1e-30), 0.5, 2)
            exhausted = total(cycle.energy_out, ~low) / np.where(given > 0, given, np.inf)
            receiver_energy = np.clip(exhausted, 0.5 * feed.energy[0], feed.energy[0])
    return Settled(grid.counts, cycle, grid.work(cycle), supply)


# So that an unchanged engine is not recomputed. Large batches would only fill the memory.
_settled = remembered(Keep.TABLES)(settle)
