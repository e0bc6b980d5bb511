"""Does it hold, slip for a moment, or run away; and what does the driver's answer do?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..arrays import Array, scalar
from ..findings import Finding, Hazard, Level, by_priority
from ..interpolation import along_first_axis, refined
from ..laws.adhesion import SAND_CEILING, SAND_GAIN, AdhesionLaw, adhesion_law
from ..laws.creep import DRY, WET, stress_gradient
from ..model.documents import changed
from ..model.slip import SlipTrial
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.operating import OperatingPoint
from ..physics.cylinders.crank import even_angles
from ..physics.drives.registry import drive_of
from ..physics.running_gear.revolution import Revolution
from ..physics.running_gear.slipping import Contact, Forces, History, Slipping, Wheels
from ..physics.setting import Setting
from ..remembering import Keep, remembered
from ..units import GRAVITY
from ..units.kinds import SPEED, TIME
from .check import Check, check
from .slip_limits import SHORTEST_CUTOFF

Outcome = Literal["holds", "momentary", "runs away"]
_WET_BELOW = 0.25  # the friction at rest under which a rail is taken as wet or greasy
_PATCH_AFTER = 0.5  # [s]
_EASED = {"ease": 0.5, "shut": 0.0}
_LEAD = math.radians(15)  # before the critical angle, where a slip is set going
_VERDICT_TURNS, _VERDICT_TIME = 2.5, 8.0  # after which the boundary of runaway is judged


def _wheels(turn: Revolution, critical_angle: float) -> list[Wheels]:
    """The engines set out an eighth of a turn apart. The reciprocating masses count with half their mass."""
    design, drive, sets = turn.design, drive_of(turn.design), []
    owners = [
        next(n for n, engine in enumerate(turn.engines) if axles[0] in engine.axles) for axles in design.slip_groups
    ]
    turns = turn.setting.sense * 2 / drive.crank_diameter
    for axles, owner in zip(design.slip_groups, owners):
        cylinders = [each.cylinder for each in turn.engines[owner].cylinders]
        mass = sum(design.axles[index].turning_mass for index in axles)
        mass += sum(c.reciprocating_mass / 2 * (c.stroke / drive.crank_diameter) ** 2 for c in cylinders)
        transfer = [float(sum(turn.engines[other].transfer.get(index, 0.0) for index in axles)) for other in owners]
        start = critical_angle - turn.setting.sense * _LEAD * bool(np.all(turn.setting.speed)) + owner * math.pi / 4
        sets.append(Wheels(float(mass), float(turn.static_load(axles)), owner, transfer, float(turns), start))
    return sets


def _contact(design: Locomotive, law: AdhesionLaw, friction: float, speed: float) -> Contact:
    load = design.adhesive_mass * GRAVITY / (2 * len(design.driving))
    gradient = float(stress_gradient(load, design.wheel_diameter / 2, design.gauge, friction))
    return Contact.of(WET if law.friction(0.0) < _WET_BELOW and not law.service_mean else DRY, gradient, speed)


def _true_friction(result: Check) -> float:
    """A service mean stands for the true friction that gives the same margin."""
    figures, grip = result.figures, float(result.turn.grip().min())
    scale = scalar(figures.least_grip) / grip if figures.service_mean and 0 < grip < 1e20 else 1.0
    return min(scalar(figures.friction) * scale, 1.0)


def _turn_over(design: Locomotive, setting: Setting, speeds: Array, count: int) -> Revolution:
    drive = drive_of(design)
    return drive.revolve(replace(setting, speed=speeds[:, None]), even_angles(count if drive.has_crank else 1))


def _finer(forces: Forces) -> Forces:
    speeds = np.linspace(forces.speeds[0], forces.speeds[-1], 4 * forces.speeds.size - 3)
    return Forces(speeds, refined(forces.effort, -2, 4), refined(forces.lifting, -2, 4))


@dataclass(frozen=True)
class Slip:
    steady: Check
    trial: SlipTrial
    model: Slipping
    history: History

    @cached_property
    def onset(self) -> float:
        """When the peak is passed [s]; or, if inertia carries the wheels over, when the effort exceeds the grip."""
        history = self.history
        beyond = (np.abs(history.effort) > history.grip).any(axis=1) & bool(self.steady.margin < 0 or self.trial.patch)
        return float(history.time[beyond.argmax()]) if math.isinf(history.onset) and beyond.any() else history.onset

    @property
    def outcome(self) -> Outcome:
        return "holds" if math.isinf(self.onset) else "momentary" if self._recovers else "runs away"

    @cached_property
    def _recovers(self) -> bool:
        """A trial that ends in the midst of a slip is followed on, until that shows what it is."""
        if np.abs(self.history.slip[-1]).max() <= self.model.contact.peak:
            return True
        if not self.history.recovers and not self.trial.patch and self.trial.response == "none":
            return False
        reached = _PATCH_AFTER + (self.trial.patch + self.steady.design.length) / max(self.model.speed, 0.5)
        later = max(self.trial.duration, self.history.onset + self.trial.reaction, min(reached, 120.0)) + _VERDICT_TIME
        return self.model.followed(later, 0.5).recovers

    @cached_property
    def slip_speed(self) -> Array:
        """Of the set that slips fastest at each moment [m/s]."""
        slips = self.history.slip
        return np.take_along_axis(slips, np.abs(slips).argmax(axis=1)[:, None], 1)[:, 0]

    @property
    def peak_wheel_speed(self) -> float:
        return self.model.speed + float(self.slip_speed.max())

    @property
    def speed_at_reaction(self) -> float:
        """The fastest that the wheels get before the driver can act [m/s]."""
        return self.model.speed + float(
            self.slip_speed[self.history.time <= self.history.onset + self.trial.reaction].max()
        )

    @cached_property
    def lift_time(self) -> float:
        """When a wheel first leaves the rail [s]; infinite if none does."""
        lifted = self.model.speed + self.slip_speed >= self.steady.lift_speed_under_steam
        return float(self.history.time[lifted.argmax()]) if lifted.any() else math.inf

    def answered(self, response: str) -> "Slip":
        return slip(self.steady.design, self.steady.point, changed(self.trial, {"response": response}))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return by_priority([*self._own_findings(), *self.steady.findings])

    def _own_findings(self) -> Iterator[Finding]:
        since = (max(self.lift_time - self.history.onset, 0.0), TIME)
        if self.lift_time < math.inf > self.history.onset and self.model.speed < self.steady.lift_speed_under_steam:
            figures = (since, (self.steady.lift_speed_under_steam, SPEED))
            yield Finding(
                Level.DANGER, "A wheel lifts {} into the slip, at a rim speed of {}.", figures, hazard=Hazard.LIFT
            )
        if self.peak_wheel_speed > (most := self.steady.drive.top_speed) >= self.model.speed:
            text = "The wheels pass {}, which is our estimate of what rods and motion stand."
            yield Finding(Level.DANGER, text, ((most, SPEED),), hazard=Hazard.TOP_SPEED)
        if self.trial.response == "sand" and self.steady.law.sanded:
            yield Finding(Level.NOTE, "The rail is sanded already.")
        yield Finding(Level.NOTE, "The turning masses and the fall of friction in a slide are estimates.")


@remembered(Keep.RUNS)
def slip(design: Locomotive, point: OperatingPoint, trial: SlipTrial, fineness: float = 1.0) -> Slip:
    steady = check(design, point)
    setting, drive, friction = steady.setting, steady.drive, _true_friction(steady)
    speed = float(setting.speed)
    speeds = speed + np.linspace(0, 2.5 * min(design.max_speed, drive.top_speed), 17)
    turn = _turn_over(design, setting, speeds, 360)
    before = after = _finer(Forces.of(turn))
    if trial.response in _EASED and not drive.travel(drive.controls[0]):  # a card is one setting only
        after = before._replace(effort=_EASED[trial.response] * before.effort)
    elif trial.response in _EASED:
        after = _finer(
            Forces.of(_turn_over(design, drive.eased_setting(steady.turn, _EASED[trial.response]), speeds, 360))
        )
    sanded = (
        max(friction, min(friction * SAND_GAIN, SAND_CEILING))
        if trial.response == "sand" and not steady.law.sanded
        else friction
    )
    reaching = _reaching(design, setting.reverse)

    def friction_at(time: float, acted: bool) -> Sequence[float]:
        if not trial.patch:
            return [sanded if acted else friction] * len(reaching)
        gain, run = sanded / friction if acted else 1.0, speed * (time - _PATCH_AFTER) if speed else math.inf
        greasy = (
            sum(share for behind, share in axles if 0 <= run - behind <= trial.patch or run > 1e9) for axles in reaching
        )
        return [gain * (friction + share * (min(trial.patch_friction, friction) - friction)) for share in greasy]

    contact = _contact(design, steady.law, friction, speed)
    model = Slipping(
        _wheels(steady.turn, steady.critical_angle), contact, speed, (before, after), friction_at, trial.reaction
    )
    return Slip(steady, trial, model, model.followed(trial.duration, fineness))


def _reaching(design: Locomotive, reverse: bool) -> list[list[tuple[float, float]]]:
    """For each set, each axle's distance [m] behind the first driving one, and its share of the set's weight."""
    first = design.axles[design.driving[-1 if reverse else 0]].position
    return [
        [
            (abs(design.axles[i].position - first), design.axles[i].load / sum(design.axles[n].load for n in axles))
            for i in axles
        ]
        for axles in design.slip_groups
    ]


def runaway_boundary(design: Locomotive, point: OperatingPoint) -> tuple[Array, Array]:
    """Against speed: the least cut-off or throttle at which a slip does not recover; NaN where none does that."""
    point = point.model_copy(update={"speed": 0.0, "wheel_speed": None, "cutoff": None, "throttle": 1.0})
    return _runaway_boundary(design, point)


@remembered(Keep.TABLES)
def _runaway_boundary(design: Locomotive, point: OperatingPoint) -> tuple[Array, Array]:
    drive, setting, law = drive_of(design), Setting.of(design, point), adhesion_law(point.adhesion)
    control = drive.controls[0]
    values = np.linspace(SHORTEST_CUTOFF, max(getattr(setting, control), 0.1), 13)
    varied: dict[str, Any] = {control: values[:, None, None]}
    turn = _turn_over(design, replace(setting, **varied), np.linspace(0, 2 * design.max_speed, 17), 120)
    tables, speeds = _finer(Forces.of(turn)), design.max_speed * np.linspace(0, 1, 11) ** 1.3

    def runs_away(speed: float, place: float) -> bool:
        forces = Forces(tables.speeds, *(along_first_axis(each, np.array([place]))[0] for each in tables[1:]))
        row = round(speed / tables.speeds[1])
        effort, sets = forces.effort[:, row], _wheels(turn, 0.0)
        loads = np.array([each.weight + np.dot(each.transfer, effort) for each in sets]) + forces.lifting[
            :, :, row
        ].sum(axis=1)
        need = np.abs(effort) / np.maximum(loads, 1e-9)
        friction = float(law.friction(speed))
        if law.service_mean:
            friction *= need.max() / max((effort.mean(axis=1) / [each.weight for each in sets]).max(), 1e-9)
        if need.max() < 0.9 * friction:
            return False
        start = need.max(axis=0).argmax() * 2 * math.pi / need.shape[1]
        sets = [each._replace(start=each.start + start) for each in sets]
        model = Slipping(
            sets, _contact(design, law, friction, speed), speed, (forces, forces), lambda *_: [friction] * len(sets)
        )
        return not model.followed(_VERDICT_TIME, 0.4, _VERDICT_TURNS + 4 * speed / design.max_speed).recovers

    found = np.full(speeds.size, np.nan)
    for number, speed in enumerate(speeds.tolist()):
        low, high = 0.0, values.size - 1.0
        if runs_away(speed, high):
            for _ in range(6):
                low, high = (low, (low + high) / 2) if runs_away(speed, (low + high) / 2) else ((low + high) / 2, high)
            found[number] = np.interp((low + high) / 2, np.arange(values.size), values)
    return speeds, found
