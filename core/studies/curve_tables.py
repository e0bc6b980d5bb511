"""What curves cost and what they press on the rail, tabulated once so that a whole line can be looked up."""

import numpy as np

from ..arrays import Array, Values
from ..laws.track_practice import customary_widening
from ..model.vehicles.locomotive import Locomotive
from ..physics.curves import wheelset
from ..physics.curves.least_radius import wheelbase_of
from ..physics.curves.locomotive_equilibrium import CurveEquilibrium
from ..remembering import Keep, remembered
from ..units import GRAVITY

REFERENCE_FRICTION = 0.25  # for the position in the curve, which hardly depends on it
_TABLE_RADII = 7


def side_force(design: Locomotive, speed: Values, curvature: Values, cant: Values) -> Values:
    """The lateral acceleration that the cant leaves, in g."""
    return speed**2 * np.abs(curvature) / GRAVITY - cant / design.rail_spacing


def flange_drag(solved: CurveEquilibrium, index: int, friction: Values, reach: float | None = None) -> Values:
    """Work lost at one axle's flange per metre run [N]."""
    design, state = solved.design, solved.axles[index]
    radius = design.axles[index].wheel_diameter / 2
    if reach is None:
        reach = wheelset.flange_reach(radius, wheelset.contact_depth(design.gauge), state.attack, design.flange_angle)
    return wheelset.flange_drag(state.guiding, friction, reach, radius)


def _table_curves(design: Locomotive, widening: float | None = None) -> tuple[Array, Array]:
    """Curvatures from nearly straight to the sharpest that it fits, and widenings; empty if it fits none."""
    wheelbase = wheelbase_of(design)
    least = wheelbase.least_radius(widening)[0] * 1.02
    if least >= 1e6:
        return np.empty(0), np.empty(0)
    curvature = 1 / np.geomspace(max(2000 * design.gauge, 4 * least), least, _TABLE_RADII)
    laid = customary_widening(curvature, design.gauge) if widening is None else np.full(curvature.size, widening)
    return curvature, laid + wheelbase.shortfall(1.02 * curvature, laid)


def adhesion_left(
    design: Locomotive, curvature: Values, reverse: bool = False, widening: float | None = None
) -> Values:
    """The share of the straight line's adhesion that is left for pulling. It never rises with curvature.

    A `widening` of None is the customary one.
    """
    if not np.any(curvature):
        return np.ones(np.shape(curvature))
    return np.interp(np.abs(curvature), *_adhesion_table(design.running_gear, reverse, widening))


@remembered(Keep.TABLES)
def _adhesion_table(design: Locomotive, reverse: bool, widening: float | None) -> tuple[Array, Array]:
    solved_at, widenings = _table_curves(design, widening)
    curvature = np.append(0.0, np.geomspace(1e-5, 1, 400) / (5 * design.gauge))
    cases = [
        CurveEquilibrium(design, 1 / each, REFERENCE_FRICTION, widening=wider, reverse=reverse)
        for each, wider in zip(solved_at, widenings)
    ]
    shares = {}
    for index in design.driving:
        # An axle's distance from its friction centre changes slowly with the radius; its angle of attack does not.
        levers = [case.axles[index].attack * case.radius for case in cases]
        lever = np.interp(curvature, solved_at, levers) if cases else design.length / 2
        shares[index] = wheelset.pull_share(lever * curvature, curvature, design.tread_spacing)
    loads = {index: design.axles[index].load for index in design.driving}
    groups = [sum(shares[i] * loads[i] for i in axles) / sum(loads[i] for i in axles) for axles in design.slip_groups]
    return curvature, np.minimum.accumulate(np.min(groups, axis=0))


def guiding_along(
    design: Locomotive, speed: Array, curvature: Array, cant: Array, friction: float
) -> tuple[Array, Array]:
    """Guiding force and flange work per metre [N] at many places, from a table over radius and side force."""
    curved = curvature != 0
    force, drag = np.zeros(speed.shape), np.zeros(speed.shape)
    if curved.any() and (curvatures := _table_curves(design)[0]).size:
        lateral = side_force(design, speed[curved], curvature[curved], cant[curved]) / 0.1
        for node in range(int(np.floor(max(lateral.min(), -5))), int(np.ceil(min(lateral.max(), 10))) + 1):
            weight = np.maximum(1 - np.abs(np.clip(lateral, -5, 10) - node), 0)
            for total, row in zip((force, drag), _guiding_row(design.running_gear, friction, node * 0.1)):
                total[curved] += weight * np.interp(np.abs(curvature[curved]), curvatures, row)
    return force, drag * wheelset.flange_friction(speed)


@remembered(Keep.TABLES)
def _guiding_row(design: Locomotive, friction: float, lateral: float) -> tuple[list[float], list[float]]:
    cases = [
        CurveEquilibrium(design, 1 / curvature, friction, lateral, widening=widening)
        for curvature, widening in zip(*_table_curves(design))
    ]
    forces = [max(state.guiding for state in case.axles.values()) for case in cases]
    return forces, [sum(flange_drag(case, index, 1.0) for index in case.axles) for case in cases]
