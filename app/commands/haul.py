from argparse import ArgumentParser, Namespace

from ...core.answers import haul_answer
from ...core.api import hauled, with_warnings
from ...core.errors import InputError
from ...core.sheets.report import service_caption
from ...core.sheets.traction import haul_facts
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(
        parser, "gradient", "speed", "radius", "adhesion", "start", "wagons", "length", "wind", "margin", "point_mass"
    )
    parser.add_argument("--reverse", action="store_true", help="take the line from its other end")
    common.add_line(parser)


def main(options: Namespace) -> int:
    if options.track and (options.gradient or options.radius):
        raise InputError("give either a line, or a gradient and radius", "--track")
    asked = common.ask(options, speed=0.0, backwards=options.reverse)
    scene, result = asked.scene, hauled(asked.scene)
    if options.json:
        common.print_json(with_warnings(asked, haul_answer(result)))
    else:
        print(f"{scene.design.name}. {service_caption(scene)}")
        common.print_facts(haul_facts(result, scene.track), scene.units)
        common.print_warnings([*(finding.text(scene.units) for finding in result.findings), *asked.warnings])
    return 0
