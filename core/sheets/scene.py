"""The immutable snapshot from which every sheet is made."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ..model.doubt import Doubt
from ..model.locomotive import Locomotive
from ..model.places import Rival
from ..studies.case import Case
from ..units import Units
from .sheet import Sheet

MOST_COMPARED = 6


@dataclass(frozen=True)
class Scene(Case):
    """`others` are the designs laid over this one, with their captions."""

    units: Units = field(default_factory=Units)
    rival: Rival = field(default_factory=Rival)
    doubt: Doubt = field(default_factory=Doubt)
    others: tuple[tuple[str, Locomotive], ...] = ()

    def of(self, design: Locomotive) -> "Scene":
        return replace(self, design=design, others=())


Maker = Callable[[Scene], Sheet]


def units_for(design: Locomotive, units: Units) -> Units:
    return replace(units, small=design.mass < 2000)


def overlaid(make: Maker, scene: Scene) -> Sheet:
    """A sheet with the other designs' main curves added to its charts."""
    sheet = make(scene)
    if not any(series.compared for chart in sheet.charts for series in chart.series):
        return sheet
    charts = {chart.key: chart for chart in sheet.charts}
    for number, (caption, design) in enumerate(scene.others):
        for theirs in make(scene.of(design)).charts:
            if (chart := charts.get(theirs.key)) and (chart.x.kind, chart.y.kind) == (theirs.x.kind, theirs.y.kind):
                added = [
                    replace(series, name=caption, look="dotted", colour=4 + number, angle=None, legend=not place)
                    for place, series in enumerate(series for series in theirs.series if series.compared)
                ]
                charts[chart.key] = replace(chart, series=(*chart.series, *added))
    return replace(sheet, charts=tuple(charts.values()))
