"""A line from a table of gradients, heights, section lengths, or start and end positions."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, quoted
from ..model.track import RowError, Track, signal_mark
from ..units import kinds
from ..units.numbers import tidy
from ..units.symbols import conversion
from .columns import Column, Sheet, is_empty
from .grid import Row, text_grid
from .headings import plain
from .imported import Imported, ImportOptions, QuestionError
from .layout import header_of, open_sheet
from .track_roles import FALLING, MILE, RISING, ROLES, milepost, with_track_roles

_STRAIGHT = {"straight", "gerade", "alignement", "droit", "tangent", "inf", "-inf", "infinity", "∞"}
_UNLIMITED = {"none", "inf", "∞", "keine", "aucune"}


def read_track_table(path: Path, options: ImportOptions) -> Imported:
    return Imported(track=track_from(open_sheet(path, ROLES, options), path.stem))


def has_header(text: str) -> bool:
    """Whether pasted text is a table that names its columns."""
    try:
        return header_of(text_grid(text[:20_000].rpartition("\n")[0] or text), ROLES)[1] > 1
    except (InputError, ValueError):
        return False


def track_from(sheet: Sheet, name: str) -> Track:
    return _Reading(sheet).track(name.strip()[:200] or "Line")


class _Reading:
    def __init__(self, sheet: Sheet) -> None:
        sheet = with_track_roles(sheet)
        rows = [row for row, before in zip(sheet.rows, [None, *sheet.rows]) if not before or row.cells != before.cells]
        # Sections given by their lengths may well repeat.
        self.sheet = replace(sheet, rows=rows) if sheet.column("position") else sheet
        self.warnings = [f"Row {number} is not data and was left out." for number in sheet.skipped[:5]]
        self.warnings += [
            f"Column {quoted(c.heading)} was not used." for c in sheet.columns if c.heading and not c.role
        ]

    def track(self, name: str) -> Track:
        sheet = self.sheet
        located, sloped = (
            any(map(sheet.column, roles)) for roles in (("position", "length", "end"), ("gradient", "fall", "height"))
        )
        if not (located and sloped):
            lacking = "gradients or heights" if located else "positions or section lengths"
            raise QuestionError(
                f"no column of {lacking} was found", "--columns, such as --columns position,gradient,-,speed"
            )
        self._refuse_twins()
        chainage = self._chainage()
        if chainage.size < 2:
            raise InputError("a line needs at least two rows: its start and its end")
        counts_down = bool(np.sign(np.diff(chainage)).sum() < 0)
        if counts_down:
            self.warnings.append(
                "The positions count down. The train runs in the order of the rows, with the gradients as written."
            )
        position = (chainage[0] - chainage if counts_down else chainage - chainage[0]).round(9)
        try:
            if (np.diff(position) <= 0).any():
                raise RowError(
                    "the position is out of order, or repeats the one before",
                    int(np.argmax(np.diff(position) <= 0)) + 1,
                )
            columns = self._profile(position) | self._other_columns()
            return Track.of(
                name,
                position,
                origin=float(chainage[0]),
                counts_down=counts_down,
                warnings=tuple(self.warnings),
                **columns,
            )
        except RowError as error:
            raise InputError(error.cause, f"row {sheet.rows[min(error.row, len(sheet.rows) - 1)].number}") from None

    def _refuse_twins(self) -> None:
        for role in ("gradient", "height", "speed", "radius", "position"):
            first, second, *_ = *self.sheet.all(role), None, None
            if first and second and not self.sheet.options.columns and bool(first.unit) == bool(second.unit):
                doubt = f"both {quoted(first.heading)} and {quoted(second.heading)} look like the {role}"
                if first.unit == second.unit:
                    raise QuestionError(doubt, "--columns, with - for one to leave out")
                self.warnings.append(f"B{doubt[1:]}; the first is used.")

    def _values(self, role: str, read: Callable[[Row, Column], float] | None = None) -> Array:
        """NaN where a cell is empty, or the column is missing."""
        column, known = self.sheet.column(role), {}
        values = np.full(len(self.sheet.rows), np.nan)
        for index, row in enumerate(self.sheet.rows) if column else ():
            assert column
            cell = row.cell(column.index)
            if cell not in known:
                known[cell] = np.nan if is_empty(cell) else (read or self.sheet.quantity)(row, column)
            values[index] = known[cell]
        return values

    def _required(self, values: Array, what: str) -> Array:
        if np.isnan(values).any():
            raise InputError(f"the {what} is missing", f"row {self.sheet.rows[int(np.isnan(values).argmax())].number}")
        return values

    def _position(self, row: Row, column: Column) -> float:
        cell, heading = row.cell(column.index), plain(column.heading)
        try:
            posted = milepost(cell, heading)
        except InputError as error:
            raise InputError(error.cause, self.sheet.place(row, column)) from None
        if posted is not None:
            return posted
        if isinstance(cell, str):
            cell = re.sub(r"(?i)^(?:km|pk) ?(.+)", r"\1 km", cell)
            cell = re.sub(r"(?<=\d) ?m$", " mi", cell) if "mile" in heading else cell
        return self.sheet.quantity(row, column, cell, "km" if re.search(r"\bpk\b|kilometri", heading) else None)

    def _with_chains(self, miles: Array, role: str) -> Array:
        """A mile is often written only where it changes."""
        chains = self._values(role)
        if (over := chains > MILE).any():
            raise InputError(
                "there are more chains or yards than a mile has", f"row {self.sheet.rows[int(over.argmax())].number}"
            )
        return np.where(np.isnan(chains), miles, _carried(miles, 0.0) + chains)

    def _chainage(self) -> Array:
        sheet = self.sheet
        start, end, length = (self._values(role, self._position) for role in ("position", "end", "length"))
        start, end = self._with_chains(start, "chains"), self._with_chains(end, "end-chains")
        if not sheet.column("position"):
            if sheet.column("end"):
                if not sheet.column("length"):
                    self.warnings.append("Only the sections' ends are given; the line is taken to start at 0.")
                return np.append(np.nan_to_num(end[:1] - length[:1]), self._required(end, "end position"))
            if length.size and not length[0] > 0 and not sheet.column("gradient"):
                length = np.append(length[1:], np.nan)  # each height with the length that leads to it
            length = self._required(length[:-1] if length.size and np.isnan(length[-1]) else length, "length")
            if (length <= 0).any():
                raise InputError("a length must be above zero", f"row {sheet.rows[int((length <= 0).argmax())].number}")
            return np.append(0.0, np.cumsum(length))
        if sheet.column("end"):
            start[1:] = np.where(np.isnan(start[1:]), end[:-1], start[1:])
            if (apart := np.abs(end[:-1] - start[1:]) > 0.011).any():
                cause = "the section does not start where the one before ends"
                raise InputError(cause, f"row {sheet.rows[int(apart.argmax()) + 1].number}")
        start = self._required(start, "position")
        if start.size and not np.isnan(end[-1]):
            return np.append(start, end[-1])
        # Lengths beside positions may be those of the section ahead or of the one behind.
        if start.size and length[-1] > 0 and np.allclose(np.abs(np.diff(start)), length[:-1], rtol=0.02):
            return np.append(start, start[-1] + math.copysign(length[-1], start[-1] - start[0]))
        return start

    def _assumed(self, role: str, metric: str, imperial: str | None) -> Callable[[Row, Column], float]:
        """A reader that lets a column with no unit follow the positions' system, where that leaves no doubt."""
        along = self.sheet.column("position") or self.sheet.column("length")
        scale = conversion(along.unit, kinds.DISTANCE) if along and along.unit else None
        unit = None if not scale else metric if scale[0] in (1, 1000) else imperial
        note = f"The {role} column has no unit; {unit} is assumed."

        def read(row: Row, column: Column) -> float:
            text = tidy(str(row.cell(column.index))).lower()
            if (role == "radius" and text in _STRAIGHT) or (role == "speed" and text in _UNLIMITED):
                return math.inf
            hand = re.fullmatch(r"(.*[\d ])(l|r|left|right|links|rechts)", text) if role == "radius" else None
            if re.search(r"[\[(]", column.heading) and not column.unit:
                return self.sheet.quantity(row, column)  # it names a unit that we do not know
            if unit and not column.unit and text[-1].isdigit() and note not in self.warnings:
                self.warnings.append(note)
            value = self.sheet.quantity(row, column, hand[1] if hand else None, unit)
            return -value if hand and hand[2][0] == "l" else value

        return read

    def _profile(self, position: Array) -> dict[str, Any]:
        sheet, height = self.sheet, self._values("height", self._assumed("height", "m", None))
        if sheet.column("end-height") and height.size < position.size:
            height = np.append(height, self._values("end-height", self._assumed("height", "m", None))[-1])
        known = np.flatnonzero(~np.isnan(height))
        rise, fall = self._values("gradient"), self._values("fall")
        if np.isnan(rise).all() and np.isnan(fall).all():
            if known.size < 2:
                raise InputError("there is no gradient, and there are not two heights")
            if known[0] or known[-1] < position.size - 1:
                raise RowError("the line's first and last points need a height", 0 if known[0] else position.size)
            height = np.interp(position, position[known], height[known])
            return {"gradient": np.diff(height) / np.diff(position), "start_height": float(height[0])}
        gradient = self._gradients(rise, fall)
        climbed = np.append(0.0, np.cumsum(gradient[: position.size - 1] * np.diff(position)))
        if known.size and np.ptp(height[known] - climbed[known]) > 1:
            self.warnings.append("The heights differ from the gradients by more than 1 m; the gradients are used.")
        return {
            "gradient": gradient,
            "start_height": float((height - climbed[: height.size])[known[0]]) if known.size else 0.0,
        }

    def _gradients(self, rise: Array, fall: Array) -> Array:
        sheet, paired = self.sheet, bool(self.sheet.column("gradient") and self.sheet.column("fall"))
        unstated = np.isnan(rise) & np.isnan(fall)
        if paired and (column := sheet.column("fall")):
            # Beside a column of rises a fall needs no sign, and dashes in both say level.
            fall, unstated = np.abs(fall), unstated & np.array([row.cell(column.index) == "" for row in sheet.rows])
        if unstated[0]:
            self.warnings.append("The first section has no gradient; level is assumed.")
        gradient = np.where(unstated, np.nan, np.nan_to_num(rise) - np.nan_to_num(fall))
        for index, row in enumerate(sheet.rows) if (column := sheet.column("sense")) else ():
            assert column
            word = plain(str(row.cell(column.index)))
            if word in FALLING:
                gradient[index] = -abs(gradient[index])
            elif gradient[index] > 0 and word not in RISING and not is_empty(word):
                raise InputError(f"{quoted(row.cell(column.index))} is neither up nor down", sheet.place(row, column))
        return _carried(gradient, 0.0)

    def _other_columns(self) -> dict[str, Any]:
        radius = self._values("radius", self._assumed("radius", "m", None))
        from_radius = 1 / np.where(np.abs(radius) > 1e-9, radius, np.inf)
        columns: dict[str, Any] = {
            "curvature": from_radius if self.sheet.column("radius") else np.nan_to_num(self._values("curvature")),
            "speed_limit": _carried(self._values("speed", self._assumed("speed", "km/h", "mph")), np.inf),
            "cant": np.nan_to_num(self._values("cant")),
            "uncanted": bool(np.nanmax(np.abs(self._values("cant")), initial=-1) == 0),
            "dwell": self._values("dwell"),
            "widening": self._values("widening"),
        }
        for role, name in (("name", "place"), ("rail", "rail"), ("signal", "signal")):
            if column := self.sheet.column(role):
                cells = (row.cell(column.index) for row in self.sheet.rows)
                columns[name] = [
                    "" if is_empty(cell) else cell if isinstance(cell, str) else f"{cell:g}" for cell in cells
                ]
        return columns | ({"signal": list(map(signal_mark, columns["signal"]))} if "signal" in columns else {})


def _carried(values: Array, first: float) -> Array:
    """Each NaN takes the value before it."""
    values = np.append(first, values)
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.size)))][1:]
