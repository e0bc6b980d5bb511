"""What the report holds, section by section. The PDF and the workbook are both made from this."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date

from ..findings import Finding, Level, by_priority, dangers
from ..laws.resistance import wagon_formula, wagon_formula_for_gauge
from ..model.documents import field_at, leaf_paths
from ..model.vehicles.train import Service
from ..physics.drives.registry import drive_of
from ..progress import checkpoint
from ..studies.check import check
from ..studies.haul import law_of
from ..studies.line.legs import sheet_rail, stop_name
from ..units import kinds
from ..version import VERSION
from .curves.curve import curve_of, curve_verdict, in_ruling_curve, plan_sheet
from .inputs import design_facts, input_tables, shown_paths
from .line.couplings import couplings_sheet, supplies_sheet
from .line.leg_tables import halts_sheet, legs_sheet, load_tables, rated_load_findings, sheet_columns, sheet_findings
from .line.performance import consumption_sheet, performance_sheet
from .line.profile import height_strip, track_facts
from .line.run import places_table, run_sheet
from .line.traction import load_table_sheet, traction_sheet
from .line.verdict import helpers_text, rated_verdict, rating_sheet
from .revolution.adhesion import adhesion_sheet, limits_sheet, map_sheet
from .revolution.balance import balance_sheet
from .revolution.elevation import Elevation, standing
from .revolution.slip import answers_sheet, slip_sheet, slip_verdict
from .revolution.start import start_sheet, start_verdict
from .revolution.torque import torque_sheet
from .scene import Maker, Scene, overlaid
from .sheet import Fact, Sheet, Verdict
from .study import compare_sheet
from .verdict import advised_verdict, estimate_findings

_METHODS = (
    "Crank forces, axle loads and usable adhesion: A. Fliegner, Die „Adhäsion“ der Locomotiven, Schweizerische "
    "Bauzeitung 4 (1884), searched over the whole revolution. Each frame is rigid on linear springs.",
    "Valve diagram: flow through the ports with steam from IAPWS-IF97, plus the losses to the walls and by "
    "leakage. The boiler's output is as stated, or estimated from grate and heating surface. "
    "Steam efforts are indicated.",
    "Adhesion against speed: V. Rybicka, Schweizerische Bauzeitung 105 (1935), after Müller and Nordmann.",
    "Running resistance: v. Grünewaldt, Zur Kritik der Widerstandsformeln, Schweizerische Bauzeitung 86 (1925), with "
    "Strahl's formula for the locomotive. Curve resistance after Röckl, or 0.7 × gauge / radius.",
    "Load: R. Petersen, Die zweckmässigste Neigung der Eisenbahn, Schweizerische Bauzeitung 76 (1920).",
    "Curves: J. Buchli, Führung und Lauf des Lokomotivrades im Geleise, Schweizerische Bauzeitung 82 (1923), and "
    "Heumann's method for fit and flange climbing. Flange force and the adhesion left come from steady "
    "curving with creep.",
    "Creep and slipping: O. Polach, Wear 258 (2005). No measured slip or flange force stands behind these results.",
    "The rated load is the greatest that passes every check: adhesion, power, an ordinary start (in which the driver "
    "may set back), braking on descents, speed in curves, fit, flange climbing, wheel unloading, wheel lift, top "
    "speed, and where they are stated the couplings' limits and the continuous rating. "
    "Curves and the wheels' loads are judged at the speed permitted, and on dry rail.",
)
_OF_DERIVED = ("wheel_diameter", "journal_diameter", "frontal_area")  # of vehicles; no other formula uses them
WARNINGS = "Warnings"
_ABREAST = 4  # locomotives in one table of a printed load sheet
_LEVELS = {Level.DANGER: "Danger", Level.WARNING: "Warning"}


@dataclass(frozen=True)
class Section:
    title: str
    sheet: Sheet = Sheet()  # noqa: RUF009
    paragraphs: tuple[str, ...] = ()
    drawing: Elevation | None = None


@dataclass(frozen=True)
class Signing:
    """The user's part of the title block. What is empty is left to be filled in by hand."""

    project: str = ""
    reference: str = ""
    calculated_by: str = ""
    checked_by: str = ""

    def entries(self) -> list[tuple[str, str]]:
        return [(name.replace("_", " ").capitalize(), text) for name, text in vars(self).items()]


