"""Measured points from a table of speed and cut-off, with any of power, steam and fuel."""

from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError, located
from ...model.measurements import Points
from ...units import kinds
from ..imported import ImportOptions, QuestionError, listed
from .columns import Column, Sheet, is_empty
from .headings import Role
from .layout import open_sheet

_SPECIFIC = r"\w*(specific|spezifisch|(?<![a-z])eff|temp|(?<![a-z])per[ _](i?hp|psi?|kw)|firing)\w*"
_POWER = r"power|horsepower|\w*leistung|puissance|output"
ROLES = (
    Role("speed", kinds.SPEED, r"speed|\w*geschwindigkeit|vitesse", r"v( .*)?|km h|mph", "speed-unit", "piston|wind"),
    Role("cutoff", kinds.VALVE_EVENT, r"cutoff|fullung\w*|admission|cran", "", "columns", "lp|low"),
    Role("regulator", kinds.SHARE, r"regulator|regler\w*|throttle|regulateur", "", "columns"),
    Role("chest", kinds.PRESSURE, r"steamchest|chest|schieberkasten\w*", "", "columns"),
    Role("boiler", kinds.PRESSURE, r"boiler|kesseldruck|chaudiere", "pressure|druck", "columns", _SPECIFIC),
    Role("drawbar", kinds.POWER, r"drawbar|dbhp|edhp|zughaken\w*|crochet", "", "columns"),
    Role("rim", kinds.POWER, r"rims?|radumfang|jante", "", "columns"),
    Role("power", kinds.POWER, rf"indicated|ihp|indiziert\w*|{_POWER}", "", "columns", _SPECIFIC),
    Role("steam", kinds.MASS_FLOW, r"steam|water|evaporation|dampf\w*|wasser\w*|vapeur", "", "columns", _SPECIFIC),
    Role("coal", kinds.MASS_FLOW, r"coal|fuel|oil|wood|kohle\w*|charbon", "", "columns", _SPECIFIC),
)
_SETTINGS = {
    "speed": "speed",
    "cutoff": "cutoff",
    "regulator": "regulator",
    "chest": "pressure",
    "boiler": "steam.pressure",
}
_MOST_POINTS = 500


def read_points(path: Path, options: ImportOptions) -> Points:
    with located(source=str(path)):
        sheet = open_sheet(path, ROLES, options)
        columns = {role.name: column for role in ROLES if (column := sheet.column(role.name))}
        if not {"speed", "cutoff"} <= columns.keys() or columns.keys() <= _SETTINGS.keys():
            found = "columns of speed, cut-off and any of power, steam and coal were not found"
            raise QuestionError(found, "--columns, such as --columns speed,cutoff,power,steam,coal")
        if twice := [name for name in columns if len(sheet.all(name)) > 1]:
            names = " and ".join(column.name for column in sheet.all(twice[0]))
            raise QuestionError(f"the columns {names} may each be the {twice[0]}", "--columns, with - for the other")
        if not 1 <= len(sheet.rows) <= _MOST_POINTS:
            raise InputError(f"it has {len(sheet.rows)} points, and 1 to {_MOST_POINTS} are possible")
        values = {name: _values(sheet, column, name in _SETTINGS) for name, column in columns.items()}
    unused = [column.name for column in sheet.columns if not column.role and any(map(bool, sheet.cells(column)))]
    warnings = [f"Not used in {path.name}: the {listed('column', unused)}."] if unused else []
    warnings += (
        [f"Not used in {path.name}: the {listed('row', list(map(str, sheet.skipped)))}."] if sheet.skipped else []
    )
    settings = {own: values.pop(name) for name, own in _SETTINGS.items() if name in values}
    return Points(
        path.name, settings, {name: each for name, each in values.items() if np.isfinite(each).any()}, tuple(warnings)
    )


def _values(sheet: Sheet, column: Column, is_setting: bool) -> Array:
    assert column.role
    is_share, values = column.role.name in ("cutoff", "regulator"), []
    for row in sheet.rows:
        if is_empty(row.cell(column.index)) and is_setting:
            raise InputError("it is empty", sheet.place(row, column))
        values.append(np.nan if is_empty(row.cell(column.index)) else sheet.quantity(row, column))
        if values[-1] <= 0:
            raise InputError("it must be above zero", sheet.place(row, column))
    # No cut-off is over the whole stroke, so bare numbers above 1 are per cent.
    found: Array = np.array(values) / (100 if is_share and not column.unit and min(values) > 1 else 1)
    if is_share and (found > 1).any():
        raise InputError("it is over 100 %", sheet.place(sheet.rows[int(found.argmax())], column))
    return found
