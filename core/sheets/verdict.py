"""The answer in plain words, for one operating point."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..arrays import scalar
from ..findings import Finding, Hazard, Level, dangers
from ..model.provenance import marked_paths
from ..model.vehicles.locomotive import Locomotive
from ..studies.advice import Remedy, remedies
from ..studies.case_findings import point_findings
from ..studies.check import check
from ..studies.margin import WANTED_MARGIN
from ..units import Units, kinds
from .revolution.adhesion import LOSS_NAMES
from .scene import Scene
from .sheet import Verdict, margin_text

_MOST_TOLD = 4
FAILINGS = {
    Hazard.BRAKING: "the brakes cannot hold",
    Hazard.FIT: "a curve is too tight",
    Hazard.CURVE_SPEED: "too fast in a curve",
    Hazard.UNLOADING: "wheels unload",
    Hazard.CLIMBING: "a flange may climb",
    Hazard.LIFT: "a wheel lifts",
    Hazard.TOP_SPEED: "above its top speed",
    Hazard.ADHESION: "it slips",
    Hazard.POWER: "too little power",
    Hazard.STARTING: "it cannot start",
    Hazard.COUPLING: "too much for the couplings",
    Hazard.HEATING: "it overheats",
}


def failings(findings: Iterable[Finding], words: Mapping[Hazard, str] = FAILINGS) -> str:
    """Every check that fails, for a headline."""
    return ", ".join(dict.fromkeys(words[finding.hazard] for finding in dangers(findings) if finding.hazard))


def told(findings: Sequence[Finding], units: Units) -> str:
    """Under a headline. Many would crowd out the results: then only the first of each failed check, or the gravest."""
    if len(findings) <= _MOST_TOLD:
        return " ".join(each.text(units) for each in findings)
    firsts = {each.hazard: each for each in reversed(dangers(findings))}.values()
    shown = [each for each in findings if each in firsts] or findings[: _MOST_TOLD - 1]
    more = len(findings) - len(shown)
    rest = [f"There {'is 1 more finding' if more == 1 else f'are {more} more findings'} to heed."] * bool(more)
    return " ".join([*(each.text(units) for each in shown), *rest])


def margin_level(margin: float) -> Level:
    return Level.DANGER if margin < -1e-6 else Level.WARNING if margin < WANTED_MARGIN - 1e-6 else Level.GOOD


def estimate_findings(design: Locomotive) -> tuple[Finding, ...]:
    marked = marked_paths(design)
    text = "{} of this design's values are estimates, marked ~, and the results rest on them."
    return (Finding(Level.NOTE, text, (str(len(marked)),), marked[0]),) if marked else ()


def point_verdict(scene: Scene) -> Verdict:
    result = check(scene.design, scene.point)
    level, angle = margin_level(result.margin), f"{math.degrees(result.critical_angle):.0f}°"
    where = "" if result.law.service_mean or sum(map(abs, result.losses.values())) < 1e-9 else f" at {angle}"
    if len(scene.design.slip_groups) > 1:
        lightest = result.slipping_axles
        where = f" on axle{'s' * (len(lightest) > 1)} {', '.join(str(index + 1) for index in lightest)}"
    elif not result.drive.has_crank:
        where = ""
    headline = {Level.DANGER: f"Slips{where}", Level.WARNING: f"Barely holds{where}"}.get(level, "Keeps its feet")
    usable, used = scalar(result.figures.usable_adhesion), scalar(result.figures.mean_demand)
    detail = f"It uses {used:.3f} of its adhesive weight and could use {usable:.3f}."
    cause, loss = max(result.losses.items(), key=lambda item: item[1])
    if scalar(result.figures.mean_effort) <= 0:
        level, headline, detail = max(level, Level.WARNING), "Gives no pull", "Nothing is left to pull at this setting."
    elif loss > 1e-3:
        detail += f" The rail gives {scalar(result.figures.friction):.3g}; chief loss: {LOSS_NAMES[cause].lower()}."
    if failed := failings(result.findings):
        slips = f"{headline}; {failed}" if level is Level.DANGER else ""
        level, headline = Level.DANGER, slips or failed[0].upper() + failed[1:]
    findings = point_findings(scene) + estimate_findings(scene.design)
    if level is not Level.DANGER and (doubt := next((each.proviso for each in findings if each.proviso), "")):
        level, headline = Level.WARNING, f"{headline}, {doubt}"
    return Verdict(level, headline, margin_text(result.margin), detail, findings=findings)


def advised_verdict(scene: Scene) -> Verdict:
    verdict = point_verdict(scene)
    if check(scene.design, scene.point).margin >= WANTED_MARGIN:
        return verdict
    options = [_phrase(remedy, scene.units) for remedy in remedies(scene.design, scene.point)]
    advice = ", or ".join(options) or "no one control is enough; it needs sand, less speed or more adhesive weight"
    return replace(verdict, advice=f"For a 10 % margin: {advice}.")


def _phrase(remedy: Remedy, units: Units) -> str:
    # Rounded down, so that following the advice does reach the margin.
    if remedy.path == "pressure":
        unit = units.unit(kinds.PRESSURE)
        return f"ease to {math.floor(unit.from_si(remedy.wanted) * 10) / 10:g} {unit.label}"
    percent = math.floor(remedy.wanted * 100)
    return {"cutoff": f"cut off at {percent} %", "throttle": f"throttle back to {percent} %"}.get(
        remedy.path, f"balance {percent} % instead of {remedy.now * 100:.0f} %"
    )
