"""An electric or diesel locomotive's drive."""

from typing import Annotated, Literal

from ...units.kinds import FORCE, POWER, SHARE, SPEED
from ..fields import Record, Spec


class EffortPoint(Record):
    speed: Annotated[float, Spec("Speed", "Rising from row to row.", SPEED, 0, 170)]
    effort: Annotated[float, Spec("Effort", "At the wheel rims.", FORCE, 0, 5e6)]


class Motor(Record):
    power: Annotated[float | None, Spec("Power", "At the wheel rims.", POWER, 1, 50e6)] = None
    max_effort: Annotated[float | None, Spec("Greatest effort", "At the wheel rims.", FORCE, 0.1, 5e6)] = None
    transmission: Annotated[
        Literal["coupled", "individual", "coupled-in-bogies"],
        Spec("Transmission", "Coupled axles slip together; of individually driven ones the lightest slips first."),
    ] = "coupled"
    ripple: Annotated[float, Spec("Torque ripple", "Amplitude over the mean torque.", SHARE, 0, 1, rare=True)] = 0.0
    ripple_order: Annotated[int, Spec("Ripple order", "Peaks in one turn of the wheel.", None, 1, 24, rare=True)] = 4
    effort_table: Annotated[
        tuple[EffortPoint, ...], Spec("Effort points", "Effort against speed, in place of power and greatest effort.")
    ] = ()
