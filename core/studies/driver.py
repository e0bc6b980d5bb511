"""The most that a locomotive can pull at each speed, and how it is worked to give any less."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array, Values
from ..findings import Hazard
from ..interpolation import along_first_axis, along_last_axis, index_within
from ..model.documents import changed
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.operating import OperatingPoint
from ..physics.cylinders import boiler
from ..physics.drives.motor import motor_effort, slip_groups
from ..physics.running_gear.revolution import greatest, stand
from ..physics.running_gear.springs import weight_transfer
from ..physics.setting import Setting
from ..remembering import Keep, remembered
from ..units import GRAVITY
from .variants import chunk_size, evaluate, in_chunks

LIMITS = ("adhesion", "power", "effort", "cylinders", "boiler")
ADHESION, POWER, EFFORT, CYLINDERS, BOILER = range(5)
_SPEEDS, _CUTOFFS, _FINER = 17, 14, 3
_OPENINGS = np.array(
    [0.0, 0.07, 0.15, 0.25, 0.38, 0.55, 0.75, 1.0]
)  # steam-chest pressure, from back pressure to the boiler's
_SHORTEST_CUTOFF = 0.1
_CHOICE_SPEEDS, _CHOICE_SHARES = 49, 33
_STEPS_AT_ONCE = 512  # that stay in the processor's cache
_HOPELESS = 3.0  # stands for the infinite friction that a lifted wheel would need


class Pull(NamedTuple):
    """Mean effort [N] at the rims, and the number in LIMITS of what limits it."""

    effort: Values
    limit: Values


class Working(NamedTuple):
    """How an effort is given: the true friction that it needs, and for steam the controls and kg per metre."""

    need: Values
    cutoff: Values = np.nan
    pressure: Values = np.nan
    steam: Values = np.nan


class Driver(Protocol):
    def most(self, speed: Array, friction: Values, service_mean: bool = False) -> Pull:
        """The greatest effort that needs no more than `friction`."""

    def adhesion_limit(self, speed: Array, friction: Values) -> Values:
        """The effort that true `friction` would hold, whether or not the drive can give it."""

    def working(self, speed: Array, effort: Array, friction: Values) -> Working:
        """The thriftiest way to give `effort` that needs no more than `friction`; failing that, the evenest."""


def hazard_of(limit: int) -> Hazard:
    """The check that fails when a Pull with this limit is too little."""
    return Hazard.ADHESION if limit == ADHESION else Hazard.POWER


def weight_on_drivers(design: Locomotive) -> float:
    return float(design.adhesive_mass * GRAVITY)


@dataclass(frozen=True)
class MotorDriver:
    design: Locomotive

    @cached_property
    def _groups(self) -> list[tuple[float, float, float]]:
        """For each set of axles that slips as one: its weight, and its gain in load and peak effort per unit pull."""
        design, transfer = self.design, weight_transfer(self.design)
        assert design.motor
        peak = 1 + design.motor.ripple
        return [
            (
                GRAVITY * sum(design.axles[index].load for index in axles),
                peak * sum(transfer[index] for index in axles),
                peak * len(axles) / len(design.driving),
            )
            for axles in slip_groups(design)
        ]

    def most(self, speed: Array, friction: Values, service_mean: bool = False) -> Pull:
        motor = self.design.motor
        assert motor
        available = motor_effort(motor, speed)
        held = friction * weight_on_drivers(self.design) if service_mean else self.adhesion_limit(speed, friction)
        at_rest = motor_effort(motor, 0.0)
        limit = np.where(held < available, ADHESION, np.where(available < at_rest * (1 - 1e-9), POWER, EFFORT))
        return Pull(np.minimum(held, available), limit)

    def adhesion_limit(self, speed: Array, friction: Values) -> Values:
        return reduce(np.minimum, (w / np.maximum(share / friction - gain, 1e-12) for w, gain, share in self._groups))

    def working(self, speed: Array, effort: Array, friction: Values) -> Working:
        needs = (share * effort / np.maximum(weight + gain * effort, 1e-9) for weight, gain, share in self._groups)
        return Working(reduce(np.maximum, needs))


@dataclass(frozen=True, eq=False)
class SteamDriver:
    """`table` holds effort, friction needed and steam, by speed, cut-off and opening."""

    design: Locomotive
    speeds: Array
    cutoffs: Array
    pressures: Array
    table: Array

    def _at(self, speed: Array) -> Array:
        if self.speeds.size == 1:
            return np.repeat(self.table[0][:, None], speed.size, axis=1)
        return np.moveaxis(
            along_first_axis(self.table, np.interp(speed, self.speeds, np.arange(self.speeds.size))), 1, 0
        )

    def _boiler(self, speed: Array) -> tuple[Array, Array]:
        """As columns: the steam per metre that the boiler gives, and the effort at its rated power."""
        engine, moving = self.design.steam, np.maximum(speed, 1e-9)[:, None]
        assert engine
        return boiler.evaporation(engine) / moving, (engine.boiler.rated_power or np.inf) / moving

    def _sustained(self, speed: Array, effort: Array, steam: Array) -> Array:
        """The widest opening that the boiler keeps up, for each speed and cut-off."""
        supply, power = (bound + 0 * self.cutoffs for bound in self._boiler(speed))
        widest: Array = np.minimum(index_within(steam, supply), index_within(effort, power))
        return widest

    def most(self, speed: Array, friction: Values, service_mean: bool = False) -> Pull:
        effort, need, steam = self._at(speed)
        if service_mean:
            need = effort / weight_on_drivers(self.design)
        sustained = self._sustained(speed, effort, steam)
        held = index_within(need, np.broadcast_to(friction, speed.shape)[:, None] + 0 * self.cutoffs)
        # With the regulator wide open the best cut-off lies between two of the table's.
        supply, power = self._boiler(speed)
        strain = np.maximum(steam[..., -1] / supply, effort[..., -1] / power)
        slip = need[..., -1] / np.broadcast_to(friction, speed.shape)[:, None]

        def best(opening: Array, limit: Array) -> Values:
            throttled = np.where(opening < 0, 0, along_last_axis(effort, opening)).max(axis=1)
            cutoff = index_within(limit, np.ones(speed.shape))
            return np.maximum(throttled, np.where(cutoff < 0, 0, along_last_axis(effort[..., -1], cutoff)))

        both, unheld = best(np.minimum(held, sustained), np.maximum(strain, slip)), best(sustained, strain)
        free = np.where(unheld < effort[..., -1].max(axis=1) * (1 - 1e-6), BOILER, CYLINDERS)
        return Pull(np.maximum(both, 0), np.where(both < unheld * (1 - 1e-6), ADHESION, free))

    def adhesion_limit(self, speed: Array, friction: Values) -> Values:
        effort = self.most(speed, friction).effort
        need = self.working(speed, effort, 0.0).need
        return effort * np.maximum(friction / np.maximum(need, 1e-9), 1)

    def cylinder_effort(self, speed: Array) -> Array:
        most: Array = self._at(speed)[0][..., -1].max(axis=1)
        return most

    @cached_property
    def _choices(self) -> tuple[Array, Array, Array]:
        """Speeds, the most at each, and by (speed and share of that most, cost or friction needed, cut-off)."""
        speed = np.linspace(self.speeds[0], self.speeds[-1], _CHOICE_SPEEDS)
        most = np.maximum(self.most(speed, np.inf).effort, 1e-9)
        effort, need, steam = (values[:, None] for values in self._at(speed))
        wanted = most[:, None, None] * np.linspace(0, 1 - 1e-9, _CHOICE_SHARES)[:, None] + 0 * self.cutoffs
        opening = np.maximum(index_within(effort, wanted), 0)
        sustained = self._sustained(speed, effort[:, 0], steam[:, 0])[:, None]
        # Near the most, no cut-off of the table may quite fit; the nearest to fitting is then taken.
        unfit = np.maximum(opening - sustained, 0) + 100 * np.maximum(wanted - effort[..., -1], 0) / most[:, None, None]
        cost = along_last_axis(steam, opening) / max(steam.max(), 1e-12) + 100 * unfit
        table = np.stack([cost, along_last_axis(need, opening)], axis=2).astype(np.float32)
        return speed, most, table.reshape(-1, 2, self.cutoffs.size)

    def _chosen_cutoff(self, speed: Array, effort: Array, friction: Array) -> Array:
        speeds, most, table = self._choices
        row = np.interp(speed, speeds, np.arange(speeds.size))
        column = np.clip(effort / np.interp(speed, speeds, most), 0, 1) * (_CHOICE_SHARES - 1)
        slower, lesser = (
            np.minimum(row.astype(np.intp), speeds.size - 2),
            np.minimum(column.astype(np.intp), _CHOICE_SHARES - 2),
        )
        down, across = (
            (place - first).astype(np.float32)[:, None, None] for place, first in ((row, slower), (column, lesser))
        )
        cell = slower * _CHOICE_SHARES + lesser
        low, high = (table[at] + across * (table[at + 1] - table[at]) for at in (cell, cell + _CHOICE_SHARES))
        cost, need = np.moveaxis(low + down * (high - low), 1, 0)
        chosen: Array = (cost + 3000 * np.maximum(need - friction.astype(np.float32)[:, None], 0)).argmin(axis=1)
        return chosen

    def working(self, speed: Array, effort: Array, friction: Values) -> Working:
        """The cut-off is chosen first, and the pressure then found for it, so that the two do give the effort."""
        friction = np.broadcast_to(friction, speed.shape)
        parts = (slice(start, start + _STEPS_AT_ONCE) for start in range(0, speed.size, _STEPS_AT_ONCE))
        cutoff = np.concatenate([self._chosen_cutoff(speed[part], effort[part], friction[part]) for part in parts])
        place = np.interp(speed, self.speeds, np.arange(self.speeds.size))
        slower = np.minimum(place.astype(np.intp), self.speeds.size - 2)
        low, high = (self.table[slower + side, :, cutoff] for side in (0, 1))
        given, need, steam = np.moveaxis(low + (place - slower)[:, None, None] * (high - low), 1, 0)
        opening = np.maximum(index_within(given, effort), 0)
        return Working(
            along_last_axis(need, opening),
            self.cutoffs[cutoff],
            along_last_axis(self.pressures, opening),
            along_last_axis(steam, opening),
        )


def driver_for(design: Locomotive, speed: float | None = None) -> Driver:
    """For exactly one speed, or else for all up to the design's top speed, by interpolation."""
    return _steam_driver(_engine_only(design), speed) if design.steam else MotorDriver(design)


