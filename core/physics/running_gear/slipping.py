"""Wheels slipping in time, while the train keeps its speed.

Each set of axles that slips as one follows m·dw/dt = T(φ, v + w) − μ·X·f(w), where w is its rims' speed over the
train's, m its turning mass, T the effort at its crank angle and speed, X its load, and f the law of creep, of peak 1.
Below that peak the law is stiff, and a step is implicit; beyond it the step is the trapezium's. The law is a table of
straight pieces, so that each step is solved exactly. It is plain Python, which is fastest for so few numbers.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import mul, sub
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...laws.creep import CreepLaw
from ...progress import checkpoint
from ..cylinders.crank import TURN
from .revolution import Revolution

STEP = (math.radians(2), 0.002)  # the most, in crank angle and in seconds, while a wheel slides
_WHILE_HOLDING = 10  # times as many seconds may pass
_DOUBTFUL = 1.0  # [m/s] of slip, below which it may yet recover, and the step is halved
_SPINNING = 4.0  # [m/s] of slip, beyond which the wheels' inertia smooths the crank, and its step is three times longer
_LEAD = math.radians(15)  # before its worst angle, where a turning crank is set going
_TRIES = 12  # crank angles, among those that ask too much of the rail
_PAST_SAVING = 6.0  # [m/s] of slip, where the friction has fallen to about half
_VERDICT_TURNS, VERDICT_TIME = 2.5, 8.0  # after which a slip has shown what it is
_SLOWEST = 0.5  # [m/s] below which creep is reckoned as at this speed


class Forces(NamedTuple):
    """By speed and crank angle [N]: each set's effort, and what each engine's rods add to each set's load."""

    speeds: Array
    effort: Array  # (sets, speeds, angles)
    lifting: Array  # (sets, engines, speeds, angles)

    @classmethod
    def of(cls, turn: Revolution) -> "Forces":
        """`turn` is at even angles, with the speeds along its last axis but one; further axes come first here too."""
        groups = turn.design.slip_groups
        lifting = [[turn.change(e, axles, ("guide_bars", "counterweights")) for e in turn.engines] for axles in groups]
        shape = np.broadcast_shapes(np.shape(turn.effort), np.shape(turn.setting.speed))
        effort = np.stack([np.broadcast_to(each, shape) for each, _ in turn.groups()], axis=-3)
        rows = [np.stack([np.broadcast_to(each, shape) for each in row], axis=-3) for row in lifting]
        return cls(np.ravel(turn.setting.speed), effort, np.stack(rows, axis=-4))


class Wheels(NamedTuple):
    """One set. `transfer` is its gain in load for each N that each set pulls; `turns` is in radians a metre."""

    mass: float
    weight: float
    engine: int
    transfer: Sequence[float]
    turns: float
    start: float = 0.0  # crank angle


class Contact(NamedTuple):
    """Force over its peak against the slip speed [m/s], from −∞ to ∞, and the slip speed of that peak."""

    slips: list[float]
    shares: list[float]
    peak: float

    @classmethod
    def of(cls, law: CreepLaw, gradient: float, speed: float) -> "Contact":
        """`gradient` is Polach's ε for a creep of 1."""
        per_gradient = max(speed, _SLOWEST) / gradient
        at_peak = float(law.peak(per_gradient)[0]) * per_gradient
        slips = np.append(at_peak * np.geomspace(0.003, 1, 30)[:-1], np.geomspace(at_peak, max(200.0, 9 * at_peak), 90))
        shares = law.share(slips / per_gradient, slips)
        peak = float(slips[shares.argmax()])
        slips, shares = np.append(slips, 1e9), np.append(shares, shares[-1]) / shares.max()
        return cls([*(-slips[::-1]).tolist(), *slips.tolist()], [*(-shares[::-1]).tolist(), *shares.tolist()], peak)


@dataclass(frozen=True)
class History:
    """A row for each moment and a column for each set: angles turned [rad], slip speeds [m/s] and forces [N]."""

    onset: float  # when a set first passed the peak; infinite if none did
    recovers: bool  # whether every set held at some time in its last turn
    time: Array
    angle: Array
    slip: Array
    effort: Array
    rail: Array  # the force that it carries
    grip: Array  # the most that it could
    load: Array


