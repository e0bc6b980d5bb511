"""The checks of fit and of speed, each written once for a single place and for a whole line."""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Values
from ..findings import Figures, Finding, Hazard, Level
from ..laws.track_practice import LEAST_WHEEL_LOAD, USUAL_DEFICIENCY, greatest_deficiency
from ..model.vehicles.locomotive import Locomotive
from ..physics.curves.least_radius import Fit, wheelbase_of
from ..physics.drives.registry import drive_of
from ..physics.running_gear.balance import wheel_blows
from ..units import GRAVITY
from ..units.kinds import ACCELERATION, DIMENSION, RADIUS, SHARE, SPEED, WHEEL_SPEED
from .curve_tables import side_force

_AXLEBOX_CLEARANCE = 0.002  # of the gauge: the few millimetres that every axle has sideways
# Radius over wheelbase: under the least in docs/validation.md, and about the least that rigid frames there worked.
_SHARPEST_WORKED, _SHARP = 3.5, 8.0
_NOT_CHECKED = "Stops, drawgear and the body's swing are not checked: ask for the maker's least radius."
_SLACK = 1.001  # so that a speed that is at a limit is not beyond it


def play_to_name(design: Locomotive, fit: Fit) -> float:
    """The play needed, rounded up to the millimetre, or for a model to a tenth."""
    step = 1e-3 if design.gauge > 0.3 else 1e-4
    return math.ceil(fit.play_needed / step - 1e-6) * step


def fit_findings(design: Locomotive, radius: float, widening: float) -> Iterator[Finding]:
    wheelbase = wheelbase_of(design)
    fit, curve = wheelbase.fit(radius, widening), (radius, RADIUS)
    axles = tuple(str(index + 1) for index in fit.binding)
    lacking: Figures = (*axles, (play_to_name(design, fit), DIMENSION))
    field = f"axles.{axles[0]}.side_play" if axles else ""
    if not wheelbase.guided:
        text = "Nothing guides it: a frame or bogie needs two flanged axles."
        yield Finding(Level.DANGER, text, (), "axles.1.flanged", hazard=Hazard.FIT)
    elif radius < wheelbase.sharpest and not axles:
        text = "A curve of {} is too tight for this wheelbase; the method holds down to {}."
        yield Finding(Level.DANGER, text, (curve, (wheelbase.sharpest, RADIUS)), hazard=Hazard.FIT)
    elif not fit.possible:
        text = "A curve of {} is too tight. Axle {} binds between axles {} and {}, and lacks {} of side play."
        yield Finding(Level.DANGER, text, (curve, *lacking), field, hazard=Hazard.FIT)
    elif fit.play_needed > _AXLEBOX_CLEARANCE * design.gauge:
        text = (
            "Side play is not known. To pass {}, axle {} between axles {} and {} needs {} more of it, "
            "or as much off its flanges or on the gauge."
        )
        yield Finding(Level.WARNING, text, (curve, *lacking), field, hazard=Hazard.FIT)
    elif fit.play_needed:
        text = "To pass {}, axle {} between axles {} and {} needs {} of side play, which its axleboxes usually give."
        yield Finding(Level.NOTE, text, (curve, *lacking), field)
    if fit.possible:
        yield from swing_findings(design, radius)


def swing_findings(design: Locomotive, radius: float) -> Iterator[Finding]:
    """Wheels on bogies fit far sharper curves than a locomotive can work, and what limits it then is not modelled."""
    first, *_, last = (design.axles[index].position for index in design.under_frame * 2)
    swivels = design.swivelling or any(design.axles[index].bogie for index in design.driving)
    if radius < _SHARPEST_WORKED * (last - first):
        text = "Its wheels fit {}, but that is sharper for its length than any curve of the steam classes we checked. "
        yield Finding(Level.WARNING, text + _NOT_CHECKED, ((radius, RADIUS),), proviso="if it can swing so far")
    elif swivels and radius < _SHARP * (last - first):
        yield Finding(Level.NOTE, f"A curve of {{}} is sharp for its length. {_NOT_CHECKED}", ((radius, RADIUS),))


def wheel_load_left(design: Locomotive, lateral: Values) -> Values:
    """The share of their static load that the lighter side's wheels keep under a side acceleration in g."""
    return 1 - 2 * np.abs(lateral) * design.centre_height / design.rail_spacing


