"""What a steam engine's results must be read with."""

from collections.abc import Iterator

import numpy as np

from ...findings import Finding, Level
from ...units.kinds import FORCE, MASS_FLOW, PRESSURE, SHARE
from ..cylinders.boiler import ONE_FIREMAN, Steaming
from ..running_gear.revolution import Revolution


def point_findings(boiler: Steaming, turn: Revolution, start: Revolution, steam_rate: float) -> Iterator[Finding]:
    steam, setting = boiler.steam, turn.setting
    if turn.mean_effort <= 0 and not (setting.regulator and setting.pressure):
        yield Finding(
            Level.NOTE, "It drifts, and the cylinders hold back with {}.", ((-turn.mean_effort.item(), FORCE),)
        )
    elif turn.mean_effort <= 0:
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
    if peak > (1.09 if steam.diagram == "valve" else 1.15) * max(steam.pressure, setting.pressure):
        text = "Compression reaches {}, above the boiler pressure, and opens the relief valves."
        yield Finding(Level.NOTE, text, ((peak, PRESSURE),), "steam.cylinders.1.clearance")
    yield from _contradictions(boiler)
    if steam_rate > 1.02 * (rated := boiler.for_cylinders(False)):
        too_much = steam_rate > 1.02 * (hard := boiler.for_cylinders(True))
        text = "This takes {} of steam and the boiler gives {}, or fired hard {}" + ": it cannot be kept up" * bool(
            too_much
        )
        figures = tuple((float(rate), MASS_FLOW) for rate in (steam_rate, rated, hard))
        yield Finding(Level.WARNING if too_much else Level.NOTE, text + ".", figures, "steam.boiler.evaporation")
    if setting.regulator < 1 and steam.diagram != "valve":
        yield Finding(
            Level.WARNING, "Only the valve model has a regulator; set the pressure instead.", (), "steam.diagram"
        )
    if steam.temperature is not None and not boiler.live.superheat:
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


def traction_findings(boiler: Steaming, speed: float, hard: bool) -> Iterator[Finding]:
    steam = boiler.steam
    yield from _contradictions(boiler)
    if speed > 0:
        field = "steam.boiler.grate_area"
        if not boiler.is_limited and steam.boiler.rated_power is None:
            yield Finding(
                Level.WARNING,
                "No boiler is described, so steam is unlimited and the pull at speed too high.",
                (),
                field,
            )
        elif steam.boiler.evaporation is None and steam.boiler.rated_power is None:
            sized = steam.boiler.grate_area or steam.boiler.heating_surface
            basis = "its grate or heating surface." if sized else "the limit that is stated."
            yield Finding(Level.NOTE, "The boiler's evaporation is an estimate from " + basis, (), field)
        if boiler.is_limited:
            yield from _firing_findings(boiler, hard)
        if steam.diagram == "ideal":
            yield Finding(Level.NOTE, "The ideal diagram overstates the pull at speed.", (), "steam.diagram")
    if steam.diagram == "card":
        yield Finding(
            Level.NOTE, "A card is one setting only, so the valve model gives the traction.", (), "steam.diagram"
        )


def _firing_findings(boiler: Steaming, hard: bool) -> Iterator[Finding]:
    if hard:
        yield Finding(Level.NOTE, "The boiler is fired hard, which is for a bank and not for all day.")
    stated, fuel = boiler.steam.boiler, float(boiler.fuel_rate(boiler.output(hard)))
    if stated.fuel != "oil" and stated.fireman is None and fuel > ONE_FIREMAN:
        text = "Its full output burns {}, and one fireman keeps up about {}. Without a stoker, state his limit."
        yield Finding(Level.NOTE, text, ((fuel, MASS_FLOW), (ONE_FIREMAN, MASS_FLOW)), "steam.boiler.fireman")


def _contradictions(boiler: Steaming) -> Iterator[Finding]:
    """Stated values that overrule one another."""
    steam, stated = boiler.steam, boiler.steam.boiler
    if boiler.auxiliaries >= (output := float(boiler.output(False))):
        text = "The auxiliaries take all of the boiler's {}, and leave the cylinders nothing."
        yield Finding(Level.WARNING, text, ((output, MASS_FLOW),), "steam.boiler.auxiliaries")
    if stated.hard_evaporation and stated.evaporation and stated.hard_evaporation < stated.evaporation:
        text = "The output fired hard is below the evaporation, which is used in its place."
        yield Finding(Level.WARNING, text, (), "steam.boiler.hard_evaporation")
    if {"repair", "leakage"} <= steam.model_fields_set:
        yield Finding(Level.NOTE, "The leakage is stated, so the state of repair has no effect.", (), "steam.leakage")
