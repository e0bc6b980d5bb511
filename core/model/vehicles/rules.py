"""What must hold between a locomotive's fields."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ... import limits
from ...arrays import Values
from ...errors import InputError
from .design import Design
from .motor import Motor
from .steam import Steam

Faults = Iterator[tuple[str, Values, str]]


def check_structure(design: Design) -> None:
    """Raise unless the parts are there and refer to each other properly."""
    if (design.steam is None) == (design.motor is None):
        raise InputError("a locomotive needs either [steam] or [motor], and not both", "steam")
    if not design.driving:
        raise InputError('there is no driving axle; give at least one the role "driving"', "axles")
    if len(design.under_frame) < 2 or len(design.axles) > limits.AXLES:
        raise InputError(f"a locomotive needs two axles under its frame, and at most {limits.AXLES} in all", "axles")
    for number, axle in enumerate(design.axles, 1):
        if axle.bogie is not None and axle.bogie > len(design.bogies):
            raise InputError(f"there is no bogie {axle.bogie}; add it to the bogies first", f"axles.{number}.bogie")
    if not design.in_bogie(None):
        sizes = [len(design.in_bogie(number)) for number in range(1, len(design.bogies) + 1)]
        if sum(size > 1 for size in sizes) < 2:
            raise InputError("with no axle in the main frame, the body needs two bogies of two axles or more", "axles")
    if design.steam:
        _check_steam(design, design.steam)
    if design.motor:
        _check_motor(design.motor)


def _check_steam(design: Design, steam: Steam) -> None:
    if not 1 <= len(steam.cylinders) <= 4:
        raise InputError(f"one to four cylinders are possible, not {len(steam.cylinders)}", "steam.cylinders")
    for number, cylinder in enumerate(steam.cylinders, 1):
        if "drives_axle" in cylinder.model_fields_set and cylinder.drives_axle - 1 not in design.driving:
            drivers = ", ".join(str(index + 1) for index in design.driving)
            cause = f"axle {cylinder.drives_axle} is not a driving axle (these are: {drivers})"
            raise InputError(cause, f"steam.cylinders.{number}.drives_axle")
    if all(cylinder.stage == "low" for cylinder in steam.cylinders):
        raise InputError("a compound needs a high-pressure cylinder", "steam.cylinders.1.stage")
    if steam.balance.placement == "bisector" and len(steam.cylinders) != 2:
        raise InputError('"bisector" is defined for two cylinders only', "steam.balance.placement")
    if steam.diagram == "card" and (len(steam.card) < 4 or steam.is_compound):
        raise InputError('"card" needs a simple engine and an imported card of four points or more', "steam.diagram")


def _check_motor(motor: Motor) -> None:
    for name in ("power", "max_effort"):
        if getattr(motor, name) is None and not motor.effort_table:
            raise InputError("give power and max_effort, or an effort_table", f"motor.{name}")


def dimension_faults(design: Design) -> Faults:
    """(path, where it fails, cause) for each rule on dimensions. These broadcast over variants."""
    for number, (ahead, axle) in enumerate(pairwise(design.axles), 2):
        yield f"axles.{number}.position", axle.position <= ahead.position, "each axle must lie behind the one before"
    total = sum(design.axles[index].balance_share for index in design.driving)
    yield "axles", np.abs(total - 1) > 0.011, "the driving axles' balance_share must add up to 100 %"
    for number, bogie in enumerate(design.bogies, 1):
        if len(members := design.in_bogie(number)) == 1:
            arm = np.abs(bogie.pivot_position - design.axles[members[0]].position)
            yield f"bogies.{number}.pivot_position", arm < 0.1 * design.gauge, "a pony truck's pivot is not at its axle"
    if design.motor:
        for number, (slower, row) in enumerate(pairwise(design.motor.effort_table), 2):
            yield f"motor.effort_table.{number}.speed", row.speed <= slower.speed, "speeds must rise from row to row"
    if design.steam:
        yield from _steam_faults(design.steam)


def _steam_faults(steam: Steam) -> Faults:
    yield "steam.back_pressure", steam.back_pressure >= steam.pressure, "it must be below the boiler pressure"
    for number, cylinder in enumerate(steam.cylinders, 1):
        path = f"steam.cylinders.{number}"
        too_short = cylinder.rod_length <= cylinder.stroke / 2
        yield f"{path}.rod_length", too_short, "the rod must be longer than the crank, which is half the stroke"
        yield f"{path}.piston_rod_diameter", cylinder.piston_rod_diameter >= cylinder.bore, "it must be below the bore"
        if steam.diagram == "valve":
            yield f"{path}.clearance", cylinder.clearance < 0.005, "the valve model needs a clearance of 0.5 % or more"
    valve = steam.valve
    if valve.travel is not None:
        short = valve.travel <= 2.05 * (valve.lap + valve.lead)
        yield "steam.valve.travel", short, "the travel must exceed twice the lap and lead"
    for name in ("exhaust_lap", "front_exhaust_lap"):
        yield f"steam.valve.{name}", np.abs(getattr(valve, name)) >= valve.lap, "it must be smaller than the steam lap"
    yield "steam.valve.front_lap", valve.front_lap > valve.lap + valve.lead, "it must not exceed lap plus lead"
    for number, row in enumerate(valve.events, 1):
        yield f"steam.valve.events.{number}.release", row.release < row.closes, "release must not come before cut-off"
