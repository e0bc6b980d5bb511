"""A user's measured adhesion from a table of speed and friction."""

import re
from pathlib import Path

from ...errors import located
from ...units import kinds
from ..imported import ImportOptions, QuestionError
from .headings import Role
from .layout import open_sheet

ROLES = (
    Role("speed", kinds.SPEED, r"speed|\w*geschwindigkeit|vitesse", r"v( .*)?|km h|mph", "speed-unit"),
    Role("friction", kinds.NUMBER, r"friction|adhesion|adherence|\w*reib\w*|haftwert|mu|μ", r"f( .*)?"),
)


def points_from_table(path: Path) -> str:
    """As an adhesion law's list of points."""
    with located(source=str(path)):
        sheet = open_sheet(path, ROLES, ImportOptions())
        speed, friction = sheet.column("speed"), sheet.column("friction")
        if not speed or not friction:
            raise QuestionError(
                "columns of speed and friction were not found", "the headings speed [km/h] and friction"
            )
        return "; ".join(
            f"{sheet.quantity(row, speed) * 3.6:.6g} km/h = {sheet.quantity(row, friction):.6g}" for row in sheet.rows
        )


def law_from_table(text: str) -> str:
    """`text` with the file that it may name, as in `fit:tests.csv`, replaced by the file's points."""
    named = re.fullmatch(r"(service:)?(table:|fit:)?(.+\.(?:csv|tsv|txt|xlsx))(\+sand)?", text, re.IGNORECASE)
    return (
        f"{named[1] or ''}{named[2] or 'table:'} {points_from_table(Path(named[3]))}{named[4] or ''}" if named else text
    )