@dataclass(frozen=True)
class Report:
    """`front` holds the drawing and the profile, which stand under the verdicts."""

    title: str
    subtitle: str
    verdicts: tuple[tuple[str, Verdict], ...]
    sections: tuple[Section, ...]
    findings: tuple[Finding, ...]
    about: tuple[tuple[str, str], ...] = ()  # what it is of, for the title block
    front: Section = Section("")
    signing: Signing = Signing()
    imprint: str = field(default_factory=lambda: f"Crankpin {VERSION}, {date.today():%Y-%m-%d}")

    def with_sections(self, titles: Collection[str]) -> "Report":
        """The warnings are never left out."""
        return replace(self, sections=tuple(each for each in self.sections if each.title in (*titles, WARNINGS)))


def combined(scene: Scene, *makers: Maker) -> Sheet:
    sheets = []
    for make in makers:
        checkpoint()
        sheets.append(overlaid(make, scene))
    return Sheet(
        *(tuple(item for sheet in sheets for item in getattr(sheet, part)) for part in ("charts", "facts", "tables"))
    )


def _point_text(scene: Scene) -> str:
    result, units = check(scene.design, scene.point), scene.units
    setting = result.setting
    texts = {
        "throttle": f"throttle {units.text(setting.throttle, kinds.SHARE)}",
        "cutoff": f"cut-off {units.text(setting.cutoff, kinds.SHARE)}",
        "pressure": units.text(setting.pressure, kinds.PRESSURE),
    }
    controls = ", ".join(texts[name] for name in result.drive.controls)
    controls += f", regulator {units.text(setting.regulator, kinds.SHARE)}" * bool(setting.regulator < 1)
    return f"At {units.text(setting.speed, kinds.SPEED)}{' in reverse' * setting.reverse}, {controls}"


def point_caption(scene: Scene) -> str:
    return f"{_point_text(scene)}. {check(scene.design, scene.point).law.label}."


def _resistance_text(scene: Scene) -> str:
    formula = wagon_formula(scene.train.wagons or wagon_formula_for_gauge(scene.design.gauge))
    own = scene.train.groups and all(group.resistance for group in scene.train.groups)
    return f"Resistance: {'as each group of vehicles states' if own else formula.label}."


def _duty_text(scene: Scene) -> str:
    service = scene.service
    least = f", and keep {scene.units.text(service.least_speed, kinds.SPEED)}" * bool(service.least_speed)
    return f"It must restart {field_at(Service, 'restart').spec.shown(service.restart)}{least}."


def _train_terms(scene: Scene) -> str:
    """What the loads of a sheet take for granted of any train."""
    train, units = scene.train, scene.units
    braked = (
        "Every vehicle is" if train.braked == 1 else f"Of the trailing load, {units.text(train.braked, kinds.SHARE)} is"
    )
    text = (
        f"{braked} braked from the locomotive, with a full brake of {units.text(train.brake_force, kinds.SHARE)} of the"
    )
    text += " braked weight. Loads down a bank hold only for that. "
    ends = [("pull on the first coupling", train.coupling_limit)]
    ends += [("push of a banker", train.buffing_limit)] * any(each.posting.role == "banking" for each in scene.helpers)
    text += " ".join(
        f"The {what} is held to {units.text(limit, kinds.FORCE)}." if limit else f"No limit is stated for the {what}."
        for what, limit in ends
    )
    vehicles = dict.fromkeys(
        f"{each.name or 'a vehicle'}, {units.text(each.mass, kinds.TONNAGE)}" for each in train.groups
    )
    return text + f" Vehicles, loaded: {'; '.join(vehicles)}." * bool(vehicles)


