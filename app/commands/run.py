from argparse import ArgumentParser, Namespace

from ...core.api import driven
from ...core.sheets.journey import places_table, rated_verdict, run_of, run_sheet
from ...core.sheets.report import service_caption
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(parser, "adhesion", *common.TRAIN_FLAGS)
    common.add_line(parser, positional=True)
    parser.add_argument("--reverse", action="store_true", help="take the line from its other end")
    parser.add_argument("--rate", action="store_true", help="add the greatest loads for the line to the JSON")
    common.add_requirement(parser)


def main(options: Namespace) -> int:
    required = common.required_margin(options)
    asked = common.ask(options, backwards=options.reverse)
    scene, journey = asked.scene, run_of(asked.scene)
    if options.json:
        common.print_json(driven(asked, options.rate))
    else:
        print(f"{scene.design.name} on {journey.track.name}. {service_caption(scene)}\n")
        common.print_verdict(verdict := rated_verdict(scene))
        common.print_facts(run_sheet(scene).facts, scene.units)
        common.print_table(places_table(scene))
        common.print_findings(verdict, asked)
    return common.status(journey.margin_min, required) if journey.completed else common.NOT_MET
