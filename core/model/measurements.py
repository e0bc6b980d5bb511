"""What was measured on a real engine, for calibrating a design."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class Points:
    """Steady tests, a row for each, in SI. `settings` are by the paths of inputs; a result not measured is NaN."""

    source: str
    settings: Mapping[str, Array]
    results: Mapping[str, Array]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Timing:
    """Passing times [s] at positions [m] along the line as it is run. `stood` marks the stretches with a halt."""

    source: str
    position: Array
    time: Array
    stood: Array
    halts: tuple[tuple[float, float], ...] = ()  # where the train is seen to stand, and for how long
    warnings: tuple[str, ...] = ()
