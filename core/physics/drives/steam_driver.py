"""How a steam engine is driven: by tables of its effort against speed, cut-off and steam-chest pressure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Values
from ...interpolation import along_first_axis, along_last_axis, index_within
from ...model.vehicles.steam import Steam
from ...parallel import in_chunks
from ..cylinders import boiler
from ..running_gear.revolution import least
from ..setting import Setting
from .drive import Drive
from .driver import ADHESION, BOILER, CYLINDERS, Pull, Working

_SPEEDS, _CUTOFFS, _FINER = 17, 14, 3
_OPENINGS = np.array(
    [0.0, 0.07, 0.15, 0.25, 0.38, 0.55, 0.75, 1.0]
)  # steam-chest pressure, from back pressure to the boiler's
_SHORTEST_CUTOFF = 0.1
_CHOICE_SPEEDS, _CHOICE_SHARES = 49, 33
_STEPS_AT_ONCE = 512  # that stay in the processor's cache
HOPELESS = 3.0  # stands for the infinite friction that a lifted wheel would need


@dataclass(frozen=True, eq=False)
class SteamDriver:
    """`table` holds effort, true friction needed, steam and mean friction needed, by speed, cut-off and opening."""

    evaporation: Values  # [kg/s], or a column with one for each speed asked about
    rated_power: float  # [W] at the rims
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
        moving = np.maximum(speed, 1e-9)[:, None]
        return self.evaporation / moving, self.rated_power / moving

    def _sustained(self, speed: Array, effort: Array, steam: Array) -> Array:
        """The widest opening that the boiler keeps up, for each speed and cut-off."""
        supply, power = (bound + 0 * self.cutoffs for bound in self._boiler(speed))
        widest: Array = np.minimum(index_within(steam, supply), index_within(effort, power))
        return widest

    def most(self, speed: Array, friction: Values, service_mean: bool = False) -> Pull:
        effort, need, steam, mean_need = self._at(speed)
        need = mean_need if service_mean else need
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

    def bounds(self, speed: Array) -> Mapping[str, Array]:
        return {"Cylinders": self._at(speed)[0][..., -1].max(axis=1), "Boiler": self.most(speed, np.inf).effort}

    @cached_property
    def _choices(self) -> tuple[Array, Array, Array]:
        """Speeds, the most at each, and by (speed and share of that most, cost or friction needed, cut-off)."""
        speed = np.linspace(self.speeds[0], self.speeds[-1], _CHOICE_SPEEDS)
        most = np.maximum(self.most(speed, np.inf).effort, 1e-9)
        effort, need, steam = (values[:, None] for values in self._at(speed)[:3])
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
        given, *tables = np.moveaxis(low + (place - slower)[:, None, None] * (high - low), 1, 0)
        opening = np.maximum(index_within(given, effort), 0)
        need, steam, mean_need, pressure = (along_last_axis(each, opening) for each in (*tables, self.pressures))
        return Working(need, mean_need, {"cutoff": self.cutoffs[cutoff], "pressure": np.maximum(pressure, 0)}, steam)


def tabulated(drive: Drive, steam: Steam, efficiency: float, speed: float | None, reverse: bool) -> SteamDriver:
    """For one speed [m/s], or for all. `efficiency` is the share of the indicated effort that reaches the rims."""
    speeds = drive.design.max_speed * np.linspace(0, 1, _SPEEDS) ** 1.5 if speed is None else np.array([speed])
    # A single speed can afford a finer table.
    count, finer_by, halves = (_CUTOFFS, _FINER, 1) if speed is None else (2 * _CUTOFFS, 2, 2)
    openings = along_first_axis(_OPENINGS, np.linspace(0, _OPENINGS.size - 1, (_OPENINGS.size - 1) * halves + 1))
    cutoffs = np.linspace(min(_SHORTEST_CUTOFF, steam.max_cutoff), steam.max_cutoff, count)
    shut = max(steam.back_pressure, 0.0)
    pressures = shut + openings * (steam.pressure - shut)

    def work(part: slice) -> Array:
        setting = Setting(speeds[part, None, None, None], cutoffs[:, None, None], pressures[:, None], reverse=reverse)
        turn = drive.revolve(setting)
        need = 1 / np.maximum(least(turn.grip()), 1 / HOPELESS)
        return np.stack(
            np.broadcast_arrays(
                turn.mean_effort, need, boiler.steam_per_metre(steam, turn.steam, setting), turn.mean_demand
            ),
            1,
        )[..., 0]

    table = np.concatenate(in_chunks(speeds.size, max(drive.batch // (count * openings.size), 1), work))
    finer = np.linspace(0, count - 1, (count - 1) * finer_by + 1)
    table = np.ascontiguousarray(np.moveaxis(along_first_axis(np.moveaxis(table, 2, 0), finer), 0, 2))
    power = efficiency * (steam.boiler.rated_power or np.inf)
    return SteamDriver(boiler.evaporation(steam), power, speeds, along_first_axis(cutoffs, finer), pressures, table)
