"""How a slip is tried."""

from typing import Annotated, Literal

from ..units.kinds import LENGTH, NUMBER, TIME
from .fields import Record, Spec


class SlipTrial(Record):
    duration: Annotated[float, Spec("Duration", "For which the train keeps its speed.", TIME, 0.1, 120)] = 10.0
    reaction: Annotated[float, Spec("Reaction", "From the slip's beginning until the driver acts.", TIME, 0, 60)] = 2.0
    response: Annotated[
        Literal["none", "ease", "shut", "sand"],
        Spec("Driver", "What he then does: nothing, halve the steam or power, shut off, or sand."),
    ] = "none"
    patch: Annotated[float, Spec("Greasy patch", "Its length. It is reached after half a second.", LENGTH, 0, 5000)] = (
        0.0
    )
    patch_friction: Annotated[float, Spec("Its friction", "Metzkow's lowest is 0.09.", NUMBER, 0.01, 1)] = 0.09