def service_caption(scene: Scene) -> str:
    law, margin = law_of(scene.service), scene.units.text(scene.service.margin, kinds.SHARE)
    rail = f"{law.label}, keeping a margin of {margin}" if law else "No adhesion limit"
    rail += ", fired hard" * scene.service.hard
    return f"It runs{helpers_text(scene)}. " * bool(helpers_text(scene)) + f"{rail}. {_resistance_text(scene)}"


def line_caption(scene: Scene) -> str:
    assert scene.line
    ends = " to ".join(stop_name(scene.line, row, scene.units) for row in (0, -1))
    return f"On {scene.line.name}, from {ends}. {service_caption(scene)} {_duty_text(scene)}"


def curve_caption(scene: Scene) -> str:
    result, units = curve_of(scene), scene.units
    cant, widening = (units.text(each, kinds.DIMENSION, 3) for each in (result.bend.cant, result.widening))
    speed = units.text(result.speed, kinds.SPEED) + " in reverse" * result.point.reverse
    return f"At {speed}, with {cant} of cant and {widening} of gauge widening. {result.law.label}."


def _warnings(findings: tuple[Finding, ...], scene: Scene) -> tuple[str, ...]:
    return tuple(f"{_LEVELS.get(finding.level, 'Note')}: {finding.text(scene.units)}" for finding in findings)


def _said(verdict: Verdict) -> tuple[str]:
    return (f"{verdict.headline}. {verdict.detail} {verdict.advice}".strip(),)


def _train_text(scene: Scene) -> str:
    saved, tried = (scene.units.text(train.mass, kinds.TONNAGE) for train in (scene.train, scene.worked_train))
    return (
        f"What-if: {tried}, in place of the {saved} of {scene.train.name}."
        if scene.is_what_if
        else f"{scene.train.name}, {tried}."
    )


def _line_section(scene: Scene) -> Section:
    assert scene.line
    derived = "derived" in (scene.train.wagons, *(group.resistance for group in scene.train.groups))
    sheet, train = (
        combined(scene, run_sheet, rating_sheet),
        [path for path in leaf_paths(scene.train) if path != "name" and (derived or not path.endswith(_OF_DERIVED))],
    )
    tables = (places_table(scene), *input_tables(scene.train, train, scene.units, "The train"))
    facts = (Fact("The line"), *track_facts(scene.line), *sheet.facts)
    return Section(f"The line: {scene.line.name}", Sheet(sheet.charts, facts, tables))


def _about(scene: Scene) -> tuple[tuple[str, str], ...]:
    on_line = scene.track is not None
    return (
        ("Locomotive", " + ".join(each.design.name for each in scene.team)),
        ("Line", scene.track.name if scene.track else "none"),
        ("Train", scene.train.name if on_line else "none"),
    )


