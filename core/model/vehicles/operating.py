"""How the locomotive is being worked at one moment."""

from typing import Annotated, Any

from pydantic import model_validator

from ...errors import InputError
from ...laws.adhesion import DEFAULT_ADHESION, OFFERED, adhesion_law
from ...units.kinds import PRESSURE, SHARE, SPEED, VALVE_EVENT, WHEEL_SPEED
from ..fields import Record, Spec

_WHEEL_SPEED = Spec("Wheel speed", "In place of the speed.", WHEEL_SPEED, 0, 1000, rare=True)
RAIL = Spec("Rail", "A friction coefficient, or an adhesion law's name.", choices=OFFERED, check=adhesion_law)


def is_wheel_speed(text: str) -> bool:
    if text.endswith(("km/h", "mph")):
        return False
    try:
        _WHEEL_SPEED.parse(text, decimal=".")
    except InputError:
        return False
    return any(map(str.isalpha, text))  # a bare 0 is any kind of quantity


class OperatingPoint(Record):
    """Cut-off and pressure, left out, are full gear and the boiler's."""

    speed: Annotated[float, Spec("Speed", "Along the track, or the wheel's in rpm or rad/s.", SPEED, 0, 170)] = 0.0
    wheel_speed: Annotated[float | None, _WHEEL_SPEED] = None
    cutoff: Annotated[float | None, Spec("Cut-off", "Share of the stroke, or a crank angle.", VALVE_EVENT, 1e-3, 1)] = (
        None
    )
    compression: Annotated[
        float | None,
        Spec("Compression", "Where on the return stroke the exhaust closes; 100 % is none.", VALVE_EVENT, 0, 1),
    ] = None
    pressure: Annotated[
        float | None,
        Spec("Pressure", "In the steam chest, as far as the regulator can keep it up.", PRESSURE, 0, 100e5),
    ] = None
    regulator: Annotated[
        float, Spec("Regulator", "Share of its full opening; at 0 the engine drifts.", SHARE, 0, 1)
    ] = 1.0
    throttle: Annotated[float, Spec("Throttle", "Share of the motors' effort at this speed.", SHARE, 1e-4, 1)] = 1.0
    adhesion: Annotated[str, RAIL] = DEFAULT_ADHESION
    reverse: Annotated[bool, Spec("Reverse", "Running backwards.")] = False
    simple: Annotated[bool, Spec("Simple", "A compound's low-pressure cylinders take live steam.")] = False

    @model_validator(mode="before")
    @classmethod
    def _sort_speeds(cls, document: Any) -> Any:
        if isinstance(document, dict):
            document = dict(document)
            if isinstance(document.get("speed"), str) and is_wheel_speed(document["speed"]):
                document["wheel_speed"] = document.pop("speed")
            if type(document.get("adhesion")) is float:
                document["adhesion"] = repr(document["adhesion"])
        return document
