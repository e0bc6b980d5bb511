"""How far the inputs may be out."""

from typing import Annotated

from ..units.kinds import SHARE
from .fields import Record, Spec


class Uncertainty(Record):
    friction: Annotated[float, Spec("Friction ±", "Even range about the adhesion law.", SHARE, 0, 0.9)] = 0.15
    estimates: Annotated[float, Spec("Estimates ±", "Even range on each estimate and default.", SHARE, 0, 0.5)] = 0.05
    seed: Annotated[int, Spec("Seed", "The same seed gives the same sample.", None, 0, 2**31)] = 1
