from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...core.answers import show_answer
from ...core.api import new
from ...core.formats.registry import write_file
from ...core.model.vehicles.sizing import DRIVES, KNOWN
from ...core.sheets.inputs import design_facts
from ...core.sheets.scene import units_for
from ...core.studies.case import Case
from ...core.units import Units
from . import common

_FLAGS = [name.removesuffix("_diameter") for name in KNOWN]


def add_arguments(parser: ArgumentParser) -> None:
    text = "such as 2-8-0, 2-6-2+2-6-2T, 4-8-8-4, '0-4-4-0T Fairlie', shay-3 or Bo'Bo'"
    parser.add_argument("arrangement", metavar="ARRANGEMENT", help=text)
    parser.add_argument("--output", type=Path, required=True, help="a .toml or .crankpin file")
    parser.add_argument("--name")
    parser.add_argument("--drive", choices=DRIVES, help="default what the notation and the dimensions suggest")
    for name, spec in zip(_FLAGS, KNOWN.values()):
        parser.add_argument(common.flag(name), metavar="VALUE", help=f"{spec.label}. {spec.help}".replace("%", "%%"))
    common.add_output(parser)


def main(options: Namespace) -> int:
    with common.as_flags():
        known = {name: getattr(options, name) for name in _FLAGS}
        design = new(options.arrangement, name=options.name, drive=options.drive, **known)
    write_file(design, options.output)
    if options.json:
        common.print_json(show_answer(Case(design)) | {"output": str(options.output)})
    else:
        print(f"{design.name} is written to {options.output}. What was not given is an estimate, marked ~.")
        common.print_facts(design_facts(design), units_for(design, Units(options.units)))
    return 0
