"""What the report holds, section by section. The PDF and the workbook are both made from this."""

from dataclasses import dataclass
from datetime import date

from ..findings import Level, by_priority
from ..laws.resistance import wagon_formula, wagon_formula_for_gauge
from ..model.documents import field_at, leaf_paths
from ..model.train import Service
from ..progress import checkpoint
from ..studies.check import check
from ..studies.haul import engine_findings, law_of
from ..studies.legs import stop_name
from ..units import kinds
from ..version import VERSION
from .adhesion import adhesion_sheet, limits_sheet, map_sheet
from .balance import balance_sheet
from .curves import curve_of, curve_verdict, plan_sheet
from .elevation import Elevation, elevation
from .inputs import design_facts, input_tables, shown_paths
from .journey import places_table, run_sheet
from .line_verdict import rated_verdict, rating_sheet
from .profile import track_facts
from .scene import Maker, Scene, overlaid
from .sheet import Fact, Sheet, Verdict
from .study import compare_sheet
from .torque import torque_sheet
from .traction import load_table_sheet, traction_sheet
from .verdict import advised_verdict

_METHODS = (
    "Crank forces, axle loads and usable adhesion: A. Fliegner, Die „Adhäsion“ der Locomotiven, Schweizerische "
    "Bauzeitung 4 (1884), searched over the whole revolution. The frame is rigid on linear springs.",
    "Valve diagram: flow through the ports with no heat exchange at the walls, steam from IAPWS-IF97. The boiler's "
    "output is as stated, or estimated from grate and heating surface. Steam efforts are indicated.",
    "Adhesion against speed: V. Rybicka, Schweizerische Bauzeitung 105 (1935), after Müller and Nordmann.",
    "Running resistance: v. Grünewaldt, Zur Kritik der Widerstandsformeln, Schweizerische Bauzeitung 86 (1925), with "
    "Strahl's formula for the locomotive. Curve resistance after Röckl, or 0.7 × gauge / radius.",
    "Load: R. Petersen, Die zweckmässigste Neigung der Eisenbahn, Schweizerische Bauzeitung 76 (1920).",
    "Curves: J. Buchli, Führung und Lauf des Lokomotivrades im Geleise, Schweizerische Bauzeitung 82 (1923), and "
    "Heumann's method. The adhesion lost in a curve is an estimate from a creep model.",
)
_LEVELS = {Level.DANGER: "Danger", Level.WARNING: "Warning"}


@dataclass(frozen=True)
class Section:
    title: str
    sheet: Sheet = Sheet()  # noqa: RUF009
    paragraphs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Report:
    title: str
    imprint: str
    verdicts: tuple[tuple[str, Verdict], ...]
    drawing: Elevation
    sections: tuple[Section, ...]


def combined(scene: Scene, *makers: Maker) -> Sheet:
    sheets = []
    for make in makers:
        checkpoint()
        sheets.append(overlaid(make, scene))
    return Sheet(
        *(tuple(item for sheet in sheets for item in getattr(sheet, part)) for part in ("charts", "facts", "tables"))
    )


def point_caption(scene: Scene) -> str:
    result, units = check(scene.design, scene.point), scene.units
    setting = result.setting
    controls = f"throttle {units.text(setting.throttle, kinds.SHARE)}"
    if scene.design.steam:
        controls = f"cut-off {units.text(setting.cutoff, kinds.SHARE)}, {units.text(setting.pressure, kinds.PRESSURE)}"
    return (
        f"At {units.text(setting.speed, kinds.SPEED)}{' in reverse' * setting.reverse}, {controls}. {result.law.label}."
    )


def service_caption(scene: Scene) -> str:
    law, wagons = law_of(scene.service), scene.train.wagons or wagon_formula_for_gauge(scene.design.gauge)
    rail = (
        f"{law.label}, keeping a margin of {scene.units.text(scene.service.margin, kinds.SHARE)}"
        if law
        else "No adhesion limit"
    )
    own = scene.train.groups and all(group.resistance for group in scene.train.groups)
    return f"{rail}. Wagon resistance: {'as each group states' if own else wagon_formula(wagons).label}."


def line_caption(scene: Scene) -> str:
    line, service, units = scene.line, scene.service, scene.units
    assert line
    ends = " to ".join(stop_name(line, row, units) for row in (0, -1))
    restart = field_at(Service, "restart").spec.shown(service.restart)
    least = f" It must keep {units.text(service.least_speed, kinds.SPEED)}." * bool(service.least_speed)
    return f"On {line.name}, from {ends}. {service_caption(scene)} It must restart {restart}.{least}"


def curve_caption(scene: Scene) -> str:
    result, units = curve_of(scene), scene.units
    cant, widening = (units.text(each, kinds.DIMENSION, 3) for each in (result.bend.cant, result.widening))
    speed = units.text(result.speed, kinds.SPEED) + " in reverse" * result.point.reverse
    return f"At {speed}, with {cant} of cant and {widening} of gauge widening. {result.law.label}."


def report(scene: Scene, with_curve: bool = False) -> Report:
    design, units, track = scene.design, scene.units, scene.track
    verdicts = [(point_caption(scene), advised_verdict(scene))]
    inputs = Sheet(facts=design_facts(design), tables=input_tables(design, shown_paths(design), units))
    sources = tuple(f"[{number}] {source}" for number, source in enumerate(design.sources, 1))
    sections = [
        Section("The locomotive", inputs, (*design.notes.splitlines(), *sources)),
        Section("Torque", combined(scene, torque_sheet), (point_caption(scene),)),
        Section("Adhesion", combined(scene, adhesion_sheet, limits_sheet, map_sheet)),
        Section("Balance", combined(scene, balance_sheet)),
        Section("Traction and loads", combined(scene, traction_sheet, load_table_sheet), (service_caption(scene),)),
    ]
    if track:
        verdicts.insert(0, (f"{scene.train.name}, on {track.name}. {service_caption(scene)}", rated_verdict(scene)))
        sheet = combined(scene, run_sheet, rating_sheet)
        train = [path for path in leaf_paths(scene.train) if path != "name"]
        tables = (places_table(scene), *input_tables(scene.train, train, units, "The train"))
        sections.append(
            Section(
                f"The line: {track.name}",
                Sheet(sheet.charts, (Fact("The line"), *track_facts(track), *sheet.facts), tables),
            )
        )
    if with_curve:
        verdicts.append(
            (
                f"In a curve, with {units.text(scene.bend.cant, kinds.DIMENSION)} of cant. {point_caption(scene)}",
                curve_verdict(scene),
            )
        )
        sections.append(Section("In a curve", combined(scene, plan_sheet)))
    if scene.others:
        sections.append(Section("Comparison", compare_sheet(scene)))
    findings = by_priority(
        [*(finding for _, verdict in verdicts for finding in verdict.findings), *engine_findings(design, 1.0)]
    )
    warnings = tuple(f"{_LEVELS.get(finding.level, 'Note')}: {finding.text(units)}" for finding in findings)
    sections += [
        Section("Warnings", paragraphs=warnings or ("None.",)),
        Section("Methods and sources", paragraphs=_METHODS),
    ]
    return Report(
        design.name, f"Crankpin {VERSION}, {date.today():%Y-%m-%d}", tuple(verdicts), elevation(scene), tuple(sections)
    )
