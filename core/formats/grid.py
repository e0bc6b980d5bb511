"""CSV, TSV and XLSX files as rows of cells, numbered as the user's editor numbers them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError, quoted
from ..units.numbers import tidy
from .files import decode, read_bytes

_PIECE_BYTES = 8 * 2**20
Cell = str | float  # a float is a spreadsheet's own number, which has no decimal mark to misread

ERROR_CELL = re.compile(r"#(#+$|N/?[AV]$|[A-ZÄÖÜ/0]+[!?]$)")  # what a spreadsheet shows for a broken formula


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    comma_separated: bool = False

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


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


def text_grid(text: str, separator: str | None = None) -> list[Row]:
    if text.count("\n") > limits.ROWS * 1.05:
        raise InputError(f"the table is beyond the limit of {limits.ROWS} rows")
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    if separator == " ":
        return _bounded(enumerate(_aligned(text), 1))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = _bounded(((reader.line_num, cells) for cells in reader), separator == ",")
    except csv.Error as error:
        raise InputError(f"not a readable table: {error}", f"row {reader.line_num}") from None
    if text.count('"') % 2 and rows and len(str(rows[-1].cells[-1])) > 2 + len(text.rstrip().rpartition("\n")[2]):
        raise InputError("a quotation mark is never closed", f"after row {rows[-2].number if len(rows) > 1 else 1}")
    return rows


def _aligned(text: str) -> Iterator[list[Cell]]:
    """Columns set apart by spaces. In a row with gaps, each cell goes under the fullest row's nearest."""
    cell = re.compile(r"\S+(?: \S+)*" if "  " in text else r"\S+(?: [\[(]\S+)?")
    lines = text.split("\n")
    spans = max(([found.span() for found in cell.finditer(line[:5000])] for line in lines[:200]), key=len)

    def place_of(start: int, end: int) -> int:
        return min(range(len(spans)), key=lambda n: max(spans[n][0] - end, start - spans[n][1]), default=0)

    for line in lines:
        found = list(cell.finditer(line[:5000]))
        places = [place_of(*each.span()) for each in found] if len(found) < len(spans) <= limits.COLUMNS else []
        gapped = "  " in text and len(set(places)) == len(found)
        by_place = dict(zip(places if gapped else range(len(found)), (each[0] for each in found)))
        yield [by_place.get(place, "") for place in range(max(by_place, default=-1) + 1)]


def _separator(text: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:50_000].split("\n")[:200] if line.strip()]
    lines = [line for line in lines if not line.lstrip().startswith("#")]
    counts = Counter({mark: sum(mark in line for line in lines) for mark in "\t;|,"})
    # Decimal commas may be on every line, so any other separator wins as soon as most rows have it.
    for mark in "\t;|":
        if counts[mark] and counts[mark] >= 0.5 * counts[","]:
            return mark
    return "," if counts[","] >= 0.3 * len(lines) else " "


def _bounded(rows: Iterable[tuple[int, Iterable[Cell]]], comma_separated: bool = False) -> list[Row]:
    kept: list[Row] = []
    cell_count = 0
    for number, raw in rows:
        cells = [_clean(cell) if isinstance(cell, str) else cell for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        cell_count += len(cells)
        if len(cells) > limits.COLUMNS or len(kept) > limits.ROWS or cell_count > limits.CELLS:
            bounds = f"{limits.ROWS} rows, {limits.COLUMNS} columns and {limits.CELLS} cells"
            raise InputError(f"the table is beyond the limits of {bounds}", f"row {number}")
        comment = kept and cells and str(cells[0]).startswith("#") and not ERROR_CELL.match(str(cells[0]))
        if cells and not comment:
            kept.append(Row(number, cells, comma_separated))
    return kept


def _clean(cell: str) -> str:
    cell = " ".join(cell.split())
    if cell.startswith(("'", "=")):
        # The two ways in which spreadsheets are told to keep a cell as text.
        return re.sub(r"^'(?=[-+=@\d])|^=\"(.*)\"$", r"\1", cell)
    return cell if cell.isascii() or tidy(cell) else ""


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
            return {s.title: _bounded(_sheet_rows(s, written[s.title] if written else None)) for s in sheets}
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
