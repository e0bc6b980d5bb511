"""Everything that a question may be about, and changing any number in it by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..model.documents import changed, field_at, label_of, value_at
from ..model.fields import Record, Spec
from ..model.locomotive import Locomotive
from ..model.operating import OperatingPoint
from ..model.places import Bend, Climb
from ..model.track import Track
from ..model.train import Service, Train
from ..physics.consist import Consist
from .advice import present_values
from .variants import POINT_PATHS, spec_of

# Conditions beyond the operating point, by the record that holds them.
CONDITIONS = {
    "load": "train",
    "margin": "service",
    "gradient": "climb",
    "radius": "bend",
    "cant": "bend",
    "effort": "bend",
}
_RECORDS: dict[str, type[Record]] = {"train": Train, "service": Service, "climb": Climb, "bend": Bend}


def input_spec(path: str) -> Spec:
    return field_at(_RECORDS[CONDITIONS[path]], path).spec if path in CONDITIONS else spec_of(path)


def input_label(path: str) -> str:
    return input_spec(path).label if path in (*CONDITIONS, *POINT_PATHS, "adhesion") else label_of(Locomotive, path)


@dataclass(frozen=True)
class Case:
    design: Locomotive
    point: OperatingPoint = field(default_factory=OperatingPoint)
    train: Train = field(default_factory=Train)
    track: Track | None = None
    service: Service = field(default_factory=Service)
    climb: Climb = field(default_factory=Climb)
    bend: Bend = field(default_factory=Bend)

    def value(self, path: str) -> float | None:
        """Of the first field, where `path` stands for several."""
        if path == "load":
            return float(Consist.of(self.design, self.train).load)
        if path in CONDITIONS:
            return float(value_at(getattr(self, CONDITIONS[path]), path))
        return next(iter(present_values(self.design, self.point, path).values()))

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A validated copy. A friction or a radius goes wherever one is used."""
        edits: dict[str, dict[str, Any]] = {}
        for path, value in values.items():
            if path == "adhesion":
                for part in ("point", "service"):
                    edits.setdefault(part, {})[path] = value if isinstance(value, str) else repr(float(value))
                continue
            part = "point" if path in (*POINT_PATHS, "reverse", "simple") else CONDITIONS.get(path, "design")
            edits.setdefault(part, {})[path] = value
            if path == "speed":
                edits[part].setdefault("wheel_speed", None)
            if path == "radius":
                edits.setdefault("climb", {})[path] = value
        return replace(self, **{part: changed(getattr(self, part), changes) for part, changes in edits.items()})
