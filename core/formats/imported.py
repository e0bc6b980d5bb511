"""What a reader is told, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import InputError
from ..model.locomotive import Locomotive
from ..model.survey import DEFAULT_SMOOTHING
from ..model.track import Track
from ..model.train import Train
from ..studies.case import Case


@dataclass(frozen=True)
class ImportOptions:
    """Answers to what a file leaves open. `columns` gives each column's role, and `units` a unit by role."""

    columns: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    sheet: str | None = None
    smoothing: float = DEFAULT_SMOOTHING


class QuestionError(InputError):
    """The file is ambiguous. `flag` settles it on the command line; the import dialog asks instead."""

    def __init__(self, doubt: str, flag: str, place: str = "") -> None:
        super().__init__(f"{doubt}; settle it with {flag}", place)
        self.doubt = doubt


@dataclass(frozen=True)
class Imported:
    """`read` lists what was taken from a foreign file, and `warnings` what was assumed or looks wrong."""

    locomotive: Locomotive | None = None
    train: Train | None = None
    track: Track | None = None
    read: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    case: Case | None = None

    @property
    def items(self) -> list[Locomotive | Train | Track | Case]:
        return [item for item in (self.locomotive, self.train, self.track, self.case) if item]
