"""Does it slip at this operating point, where in the turn, and why?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, Values
from ..findings import Finding, Hazard, Level, by_priority
from ..laws.adhesion import AdhesionLaw, adhesion_law
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.operating import OperatingPoint
from ..model.vehicles.steam import Steam
from ..physics.cylinders import boiler
from ..physics.cylinders.crank import Angles, piston_acceleration
from ..physics.cylinders.forces import nominal_effort
from ..physics.cylinders.steam_table import live_steam
from ..physics.drives.motor import motor_effort
from ..physics.running_gear.revolution import CAUSES, SEARCH, Revolution, revolve, stand
from ..physics.setting import Setting
from ..remembering import Keep, remembered
from ..units.kinds import MASS_FLOW, PRESSURE, SHARE, SPEED
from . import safety
from .margin import Figures

LOSSES = ("ripple", *CAUSES)


def scalar(value: Values) -> float:
    return float(np.asarray(value).item())


@dataclass(frozen=True)
class Check:
    design: Locomotive
    setting: Setting
    law: AdhesionLaw
    figures: Figures

    @property
    def turn(self) -> Revolution:
        return self.figures.turn

    @property
    def margin(self) -> float:
        return scalar(self.figures.margin)

    @cached_property
    def critical_angle(self) -> float:
        """Of equal minima, the first."""
        grip = self.turn.grip()
        if not grip.min():
            grip = np.min([load for _, load in self.turn.groups()], axis=0)
        return float(self.turn.angles.angle[grip <= grip.min() + 1e-9 * abs(grip.min())].min())

    def at(self, angles: Array) -> Figures:
        return Figures.under(revolve(self.design, self.setting, Angles.of(angles)), self.law)

    @cached_property
    def losses(self) -> dict[str, float]:
        """Usable adhesion lost to each cause, added one after another, so that they sum to the whole loss."""
        figures = self.figures
        grips = [figures.grip(CAUSES[:count]).min() for count in range(len(CAUSES) + 1)]
        usable = [scalar(figures.friction), *(scalar(figures.friction * grip * figures.mean_demand) for grip in grips)]
        return {cause: before - after for cause, before, after in zip(LOSSES, usable, usable[1:])}

    @property
    def starting_cutoff(self) -> float:
        """Full gear, unless a cut-off has been set for standing: one that is set for running is not for starting."""
        design, setting = self.design, self.setting
        own = Setting.of(design, design.operating_point or OperatingPoint())
        for_running = setting.speed or (own.speed and own.cutoff == setting.cutoff)
        return float(design.steam.max_cutoff if design.steam and for_running else setting.cutoff)

    @cached_property
    def start(self) -> Figures:
        return Figures.under(stand(self.design, replace(self.setting, cutoff=self.starting_cutoff)), self.law)

    @cached_property
    def harmonics(self) -> Array:
        """Amplitudes [N] of the effort's orders 1 to 12."""
        count = SEARCH.angle.size
        amplitudes: Array = np.abs(np.fft.rfft(self.turn.effort[:count]))[1:13] * 2 / count
        return amplitudes

    @property
    def lift_speed(self) -> float:
        return safety.lift_speed(self.design)

    @cached_property
    def carried_share(self) -> float:
        """The share of the drive's force that the rail can carry. The wheels spin before more of it shifts a load."""
        if self.margin >= 0:
            return 1.0
        if self.figures.service_mean:
            return 1 + self.margin
        # Effort and load are both linear in the share, so each angle's limit is where two lines cross.
        friction, share = scalar(self.figures.friction), 1.0
        for coasting, working in zip(self._revolution(0.0, self._wheel_speed).groups(), self.turn.groups()):
            idle, full = (friction * load - np.sign(working[0]) * effort for effort, load in (coasting, working))
            slipping = (full < 0) & (idle > full)
            share = float(np.min(idle[slipping] / (idle - full)[slipping], initial=share))
        return max(share, 0.0)

    @cached_property
    def carried(self) -> Revolution:
        """The revolution from which wheel loads are taken: eased, if it slips, to what the rail carries."""
        return self.turn if self.margin >= 0 else self._revolution(self.carried_share, self._wheel_speed)

    @cached_property
    def lift_speed_under_steam(self) -> float:
        """At which any wheel's load first reaches zero, with as much of this diagram's forces as the rail carries."""
        turns = (self._revolution(self.carried_share, wheel_speed) for wheel_speed in (0.0, 1.0))
        still, spinning = (np.array([turn.wheel_loads(index) for index in self.design.under_frame]) for turn in turns)
        if still.min() <= 0:
            return 0.0
        worst = ((still - spinning) / still).max()
        return self.design.wheel_diameter / 2 / math.sqrt(worst) if worst > 1e-12 else math.inf

    @property
    def _wheel_speed(self) -> float:
        return float(self.setting.wheel_speed(self.design))

    def _revolution(self, share: float, wheel_speed: float) -> Revolution:
        """With a share of the present diagram's forces, at any speed of the wheels."""
        design, turn = self.design, self.turn
        forces = []
        for cylinder, each in zip(design.steam.cylinders if design.steam else (), turn.cylinders):
            inertia = cylinder.reciprocating_mass * wheel_speed**2 * piston_acceleration(cylinder, each.linkage.own)
            steam = share * each.steam_force
            force = steam - inertia
            effort = force * each.linkage.leverage * self.setting.sense * cylinder.stroke / design.wheel_diameter
            guide = force * each.linkage.tan_rod
            forces.append(replace(each, steam_force=steam, piston_force=force, guide_force=guide, effort=effort))
        return replace(
            turn,
            setting=replace(self.setting, speed=wheel_speed * design.wheel_diameter / 2),
            cylinders=forces,
            effort=sum(each.effort for each in forces) if forces else share * turn.effort,
            mean_effort=share * turn.mean_effort,
        )

    def lift_findings(self) -> Iterator[Finding]:
        if self.setting.speed >= (onset := self.lift_speed_under_steam):
            field = "steam.balance.reciprocating" if self.design.steam and onset else "drawbar_height"
            text = "A wheel lifts off the rail; that begins at {}." if onset else "The pull lifts a wheel off the rail."
            yield Finding(Level.DANGER, text, ((onset, SPEED),), field, hazard=Hazard.LIFT)
        else:
            yield from safety.lift_findings(self.design, self.setting.speed)

    @property
    def steam_rate(self) -> float:
        return scalar(boiler.steam_per_metre(self.turn) * self.setting.speed) if self.design.steam else math.nan

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        speed, found = self.setting.speed, list(self.lift_findings())
        if not found and self.lift_speed < self.design.max_speed:
            text = "Hammer blow lifts a wheel from {}, which is below the top speed."
            found.append(Finding(Level.WARNING, text, ((self.lift_speed, SPEED),), "steam.balance.reciprocating"))
        found += [*safety.top_speed_findings(self.design, speed), *law_findings(self.law, speed, speed)]
        if self.carried_share < 1:
            text = "The rail carries {} of this effort, and the axle loads are shown for that."
            found.append(Finding(Level.NOTE, text, ((self.carried_share, SHARE),)))
        loads = [axle.load for axle in self.design.axles]
        if max(loads) > 20 * min(loads):
            number = str(loads.index(min(loads)) + 1)
            found.append(Finding(Level.WARNING, "Axle {} is implausibly light.", (number,), f"axles.{number}.load"))
        if self.design.steam:
            found += self._steam_findings(self.design.steam)
        return by_priority(found)

    def _steam_findings(self, steam: Steam) -> Iterator[Finding]:
        setting = self.setting
        if scalar(self.figures.mean_effort) <= 0:
            yield Finding(Level.WARNING, "The cylinders do no work here: back pressure and compression outweigh it.")
        if self.start.turn.effort.min() <= 1e-4 * self.start.turn.effort.max():
            text = "At a cut-off of {} it cannot start from every crank position."
            yield Finding(Level.NOTE, text, ((self.starting_cutoff, SHARE),))
        if setting.cutoff > steam.max_cutoff + 1e-6:
            text = "This cut-off is beyond full gear, {}."
            yield Finding(Level.WARNING, text, ((steam.max_cutoff, SHARE),), "steam.max_cutoff")
        if setting.pressure > steam.pressure * 1.0001:
            text = "This pressure is above the boiler's {}."
            yield Finding(Level.WARNING, text, ((steam.pressure, PRESSURE),), "steam.pressure")
        peak = max(np.max([each.rear_pressure, each.front_pressure]) for each in self.turn.cylinders)
        if peak > 1.15 * max(steam.pressure, setting.pressure):
            text = "Compression reaches {}, above the boiler pressure; relief valves would open."
            yield Finding(Level.NOTE, text, ((peak, PRESSURE),), "steam.cylinders.1.clearance")
        if self.steam_rate > (supply := boiler.evaporation(steam)):
            text = "This takes {} of steam and the boiler gives {}: it cannot be kept up."
            yield Finding(
                Level.WARNING, text, ((self.steam_rate, MASS_FLOW), (supply, MASS_FLOW)), "steam.boiler.evaporation"
            )
        if steam.temperature is not None and not live_steam(steam).superheat:
            yield Finding(
                Level.NOTE,
                "The steam temperature is below saturation; saturated steam is used.",
                (),
                "steam.temperature",
            )
        if steam.diagram == "ideal" and setting.speed > 0:
            yield Finding(
                Level.NOTE,
                "The ideal diagram has no wire-drawing and overstates the pull at speed.",
                (),
                "steam.diagram",
            )
        if steam.diagram == "card":
            yield Finding(
                Level.NOTE,
                "The measured card is used as it is; cut-off and pressure do not change it.",
                (),
                "steam.diagram",
            )


def law_findings(law: AdhesionLaw, slowest: float, fastest: float) -> Iterator[Finding]:
    if not (law.covers(slowest) and law.covers(fastest)):
        ends = ((law.speeds[0], SPEED), (law.speeds[1], SPEED))
        yield Finding(Level.WARNING, "{} is extrapolated: it holds from {} to {}.", (law.label, *ends))
    if law.service_mean:
        yield Finding(Level.NOTE, "{} already holds the ripple, so it limits the mean effort.", (law.label,))
    if law.sanded:
        yield Finding(Level.NOTE, "The gain from sand is an estimate: 1.4 times, up to 0.35.")


def quoted_effort(design: Locomotive) -> float:
    """The one figure that a data sheet gives: a steam engine's nominal effort, or a motor's at rest."""
    if design.steam:
        return float(nominal_effort(design, design.steam))
    assert design.motor
    return float(motor_effort(design.motor, 0.0))


@remembered(Keep.TABLES)
def check(design: Locomotive, point: OperatingPoint) -> Check:
    setting, law = Setting.of(design, point), adhesion_law(point.adhesion)
    return Check(design, setting, law, Figures.under(revolve(design, setting), law))
