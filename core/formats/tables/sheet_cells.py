"""What every kind of workbook does to a cell: per cent, slopes taken for times, and merging."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from .grid import DITTO, Cell, Row

Numbered = tuple[int, list[Cell]]


def sheet_cell(value: object, number_format: str = "") -> Cell:
    if isinstance(value, datetime.time):
        # A spreadsheet takes a typed 1:40 for a time of day.
        # 1:100 becomes 2:40, which is turned back.
        return f"1:{60 * (value.hour - 1) + value.minute}" if value.hour and not value.second else str(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        per_cent = "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
        return f"{value * 100:.12e} %" if per_cent else float(value)
    return "" if value is None else str(value)


def merged(rows: Iterable[Numbered], merges: Iterable[tuple[int, int, int]]) -> Iterator[Numbered]:
    """With a ditto in the lower cells of each merge, which is given as its first row, its last, and its column."""
    beginning, lasting = defaultdict(dict[int, int]), dict[int, int]()  # type: ignore[var-annotated]
    for top, bottom, column in merges:
        beginning[top][column] = bottom
    for number, cells in rows:
        lasting = {column: bottom for column, bottom in lasting.items() if bottom >= number}
        for column in lasting if any(cell != "" for cell in cells) else ():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = DITTO
        starts = beginning.get(number, {})
        lasting |= {column: starts[column] for column in starts if column < len(cells) and cells[column] != ""}
        yield number, cells


def hidden(title: str) -> tuple[str, list[Row]]:
    """A hidden sheet is not read, but is there to be reported."""
    return f"{title} (hidden)", [Row(1, ["…"])]
