"""A single place on a line: a gradient to be climbed, or a curve to be passed."""

import math
from typing import Annotated

from pydantic import field_validator

from ...errors import InputError
from ...units.kinds import DIMENSION, FORCE, GRADIENT, NUMBER, RADIUS, RESISTANCE, SHARE, SPEED
from ..fields import Record, Spec
from .track import STEEPEST, Track


class Climb(Record):
    gradient: Annotated[float, Spec("Gradient", "Positive uphill.", GRADIENT, -STEEPEST, STEEPEST)] = 0.0
    radius: Annotated[float | None, Spec("Radius", "Empty or 0 for straight track.", RADIUS, -1e9, 1e9)] = None
    start: Annotated[bool, Spec("Start", "From rest: with break-away resistance.")] = False

    @field_validator("radius")
    @classmethod
    def _possible(cls, radius: float | None) -> float | None:
        if radius and abs(radius) < 0.1:
            raise InputError("a radius under 0.1 m is no railway's; check its unit")
        return radius


class Bend(Record):
    radius: Annotated[float, Spec("Radius", "Negative for a curve to the left.", RADIUS, -1e9, 1e9)] = 300.0
    cant: Annotated[float, Spec("Cant", "Height of the outer rail over the inner.", DIMENSION, -0.5, 0.5)] = 0.0
    widening: Annotated[
        float | None, Spec("Widening", "Of the gauge in this curve. Left empty, the customary one.", DIMENSION, 0, 0.1)
    ] = None
    effort: Annotated[float, Spec("Effort", "At the rims; negative for braking.", FORCE, -5e6, 5e6)] = 0.0
    axle: Annotated[
        int | None, Spec("Axle", "Shown on its own. Left empty, the one that guides most.", None, 1, 99)
    ] = None
    flange_reach: Annotated[
        float | None, Spec("Flange contact", "Buchli's a. Left empty, from the geometry.", DIMENSION, 0, 0.5)
    ] = None
    flange_friction: Annotated[
        float | None, Spec("Flange friction", "Buchli's μg. Left empty, 0.29 exp(−V/90).", NUMBER, 0, 1)
    ] = None


def bend_at(track: Track, section: int) -> Bend:
    radius, widening = 1 / float(track.curvature[section]), float(track.widening[section])
    stated = {} if math.isnan(widening) else {"widening": widening}
    return Bend.model_validate({"radius": min(max(radius, -1e9), 1e9), "cant": float(track.cant[section])} | stated)


class ComparedLocomotive(Record):
    """A locomotive as Petersen's gradient study knows it. The defaults are his tender engine."""

    friction: Annotated[float, Spec("f", "Adhesion in service.", RESISTANCE, 0.02, 0.5)] = 0.15
    weight_ratio: Annotated[float, Spec("a", "Whole weight over adhesive weight.", NUMBER, 1, 5)] = 1.5
    resistance: Annotated[float, Spec("w", "The locomotive's running resistance.", RESISTANCE, 0, 0.05)] = 0.01
    speed: Annotated[float, Spec("Speed", "At which this design is compared.", SPEED, 0, 170)] = 20 / 3.6
    part_load: Annotated[float, Spec("Part load", "Share of the greatest load, drawn beside it.", SHARE, 0.05, 1)] = 0.5
