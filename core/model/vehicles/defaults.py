"""Defaults that follow from other fields. All are estimates in common proportions; docs/files.md lists them."""

import math
from typing import Any, TypeVar

import numpy as np

from ...laws.track_practice import STANDARD_GAUGE
from ..fields import Record
from .chassis import Axle, Bogie
from .design import Design
from .steam import Steam

R = TypeVar("R", bound=Record)
D = TypeVar("D", bound=Design)
# (crank lead in degrees, offset in half tread spacings), by the number of cylinders.
_LAYOUTS = {
    1: [(0, 0.0)],
    2: [(0, 1.4), (90, -1.4)],
    3: [(0, 1.4), (120, -1.4), (240, 0.0)],
    4: [(0, 1.4), (90, -1.4), (180, 0.35), (270, -0.35)],
}
# Per m³ swept. Fliegner's engine has 2780 kg.
_RECIPROCATING_DENSITY = 2800.0


def _fill(record: R, **defaults: Any) -> R:
    """A copy with `defaults` in the fields that were not stated; they still count as unstated."""
    copy = record.model_copy()
    copy.__dict__.update({name: value for name, value in defaults.items() if name not in record.model_fields_set})
    return copy


def _with_parts(record: R, **parts: Any) -> R:
    copy = record.model_copy()
    copy.__dict__.update(parts)
    return copy


def completed(design: D) -> D:
    scale = design.gauge / STANDARD_GAUGE
    design = _fill(
        design,
        tread_spacing=1.5 * scale,
        drawbar_height=1.05 * scale,
        centre_height=1.8 * scale,
        flange_play=np.maximum(0.012 * scale, np.minimum(0.012, 0.012 * design.wheel_diameter)),
        frontal_area=np.minimum(10.0, 10.0 * np.maximum(scale, design.wheel_diameter / 1.4) ** 2),
        length=design.axles[-1].position - design.axles[0].position + 4 * scale,
        # "Diameter speed": as many mph as the wheel has inches.
        max_speed=17.6 * design.wheel_diameter,
        resistance="strahl" if design.steam else "motor",
    )
    steam = design.steam and _steam(design, design.steam)
    bogies = tuple(_bogie(design, number, bogie) for number, bogie in enumerate(design.bogies, 1))
    return _with_parts(design, steam=steam, axles=_axles(design, steam), bogies=bogies)


def _axles(design: Design, steam: Steam | None) -> tuple[Axle, ...]:
    drivers = [design.axles[index] for index in design.driving]
    stated = [axle.balance_share for axle in drivers if "balance_share" in axle.model_fields_set]
    rest = np.maximum(1 - sum(stated), 0) / max(len(drivers) - len(stated), 1)
    coupling = 0.3 * steam.cylinders[0].reciprocating_mass if steam and len(drivers) > 1 else 0.0
    return tuple(
        _fill(axle, wheel_diameter=design.wheel_diameter, balance_share=rest, coupling_mass=coupling)
        if axle.role == "driving"
        else _fill(axle, wheel_diameter=0.55 * design.wheel_diameter, balance_share=0.0, coupling_mass=0.0)
        for axle in design.axles
    )


def _bogie(design: Design, number: int, bogie: Bogie) -> Bogie:
    axles = [design.axles[index] for index in design.in_bogie(number)]
    pivot = sum(axle.position for axle in axles) / max(len(axles), 1)
    if len(axles) == 1:
        # At the nearest rigid axle. With a shorter arm a truck may steer too far and run to the inner rail.
        frame = design.in_bogie(None) or design.driving
        rigid = [index for index in frame if "side_play" not in design.axles[index].model_fields_set] or frame
        (own,) = design.in_bogie(number)
        pivot = design.axles[min(rigid, key=lambda index: abs(index - own))].position
    driven = any(axle.role == "driving" for axle in axles)
    play = 0.0 if driven else 0.1 * design.gauge / STANDARD_GAUGE
    return _fill(bogie, pivot_position=pivot, side_play=play, pivot_height=design.wheel_diameter / 2)


def _steam(design: Design, steam: Steam) -> Steam:
    half_tread = design.tread_spacing / 2
    main_axle = design.driving[min(1, len(design.driving) - 1)] + 1
    cylinders = []
    for cylinder, (lead, offset) in zip(steam.cylinders, _LAYOUTS[len(steam.cylinders)]):
        cylinder = _fill(
            cylinder,
            rod_length=4 * cylinder.stroke,
            crank_lead=math.radians(lead),
            offset=offset * half_tread,
            reciprocating_mass=_RECIPROCATING_DENSITY * math.pi / 4 * cylinder.bore**2 * cylinder.stroke,
            piston_rod_diameter=0.17 * cylinder.bore,
            valve_diameter=0.5 * cylinder.bore,
            drives_axle=main_axle,
            # Exhausting into a receiver, a cylinder needs more room, or it compresses past the boiler pressure.
            clearance=0.18 if steam.is_compound and cylinder.stage == "high" else 0.08,
        )
        cylinders.append(_fill(cylinder, rotating_mass=0.6 * cylinder.reciprocating_mass))
    stroke = cylinders[0].stroke
    last_stage = "low" if steam.is_compound else "high"
    valve = _fill(steam.valve, lap=0.06 * stroke, lead=0.009 * stroke)
    valve = _fill(valve, exhaust_lap=-0.15 * valve.lap if steam.is_compound else 0.0)
    valve = _fill(
        valve,
        front_lap=valve.lap,
        front_exhaust_lap=valve.exhaust_lap,
        port_length=0.065 * stroke,
        blast_diameter=0.2 * sum(each.bore**2 for each in cylinders if each.stage == last_stage) ** 0.5,
    )
    full_gear = 0.75
    if valve.travel is not None:
        advance = np.arcsin(np.minimum(2 * (valve.lap + valve.lead) / valve.travel, 1))
        full_gear = (1 + np.cos(advance + np.arcsin(np.minimum(2 * valve.lap / valve.travel, 1)))) / 2
    return _with_parts(
        _fill(steam, max_cutoff=full_gear, back_pressure=0.2e5 if steam.diagram == "ideal" else 0.0),
        cylinders=tuple(cylinders),
        valve=_with_parts(valve, events=tuple(_fill(row, closes=row.cutoff) for row in valve.events)),
        balance=_fill(steam.balance, radius=0.35 * design.wheel_diameter, coupling_rod_offset=1.2 * half_tread),
    )
