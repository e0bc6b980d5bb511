from argparse import ArgumentParser, Namespace

from ...core.api import curved
from ...core.errors import InputError
from ...core.sheets.curves import curve_verdict, plan_sheet
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_locomotive(parser, "radius", "speed", "cant", "widening", "effort", "adhesion", "reverse")


def main(options: Namespace) -> int:
    if options.radius is None:
        raise InputError("it is required, like --radius '300 m'", "--radius")
    asked = common.ask(options, speed=0.0)
    answer = curved(asked)
    if options.json:
        common.print_json(answer)
    else:
        sheet = plan_sheet(asked.scene)
        common.print_verdict(verdict := curve_verdict(asked.scene))
        common.print_facts(sheet.facts, asked.scene.units)
        common.print_table(sheet.tables[0])
        common.print_findings(verdict, asked)
    return 0
