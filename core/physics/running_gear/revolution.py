"""One turn of the driving wheels: effort, and the load on every axle and wheel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ...arrays import Values
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.steam import Cylinder
from ...units import GRAVITY
from ..cylinders.crank import Angles, even_angles, join
from ..cylinders.diagram import Diagram, works_compound
from ..cylinders.forces import (
    CylinderForces,
    crank_angle,
    diagrams_of,
    running_forces,
    starting_cutoff,
    starting_forces,
)
from ..drives.motor import motor_effort, slip_groups
from ..setting import Setting
from . import balance
from .springs import frame_influence, weight_transfer

SEARCH = even_angles(360)
CAUSES = ("guide_bars", "drawbar", "counterweights")


@dataclass(frozen=True)
class Revolution:
    design: Locomotive
    setting: Setting
    angles: Angles
    effort: Values  # indicated, at the rims
    mean_effort: Values
    cylinders: Sequence[CylinderForces] = ()
    diagrams: Sequence[Diagram] = ()

    @property
    def guide_force(self) -> Values:
        return sum((forces.guide_force for forces in self.cylinders), 0 * self.angles.sin)

    @property
    def steam(self) -> Values:
        """Live steam that the diagram shows for one revolution [kg]."""
        engine = self.design.steam
        assert engine
        compound = works_compound(engine, self.setting)
        return sum(d.steam for d, c in zip(self.diagrams, engine.cylinders) if c.stage == "high" or not compound)

    def static_load(self, axles: Sequence[int]) -> Values:
        return GRAVITY * sum(self.design.axles[index].load for index in axles)

    def load(self, axles: Sequence[int], causes: Sequence[str] = CAUSES) -> Values:
        """The summed load [N] of some axles, with the changes that `causes` bring."""
        return sum((getattr(self, cause)(axles) for cause in causes), self.static_load(axles))

    def drawbar(self, axles: Sequence[int]) -> Values:
        transfer = weight_transfer(self.design)
        return self.effort * (self.setting.sense * sum(transfer.get(index, 0.0) for index in axles))

    def counterweights(self, axles: Sequence[int], sides: Sequence[int] = (0, 1)) -> Values:
        if not self.design.steam:
            return 0.0
        excess = balance.excess(self.design, self.design.steam)
        share = sum(balance.axle_share(self.design, index) for index in axles)
        lift = balance.lift(sum(excess[side] for side in sides), self.angles)
        return lift * (-share * self.setting.wheel_speed(self.design) ** 2)

    def guide_bars(self, axles: Sequence[int]) -> Values:
        springs = frame_influence(self.design, self.design.under_frame)
        down, pitch = (sum(springs[index][part] for index in axles if index in springs) for part in (0, 1))
        change: Values = 0.0
        for cylinder, on_frame, couple, on_axle in self._reactions:
            main = cylinder.drives_axle - 1
            change = change + couple * pitch - on_frame * (down + pitch * self.design.axles[main].position)
            if main in axles:
                change = change + on_axle
        return change

    @cached_property
    def _reactions(self) -> list[tuple[Cylinder, Values, Values, Values]]:
        """Each cylinder's lift on the frame over its axle, its nose-up couple, and its push down on the axle."""
        reactions = []
        for cylinder, forces in zip(self.design.steam.cylinders if self.design.steam else (), self.cylinders):
            on_frame = on_axle = forces.guide_force
            sin, cos = np.sin(cylinder.inclination), np.cos(cylinder.inclination)
            if np.any(sin):
                on_frame = forces.guide_force * cos - forces.steam_force * sin
                on_axle = forces.guide_force * cos - forces.piston_force * sin
            if cylinder.guide_position is None:
                reach = cylinder.rod_length + cylinder.stroke * (forces.linkage.travel - 0.5)
            else:
                reach = (self.design.axles[cylinder.drives_axle - 1].position - cylinder.guide_position) / cos
            reactions.append((cylinder, on_frame, forces.guide_force * reach, on_axle))
        return reactions

    def wheel_loads(self, index: int) -> tuple[Values, Values]:
        """Right and left [N]. The cylinders' offsets roll the frame on its springs."""
        design = self.design
        rates = {each: design.axles[each].stiffness for each in design.under_frame}
        roll: Values = 0.0
        for cylinder, on_frame, _, on_axle in self._reactions:
            force = on_axle * (cylinder.drives_axle - 1 == index) - on_frame * rates.get(index, 0) / sum(rates.values())
            roll = roll + force * cylinder.offset / design.tread_spacing
        half = self.load([index], ("guide_bars", "drawbar")) / 2
        return half + roll + self.counterweights([index], [0]), half - roll + self.counterweights([index], [1])

    @property
    def slip_groups(self) -> list[tuple[int, ...]]:
        return slip_groups(self.design)

    def groups(self, causes: Sequence[str] = CAUSES) -> list[tuple[Values, Values]]:
        """(effort, load) of each set of axles that slips as one. Every driving axle gets the same torque."""
        count = len(self.design.driving)
        return [(self.effort * (len(axles) / count), self.load(axles, causes)) for axles in self.slip_groups]

    def grip(self, causes: Sequence[str] = CAUSES) -> Values:
        """Load over effort where it is least: one over the friction needed. A lifted axle has none."""
        ratios = (np.maximum(load, 0) / (np.abs(effort) + 1e-30) for effort, load in self.groups(causes))
        return reduce(np.minimum, ratios)


