"""The effort of an electric or diesel drive."""

from itertools import pairwise

import numpy as np

from ...arrays import Values
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.motor import Motor


def motor_effort(motor: Motor, speed: Values) -> Values:
    """Mean effort at the rims [N]. Past a table's last row its power is held."""
    moving = np.maximum(speed, 1e-9)
    effort: Values = np.inf
    if rows := motor.effort_table:
        effort = rows[0].effort + 0 * moving
        for low, high in pairwise(rows):
            effort = effort + (high.effort - low.effort) * np.clip((speed - low.speed) / (high.speed - low.speed), 0, 1)
        if len(rows) > 1 or motor.power is None:
            effort = effort * np.minimum(np.maximum(rows[-1].speed, 1e-9) / moving, 1)
    if motor.max_effort is not None:
        effort = np.minimum(effort, motor.max_effort)
    return effort if motor.power is None else np.minimum(effort, motor.power / moving)


def slip_groups(design: Locomotive) -> list[tuple[int, ...]]:
    """The sets of driving axles that must slip together."""
    transmission = design.motor.transmission if design.motor else "coupled"
    if transmission == "individual":
        return [(index,) for index in design.driving]
    if transmission == "coupled":
        return [design.driving]
    bogies = dict.fromkeys(design.axles[index].bogie for index in design.driving)
    return [tuple(index for index in design.driving if design.axles[index].bogie == bogie) for bogie in bogies]