def _engine_only(design: Locomotive) -> Locomotive:
    """Without what cannot change the tables. A card is one setting only, so the valve model stands in for it."""
    if design.steam and design.steam.diagram == "card":
        design = changed(design, {"steam.diagram": "valve"})
    return design.model_copy(update={"name": "", "notes": "", "sources": (), "operating_point": None})


@remembered(Keep.TABLES)
def _steam_driver(design: Locomotive, speed: float | None) -> SteamDriver:
    steam = design.steam
    assert steam
    speeds = design.max_speed * np.linspace(0, 1, _SPEEDS) ** 1.5 if speed is None else np.array([speed])
    # A single speed can afford a finer table.
    count, finer_by, halves = (_CUTOFFS, _FINER, 1) if speed is None else (2 * _CUTOFFS, 2, 2)
    openings = along_first_axis(_OPENINGS, np.linspace(0, _OPENINGS.size - 1, (_OPENINGS.size - 1) * halves + 1))
    cutoffs = np.linspace(min(_SHORTEST_CUTOFF, steam.max_cutoff), steam.max_cutoff, count)
    shut = max(steam.back_pressure, 0.0)
    pressures = shut + openings * (steam.pressure - shut)

    def work(part: slice) -> Array:
        changes = {
            "speed": speeds[part, None, None, None],
            "cutoff": cutoffs[:, None, None],
            "pressure": pressures[:, None],
        }
        figures = evaluate(design, OperatingPoint(), changes)
        need = 1 / np.maximum(figures.least_grip, 1 / _HOPELESS)
        return np.stack(np.broadcast_arrays(figures.mean_effort, need, boiler.steam_per_metre(figures.turn)), 1)[..., 0]

    table = np.concatenate(in_chunks(speeds.size, max(chunk_size(design) // (count * openings.size), 1), work))
    finer = np.linspace(0, count - 1, (count - 1) * finer_by + 1)
    table = np.ascontiguousarray(np.moveaxis(along_first_axis(np.moveaxis(table, 2, 0), finer), 0, 2))
    return SteamDriver(design, speeds, along_first_axis(cutoffs, finer), pressures, table)


def unaided_start(design: Locomotive, friction: Array, service_mean: bool) -> Pull:
    """In full gear: what the worst crank position gives, up to the mean effort that holds without slipping."""
    if design.motor:
        pull = MotorDriver(design).most(np.zeros(friction.shape), friction, service_mean)
        return Pull(pull.effort * (1 - design.motor.ripple), pull.limit)
    worst, mean, need = _standing(design)
    opening = index_within(mean / weight_on_drivers(design) if service_mean else need, friction)
    held = np.where(opening < 0, 0, along_last_axis(mean, opening))
    return Pull(np.maximum(np.minimum(worst, held), 0), np.where(held < worst, ADHESION, CYLINDERS))


@remembered(Keep.TABLES)
def _standing(design: Locomotive) -> tuple[float, Array, Array]:
    """The least effort at boiler pressure; and by opening, the mean effort and the friction that the greatest needs."""
    assert design.steam
    pressures = np.linspace(max(design.steam.back_pressure, 0), design.steam.pressure, 17)[:, None]
    turn = stand(design, replace(Setting.of(design, OperatingPoint()), pressure=pressures))
    need = greatest(1 / np.maximum(turn.grip(), 1 / _HOPELESS))
    return float(turn.effort[-1].min()), turn.mean_effort[:, 0], need[:, 0]
