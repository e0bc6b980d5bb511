"""What a steam engine's results must be read with."""

import math
from collections.abc import Iterator

import numpy as np

from ...findings import Finding, Level
from ...model.vehicles.steam import Steam
from ...units.kinds import MASS_FLOW, PRESSURE, SHARE
from ..cylinders import boiler
from ..cylinders.steam_table import live_steam
from ..running_gear.revolution import Revolution


def point_findings(steam: Steam, turn: Revolution, start: Revolution, steam_rate: float) -> Iterator[Finding]:
    setting = turn.setting
    if turn.mean_effort <= 0:
        yield Finding(Level.WARNING, "The cylinders do no work here: back pressure and compression outweigh it.")
    if start.least_effort <= 1e-4 * start.greatest_effort:
        text = "At a cut-off of {} it cannot start from every crank position."
        yield Finding(Level.NOTE, text, ((start.setting.cutoff, SHARE),))
    if setting.cutoff > steam.max_cutoff + 1e-6:
        text = "This cut-off is beyond full gear, {}."
        yield Finding(Level.WARNING, text, ((steam.max_cutoff, SHARE),), "steam.max_cutoff")
    if setting.pressure > steam.pressure * 1.0001:
        text = "This pressure is above the boiler's {}."
        yield Finding(Level.WARNING, text, ((steam.pressure, PRESSURE),), "steam.pressure")
    peak = max(np.max([each.rear_pressure, each.front_pressure]) for each in turn.cylinders)
    if peak > 1.15 * max(steam.pressure, setting.pressure):
        text = "Compression reaches {}, above the boiler pressure; relief valves would open."
        yield Finding(Level.NOTE, text, ((peak, PRESSURE),), "steam.cylinders.1.clearance")
    if steam_rate > (supply := boiler.evaporation(steam)):
        text = "This takes {} of steam and the boiler gives {}: it cannot be kept up."
        yield Finding(Level.WARNING, text, ((steam_rate, MASS_FLOW), (supply, MASS_FLOW)), "steam.boiler.evaporation")
    if steam.temperature is not None and not live_steam(steam).superheat:
        yield Finding(
            Level.NOTE,
            "The steam temperature is below saturation; saturated steam is used.",
            (),
            "steam.temperature",
        )
    if steam.diagram == "ideal" and setting.speed > 0:
        yield Finding(
            Level.NOTE,
            "The ideal diagram has no wire-drawing and overstates the pull at speed.",
            (),
            "steam.diagram",
        )
    if steam.diagram == "card":
        yield Finding(
            Level.NOTE,
            "The measured card is used as it is; cut-off and pressure do not change it.",
            (),
            "steam.diagram",
        )


def traction_findings(steam: Steam, speed: float) -> Iterator[Finding]:
    if speed > 0:
        field = "steam.boiler.grate_area"
        if math.isinf(boiler.evaporation(steam)) and steam.boiler.rated_power is None:
            yield Finding(
                Level.WARNING,
                "No boiler is described, so steam is unlimited and the pull at speed too high.",
                (),
                field,
            )
        elif steam.boiler.evaporation is None and steam.boiler.rated_power is None:
            yield Finding(
                Level.NOTE, "The boiler's evaporation is an estimate from its grate or heating surface.", (), field
            )
        if steam.diagram == "ideal":
            yield Finding(Level.NOTE, "The ideal diagram overstates the pull at speed.", (), "steam.diagram")
    if steam.diagram == "card":
        yield Finding(
            Level.NOTE, "A card is one setting only, so the valve model gives the traction.", (), "steam.diagram"
        )
