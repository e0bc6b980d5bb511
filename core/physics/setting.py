"""An operating point with its defaults filled in."""

from dataclasses import dataclass

from ..arrays import Values
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.operating import OperatingPoint


@dataclass(frozen=True)
class Setting:
    """Speed [m/s], valve events as shares of the stroke, and the most steam-chest pressure [Pa, gauge]."""

    speed: Values
    cutoff: Values = 1.0
    pressure: Values = 0.0
    compression: Values | None = None
    throttle: Values = 1.0
    reverse: bool = False
    simple: bool = False
    regulator: Values = 1.0
    source: Values | None = None  # a pressure in place of the boiler's, for tables

    @classmethod
    def of(cls, design: Locomotive, point: OperatingPoint) -> "Setting":
        speed = point.speed if point.wheel_speed is None else point.wheel_speed * design.wheel_diameter / 2
        if not design.steam:
            return cls(speed, throttle=point.throttle, reverse=point.reverse)
        cutoff = design.steam.max_cutoff if point.cutoff is None else point.cutoff
        pressure = design.steam.pressure if point.pressure is None else point.pressure
        return cls(
            speed,
            cutoff,
            pressure,
            point.compression,
            reverse=point.reverse,
            simple=point.simple,
            regulator=point.regulator,
        )

    @property
    def sense(self) -> float:
        return -1.0 if self.reverse else 1.0

    def wheel_speed(self, design: Locomotive) -> Values:
        return 2 * self.speed / design.wheel_diameter