def revolve(design: Locomotive, setting: Setting, angles: Angles | None = None) -> Revolution:
    """At `angles`, or else at every degree and at the diagram's corners, where the extremes lie."""
    steam = design.steam
    if not steam:
        return _motor_revolution(design, setting, angles)
    diagrams = diagrams_of(design, steam, setting)
    if angles is None:
        corners = [crank_angle(c, join(*diagram.corners), setting) for c, diagram in zip(steam.cylinders, diagrams)]
        angles = SEARCH.joined(Angles.of(join(*corners)))
    forces = [running_forces(design, c, diagram, setting, angles) for c, diagram in zip(steam.cylinders, diagrams)]
    mean = sum(diagram.work for diagram in diagrams) / (np.pi * design.wheel_diameter)
    return Revolution(design, setting, angles, sum(each.effort for each in forces), mean, forces, diagrams)


def _motor_revolution(design: Locomotive, setting: Setting, angles: Angles | None) -> Revolution:
    motor = design.motor
    assert motor
    angles = angles or SEARCH.joined(Angles.of(np.array([np.pi / motor.ripple_order])))
    mean = setting.throttle * motor_effort(motor, setting.speed)
    return Revolution(
        design, setting, angles, mean * (1 + motor.ripple * np.cos(motor.ripple_order * angles.angle)), mean
    )


def stand(design: Locomotive, setting: Setting) -> Revolution:
    """At rest in every crank position, those just before and just after each cut-off included."""
    steam = design.steam
    setting = Setting(0.0, setting.cutoff, setting.pressure, None, setting.throttle, setting.reverse, simple=True)
    if not steam:
        return _motor_revolution(design, setting, None)
    edges = [
        crank_angle(cylinder, event + np.array([-1e-7, 1e-7, np.pi - 1e-7, np.pi + 1e-7]), setting)
        for cylinder in steam.cylinders
        for event in (0.0, starting_cutoff(steam, cylinder, setting))
    ]
    angles = SEARCH.joined(Angles.of(join(*edges)))
    forces = [starting_forces(design, steam, cylinder, setting, angles) for cylinder in steam.cylinders]
    effort: Values = sum(each.effort for each in forces)
    return Revolution(design, setting, angles, effort, effort[..., :360].mean(axis=-1, keepdims=True), forces)


def least(values: Values) -> Values:
    """Over the crank angle, keeping that axis."""
    return np.min(np.atleast_1d(values), axis=-1, keepdims=True)


def greatest(values: Values) -> Values:
    return np.max(np.atleast_1d(values), axis=-1, keepdims=True)
