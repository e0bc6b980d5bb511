from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...core.sheets.report import report
from ..printing import check_suffix, write_printed
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(parser, *common.POINT_FLAGS, *common.TRAIN_FLAGS, "radius", "cant", "widening", "effort")
    parser.add_argument("--output", type=Path, required=True, help="a .pdf report or an .xlsx workbook")
    common.add_line(parser)


def main(options: Namespace) -> int:
    check_suffix(options.output)
    scene = common.ask(options).scene
    content = report(scene, with_curve=options.radius is not None)
    write_printed(options.output, content, scene)
    if options.json:
        warnings = [finding.text() for finding in content.findings]
        common.print_json({"output": str(options.output), "warnings": warnings})
    else:
        print(f"The report is written to {options.output}.")
    return 0
