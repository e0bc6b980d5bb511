from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...core.errors import InputError
from ...core.formats.files import write_atomically
from ...core.formats.spreadsheet import xlsx_bytes
from ...core.formats.workbook import report_pages
from ...core.sheets.report import report
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(parser, *common.POINT_FLAGS, *common.TRAIN_FLAGS, "radius", "cant", "widening", "effort")
    parser.add_argument("--output", type=Path, required=True, help="a .pdf report or an .xlsx workbook")
    common.add_line(parser)


def main(options: Namespace) -> int:
    suffix = options.output.suffix.lower()
    if suffix not in (".pdf", ".xlsx"):
        raise InputError("a report is written as .pdf or .xlsx", "--output")
    asked = common.ask(options)
    content = report(asked.scene, with_curve=options.radius is not None)
    if suffix == ".xlsx":
        write_atomically(options.output, xlsx_bytes(report_pages(content, asked.scene)))
    else:
        from ..qt_start import application

        application(headless=True)
        from ...widgets.report_pdf import report_pdf

        write_atomically(options.output, report_pdf(content, asked.scene.units))
    if options.json:
        warnings = [finding.text() for _, verdict in content.verdicts for finding in verdict.findings]
        common.print_json({"output": str(options.output), "warnings": list(dict.fromkeys(warnings))})
    else:
        print(f"The report is written to {options.output}.")
    return 0
