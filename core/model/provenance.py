"""Where each value comes from, so that nobody takes a guess for a fact."""

from collections.abc import Iterator
from enum import Enum

from .documents import field_at, is_stated, leaf_paths, value_at
from .fields import MARKS, Record

FITTED = "Fitted to "  # how the source of a calibrated value begins


class Origin(Enum):
    ENTERED = "entered"
    SOURCED = "sourced"
    ESTIMATE = "estimate"
    FITTED = "fitted"
    DEFAULT = "default"


def origin_of(record: Record, path: str) -> Origin:
    if not is_stated(record, path):
        return Origin.DEFAULT
    marks = MARKS.fullmatch(getattr(value_at(record, path), "text", ""))
    assert marks
    if (source := source_of(record, path)) and source[1].startswith(FITTED):
        return Origin.FITTED
    return Origin.ESTIMATE if marks["estimate"] else Origin.SOURCED if marks["source"] else Origin.ENTERED


def source_of(record: Record, path: str) -> tuple[int, str] | None:
    """The number and text of the source that the value cites."""
    marks = MARKS.fullmatch(getattr(value_at(record, path), "text", ""))
    if not marks or not marks["source"]:
        return None
    number, sources = int(marks["source"]), getattr(record, "sources", ())
    return number, sources[number - 1] if 1 <= number <= len(sources) else "no such source is listed"


def _marked(node: object, prefix: str) -> Iterator[str]:
    for name, value in enumerate(node, 1) if isinstance(node, tuple) else vars(node).items():
        if isinstance(value, float):
            if getattr(value, "text", "").startswith("~"):
                yield f"{prefix}{name}"
        elif value and isinstance(value, tuple | Record) and name != "operating_point":
            yield from _marked(value, f"{prefix}{name}.")


def marked_paths(record: Record) -> list[str]:
    """The quantities that are marked as estimates."""
    return [path for path in _marked(record, "") if origin_of(record, path) is Origin.ESTIMATE]


def estimated_paths(record: Record) -> list[str]:
    """The quantities that are marked as estimates or rest on a default."""
    return [
        path
        for path in leaf_paths(record)
        if field_at(type(record), path).spec.kind
        and not path.startswith("operating_point")
        and value_at(record, path) is not None
        and origin_of(record, path) in (Origin.ESTIMATE, Origin.DEFAULT)
    ]
