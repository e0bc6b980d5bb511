from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...core.api import case_of
from ...core.errors import located
from ...core.formats.registry import write_file
from ...core.studies.case_findings import input_findings
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(parser, "adhesion", *common.TRAIN_FLAGS)
    common.add_line(parser, positional=True)
    parser.add_argument("--reverse", action="store_true", help="take the line from its other end")
    parser.add_argument("--name", help="of the case; default that of its locomotive and line")
    parser.add_argument("--output", type=Path, required=True, help="a .toml or .crankpin file")


def main(options: Namespace) -> int:
    scene = common.ask(options, backwards=options.reverse).scene
    with located("--name"):
        case = case_of(scene, options.name)
    write_file(case, options.output)
    warnings = [finding.text() for finding in input_findings(case)]
    if options.json:
        common.print_json({"output": str(options.output), "name": case.name, "warnings": warnings})
    else:
        print(f"{case.name} is written to {options.output}.")
        common.print_warnings(warnings)
    return 0
