"""A first design around the few dimensions that are known; the rest are estimates in proportion."""

import math
from collections.abc import Mapping
from typing import Any

from ...units import Units
from ...units.kinds import TONNAGE
from ..documents import changed, expand, field_at, value_at
from ..fields import Spec
from .arrangement import new_locomotive
from .locomotive import Locomotive

_PATHS = {
    "wheel_diameter": "wheel_diameter",
    "bore": "steam.cylinders.high.bore",
    "stroke": "steam.cylinders.stroke",
    "pressure": "steam.pressure",
    "power": "motor.power",
    "gauge": "gauge",
}
KNOWN = {name: field_at(Locomotive, path).spec for name, path in _PATHS.items()}
KNOWN["adhesive_mass"] = Spec("Weight on drivers", "All driving axles together.", TONNAGE, 0.5, 500e3)


def sized_locomotive(arrangement: str, name: str, steam: bool | None, known: Mapping[str, float]) -> Locomotive:
    usual = new_locomotive(arrangement, name, steam)
    gauge = known.get("gauge", usual.gauge) / usual.gauge
    size = known.get("wheel_diameter", usual.wheel_diameter * min(gauge, 1)) / usual.wheel_diameter
    # Small wheels on a full-size gauge make a shunter, not a model.
    bulk = min(math.sqrt(size * gauge), 1.0)
    weight = known.get("adhesive_mass", usual.adhesive_mass * bulk**3) / usual.adhesive_mass
    factors = {
        "wheel_diameter": size,
        "axles.position": max(size, bulk),
        "axles.load": weight,
        "max_speed": min(size, 1) ** 0.8,
    }
    factors |= {"axles.side_play": bulk} | ({"bogies.centring_force": weight} if usual.bogies else {})
    if usual.steam:
        stroke = (
            known.get("stroke", usual.steam.cylinders[0].stroke * min(bulk, size * 1.4))
            / usual.steam.cylinders[0].stroke
        )
        pressure = known.get("pressure", usual.steam.pressure * max(bulk**0.4, 0.4)) / usual.steam.pressure
        high = next(cylinder.bore for cylinder in usual.steam.cylinders if cylinder.stage == "high")
        bore = known.get("bore", high * math.sqrt(weight * size / stroke / pressure)) / high
        factors |= {"steam.cylinders.bore": bore, "steam.cylinders.stroke": stroke, "steam.pressure": pressure}
        factors["steam.boiler.grate_area"] = bore**2
    else:
        factors |= {"motor.power": weight * factors["max_speed"], "motor.max_effort": weight}
    changes: dict[str, Any] = {}
    for pattern, factor in factors.items():
        kind = field_at(Locomotive, pattern).spec.kind
        assert kind
        digits = 6 if pattern == "axles.load" and "adhesive_mass" in known else 3
        for path in expand(usual, pattern):
            if value := value_at(usual, path):
                changes[path] = f"~{Units().text(value * factor, kind, digits)}"
    other = "motor" if usual.steam else "steam"
    return changed(
        usual,
        changes | {path: known[key] for key, path in _PATHS.items() if key in known and not path.startswith(other)},
    )
