"""Finding the tables in a sheet: their titles, headers, data and totals."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import InputError, quoted, suggestion
from ..units import kinds
from .columns import Column, Sheet, is_empty, is_numeric
from .grid import ERROR_CELL, Row
from .headings import ONE_IN, Role, role_of, unit_fits, unit_in
from .imported import ImportOptions
from .table_files import read_grids

_HEADER_WITHIN = 60
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt\w*|somme|average|mean)( length)?\W*$", re.IGNORECASE)


def open_sheet(path: Path, roles: Sequence[Role], options: ImportOptions) -> Sheet:
    return choose_sheet(read_grids(path), roles, options)


def choose_sheet(grids: Mapping[str, list[Row]], roles: Sequence[Role], options: ImportOptions) -> Sheet:
    """The sheet asked for, or else the first whose header is best understood."""
    if options.sheet and options.sheet not in grids:
        raise InputError(f"there is no sheet {quoted(options.sheet)}{suggestion(options.sheet, grids)}", "--sheet")
    filled = [rows for name, rows in grids.items() if rows and name == (options.sheet or name)]
    if not filled:
        raise InputError("the table is empty")
    return parse_sheet(max(filled, key=lambda rows: min(header_of(rows, roles)[1], 2)), roles, options)


def header_of(rows: list[Row], roles: Sequence[Role]) -> tuple[int, int]:
    """The index of the row that names most roles, and how many; the last of equals, since titles come first."""

    def score(row: Row) -> int:
        if any(is_numeric(cell) and not ONE_IN.search(str(cell)) for cell in row.cells[:2]):
            return 0
        return len({role_of(cell, roles) for cell in row.cells if isinstance(cell, str)} - {None})

    scores = [0 if index and _is_unit_row(row) else score(row) for index, row in enumerate(rows[:_HEADER_WITHIN])]
    best = max(scores)
    first = scores.index(best)
    while first + 1 < len(scores) and scores[first + 1] == best and best:
        first += 1
    return first, best


def _is_unit_row(row: Row) -> bool:
    known = (kinds.LENGTH, kinds.GRADIENT, kinds.SPEED, kinds.TIME, kinds.PRESSURE, kinds.ANGLE)
    cells = [str(cell).strip("[]() ") for cell in row.cells if not is_empty(cell)]
    return all(
        len(cell) < 20 and (ONE_IN.fullmatch(cell) or any(unit_fits(cell, kind) for kind in known)) for cell in cells
    )


def parse_sheet(rows: list[Row], roles: Sequence[Role], options: ImportOptions) -> Sheet:
    at, score = header_of(rows, roles)
    if score < 2:
        at = next((i for i, row in enumerate(rows) if sum(map(is_numeric, row.cells)) > 1), len(rows)) - 1
    header = rows[at].cells if at >= 0 else []
    headings, data = [str(cell).lstrip("# ") for cell in header], rows[at + 1 :]
    if data and _is_unit_row(data[0]):
        headings = [
            f"{text} [{str(data[0].cell(i)).strip('[]() ')}]".removesuffix(" []") for i, text in enumerate(headings)
        ]
        data = data[1:]
    data = [row for row in data if row.cells != header]
    skipped = []
    while data and (not any(is_numeric(c) or ERROR_CELL.match(str(c)) for c in data[-1].cells) or _is_total(data[-1])):
        skipped.append(data.pop().number)
    width = max(len(headings), *(len(row.cells) for row in data), 0)
    headings += [""] * (width - len(headings))
    sample = data[:200]
    columns = tuple(_column(index, text, roles, options, sample) for index, text in enumerate(headings))
    for row in data if header and not options.columns else ():
        if len(row.cells) > len(header) and is_numeric(row.cells[len(header)]) and row.comma_separated:
            raise InputError(
                "it has more cells than the header; is a decimal comma also the separator?", f"row {row.number}"
            )
    return Sheet(columns, data, options, tuple(skipped[::-1]))


def _is_total(row: Row) -> bool:
    return bool(_TOTAL.match(str(next(cell for cell in row.cells if cell != ""))))


def _column(index: int, heading: str, roles: Sequence[Role], options: ImportOptions, sample: list[Row]) -> Column:
    if options.columns:
        name, by_name = options.columns[index] if index < len(options.columns) else "", {r.name: r for r in roles}
        if name not in ("", "-", *by_name):
            raise InputError(f"{quoted(name)} is not one of {', '.join(by_name)}", "--columns")
        role = by_name.get(name)
    else:
        role = role_of(heading, roles)
        cells = [row.cell(index) for row in sample if not is_empty(row.cell(index))]
        if (
            role
            and role.kind is kinds.DISTANCE
            and cells
            and not any(re.search(r"^\W*(km|pk)? ?\d", str(c), re.IGNORECASE) for c in cells)
        ):
            # "Station" and "From" head places as often as positions.
            role = role_of(heading, [each for each in roles if not each.kind])
    if not role or not role.kind:
        return Column(index, heading, role, None)
    unit = unit_in(heading, role.kind)
    if given := options.units.get(role.name) or options.units.get(role.flag):
        given = "1 in" if role.kind is kinds.GRADIENT and ONE_IN.search(given.replace("-", " ")) else given
        if given != "1 in" and not unit_fits(given, role.kind):
            raise InputError(f"{quoted(given)} is not a unit of {role.kind.name}", f"--{role.flag}")
        # A flag fills a gap; only an answer for this very role overrides the heading.
        unit = given if role.name in options.units else unit or given
    return Column(index, heading, role, unit)