@dataclass(frozen=True)
class Slipping:
    """`friction` gives each set's at a time, told whether the driver has acted; `forces` are before and after."""

    sets: Sequence[Wheels]
    contact: Contact
    speed: float
    forces: tuple[Forces, Forces]
    friction: Callable[[float, bool], Sequence[float]]
    reaction: float = math.inf

    @property
    def demand(self) -> Array:
        """The friction that each set needs in order to hold, by crank angle."""
        forces = self.forces[0]
        row = round((self.speed - forces.speeds[0]) / (forces.speeds[1] - forces.speeds[0]))
        effort, lifting = forces.effort[:, row], forces.lifting[:, :, row].sum(axis=1)
        loads = np.array([each.weight + np.dot(each.transfer, effort) for each in self.sets]) + lifting
        demand: Array = np.abs(effort) / np.maximum(loads, 1e-9)
        return demand

    def primed(self) -> "Slipping":
        """With each engine's crank at its worst. Moving off from rest tries every angle in turn, so there it is one
        from which the wheels run away, if any of those tried is such a one."""
        demand, pitch = self.demand, TURN / self.forces[0].effort.shape[-1]
        sense = 1 if self.sets[0].turns > 0 else -1

        def starting_at(angles: Array) -> "Slipping":
            return replace(self, sets=[each._replace(start=float(at)) for each, at in zip(self.sets, angles)])

        peaks = demand.argmax(axis=1) * pitch
        if self.speed or demand.shape[1] == 1:
            return starting_at(peaks - sense * _LEAD * bool(self.speed))
        over = demand > 1.005 * np.array(self.friction(0.0, False))[:, None]
        arcs = [np.flatnonzero(each) * pitch for each in over]
        tries = [peaks] + [
            np.array([own[n * own.size // _TRIES] if own.size else peak for own, peak in zip(arcs, peaks)])
            for n in range(min(max(map(len, arcs)), _TRIES))
        ]
        return next(
            (each for each in map(starting_at, tries) if len(tries) == 1 or each.runs_away()), starting_at(peaks)
        )

    def runs_away(self, more_turns: float = 0.0) -> bool:
        """With no help from the driver; judged in long steps, after a few turns of the cranks."""
        history = replace(self, reaction=math.inf).followed(
            VERDICT_TIME, 0.3, _VERDICT_TURNS + more_turns, most_slip=_PAST_SAVING
        )
        return not history.recovers or history.slip.max() > _PAST_SAVING

    def _applied(self, tables: Any, angles: list[float], slips: list[float]) -> tuple[list[float], list[float]]:
        """Each set's effort, and its load without the pull's transfer. Creep up to the peak does not count as speed."""
        efforts, lifting, first, spacing, rows, count = tables
        cells, found, loads, peak = {}, [], [], self.contact.peak
        for wheels, angle, slip, table in zip(self.sets, angles, slips, efforts):
            row = (self.speed - first + (slip - peak if slip > peak else 0.0)) / spacing
            row = 0.0 if row < 0 else rows - 1.000001 if row >= rows - 1 else row
            column = angle % TURN * (count / TURN)
            slower, before = int(row), int(column) % count
            down, across = row - slower, column % 1
            at, after = slower * count + before, slower * count + (before + 1) % count
            a, b, c, d = (1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across
            found.append(a * table[at] + b * table[after] + c * table[at + count] + d * table[after + count])
            cells[wheels.engine] = at, after, a, b, c, d
        for wheels, own in zip(self.sets, lifting):
            load = wheels.weight
            for engine, table in own:
                at, after, a, b, c, d = cells[engine]
                load += a * table[at] + b * table[after] + c * table[at + count] + d * table[after + count]
            loads.append(load)
        return found, loads

    def _slip_for(self, inertia: float, grip: float, pushed: float, piece: int) -> tuple[float, float, int]:
        """The w at which inertia·w + grip·f(w) = pushed, with f(w) and its piece of the table, from the last piece."""
        slips, shares, _ = self.contact
        while piece < len(slips) - 2 and inertia * slips[piece + 1] + grip * shares[piece + 1] < pushed:
            piece += 1
        while piece and inertia * slips[piece] + grip * shares[piece] > pushed:
            piece -= 1
        slope = (shares[piece + 1] - shares[piece]) / (slips[piece + 1] - slips[piece])
        beyond = (pushed - inertia * slips[piece] - grip * shares[piece]) / (inertia + grip * slope)
        return slips[piece] + beyond, shares[piece] + slope * beyond, piece

    def followed(
        self,
        duration: float,
        fineness: float = 1.0,
        most_turns: float = math.inf,
        after_onset: float = math.inf,
        most_slip: float = math.inf,
    ) -> History:
        """`fineness` divides the step. It stops early once every crank has made `most_turns`, `after_onset` [s],
        or at `most_slip` [m/s]."""
        sets, speed, peak, count = self.sets, self.speed, self.contact.peak, len(self.sets)
        tables = [_flat(each) for each in self.forces]
        most_angle, most_time = (limit / fineness for limit in STEP)
        most_time *= 1 if self.forces[0].effort.shape[-1] > 1 else 2
        angles, pieces = [each.start for each in sets], [len(self.contact.slips) // 2] * count
        slips, shares, held_at = [0.0] * count, [0.0] * count, angles[:]
        rails = self._applied(tables[0], angles, slips)[0]
        rows: list[tuple[float, ...]] = []
        time, onset, sliding, fastest = 0.0, math.inf, False, max(abs(each.turns) for each in sets)
        has_crank, starts, fast, turned = self.forces[0].effort.shape[-1] > 1, angles[:], 0.0, 0.0
        while time < duration and turned < most_turns * TURN:
            step = most_time * (1 if sliding else _WHILE_HOLDING)
            if has_crank:
                step = min(step, most_angle * (1 + 2 * (fast > _SPINNING)) / (fastest * (speed + fast + 1e-9)))
            step /= 2 if sliding and fast < _DOUBTFUL else 1
            step, acted = min(step, duration - time + 1e-12) if rows else 1e-9, bool(time >= onset + self.reaction)
            middle = [angle + step / 2 * (speed + slip) * each.turns for angle, slip, each in zip(angles, slips, sets)]
            efforts, loads = self._applied(tables[acted], middle, slips)
            frictions, after, grips = self.friction(time, acted), [], []
            was_sliding, sliding = sliding, False
            for n, (wheels, slip) in enumerate(zip(sets, slips)):
                loads[n] += sum(map(mul, wheels.transfer, rails))
                grip, inertia = frictions[n] * max(loads[n], 0.0), wheels.mass / step
                if not rows:
                    slip, share, piece = self._slip_for(
                        1e-9, 1.0, max(min(efforts[n] / (grip + 1e-9), 0.999), -0.999), pieces[n]
                    )
                    rail = grip * share
                else:
                    pushed = inertia * slip + efforts[n]
                    if trapezium := abs(slip) > peak:
                        slip, share, piece = self._slip_for(inertia, grip / 2, pushed - grip * shares[n] / 2, pieces[n])
                    if not trapezium or slip * slips[n] < peak * abs(slips[n]):
                        slip, share, piece = self._slip_for(inertia, grip, pushed, pieces[n])
                    rail = pushed - inertia * slip
                after.append((slip, share, piece, rail))
                grips.append(grip)
                sliding = sliding or abs(slip) > peak
            if sliding and not was_sliding and step > most_time:
                continue  # again, with a short step
            time += step
            for n, (slip, shares[n], pieces[n], rails[n]) in enumerate(after):
                angles[n] += step * (speed + (slips[n] + slip) / 2) * sets[n].turns
                slips[n], held_at[n] = slip, angles[n] if abs(slip) <= peak else held_at[n]
            fast, turned = max(map(abs, slips)), min(map(abs, map(sub, angles, starts)))
            if sliding and time < onset:
                onset, duration = time, min(duration, time + after_onset)
            if fast > most_slip and max(slips) > most_slip:
                duration = time
            rows.append((time, *angles, *slips, *efforts, *rails, *grips, *loads))
            if not len(rows) % 2000:
                checkpoint()
        table = np.array(rows)
        recovers = all(abs(angle - held) < TURN for angle, held in zip(angles, held_at))
        return History(onset, recovers, table[:, 0], *np.split(table[:, 1:], 6, axis=1))


def _flat(forces: Forces) -> Any:
    def flat(table: Array) -> Any:
        return np.ascontiguousarray(table).ravel().data

    lifting = [[(engine, flat(each)) for engine, each in enumerate(row) if each.any()] for row in forces.lifting]
    spacing = float(forces.speeds[1] - forces.speeds[0])
    return list(map(flat, forces.effort)), lifting, float(forces.speeds[0]), spacing, *forces.effort.shape[-2:]
