"""A locomotive from an Open Rails .eng file. What it lacks is assumed, listed, and marked as an estimate."""

from pathlib import Path
from typing import Any

from ..errors import InputError, quoted
from ..laws.resistance import Drag, davis_text
from ..model.arrangement import new_locomotive
from ..model.documents import build, to_document
from ..model.locomotive import IMPORTED, Locomotive
from ..units import Units
from . import eng_values as measures
from .eng_values import AREA, FORCE, LENGTH, MASS, PLAIN, Measure, Values
from .imported import Imported, ImportOptions
from .stf import Block, find_ignoring_case, read_stf

_POUND_PER_SQUARE_FOOT_HOUR = 0.45359237 / 0.09290304 / 3600
_SUPERHEAT = "~330 °C"
# For naming a value that our model refuses.
_TOKENS = {
    "bore": "CylinderDiameter",
    "stroke": "CylinderStroke",
    "pressure": "MaxBoilerPressure",
    "load": "Mass",
    "gauge": "ORTSTrackGauge",
    "cylinders": "NumCylinders",
    "power": "MaxPower",
    "max_effort": "MaxForce",
    "max_speed": "MaxVelocity",
    "grate_area": "ORTSGrateArea",
    "heating_surface": "ORTSEvaporationArea",
}


def read_eng(path: Path, options: ImportOptions) -> Imported:
    warnings: list[str] = []
    if overlay := find_ignoring_case(path.parent, f"OpenRails/{path.name}"):
        warnings.append(f"OpenRails/{overlay.name} is read instead, as Open Rails would.")
    reading = _Reading(read_stf(overlay or path, warnings), warnings)
    try:
        document = reading.document(path)
        design = build(Locomotive, document | {"notes": "\n".join([IMPORTED, *dict.fromkeys(warnings)])})
    except InputError as error:
        token = _TOKENS.get(error.place.rpartition(".")[2], "")
        where = reading.values.places.get(token.lower())
        swallowed = "".join(f" ({warning})" for warning in warnings if "quotation mark" in warning)
        raise InputError(
            error.cause.replace(" [1]", "") + swallowed, f"{where}, {token}" if where else error.place
        ) from None
    return Imported(design, read=tuple(dict.fromkeys(reading.values.read)), warnings=tuple(dict.fromkeys(warnings)))


def _cited(value: float | None, measure: Measure) -> str | None:
    return None if value is None else f"{Units().text(value, measure.kind, 9)} [1]"