def allowed_lateral(design: Locomotive, deficiency: float | None) -> float:
    """Side acceleration in g: the permitted `deficiency` [m/s²], or less if a tall locomotive would unload."""
    unloading = (1 - LEAST_WHEEL_LOAD) * design.rail_spacing / (2 * design.centre_height + 1e-12)
    return min((USUAL_DEFICIENCY if deficiency is None else deficiency) / GRAVITY, unloading)


def speed_in_curve(curvature: Values, lateral: Values) -> Values:
    """The speed [m/s] at which the centripetal acceleration is `lateral` g."""
    return np.sqrt(np.maximum(lateral, 0) * GRAVITY / np.maximum(np.abs(curvature), 1e-30))


def curve_speed(design: Locomotive, radius: float, cant: float, deficiency: float | None) -> float:
    return float(speed_in_curve(1 / radius, allowed_lateral(design, deficiency) + cant / design.rail_spacing))


def curve_speed_findings(
    design: Locomotive, radius: float, cant: float, speed: float, deficiency: float | None
) -> Iterator[Finding]:
    """Unless the user permits a `deficiency`, one between the usual and the greatest is only a warning."""
    lateral = float(side_force(design, speed, 1 / radius, cant))
    usual, most = (USUAL_DEFICIENCY, greatest_deficiency(design.gauge)) if deficiency is None else (deficiency,) * 2
    here = ((speed, SPEED), (radius, RADIUS))
    if lateral * GRAVITY > usual * _SLACK:
        level = Level.DANGER if lateral * GRAVITY > most * _SLACK else Level.WARNING
        allowed = curve_speed(design, radius, cant, deficiency)
        text = "{} is {} for a curve of {} with {} of cant, which allows {}: the side acceleration is {}."
        how = "too fast" if level is Level.DANGER else "fast"
        figures = (
            here[0],
            how,
            here[1],
            (round(cant, 3), DIMENSION),
            (allowed, SPEED),
            (lateral * GRAVITY, ACCELERATION),
        )
        yield Finding(level, text, figures, hazard=Hazard.CURVE_SPEED)
    left = float(wheel_load_left(design, lateral))
    if left <= 0:
        text = "At {} it overturns in a curve of {}: one side's wheels carry nothing."
        yield Finding(Level.DANGER, text, here, "centre_height", hazard=Hazard.UNLOADING)
    elif left * _SLACK < LEAST_WHEEL_LOAD:
        text = "At {} in a curve of {}, the {} wheels keep only {} of their load; they must keep {}."
        shares = ("inner" if lateral > 0 else "outer", (left, SHARE), (LEAST_WHEEL_LOAD, SHARE))
        yield Finding(Level.DANGER, text, (*here, *shares), "centre_height", hazard=Hazard.UNLOADING)


def lift_speed(design: Locomotive) -> float:
    """At which hammer blow alone equals a wheel's static load."""
    blows = wheel_blows(drive_of(design).counterweights)
    worst = max((max(pair) / (design.axles[i].load * GRAVITY / 2) for i, pair in blows.items()), default=0.0)
    return design.wheel_diameter / 2 / math.sqrt(worst) if worst > 1e-12 else math.inf


def lift_findings(design: Locomotive, speed: float, load_left: float = 1.0) -> Iterator[Finding]:
    """By hammer blow, on wheels that a curve has left this share of their load."""
    if load_left > 0 and speed >= (onset := lift_speed(design) * math.sqrt(load_left)):
        where = " in the curve" if load_left < 1 else ""
        text = f"At {{}} hammer blow lifts a wheel off the rail{where}; that begins at {{}}."
        figures = ((speed, SPEED), (onset, SPEED))
        yield Finding(Level.DANGER, text, figures, "steam.balance.reciprocating", hazard=Hazard.LIFT)


def top_speed_findings(design: Locomotive, speed: float) -> Iterator[Finding]:
    if speed > (most := drive_of(design).top_speed) * _SLACK:
        text = "At {} the wheels turn at {}, more than rods and valve gear stand: keep under {}."
        figures = ((speed, SPEED), (2 * speed / design.wheel_diameter, WHEEL_SPEED), (most, SPEED))
        yield Finding(Level.DANGER, text, figures, "max_speed", hazard=Hazard.TOP_SPEED)
    elif speed > design.max_speed * _SLACK:
        guessed = "max_speed" not in design.model_fields_set
        text = "{} is above the top speed of {}" + ", which is only estimated from the wheel" * guessed + "."
        speeds = ((speed, SPEED), (design.max_speed, SPEED))
        yield Finding(Level.WARNING if guessed else Level.DANGER, text, speeds, "max_speed", hazard=Hazard.TOP_SPEED)
