"""Finding a table's header, what each column holds, and its unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..errors import InputError, quoted, suggestion
from ..units import Kind, kinds, parse_quantity
from ..units.numbers import NUMBER, ONE_GROUP, AmbiguousNumberError, decimal_marks, tidy
from ..units.symbols import conversion
from .grid import ERROR_CELL, Cell, Row, read_grids
from .imported import ImportOptions, QuestionError

_HEADER_WITHIN = 60
_EMPTY = {"", "-", "--", "—", "n/a", "na", "null", '"', "ditto"}
_ONE_IN = re.compile(r"\b1[ _]?(in|:|/|zu|sur)[ _]?([nx]\b|\.+|…|$|(?=[\])]))|one in", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt\w*|somme|average|mean)( length)?\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    """What a column may hold. `words` in a heading name it; `letters` do so only on their own."""

    name: str
    kind: Kind | None
    words: str
    letters: str = ""
    flag: str = ""
    unless: str = ""  # words that make the heading something else


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: Role | None
    unit: str | None


def plain(text: str) -> str:
    """Lower case without accents, with ö and oe alike, and words in camel case set apart."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    bare = "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
    return re.sub("(?<=[aou])e", "", bare)


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and tidy(cell).lower() in _EMPTY


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.match(rf"[-+]? ?(?:{NUMBER})", tidy(cell[:50])))


def _unit_fits(unit: str, kind: Kind) -> bool:
    try:
        return bool(unit) and conversion(unit, kind) is not None
    except InputError:
        return False


def _unit_in(heading: str, kind: Kind) -> str | None:
    if kind is kinds.GRADIENT and _ONE_IN.search(heading):
        return "1 in"
    bracketed = [part.strip() for part in re.findall(r"[\[(]([^\])]*)[\])]", heading)]
    words = re.findall(r"[‰%°]\w*|[^\s_,:‰%°()\[\]-]+", re.sub(r"\b(in|en) (?=\S)", " ", heading, flags=re.IGNORECASE))
    tails = [joiner.join(words[start:]) for start in range(len(words)) for joiner in (" ", "/")][:24]
    tails += [tail.partition("/")[2] for tail in tails]
    for unit in [*bracketed, *tails, *words[:12]]:
        # On its own, s or h in a heading is a symbol, not a unit.
        if _unit_fits(unit, kind) and (len(words) > 1 or bracketed or len(unit) > 1 or unit in "m‰%"):
            return unit
    return None


def _role_of(heading: str, roles: Sequence[Role]) -> Role | None:
    if len(heading) > 70:
        return None
    words = re.findall(r"[^\W\d_]+|[‰%]", plain(re.sub(r"[\[(].*?[\])]", " ", heading)) or plain(heading))
    words = words or re.findall(r"[^\W\d_]+|[‰%]", plain(heading))
    roles = [role for role in roles if not (role.unless and re.search(rf"\b({role.unless})\b", plain(heading)))]
    for role in roles:
        if any(re.fullmatch(role.words, word) for word in words):
            return role
    for role in roles:
        if role.letters and (
            re.fullmatch(role.letters, " ".join(words)) or (role.kind is kinds.GRADIENT and _ONE_IN.search(heading))
        ):
            return role
    return None


