"""One cylinder end's cycle: steam flowing through the ports, integrated round the crank.

The steam is a gas with pVⁿ constant; `losses` adds the walls. Each of the four phases has its own
steps, crowded towards its ends, so that no event falls inside one. The flow is integrated by the implicit
two-step backward formula, so that a crawl is as stable as a gallop.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Values
from .crank import TURN, rod_lag
from .valve_gear import port_opening

_CHOKED = 0.7  # pressure drop over upstream pressure at which a port chokes


class Ends(NamedTuple):
    """Flat arrays, an entry for each cylinder end of each variant."""

    admission: Array
    cutoff: Array
    release: Array
    compression: Array
    throw: Array
    port_width: Array  # times its coefficient of discharge
    port_length: Array
    swept: Array
    clearance: Array
    rod_ratio: Array  # negative for a front end
    wheel_speed: Array
    exponent: Array


@dataclass(frozen=True)
class Cycle:
    """Absolute pressure at every node, and the sums over one revolution."""

    pressure: Array
    mass: Array  # in the cylinder at the last node
    mass_in: Array
    mass_out: Array
    energy_in: Array  # Σ p·v·dm through the steam port
    energy_out: Array
    relieved: Array  # the mass that compression drove out


def _progress(count: int) -> Values:
    """The share of a phase done at each of its nodes, as a column."""
    return (1 - np.cos(np.linspace(0, np.pi, count + 1)))[:, None] / 2


def node_place(progress: Array, count: Array) -> Array:
    """The fractional node number at which a share `progress` of a phase is done."""
    place: Array = np.arccos(1 - 2 * progress) * (count / np.pi)
    return place


class Grid:
    """The volumes and port conductances at each step, which every cycle shares."""

    def __init__(self, ends: Ends, steps: int) -> None:
        self.exponent = ends.exponent
        self.counts = (2 * steps, 2 * steps, 2 * steps, steps)
        self.edges = (ends.admission, ends.cutoff, ends.release, ends.compression, ends.admission + TURN)
        phases = [a + (b - a) * _progress(n)[:-1] for a, b, n in zip(self.edges, self.edges[1:], self.counts)]
        angle = np.concatenate([*phases, self.edges[-1][None]])
        cos = np.cos(angle)
        self.volume = ends.swept * (ends.clearance + (1 - cos) / 2 - rod_lag(1 - cos * cos, ends.rod_ratio))
        # Energy over a step, with the work taken as a trapezium: p₁·after = p₀·before + n·p·v·dm.
        half_work = (ends.exponent - 1) / 2 * np.diff(self.volume, axis=0)
        after = self.volume[1:] + half_work
        self.closed_ratio = (self.volume[:-1] - half_work) / after
        self.filling = ends.exponent / after
        self.conductance = [self._conductance(ends, phase) for phase in (0, 2)]

    def _conductance(self, ends: Ends, phase: int) -> Array:
        opens, closes, count = self.edges[phase], self.edges[phase + 1], self.counts[phase]
        done = _progress(count)[1:]
        step = (closes - opens) * np.pi / count * np.sqrt(done * (1 - done))
        opening = port_opening(opens + (closes - opens) * done, opens, closes, ends.throw)
        area = ends.port_width * np.minimum(opening, ends.port_length)
        conductance: Array = 2 / 3 * np.sqrt(2) * area * step / ends.wheel_speed
        return conductance

    def work(self, cycle: Cycle) -> Array:
        work: Array = np.trapezoid(cycle.pressure, self.volume, axis=0)
        return work

    def cycle(
        self, start: Array, mass: Array, supply: Array, supply_energy: Array, exhaust: Array, relief: Values = np.inf
    ) -> Cycle:
        """One revolution from the opening of the steam port. Pressures are absolute; an energy is p·v.

        Compression goes no higher than `relief`.
        """
        pressure = np.empty_like(self.volume)
        pressure[0] = start
        first = np.cumsum([0, *self.counts])
        mass_in, energy_in = self._flow(pressure, mass, first[0], self.conductance[0], supply, supply_energy)
        self._closed(pressure, first[1], first[2])
        full = mass + mass_in
        exhaust_energy = pressure[first[2]] * self.volume[first[2]] / full
        drawn, energy_drawn = self._flow(pressure, full, first[2], self.conductance[1], exhaust, exhaust_energy)
        self._closed(pressure, first[3], first[4])
        kept = np.minimum(relief / pressure[-1], 1) ** (1 / self.exponent)
        np.minimum(pressure, relief, out=pressure)
        trapped = full + drawn
        return Cycle(pressure, trapped * kept, mass_in, -drawn, energy_in, -energy_drawn, trapped * (1 - kept))

    def _closed(self, pressure: Array, first: int, last: int) -> None:
        pressure[first + 1 : last + 1] = pressure[first] * np.cumprod(self.closed_ratio[first:last], axis=0)

    def _flow(
        self, pressure: Array, mass: Array, first: int, conductance: Array, outside: Array, outside_energy: Array
    ) -> tuple[Array, Array]:
        """Step through an open port; returns the mass and the p·v·dm that came in."""
        inside, start, carried = pressure[first], mass, np.zeros_like(mass)
        drop, flow = np.abs(outside - inside), carried
        for index, opening in enumerate(conductance, first):
            shut = inside * self.closed_ratio[index]
            energy = np.where(outside > shut, outside_energy, inside * self.volume[index] / mass)
            filling = self.filling[index] * energy
            # What the last step's flow carries on with, but never past the point of equal pressures.
            room = (outside - shut) / filling
            lasting = np.minimum(np.maximum(flow / 3, np.minimum(room, 0)), np.maximum(room, 0))
            gap = (room - lasting) * filling
            size = np.abs(gap) + 1e-9
            upstream = np.maximum(outside, inside)
            # Orifice flow with the usual expansion factor, as a multiple of the root of the pressure drop.
            share = np.maximum(drop / upstream, 1e-9)
            limited = np.minimum(share, _CHOKED)
            rate = opening * (1 - limited / (3 * _CHOKED)) * np.sqrt(upstream * limited / (share * energy))
            # size − filling·rate·root = root², solved for the root of the drop that remains.
            half = 0.5 * filling * rate
            root = size / (half + np.sqrt(half * half + size))
            flow = lasting + np.copysign(rate * root, gap)
            inside = pressure[index + 1] = shut + filling * flow
            drop, mass, carried = root * root, mass + flow, carried + energy * flow
        return mass - start, carried
