"""An Open Rails locomotive's cylinders and boiler, or its motors."""

from typing import Any

from . import values as measures
from .stf import Block
from .values import AREA, FORCE, LENGTH, PLAIN
from .vehicle import Vehicle, cited, required, stated

_POUND_PER_SQUARE_FOOT = 0.45359237 / 0.09290304
_SUPERHEAT = "~330 °C"


def is_geared(vehicle: Vehicle) -> bool:
    return vehicle.word("ORTSSteamLocomotiveType").lower() == "geared"


def is_compound(vehicle: Vehicle) -> bool:
    return vehicle.word("ORTSSteamLocomotiveType").lower() == "compound"


def steam_of(vehicle: Vehicle, document: dict[str, Any]) -> dict[str, Any]:
    """`document` has the wheels, and the usual cylinders for them."""
    engines = main_engines(vehicle)
    cylinders = [cylinder for block in engines for cylinder in _cylinders(vehicle, block)]
    usual = [cylinder for cylinder in document["steam"]["cylinders"][::2] if "drives_axle" in cylinder]
    if usual:
        # A Mallet's low-pressure cylinders are in front.
        cylinders.sort(key=lambda cylinder: "stage" not in cylinder)
        for number, cylinder in enumerate(cylinders):
            place = usual[number * len(usual) // len(cylinders)]
            cylinder |= stated(drives_axle=place["drives_axle"], behind=place.get("behind"))
    leads = vehicle.values.several(vehicle.root.last("engine", "ORTSWheelCrankAngleDifference"), measures.ANGLE)
    for cylinder, lead in zip(cylinders, leads if len(leads) >= len(cylinders) and not usual else ()):
        cylinder["crank_lead"] = cited(lead, measures.ANGLE)
    superheated = _is_superheated(vehicle)
    vehicle.assume("steam superheated to 330 °C" if superheated else "saturated steam")
    vehicle.assume("reciprocating masses, counterweights and whatever else the editor shows as a default")
    pressure = required(vehicle.engine("MaxBoilerPressure", measures.PRESSURE), "Engine, MaxBoilerPressure")
    valve = {name: cited(vehicle.engine(f"Cylinder{name}", LENGTH, engines[0]), LENGTH) for name in ("lap", "lead")}
    return stated(
        pressure=cited(pressure, measures.PRESSURE),
        temperature=_SUPERHEAT if superheated else None,
        max_cutoff=_full_gear(vehicle),
        gear_ratio=_gear_ratio(vehicle) if is_geared(vehicle) else None,
        cylinders=cylinders,
        boiler=_boiler(vehicle),
        valve=stated(**valve),
    )


def _engines(vehicle: Vehicle, boosters: bool) -> list[Block]:
    listing = vehicle.root.last("engine", "ORTSSteamEngines")
    blocks = listing.all("steam") if listing else []
    return [
        each for each in blocks if (vehicle.word("AuxiliarySteamEngineType", each).lower() == "booster") == boosters
    ]


def main_engines(vehicle: Vehicle) -> list[Block | None]:
    return [*_engines(vehicle, False)] or [None]


def boosters_of(vehicle: Vehicle, has_axle: bool) -> list[dict[str, Any]]:
    boosters = []
    for block in _engines(vehicle, True):
        bore, stroke = (vehicle.values.of(block.last(f"Cylinder{name}"), LENGTH) for name in ("Diameter", "Stroke"))
        ratio, cutoff = (vehicle.values.of(block.last(f"Booster{name}"), PLAIN) for name in ("GearRatio", "Cutoff"))
        if not (has_axle and bore and stroke):
            vehicle.warnings.append(f"{block.place}: a booster needs its sizes and a carrying axle, and is left out.")
            continue
        vehicle.assume("that the booster drives a trailing axle; it does not count in the nominal effort")
        sizes = {"bore": cited(bore, LENGTH), "stroke": cited(stroke, LENGTH)}
        boosters.append(sizes | stated(gear_ratio=cited(ratio, PLAIN), cutoff=cutoff and f"{cutoff * 100:g} % [1]"))
    return boosters


def _gear_ratio(vehicle: Vehicle) -> str:
    """The low gear. The defaults are Open Rails' own."""
    selectable = vehicle.word("ORTSSteamGearType").lower() == "select"
    ratios = vehicle.values.several(vehicle.root.last("engine", "ORTSSteamGearRatio"), PLAIN)
    if selectable:
        vehicle.assume("the low gear; for the high one, change the gear ratio")
    if ratios and ratios[0]:
        return f"{ratios[0]:g} [1]"
    vehicle.assume(f"a gear ratio of {9 if selectable else 5}, as Open Rails would")
    return "~9" if selectable else "~5"


def _is_superheated(vehicle: Vehicle) -> bool:
    if (kind := vehicle.word("ORTSSteamBoilerType").lower()) in ("saturated", "superheated"):
        return kind == "superheated"
    return bool(vehicle.engine("ORTSSuperheatArea", AREA) or (vehicle.engine("SuperHeater", PLAIN) or 0) > 1)


def _full_gear(vehicle: Vehicle) -> str | None:
    reverser = vehicle.root.last("engine", "EngineControllers", "Cutoff")
    if not reverser or len(reverser.words) < 2:
        return None
    vehicle.root.all("engine", "EngineControllers")[-1].is_used = True
    full_gear = vehicle.values.number(reverser.words[1], reverser, PLAIN)
    return f"{full_gear * 100:g} % [1]" if 0.05 <= full_gear <= 1 else None


def _boiler(vehicle: Vehicle) -> dict[str, Any]:
    """Open Rails goes by the heating surface, and MaxBoilerOutput is what an older file has in its place."""
    if surface := vehicle.engine("ORTSEvaporationArea", AREA):
        rate = vehicle.engine("ORTSBoilerEvaporationRate", PLAIN)
        evaporation = f"~{surface * min(max(rate, 7.5), 30) * _POUND_PER_SQUARE_FOOT:.6g} kg/h" if rate else None
    else:
        evaporation = cited(vehicle.engine("MaxBoilerOutput", measures.MASS_RATE), measures.MASS_RATE)
    return stated(
        grate_area=cited(vehicle.engine("ORTSGrateArea", AREA), AREA),
        heating_surface=cited(surface, AREA),
        evaporation=evaporation,
        rated_power=cited(_rated_power(vehicle), measures.POWER),
        heat_value=cited(vehicle.engine("ORTSFuelCalorific", measures.HEAT), measures.HEAT),
    )


def _rated_power(vehicle: Vehicle) -> float | None:
    block = vehicle.root.last("engine", "ORTSMaxIndicatedHorsepower")
    power = vehicle.values.of(block, measures.POWER)
    if block and power and power < 20e3 and block.words[0][-1].isdigit() and len(block.words) == 1:
        vehicle.warnings.append(
            f"{block.place}: Open Rails reads {block.name} ( {block.words[0]} ) as watts; it is left out here."
        )
        return None
    return power


def _cylinders(vehicle: Vehicle, within: Block | None) -> list[dict[str, Any]]:
    cylinders = []
    for prefix in ("", "LP") if is_compound(vehicle) else ("",):
        count = vehicle.engine(f"{prefix}NumCylinders|{prefix}NumberOfCylinders", PLAIN, within)
        if count is None:
            vehicle.assume(f"two {prefix} cylinders".replace("  ", " "))
        sizes = {
            name: cited(required(vehicle.engine(prefix + token, LENGTH, within), f"Engine, {prefix}{token}"), LENGTH)
            for name, token in (("bore", "CylinderDiameter"), ("stroke", "CylinderStroke"))
        }
        extra = stated(
            rod_length=cited(vehicle.engine("ConnectingRodLength", LENGTH, within), LENGTH),
            clearance=cited(vehicle.engine("CylinderClearance", PLAIN, within), PLAIN),
            stage="low" if prefix else None,
        )
        cylinders += [sizes | extra for _ in range(int(count or 2))]
    return cylinders


def motor_of(vehicle: Vehicle, kind: str) -> dict[str, Any]:
    """Open Rails' powers are at the rims."""
    ratings = stated(
        source=kind,
        continuous_effort=cited(vehicle.engine("MaxContinuousForce", FORCE), FORCE),
        brake_force=cited(vehicle.engine("DynamicBrakesMaximumForce", FORCE), FORCE),
    )
    if table := _effort_table(vehicle):
        return ratings | {"effort_table": table}
    power = required(vehicle.engine("MaxPower", measures.POWER), "Engine, MaxPower")
    force = required(vehicle.engine("MaxForce", FORCE), "Engine, MaxForce")
    return ratings | {"power": cited(power, measures.POWER), "max_effort": cited(force, FORCE)}


def _effort_table(vehicle: Vehicle) -> list[dict[str, Any]]:
    """The curve at full throttle."""
    values = vehicle.values
    if block := vehicle.root.last("engine", "ORTSMaxTractiveForceCurves"):
        curves = {values.number(curve.name, block, PLAIN): curve.words for curve in block.blocks}
        words, speed_measure, width = curves[max(curves)] if curves else [], measures.SPEED, 2
    elif block := vehicle.root.last("engine", "ORTSTractionCharacteristics"):
        table, notches = block.last("table"), block.last("throttle")
        words, speed_measure = table.words if table else [], measures.TABLE_SPEED
        width = 1 + len(notches.words if notches else ())
    else:
        return []
    block.is_used = bool(words)
    if any(word.lower().endswith("lb") for word in words):
        vehicle.warnings.append(
            f"{block.place}: Open Rails would misread lb in this table as a mass; it is read here as lbf."
        )
    values.read.append(f"{block.name}: {len(words) // width} points at full throttle")
    return [
        {
            "speed": cited(values.number(speed, block, speed_measure), speed_measure),
            "effort": cited(values.number(force, block, FORCE), FORCE),
        }
        for speed, force in zip(words[::width], words[width - 1 :: width])
    ]
