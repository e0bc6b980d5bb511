"""Warnings as typed data: a priority, figures that follow the user's units, and what they are about."""

from dataclasses import dataclass
from enum import IntEnum

from .units import Kind, Units


class Level(IntEnum):
    GOOD = 0
    NOTE = 1
    WARNING = 2
    DANGER = 3


@dataclass(frozen=True)
class Finding:
    """`template` has a {} for each of `figures`. Users' text goes in as a figure, never into the template."""

    level: Level
    template: str
    figures: tuple[tuple[float, Kind] | str, ...] = ()
    field: str = ""
    position: float | None = None

    def text(self, units: Units | None = None) -> str:
        units = units or Units()
        return self.template.format(*(f if isinstance(f, str) else units.text(*f) for f in self.figures))


def by_priority(findings: "list[Finding] | tuple[Finding, ...]") -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: -finding.level))
