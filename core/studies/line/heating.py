"""How hot a drive with a continuous rating gets, if the train takes each bank at the speed that it can keep there."""

import numpy as np

from ...arrays import Array
from ...physics.drives.registry import drive_of
from .member import table_speeds
from .plan import planned
from .route import Route
from .steps import Steps

WARM = 0.5  # our estimate of the share of its permitted rise in temperature with which a drive sets out
_EVERY = 8  # of the table's speeds


def heat_along(route: Route, load: float, rows: tuple[int, int]) -> tuple[Array, Array, Steps]:
    """The hottest drive's share of its permitted rise, at the end of each step between two rows; and those steps.

    It follows dθ/dt = (u² − θ)/τ, where u is the effort over the continuous one.
    """
    plan = planned(route, load)
    line, speeds = plan.line, table_speeds(route.light.max_speed)[::_EVERY]
    steps = np.flatnonzero((line.section >= rows[0]) & (line.section < rows[1]) & (np.diff(line.position) > 1e-6))
    kind, line_force = plan.kind[steps], plan.line_force[steps]
    spare, speed = np.minimum.accumulate((plan.effort - plan.drag)[:, ::_EVERY], axis=1), np.empty(steps.size)
    for each in np.unique(kind):
        speed[kind == each] = np.interp(-line_force[kind == each], -spare[each], speeds)
    speed = np.clip(speed, speeds[1] / 10, np.minimum(line.limit[steps], speeds[-1]))
    column, time = np.rint(speed / speeds[1]).astype(np.intp) * _EVERY, np.diff(line.position)[steps] / speed
    needed, most = np.maximum(plan.drag[kind, column] + line_force, 1e-9), np.maximum(plan.effort[kind, column], 1e-9)
    hottest = np.zeros(steps.size)
    for member, efforts in zip(route.members, plan.efforts):
        if heating := drive_of(member.design).heating:
            overload = np.maximum(needed * efforts[kind, column] / most / heating.effort, 1e-9)
            # θ·exp(t/τ) only ever grows, and is summed as logarithms so that it cannot overflow.
            elapsed = np.cumsum(spans := time / heating.time_constant)
            gains = 2 * np.log(overload) + elapsed + np.log(-np.expm1(-spans))
            hottest = np.maximum(hottest, np.exp(np.logaddexp.accumulate(np.append(np.log(WARM), gains))[1:] - elapsed))
    return hottest, steps, line