def report(scene: Scene, with_curve: bool = False) -> Report:
    """It leads with the line, and with that line's own worst curve. `with_curve` adds the scene's curve."""
    design, units, at_point = scene.design, scene.units, advised_verdict(scene)
    verdicts, sections = [], []
    if scene.track:
        verdicts.append((f"{_train_text(scene)} {line_caption(scene)}", rated_verdict(scene)))
        tables = (*legs_sheet(scene).tables, *load_tables(scene, _ABREAST))
        sections += [Section("Legs and loads", Sheet(tables=tables)), _line_section(scene)]
        if scene.helpers or scene.train.coupling_limit:
            sections.append(Section("Couplings", combined(scene, couplings_sheet)))
        if any(design.supplies or drive_of(design).driver().drawing for design, _ in scene.team):
            sections.append(Section("Water and fuel", combined(scene, supplies_sheet)))
    for title, bent in (("The line's worst curve", in_ruling_curve(scene)), ("In a curve", with_curve and scene)):
        if bent:
            verdicts.append((f"{title}. {curve_caption(bent)}", curve_verdict(bent)))
            sections.append(Section(title, combined(bent, plan_sheet), (curve_caption(bent),)))
    # On a line the driver eases off, so a slip at the operating point is no part of that answer.
    if not scene.track or dangers(at_point.findings):
        verdicts.append((point_caption(scene), at_point))
    inputs = Sheet(facts=design_facts(design), tables=input_tables(design, shown_paths(design), units))
    sources = tuple(f"[{number}] {source}" for number, source in enumerate(design.sources, 1))
    slip = (point_caption(scene), f"{at_point.headline}, with a margin of {at_point.figure}. {at_point.advice}".strip())
    sections += [
        Section("The locomotive", inputs, (*design.notes.splitlines(), *sources)),
        Section("Torque", combined(scene, torque_sheet), (point_caption(scene),)),
        Section("Adhesion", combined(scene, adhesion_sheet, limits_sheet, map_sheet), slip),
        Section("Balance", combined(scene, balance_sheet)),
        Section("Traction and loads", combined(scene, traction_sheet, load_table_sheet), (service_caption(scene),)),
    ]
    if at_start := start_verdict(scene) if scene.track else None:
        sections.append(Section("The start", combined(scene, start_sheet, halts_sheet), _said(at_start)))
    if check(design, scene.point).margin < 0:
        sections.append(
            Section(
                "The slip",
                combined(scene, slip_sheet, answers_sheet),
                (point_caption(scene), *_said(slip_verdict(scene))),
            )
        )
    if drive_of(design).bulletin():
        sections.append(
            Section("Performance", combined(scene, performance_sheet, consumption_sheet), (point_caption(scene),))
        )
    for other, _ in scene.helpers:
        own = Sheet(facts=design_facts(other))
        sections.append(
            Section(f"Also on the train: {other.name}", own, tuple(other.notes.splitlines()), standing(other))
        )
    if scene.others:
        sections.append(Section("Comparison", compare_sheet(scene)))
    found = [finding for _, verdict in verdicts for finding in verdict.findings]
    found += [each for each in (at_start.findings if at_start else ()) if each.level > Level.NOTE]
    found += [*drive_of(design).traction_findings(1.0, scene.service.hard)]
    point = _point_text(scene)
    found += [each if each.field else each.under(point) for each in at_point.findings if each not in found]
    findings = by_priority([*found, *(rated_load_findings(scene) if scene.track else ())])
    has_steam = any(drive_of(each.design).bulletin() for each in scene.team)
    sections += [
        Section(
            "Methods and sources",
            paragraphs=tuple(text for text in _METHODS if has_steam or not text.startswith("Valve")),
        ),
    ]
    sections.insert(int(bool(scene.track)), Section(WARNINGS, paragraphs=_warnings(findings, scene) or ("None.",)))
    front = Section("", Sheet((height_strip(scene.line),) if scene.line else ()), drawing=standing(design))
    subtitle = f"{design.name}: adhesion, load and balance" if scene.name else "Adhesion, load and balance"
    return Report(scene.name or design.name, subtitle, tuple(verdicts), tuple(sections), findings, _about(scene), front)


def load_sheet_report(scene: Scene) -> Report:
    tables, findings = Sheet(tables=tuple(load_tables(scene, _ABREAST))), sheet_findings(scene)
    sand = "with" if "sand" in sheet_rail(scene, "dry") else "without"
    designs = {design.name: design for _, design, _ in sheet_columns(scene)} | {d.name: d for d, _ in scene.helpers}
    kept = scene.units.text(scene.service.margin, kinds.SHARE)
    margin = f"Müller's dry and wet rail, {sand} sand, keeping a margin of {kept}."
    terms = (
        f"{margin}{' Fired hard.' * scene.service.hard} {_resistance_text(scene)} {_duty_text(scene)}",
        _train_terms(scene),
        _METHODS[-1],
        *(f"{name}: {note.text(scene.units)}" for name, each in designs.items() for note in estimate_findings(each)),
    )
    assert scene.track
    warned = [Section(WARNINGS, paragraphs=_warnings(findings, scene))] * bool(findings)
    sections = (Section("Rated loads", tables), *warned, Section("Conditions", paragraphs=terms))
    return Report(
        f"Load sheet: {scene.track.name}",
        "Trailing loads, behind locomotive and tender",
        (),
        sections,
        findings,
        (("Locomotives", ", ".join(designs)), *_about(scene)[1:]),
    )
