"""The Torque pane: indicator diagram, effort round the crank, polar view and harmonics."""

import numpy as np

from ...model.vehicles.steam import Steam
from ...physics.cylinders import boiler
from ...physics.cylinders.card import CardDiagram
from ...physics.cylinders.diagram import works_compound
from ...physics.cylinders.forces import nominal_effort
from ...studies.check import Check, check, scalar
from ...studies.fliegner import printed_values
from ...units import kinds
from ..scene import Scene
from ..sheet import Axis, Chart, Fact, Series, Sheet, line
from .crank import Round, crank_chart


def torque_sheet(scene: Scene) -> Sheet:
    result = check(scene.design, scene.point)
    turn = Round.of(result.turn.angles.angle)
    source = _indicator(result, scene.design.steam, turn) if scene.design.steam else _harmonics(result)
    return Sheet((_effort(result, turn), source, _polar(result, turn)), _facts(result))


def _effort(result: Check, turn: Round) -> Chart:
    mean = scalar(result.figures.mean_effort)
    series = [turn.line("Total", result.turn.effort, "bold", compared=True), turn.line("Mean", mean, "dashed", "ink")]
    series += [turn.line(f"Cylinder {n + 1}", each.effort, colour=n) for n, each in enumerate(result.turn.cylinders)]
    if printed := printed_values(result.design, result.setting):
        series.append(line("Printed, 1884", printed.angle, printed.effort_ratio * mean, "points", "ink"))
    title = "Indicated effort at the rims" if result.design.steam else "Effort at the rims"
    return crank_chart("effort", title, Axis("Effort", kinds.FORCE, from_zero=True), series)


def _indicator(result: Check, steam: Steam, turn: Round) -> Chart:
    series: list[Series] = []
    stages = {c.stage: each for c, each in reversed(list(zip(steam.cylinders, result.turn.cylinders)))}
    for colour, (stage, forces) in enumerate(sorted(stages.items())):
        prefix = f"{stage[0].upper()}P " if steam.is_compound else ""
        travel = forces.linkage.travel
        series.append(
            turn.loop(f"{prefix}rear".strip(), travel, forces.rear_pressure, "line", colour, compared=not colour)
        )
        series.append(turn.loop(f"{prefix}front".strip(), travel, forces.front_pressure, "dashed", colour))
    if steam.card and steam.diagram != "card":
        linkage = result.turn.cylinders[0].linkage
        own = linkage.own.mirrored() if result.setting.reverse else linkage.own
        for end, pressure in zip(
            ("rear", "front"), CardDiagram.of(steam.card, steam.cylinders[0]).pressures(own, None)
        ):
            if any(point.end in (end, "both") for point in steam.card):
                series.append(turn.loop(f"measured {end}", linkage.travel, pressure, "dotted", "ink"))
    x, y = Axis("Piston from the rear", kinds.SHARE, (-0.02, 1.02)), Axis("Gauge", kinds.PRESSURE, from_zero=True)
    return Chart("source", "Indicator diagram", x, y, tuple(series), cursor="crank")


def _harmonics(result: Check) -> Chart:
    radius = result.design.wheel_diameter / 2
    bars = line("", np.arange(1, 13), result.harmonics * radius, "bars")
    x, y = Axis("Order", kinds.NUMBER, (0.4, 12.6)), Axis("Amplitude", kinds.MOMENT, from_zero=True)
    return Chart("source", "Harmonics of the torque", x, y, (bars,))


def _polar(result: Check, turn: Round) -> Chart:
    """Seen from the right, like the side view: 0° points to the rear, which is on the left."""
    radius, angles = result.design.wheel_diameter / 2, result.turn.angles
    torque, mean = result.turn.effort * radius, scalar(result.figures.mean_effort) * radius
    series = (
        turn.loop("Torque", -torque * angles.cos, torque * angles.sin, "bold", compared=True),
        line("Mean", -mean * np.cos(turn.angle), mean * np.sin(turn.angle), "dashed", "ink"),
    )
    x, y = Axis("Crank to the front", kinds.MOMENT), Axis("Crank up", kinds.MOMENT)
    return Chart("polar", "Torque, polar", x, y, series, cursor="crank", square=True)


def _facts(result: Check) -> tuple[Fact, ...]:
    figures, steam = result.figures, result.design.steam
    mean = scalar(figures.mean_effort)
    facts = [
        Fact("Running"),
        Fact("Mean effort", mean, kinds.FORCE, "At the rims; for steam, indicated."),
        Fact("Peak effort", result.turn.effort.max(), kinds.FORCE),
        Fact("Peak to mean", scalar(figures.peak_to_mean), kinds.NUMBER),
        Fact("Mean torque", mean * result.design.wheel_diameter / 2, kinds.MOMENT),
        Fact("Indicated power" if steam else "Power at the rims", scalar(figures.power), kinds.POWER),
        Fact("Wheel speed", result.setting.wheel_speed(result.design), kinds.WHEEL_SPEED),
    ]
    if steam:
        facts += _steam_facts(result, steam)
    facts += [
        Fact(_starting_heading(result)),
        Fact("Worst crank position", result.start.turn.effort.min(), kinds.FORCE, "What starts at the first try."),
        Fact("Best crank position", result.start.turn.effort.max(), kinds.FORCE, "Decides whether it slips."),
    ]
    if steam:
        facts.append(
            Fact("Nominal effort", nominal_effort(result.design, steam), kinds.FORCE, "At 85 % of the pressure.")
        )
    orders = [order for order in np.argsort(-result.harmonics)[:4] if result.harmonics[order] > 1e-4 * abs(mean)]
    if mean > 0 and orders:
        facts.append(Fact("Harmonics, of the mean"))
        facts += [Fact(f"Order {order + 1}", result.harmonics[order] / mean, kinds.SHARE) for order in sorted(orders)]
    return tuple(facts)


def _starting_heading(result: Check) -> str:
    steam = result.design.steam
    gear = "in full gear" if steam and result.starting_cutoff == steam.max_cutoff else "at this cut-off"
    return f"Starting, {gear}" if steam else "Starting"


def _steam_facts(result: Check, steam: Steam) -> list[Fact]:
    facts = [Fact("Mean pressure", scalar(result.figures.mean_pressure), kinds.PRESSURE, "Mean effective pressure.")]
    if works_compound(steam, result.setting):
        low = [diagram for diagram, c in zip(result.turn.diagrams, steam.cylinders) if c.stage == "low"]
        share = sum(diagram.work for diagram in low) / sum(diagram.work for diagram in result.turn.diagrams)
        facts += [
            Fact("Receiver", scalar(low[0].supply), kinds.PRESSURE),
            Fact("Work in LP", scalar(share), kinds.SHARE),
        ]
    if steam.diagram != "card":
        facts.append(Fact("Steam used", result.steam_rate, kinds.MASS_FLOW, "With condensation, without auxiliaries."))
    if np.isfinite(supply := boiler.evaporation(steam)):
        label = "Boiler gives" if steam.boiler.evaporation else "Boiler (estimate)"
        facts.append(Fact(label, supply, kinds.MASS_FLOW))
    return facts
