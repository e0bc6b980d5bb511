"""What is to be said of a case apart from any run: of its inputs, and of its operating point."""

import math

from ..findings import Finding, Level, by_priority
from ..model.vehicles.train import PASSENGER
from ..units.kinds import SHARE, TONNAGE
from .case import Case
from .check import check
from .margin import GREATEST_MARGIN
from .team import run_down


def input_findings(case: Case, with_line: bool = True) -> tuple[Finding, ...]:
    """What reading the inputs warned of, and where the train is not what its vehicles say."""
    warnings = (
        *case.warnings,
        *case.design.import_warnings,
        *(case.track.warnings if case.track and with_line else ()),
    )
    found = [Finding(Level.WARNING, "{}", (warning,)) for warning in dict.fromkeys(warnings)]
    train = case.train
    if with_line and train.groups and not math.isclose(train.mass, train.vehicles_mass, rel_tol=1e-3):
        text = "The train's load of {} is not the {} that its vehicles add up to; they are scaled to it."
        found.append(Finding(Level.NOTE, text, ((train.mass, TONNAGE), (train.vehicles_mass, TONNAGE))))
    for group in (each for each in train.groups if with_line and each.aboard < each.passengers):
        text = "A vehicle's loaded mass of {} is less than its {} passengers weigh, at {} each. Only {} are counted."
        figures = ((group.mass, TONNAGE), str(group.passengers), (PASSENGER, TONNAGE), str(group.aboard))
        found.append(Finding(Level.WARNING, text, figures, proviso="but that is without its passengers"))
    return tuple(found)


def margin_run_down(case: Case) -> float:
    """At the operating point, with the supplies at their least."""
    return check(run_down(case.design, case.service.supplies_left), case.point).margin


def point_findings(case: Case) -> tuple[Finding, ...]:
    result, found = check(case.design, case.point), []
    if (least := margin_run_down(case)) < min(result.margin - 0.005, GREATEST_MARGIN):
        text, slips = "With its supplies down to {}, the margin is {}.", least < 0 <= result.margin
        figures = ((case.service.supplies_left, SHARE), (least, SHARE))
        found = [
            Finding(Level.WARNING if slips else Level.NOTE, text, figures, proviso="but not when run down" * slips)
        ]
    return by_priority([*result.findings, *found, *input_findings(case, with_line=False)])
