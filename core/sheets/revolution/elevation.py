"""The side view's geometry in metres, seen from the right, as complex numbers: forward + i·up."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Values
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.notation import arrangement_of
from ...model.vehicles.operating import OperatingPoint
from ...model.vehicles.steam import Cylinder
from ...physics.cylinders.crank import Linkage
from ...physics.running_gear.revolution import SEARCH
from ...remembering import Keep, remembered
from ...studies.check import check
from ...units import GRAVITY
from ..scene import Scene

_DEGREES = SEARCH.angle.size


@dataclass(frozen=True)
class Wheel:
    """Arrays hold a value for each degree of crank angle. `weight` points at the counterweight's centre."""

    centre: complex
    radius: float
    role: str
    load: Array  # [kg]
    pin: Array | None = None
    weight: Array | None = None


@dataclass(frozen=True)
class Motion:
    pin: Array
    crosshead: Array
    piston: Array
    axle: complex
    axis: complex  # unit vector along the cylinder
    middle: complex
    bore: float
    stroke: float
    near: bool


@dataclass(frozen=True)
class Elevation:
    caption: str
    wheels: tuple[Wheel, ...]
    motions: tuple[Motion, ...]
    bogies: tuple[tuple[int, ...], ...]
    drawbar_height: float
    coupled: tuple[tuple[int, ...], ...]
    reverse: bool
    rest_angle: float


def _pointing(lead: float) -> Values:
    return -np.exp(-1j * (SEARCH.angle + lead))


def elevation(scene: Scene) -> Elevation:
    return _elevation(scene.design, scene.point)


@remembered(Keep.LARGE)
def _elevation(design: Locomotive, point: OperatingPoint) -> Elevation:
    result = check(design, point)
    engines, wheels = {index: each for each in result.drive.counterweights for index in each.axles}, []
    for index, axle in enumerate(design.axles):
        centre, pin, weight = complex(-axle.position, axle.wheel_diameter / 2), None, None
        if engine := engines.get(index):
            pin = centre + engine.cylinders[0].stroke / 2 * _pointing(engine.coupling_pins[0])
            unbalance = engine.to_fit(index)[0]
            weight = _pointing(np.angle(unbalance)) if abs(unbalance) > 0 else None
        elif axle.role == "driving":
            pin = centre + 0.2 * axle.wheel_diameter * _pointing(0)
        load = np.broadcast_to(result.carried.load([index]), result.turn.angles.angle.shape)[:_DEGREES] / GRAVITY
        wheels.append(Wheel(centre, axle.wheel_diameter / 2, axle.role, load, pin, weight))
    sides = [sorted(each.cylinders, key=lambda cylinder: cylinder.offset) for each in result.drive.counterweights]
    motions = tuple(_motion(c, wheels[c.drives_axle - 1].centre, c is own[-1]) for own in sides for c in own)
    bogies = tuple(axles for number in range(len(design.bogies)) if (axles := design.in_bogie(number + 1)))
    caption = f"{design.name}  ·  {arrangement_of(design)}"
    coupled = tuple(design.slip_groups)
    return Elevation(
        caption,
        tuple(wheels),
        motions,
        bogies,
        design.drawbar_height,
        coupled,
        point.reverse,
        result.critical_angle,
    )


def standing(design: Locomotive) -> Elevation:
    """With the axle loads as they are weighed."""
    drawn = elevation(Scene(design))
    wheels = (replace(wheel, load=np.full(_DEGREES, axle.load)) for wheel, axle in zip(drawn.wheels, design.axles))
    return replace(drawn, wheels=tuple(wheels))


def _motion(cylinder: Cylinder, axle: complex, near: bool) -> Motion:
    axis = complex(np.exp(1j * cylinder.direction))
    reach = cylinder.rod_length + cylinder.stroke * (Linkage.of(cylinder, SEARCH).travel - 0.5)
    piston_rod = 1.6 * cylinder.stroke
    pin = axle + cylinder.stroke / 2 * _pointing(cylinder.crank_lead)
    middle = axle + axis * (cylinder.rod_length + piston_rod)
    return Motion(
        pin,
        axle + axis * reach,
        axle + axis * (reach + piston_rod),
        axle,
        axis,
        middle,
        cylinder.bore,
        cylinder.stroke,
        near,
    )