@dataclass(frozen=True)
class Sheet:
    """A table's columns and its rows of data."""

    columns: tuple[Column, ...]
    rows: list[Row]
    options: ImportOptions
    skipped: tuple[int, ...]

    def all(self, role: str) -> list[Column]:
        """Those with a unit first: beside "km", a column "Strecke" holds the line's number."""
        return sorted((c for c in self.columns if c.role and c.role.name == role), key=lambda column: not column.unit)

    def column(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    @cached_property
    def _texts(self) -> dict[int, set[str]]:
        numeric = (column.index for column in self.columns if column.role and column.role.kind)
        return {
            index: {c for row in self.rows if isinstance(c := row.cell(index), str) and is_numeric(c)}
            for index in numeric
        }

    @cached_property
    def _decimals(self) -> dict[int, str | None]:
        """Each column's decimal mark: by its own cells, else by the file's, else "?" if 1.200 may be 1200."""
        own = {index: decimal_marks(texts) for index, texts in self._texts.items()}
        whole, decimals = set().union(*own.values()), {}
        for index, marks in own.items():
            unit = self.columns[index].unit
            long_unit = unit and _unit_fits(unit, kinds.DISTANCE) and parse_quantity(f"1 {unit}", kinds.DISTANCE) > 999
            used = {text[-4] for text in self._texts[index] if ONE_GROUP.fullmatch(text.lstrip("-"))}
            # No line is thousands of kilometres long, so other columns do not make 10.450 km into 10,450.
            marks = marks or (whole & used if long_unit else whole)
            all_alike = len(self._texts[index]) > 1 and all(ONE_GROUP.fullmatch(text) for text in self._texts[index])
            doubt = "." in used and not (long_unit or all_alike or self.rows[0].comma_separated)
            decimals[index] = self.options.decimal or (next(iter(marks)) if len(marks) == 1 else "?" if doubt else None)
        return decimals

    def place(self, row: Row, column: Column) -> str:
        return f"row {row.number}, column {quoted(column.heading) if column.heading else column.index + 1}"

    def quantity(self, row: Row, column: Column, text: Cell | None = None, unit: str | None = None) -> float:
        """A cell in SI. `text` stands in for the cell, and `unit` for a unit that the column lacks."""
        assert column.role and column.role.kind
        cell, unit = row.cell(column.index) if text is None else text, column.unit or unit
        text, decimal = (cell, self._decimals[column.index]) if isinstance(cell, str) else (repr(cell), ".")
        try:
            if decimal == "?" and ONE_GROUP.fullmatch(text.lstrip("-")):
                raise AmbiguousNumberError(f"{quoted(text)} is ambiguous: it may be {text.replace('.', '')}")
            return float(parse_quantity(text, column.role.kind, unit, None if decimal == "?" else decimal))
        except AmbiguousNumberError as error:
            raise QuestionError(error.cause, "--decimal point or --decimal comma", self.place(row, column)) from None
        except InputError as error:
            if (
                not unit
                and re.fullmatch(rf"[-+]? ?(?:{NUMBER})( [a-z]{{2,8}})?", tidy(text))
                and "no unit" in error.cause
            ):
                doubt = f"the {column.role.name} column has no unit"
                raise QuestionError(doubt, f"--{column.role.flag}", self.place(row, column)) from None
            raise InputError(error.cause, self.place(row, column)) from None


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
        if any(is_numeric(cell) and not _ONE_IN.search(str(cell)) for cell in row.cells[:2]):
            return 0
        return len({_role_of(cell, roles) for cell in row.cells if isinstance(cell, str)} - {None})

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
        len(cell) < 20 and (_ONE_IN.fullmatch(cell) or any(_unit_fits(cell, kind) for kind in known)) for cell in cells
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
        role = _role_of(heading, roles)
        cells = [row.cell(index) for row in sample if not is_empty(row.cell(index))]
        if (
            role
            and role.kind is kinds.DISTANCE
            and cells
            and not any(re.search(r"^\W*(km|pk)? ?\d", str(c), re.IGNORECASE) for c in cells)
        ):
            # "Station" and "From" head places as often as positions.
            role = _role_of(heading, [each for each in roles if not each.kind])
    if not role or not role.kind:
        return Column(index, heading, role, None)
    unit = _unit_in(heading, role.kind)
    if given := options.units.get(role.name) or options.units.get(role.flag):
        given = "1 in" if role.kind is kinds.GRADIENT and _ONE_IN.search(given.replace("-", " ")) else given
        if given != "1 in" and not _unit_fits(given, role.kind):
            raise InputError(f"{quoted(given)} is not a unit of {role.kind.name}", f"--{role.flag}")
        # A flag fills a gap; only an answer for this very role overrides the heading.
        unit = given if role.name in options.units else unit or given
    return Column(index, heading, role, unit)
