"""The indicator diagram from valve events."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Array, Values
from ...model.vehicles.steam import Cylinder, Steam
from ...units import ATMOSPHERE
from ..setting import Setting
from . import losses
from .boiler import Steaming
from .crank import TURN, Angles, piston_areas, rod_ratio
from .diagram import live_supply, stage_cutoff, stage_volumes, works_compound
from .settling import STEPS, Supply, settle, settled_once
from .valve_flow import node_place
from .valve_gear import valve_events

_CRAWL = 1e-3  # rad/s that stands for rest
_RELIEF = 1.1  # of the boiler's pressure, or of half of it for a low-pressure cylinder


@dataclass(frozen=True)
class ValveDiagram:
    nodes: Array  # (2 ends, variants…, nodes), gauge
    edges: list[list[Values]]  # each end's phases begin and end at these angles
    counts: tuple[int, ...]
    work: Values
    steam: Values
    supply: Values
    whole: Supply  # of all the cylinders together

    @property
    def chest(self) -> Values:
        return self.whole.chest

    @property
    def corners(self) -> list[Values]:
        return [self.edges[0][1], self.edges[1][1] + np.pi]

    def pressures(self, turn: Angles, travel: Values) -> tuple[Values, Values]:
        return self._end(0, turn.angle), self._end(1, turn.angle - np.pi)

    def _end(self, end: int, angle: Values) -> Values:
        edges, nodes = self.edges[end], self.nodes[end]
        angle = edges[0] + np.mod(angle - edges[0], TURN)
        phases: Values = sum(
            ((angle - start) / np.maximum(stop - start, 1e-12)).clip(0, 1) for start, stop in pairwise(edges)
        )
        phase = np.minimum(phases.astype(np.intp), 3)
        place = np.cumsum([0, *self.counts]).take(phase) + node_place(phases - phase, np.take(self.counts, phase))
        below = np.minimum(place.astype(np.intp), nodes.shape[-1] - 2)
        flat = below + np.arange(0, nodes.size, nodes.shape[-1]).reshape(*nodes.shape[:-1], 1)
        left = nodes.take(flat)
        return left + (place - below) * (nodes.take(flat + 1) - left)


def valve_diagrams(steam: Steam, setting: Setting, wheel_speed: Values, steps: int = STEPS) -> list[ValveDiagram]:
    kinds, kind_of = _like_cylinders(steam.cylinders)
    boiler = Steaming(steam)
    rows = [
        _end_values(boiler, cylinder, front, kind_of.count(kind), setting, wheel_speed)
        for kind, cylinder in enumerate(kinds)
        for front in (False, True)
    ]
    shape = np.broadcast_shapes((1,), *{getattr(value, "shape", ()) for row in rows for value in row})
    table = np.empty((len(rows[0]), len(rows), *shape))
    for end, row in enumerate(rows):
        for column, value in enumerate(row):
            table[column, end] = value
    settled = (settled_once if table[0].size < 100 else settle)(table.tobytes(), table.shape[1:], steps)

    def by_end(flat: Array) -> Array:
        return flat.reshape(len(kinds), 2, *shape[:-1], -1)

    nodes = by_end(np.ascontiguousarray(settled.cycle.pressure.T) - ATMOSPHERE)
    diagrams = [
        ValveDiagram(
            nodes[kind],
            [[*row[:4], row[0] + TURN] for row in rows[2 * kind : 2 * kind + 2]],
            settled.counts,
            by_end(settled.work)[kind].sum(axis=0),
            by_end(settled.passed)[kind].sum(axis=0),
            by_end(settled.supply)[kind, 0] - ATMOSPHERE,
            Supply(*(values.reshape(shape) for values in settled.whole)),
        )
        for kind in range(len(kinds))
    ]
    return [diagrams[kind] for kind in kind_of]


def _like_cylinders(cylinders: tuple[Cylinder, ...]) -> tuple[list[Cylinder], list[int]]:
    """The cylinders that differ inside, and which of them each cylinder is like."""
    names = ("bore", "stroke", "rod_length", "piston_rod_diameter", "clearance", "port_width", "stage")
    kinds: list[Cylinder] = []
    kind_of = []
    for cylinder in cylinders:
        like = [all(np.array_equal(getattr(cylinder, name), getattr(kind, name)) for name in names) for kind in kinds]
        kind_of.append([*like, True].index(True))
        kinds += [] if any(like) else [cylinder]
    return kinds, kind_of


def _end_values(
    boiler: Steaming, cylinder: Cylinder, front: bool, count: int, setting: Setting, wheel_speed: Values
) -> list[Values]:
    """One end's entries of Ends, then of Feed."""
    steam, valve, live = boiler.steam, boiler.steam.valve, boiler.live
    high, low = stage_volumes(steam)
    is_low, cutoff = cylinder.stage == "low", stage_cutoff(steam, cylinder, setting.cutoff)
    source = np.maximum(steam.pressure, setting.pressure) if setting.source is None else setting.source
    return [
        *valve_events(valve, cylinder, front, cutoff, setting.compression),
        valve.discharge * cylinder.port_width,
        valve.port_length,
        piston_areas(cylinder)[front] * cylinder.stroke,
        cylinder.clearance,
        -rod_ratio(cylinder) if front else rod_ratio(cylinder),
        np.maximum(wheel_speed, _CRAWL),
        live.exponent if valve.exponent is None else valve.exponent,
        count,
        is_low,
        live_supply(steam, cylinder, 1.0),
        0.0 if valve.kind == "slide" else _RELIEF * np.maximum(source, steam.pressure) / (1 + is_low) + ATMOSPHERE,
        steam.wall_loss * losses.wall_area(cylinder, cutoff),
        source + ATMOSPHERE,
        setting.pressure + ATMOSPHERE,
        steam.pressure + ATMOSPHERE,
        steam.back_pressure + ATMOSPHERE,
        losses.way_area(steam.pipe_diameter, setting.regulator),
        losses.RECEIVER_WAY * losses.way_area(steam.pipe_diameter, 1.0),
        np.pi / 4 * valve.blast_diameter**2,
        high / (high + low) if works_compound(steam, setting) else 0.0,
        steam.leakage,
        boiler.rated,
        boiler.auxiliaries,
        valve.bypass,
        live.flow_energy,
        live.saturated_energy,
        live.heat_of_superheat,
        live.latent_heat,
    ]
