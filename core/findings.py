"""Warnings as typed data: a priority, figures that follow the user's units, and what they are about."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum, StrEnum

from .units import Kind, Units

Figures = tuple[tuple[float, Kind] | tuple[float, Kind, int] | str, ...]  # the third is the number of digits


class Level(IntEnum):
    GOOD = 0
    NOTE = 1
    WARNING = 2
    DANGER = 3


class Hazard(StrEnum):
    """Every check that can make a result unsafe, the gravest first. The values are those of `rated_by`."""

    BRAKING = "braking"
    FIT = "fit"
    CURVE_SPEED = "curve speed"
    UNLOADING = "wheel unloading"
    CLIMBING = "flange climbing"
    LIFT = "wheel lift"
    TOP_SPEED = "top speed"
    ADHESION = "adhesion"
    POWER = "power"
    STARTING = "starting"
    COUPLING = "coupling"
    HEATING = "heating"


@dataclass(frozen=True)
class Finding:
    """`template` has a {} for each of `figures`. Users' text goes in as a figure, never into the template.

    A danger names the check that fails. A warning with a `hazard` is a check that is only just, or doubtfully, met.
    """

    level: Level
    template: str
    figures: Figures = ()
    field: str = ""
    position: float | None = None
    hazard: Hazard | None = None
    proviso: str = ""  # for a headline, where the hazard's own words would not do

    def text(self, units: Units | None = None) -> str:
        units = units or Units()
        return self.template.format(*(f if isinstance(f, str) else units.text(*f) for f in self.figures))

    def under(self, caption: str) -> "Finding":
        """With what it is about before it."""
        return replace(self, template="{}: " + self.template, figures=(caption, *self.figures))


def by_priority(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Within a level the checks come first, so that none stands below a remark on the method."""
    order = [*Hazard, None]
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: (-finding.level, order.index(finding.hazard))))


def dangers(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(finding for finding in findings if finding.level is Level.DANGER)
