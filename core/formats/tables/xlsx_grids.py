"""An .xlsx workbook as rows of cells, by sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

from ... import limits
from ...errors import InputError, quoted
from ..xml_files import unzipped
from .grid import Cell, Row, bounded
from .sheet_cells import hidden, merged, sheet_cell

_PIECE_BYTES = 8 * 2**20


def xlsx_grids(data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    try:
        formulas = [_holds_formulas(part) for part in unzipped(data, r".*\.xml").values()]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            written = load_workbook(io.BytesIO(data), read_only=True) if any(formulas) else None
            return dict(
                (sheet.title, bounded(merged(_sheet_rows(sheet, written and written[sheet.title]), _merges(sheet))))
                if sheet.sheet_state == "visible"
                else hidden(sheet.title)
                for sheet in values.worksheets
            )
    except InputError:
        raise
    except Exception as error:  # openpyxl lets every parser's own error through
        raise InputError(f"not a readable .xlsx workbook: {quoted(error.__cause__ or error)}") from None


def _holds_formulas(part: bytes) -> bool:
    """Also refuses a part that openpyxl, which builds a whole row or a whole other part at once, would choke on."""
    if b"<!ENTITY" in part:
        raise InputError("XML entities are not read")
    starts = [
        0,
        *(found.start() for found in islice(re.finditer(rb"<(\w+:)?(row|si)[ >/]", part), 2 * limits.ROWS)),
        len(part),
    ]
    if any(stop - start > _PIECE_BYTES for start, stop in pairwise(starts)):
        raise InputError(f"a row, or the workbook's styling, is beyond the limit of {_PIECE_BYTES // 2**20} MB")
    return b"<f>" in part


def _merges(sheet: Any) -> list[tuple[int, int, int]]:
    """openpyxl does not give these while it streams a sheet."""
    from openpyxl.utils import column_index_from_string

    with sheet._get_source() as source:
        found = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]+(\d{1,7})"', source.read())
    return [(int(top), int(bottom), column_index_from_string(left.decode()) - 1) for left, top, bottom in found]


def _sheet_rows(sheet: Any, written: Any) -> Iterator[tuple[int, list[Cell]]]:
    for each in filter(None, (sheet, written)):
        each.reset_dimensions()
    formulas = written.iter_rows(values_only=True) if written else None
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > 1_048_576 or len(cells) > 10 * limits.COLUMNS:
            raise InputError(f"the sheet is beyond the limits of {limits.ROWS} rows and {limits.COLUMNS} columns")
        for cell, formula in zip(cells, next(formulas) if formulas else ()):
            if cell.value is None and cell.data_type == "n" and str(formula).startswith("="):
                raise InputError("a formula has no stored value; open the workbook and save it again", f"row {number}")
        yield number, [sheet_cell(cell.value, cell.number_format or "") for cell in cells]
