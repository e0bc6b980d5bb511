"""Results as spreadsheet pages: a report's, and a sweep's."""

from collections.abc import Iterator

from ..sheets.report import Report
from ..sheets.scene import Scene
from ..sheets.traction import load_cells
from ..studies.driver import LIMITS
from ..studies.sweep import RESULTS, Variants
from ..units import kinds
from .spreadsheet import Page, chart_page


def report_pages(report: Report, scene: Scene) -> Iterator[Page]:
    units = scene.units
    summary: list[tuple[object, ...]] = [("Locomotive", report.title), ("Made with", report.imprint)]
    for caption, verdict in report.verdicts:
        summary += [
            (),
            (verdict.headline, verdict.figure),
            *((text,) for text in (caption, verdict.detail, verdict.advice) if text),
        ]
    for section in report.sections:
        summary += [(), (section.title.upper(),), *((text,) for text in section.paragraphs)]
        for fact in section.sheet.facts:
            if fact.kind and not isinstance(fact.value, str):
                summary.append(
                    (fact.label, float(units.unit(fact.kind).from_si(fact.value)), units.unit(fact.kind).label)
                )
            else:
                summary.append((fact.label, fact.value))
    yield Page("Summary", ("Item", "Value", "Unit"), summary)
    yield _loads(scene)
    for section in report.sections:
        yield from (
            Page(table.title, table.headings, table.rows) for table in section.sheet.tables if table.key != "loads"
        )
    for section in report.sections:
        yield from (chart_page(chart, units) for chart in section.sheet.charts)


def _loads(scene: Scene) -> Page:
    units, (gradients, speeds, loads, limit) = scene.units, load_cells(scene)
    headings = (
        units.heading("Gradient", kinds.GRADIENT),
        "Start",
        *(units.text(speed, kinds.SPEED) for speed in speeds),
    )
    shown = zip(units.unit(kinds.GRADIENT).from_si(gradients), units.unit(kinds.TONNAGE).from_si(loads))
    rows = [*((gradient, *row) for gradient, row in shown), ("Limited by", *(LIMITS[by] for by in limit))]
    return Page(f"Loads in {units.unit(kinds.TONNAGE).label}", headings, rows)


def sweep_page(variants: Variants) -> Page:
    """In SI units, headed by the inputs' paths and the results' JSON keys."""
    headings = (*variants.inputs, *(RESULTS[name].key for name in variants.results), "reason")
    return Page("Sweep", headings, zip(*variants.inputs.values(), *variants.results.values(), variants.reason_texts()))
