"""Measurements beside what a design gives for them: steady points, an indicator card, a timed run."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...model.measurements import Points, Timing
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.operating import OperatingPoint
from ...physics.cylinders.crank import even_angles
from ...physics.drives.registry import drive_of
from ...physics.setting import Setting
from ...units import Kind, kinds
from ..case import Case
from ..line.assessment import assess
from ..line.run import Run
from ..variants import evaluate

_RESULTS = {
    "power": ("Indicated power", kinds.POWER),
    "rim": ("Power at the rims", kinds.POWER),
    "drawbar": ("Drawbar power", kinds.POWER),
    "steam": ("Steam", kinds.MASS_FLOW),
    "coal": ("Fuel", kinds.MASS_FLOW),
}
_CARD_ANGLES = even_angles(36)
_FLAT_OUT = 0.6  # of a stretch's time, for it to tell of the engine and not of the limits


@dataclass(frozen=True)
class Evidence:
    """Each measurement has a name and a place: a speed, a crank angle or a chainage.

    An error counts as a share of `scale`, and `noise` is the share that a good measurement may be out by.
    """

    source: str
    names: list[tuple[str, Kind]]
    places: list[tuple[float, Kind]]
    measured: Array
    scale: Array
    noise: float
    predict: Callable[[Locomotive], Array]
    warnings: tuple[str, ...] = ()
    is_timed: bool = False


def of_points(points: Points) -> Evidence:
    known = np.isfinite(measured := np.array(list(points.results.values()))).ravel()
    speed = points.settings["speed"]

    def predict(design: Locomotive) -> Array:
        turn = evaluate(design, OperatingPoint(), {path: each[:, None] for path, each in points.settings.items()}).turn
        drive = drive_of(turn.design)
        powers = (effort * turn.setting.speed for effort in drive.efforts(turn.mean_effort, turn.setting.speed))
        found = dict(zip(_RESULTS, (*powers, drive.steam_rate(turn), drive.fuel_rate(turn))))
        return np.compress(known, [found[name][:, 0] for name in points.results])

    names = [_RESULTS[name] for name in points.results for _ in speed]
    places = [(float(each), kinds.SPEED) for _ in points.results for each in speed]
    rows, values = np.flatnonzero(known), measured.ravel()[known]
    return Evidence(
        points.source,
        [names[n] for n in rows],
        [places[n] for n in rows],
        values,
        values,
        0.02,
        predict,
        points.warnings,
    )


def of_card(design: Locomotive, point: OperatingPoint) -> Evidence:
    """The design's own card, taken at this operating point. Its errors count against its greatest pressure."""
    setting = Setting.of(design, point)
    if not setting.speed:
        raise InputError("a card needs the speed and cut-off at which it was taken", "speed")
    cards = drive_of(design).measured_cards(drive_of(design).revolve(setting, _CARD_ANGLES))

    def predict(trial: Locomotive) -> Array:
        forces = drive_of(trial).revolve(setting, _CARD_ANGLES).cylinders[0]
        return np.concatenate([getattr(forces, f"{end}_pressure") for end in cards])

    measured = np.concatenate(list(cards.values()))
    names = [(f"Pressure, {end}", kinds.PRESSURE) for end in cards for _ in _CARD_ANGLES.angle]
    places = [(float(angle), kinds.ANGLE) for _ in cards for angle in _CARD_ANGLES.angle]
    return Evidence(
        "the indicator card", names, places, measured, np.full(measured.size, measured.max()), 0.03, predict
    )


def _moving_time(run: Run, position: Array) -> Array:
    """Since the start, without the stops. Beyond a stall it is as if the train crept on."""
    waits = np.nan_to_num(run.track.dwell[1:-1])
    stood = np.append(0.0, np.cumsum(waits))[np.searchsorted(run.track.position[1:-1], run.position - 1e-6)]
    time: Array = np.interp(position, run.position, run.time - stood) + np.maximum(position - run.position[-1], 0)
    return time


def of_timing(case: Case, timing: Timing) -> Evidence:
    """A single time at a stop is that of leaving it."""
    run, (start, end) = assess(case).run, (timing.position[:-1], timing.position[1:])
    track, times = run.track, np.diff(_moving_time(run, run.position))
    working = np.interp(timing.position, run.position, np.append(0.0, np.cumsum(times * run.is_flat_out)))
    stops = track.position[track.stops[1:-1]][:, None]
    arrivals = np.append(np.diff(timing.position)[1:] == 0, True)
    halted = timing.stood | ((stops > start + 1) & (stops < end + np.where(arrivals, -1, 1))).any(axis=0)
    used = ~halted & (
        (np.diff(working) > _FLAT_OUT * np.diff(_moving_time(run, timing.position))) | (end > run.position[-1])
    )
    if not used.any():
        raise InputError("in none of its stretches does the engine work flat out without a halt", source=timing.source)
    warnings = [f"The engine is taken as worked flat out in {used.sum()} of {timing.source}'s {used.size} stretches."]
    warnings[0] += " If the driver eased, its output is understated." + " The others are not used." * (not used.all())

    def predict(design: Locomotive) -> Array:
        return np.compress(used, np.diff(_moving_time(assess(replace(case, design=design)).run, timing.position)))

    measured, places = np.diff(timing.time)[used], [(float(track.chainage(at)), kinds.DISTANCE) for at in end[used]]
    names = [("Time to", kinds.TIME)] * measured.size
    return Evidence(
        timing.source, names, places, measured, measured, 0.02, predict, (*timing.warnings, *warnings), True
    )
