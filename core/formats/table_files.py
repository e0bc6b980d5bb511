"""A text table or a workbook as rows of cells, by sheet."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError, quoted
from .files import decode, read_bytes
from .grid import Cell, Row, bounded, text_grid

_PIECE_BYTES = 8 * 2**20


def read_grids(path: Path) -> dict[str, list[Row]]:
    """The rows that are not empty, by sheet. A text file has one sheet, with no name."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a password-protected workbook; save it as .xlsx or .csv")
    text = decode(data)
    if "\0" in text:
        raise InputError("this is neither a text table nor an .xlsx workbook")
    return {"": text_grid(text)}


def _workbook(data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {limits.UNZIPPED_BYTES // 2**20} MB")
            formulas = [_holds_formulas(archive.read(name)) for name in archive.namelist() if name.endswith(".xml")]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            written = load_workbook(io.BytesIO(data), read_only=True) if any(formulas) else None
            sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            return {s.title: bounded(_sheet_rows(s, written[s.title] if written else None)) for s in sheets}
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
        yield number, [_sheet_cell(cell) for cell in cells]


def _sheet_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime.time):
        # A spreadsheet takes a typed 1:40 for a time of day.
        # 1:100 becomes 2:40, which is turned back.
        return f"1:{60 * (value.hour - 1) + value.minute}" if value.hour and not value.second else str(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        return f"{value * 100:.12e} %" if "%" in shown else float(value)
    return "" if value is None else str(value)