def _stated(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


class _Reading:
    def __init__(self, root: Block, warnings: list[str]) -> None:
        self.root, self.warnings, self.values = root, warnings, Values(warnings)

    def wagon(self, name: str, measure: Measure) -> float | None:
        return self.values.of(self.root.last("wagon", name), measure, adds_two=name == "ORTSTrackGauge")

    def engine(self, name: str, measure: Measure, within: Block | None = None) -> float | None:
        return self.values.of((within and within.last(name)) or self.root.last("engine", name), measure)

    def word(self, name: str) -> str:
        block = self.root.last("engine", name)
        return "".join(word for word in block.words if word != "+").strip() if block else ""

    def assume(self, what: str) -> None:
        self.warnings.append(f"Assumed: {what}.")

    def required(self, value: float | None, token: str) -> float:
        if value is None:
            raise InputError("it is missing or zero, and cannot be assumed", token)
        return value

    def document(self, path: Path) -> dict[str, Any]:
        if not self.root.all("engine"):
            raise InputError("there is no Engine block, so this is not a locomotive")
        kind = self.word("Type").lower() or ("steam" if self.root.last("engine", "CylinderStroke") else "electric")
        if kind not in ("steam", "electric", "diesel"):
            raise InputError(f"{quoted(kind)} is not Steam, Electric or Diesel", "Engine, Type")
        document = self._chassis(kind == "steam")
        document |= {"steam": self._steam()} if kind == "steam" else {"motor": document["motor"] | self._motor()}
        if kind != "steam":
            document["motor"] = _stated(**document["motor"])
        davis = [
            self.wagon(f"ORTSDavis_{term}", m) for term, m in zip("ABC", (FORCE, measures.DAVIS_B, measures.DAVIS_C))
        ]
        if not any(davis):
            self.assume("our default running resistance")
        own_name = next(iter(self.root.all("engine")[0].words), "")
        return document | _stated(
            name=(self.word("Name") or own_name or path.stem)[:200],
            sources=[f"Open Rails file {path.name}"],
            gauge=_cited(self.wagon("ORTSTrackGauge", LENGTH), LENGTH),
            max_speed=_cited(self.engine("MaxVelocity", measures.SPEED), measures.SPEED),
            resistance=davis_text(Drag(*(term or 0.0 for term in davis))) if any(davis) else None,
        )

    def _chassis(self, steam: bool) -> dict[str, Any]:
        mass = self.required(self.wagon("Mass", MASS), "Wagon, Mass")
        radius = self.engine("WheelRadius", LENGTH) or (None if steam else self.wagon("WheelRadius", LENGTH))
        wheel = 2 * (radius or (0.762 if steam else 0.55))
        if not radius:
            self.assume(f"driving wheels of {wheel * 1000:.0f} mm")
        if not 0.005 <= wheel <= 4:
            raise InputError(f"a driving wheel of {wheel:g} m cannot be; check its unit", "Engine, WheelRadius")
        adhesive = self.engine("ORTSDriveWheelWeight", MASS)
        stated = self.engine("ORTSNumberDriveAxles", PLAIN)
        drivers = int(
            min(max(stated or round((adhesive or mass * (0.7 if steam else 1)) / 18e3), 1 if stated else 2), 12)
        )
        carriers = int(min(max(self.wagon("ORTSNumberAxles", PLAIN) or 0, 0), 8))
        if not stated:
            self.assume(f"{drivers} driving axles, from the weight")
        if adhesive is None:
            self.assume(
                "driving axles that carry half as much again as the others" if carriers else "all weight on the drivers"
            )
        if adhesive and adhesive > 1.001 * mass:
            self.warnings.append("ORTSDriveWheelWeight is more than Mass; all of Mass is put on the drivers.")
        on_drivers = min(adhesive or mass * 1.5 * drivers / (1.5 * drivers + carriers), mass)
        carriers = 0 if on_drivers > 0.9999 * mass else carriers or (2 if mass - on_drivers > 0.2 * mass else 1)
        if drivers + carriers < 2:
            drivers = 2
        leading = min(carriers, 2) if steam else (carriers + 1) // 2
        if steam:
            arrangement = f"{2 * leading}-{2 * drivers}-{2 * (carriers - leading)}T"
        elif carriers or drivers % 2 or drivers < 4:
            arrangement = (
                "".join(f"{n}'" if n else "" for n in [leading])
                + chr(64 + drivers)
                + (f"{carriers - leading}'" if carriers > leading else "")
            )
        else:
            arrangement = f"{chr(64 + drivers // 2)}o'" * 2
        document = to_document(new_locomotive(arrangement, steam=steam, wheel=wheel))
        for axle in document["axles"]:
            load = on_drivers / drivers if axle["role"] == "driving" else (mass - on_drivers) / carriers
            axle["load"] = f"~{load / 1000:.10g} t"
        self.assume(f"the wheel arrangement {arrangement.removesuffix('T')}, its spacing, and even axle loads")
        del document["max_speed"]
        return document | ({"wheel_diameter": _cited(wheel, LENGTH)} if radius else {})

    def _steam(self) -> dict[str, Any]:
        if self.word("ORTSSteamLocomotiveType").lower() == "geared":
            raise InputError("geared locomotives are not modelled", "Engine, ORTSSteamLocomotiveType")
        engines: list[Block | None] = [*self.root.all("engine", "ORTSSteamEngines")[-1:]]
        engines = [*engines[0].all("steam")] if engines and engines[0] else []
        cylinders = [cylinder for block in engines or [None] for cylinder in self._cylinders(block)]
        if angles := self.root.last("engine", "ORTSWheelCrankAngleDifference"):
            leads = [self.values.number(word, angles, measures.ANGLE) for word in angles.words if word != ","]
            self.values.read.append(f"{angles.name}: {' '.join(angles.words)}")
            for cylinder, lead in zip(cylinders, leads if len(leads) >= len(cylinders) else ()):
                cylinder["crank_lead"] = _cited(lead, measures.ANGLE)
        if len(engines) > 1:
            self.assume("that all the engines drive one set of coupled axles")
        superheated = self.word("ORTSSteamBoilerType").lower() == "superheated" or self.engine(
            "ORTSSuperheatArea", AREA
        )
        self.assume("steam superheated to 330 °C" if superheated else "saturated steam")
        self.assume("reciprocating masses, counterweights and whatever else the editor shows as a default")
        if self.engine("IsTenderRequired", PLAIN):
            self.warnings.append("The tender is a separate .wag file and is left out; add its axles in the editor.")
        surface, rate = self.engine("ORTSEvaporationArea", AREA), self.engine("ORTSBoilerEvaporationRate", PLAIN)
        boiler = _stated(
            grate_area=_cited(self.engine("ORTSGrateArea", AREA), AREA),
            heating_surface=_cited(surface, AREA),
            evaporation=f"~{surface * min(max(rate, 7.5), 30) * _POUND_PER_SQUARE_FOOT_HOUR * 3600:.6g} kg/h"
            if surface and rate
            else None,
            rated_power=_cited(self._rated_power(), measures.POWER),
            heat_value=_cited(self.engine("ORTSFuelCalorific", measures.HEAT), measures.HEAT),
        )
        first = engines[0] if engines else None
        valve = _stated(
            **{name: _cited(self.engine(f"Cylinder{name}", LENGTH, first), LENGTH) for name in ("lap", "lead")}
        )
        reverser = self.root.last("engine", "EngineControllers", "Cutoff")
        full_gear = 0.0
        if reverser and len(reverser.words) > 1:
            full_gear = self.values.number(reverser.words[1], reverser, PLAIN)
        return _stated(
            pressure=_cited(
                self.required(self.engine("MaxBoilerPressure", measures.PRESSURE), "Engine, MaxBoilerPressure"),
                measures.PRESSURE,
            ),
            temperature=_SUPERHEAT if superheated else None,
            max_cutoff=f"{full_gear * 100:g} % [1]" if 0.05 <= full_gear <= 1 else None,
            cylinders=cylinders,
            boiler=boiler,
            valve=valve,
        )

    def _rated_power(self) -> float | None:
        block = self.root.last("engine", "ORTSMaxIndicatedHorsepower")
        power = self.values.of(block, measures.POWER)
        if block and power and power < 20e3 and block.words[0][-1].isdigit() and len(block.words) == 1:
            self.warnings.append(
                f"{block.place}: Open Rails reads {block.name} ( {block.words[0]} ) as watts; it is left out here."
            )
            return None
        return power

    def _cylinders(self, within: Block | None) -> list[dict[str, Any]]:
        cylinders = []
        compound = self.word("ORTSSteamLocomotiveType").lower() == "compound"
        for prefix in ("", "LP") if compound else ("",):
            count = self.engine(f"{prefix}NumCylinders|{prefix}NumberOfCylinders", PLAIN, within)
            if count is None:
                self.assume(f"two {prefix} cylinders".replace("  ", " "))
            sizes = {
                name: _cited(
                    self.required(self.engine(prefix + token, LENGTH, within), f"Engine, {prefix}{token}"), LENGTH
                )
                for name, token in (("bore", "CylinderDiameter"), ("stroke", "CylinderStroke"))
            }
            extra = _stated(
                rod_length=_cited(self.engine("ConnectingRodLength", LENGTH, within), LENGTH),
                clearance=_cited(self.engine("CylinderClearance", PLAIN, within), PLAIN),
                stage="low" if prefix else None,
            )
            cylinders += [sizes | extra for _ in range(int(count or 2))]
        return cylinders

    def _motor(self) -> dict[str, Any]:
        power, force, table = (
            self.engine("MaxPower", measures.POWER),
            self.engine("MaxForce", FORCE),
            self._effort_table(),
        )
        if table:
            return {"power": None, "max_effort": None, "effort_table": table}
        power, force = self.required(power, "Engine, MaxPower"), self.required(force, "Engine, MaxForce")
        return {"power": _cited(power, measures.POWER), "max_effort": _cited(force, FORCE)}

    def _effort_table(self) -> list[dict[str, Any]]:
        """The curve at full throttle."""
        if block := self.root.last("engine", "ORTSMaxTractiveForceCurves"):
            curves = {self.values.number(c.name, block, PLAIN): c.words for c in block.items if isinstance(c, Block)}
            words = curves[max(curves)] if curves else []
            speed_measure, width = measures.SPEED, 2
        elif block := self.root.last("engine", "ORTSTractionCharacteristics"):
            table, notches = block.last("table"), block.last("throttle")
            words, speed_measure, width = (
                table.words if table else [],
                measures.TABLE_SPEED,
                1 + len(notches.words if notches else ()),
            )
        else:
            return []
        if any(word.lower().endswith("lb") for word in words):
            self.warnings.append(
                f"{block.place}: Open Rails would misread lb in this table as a mass; it is read here as lbf."
            )
        self.values.read.append(f"{block.name}: {len(words) // width} points at full throttle")
        return [
            {
                "speed": _cited(self.values.number(speed, block, speed_measure), speed_measure),
                "effort": _cited(self.values.number(force, block, FORCE), FORCE),
            }
            for speed, force in zip(words[::width], words[width - 1 :: width])
        ]
