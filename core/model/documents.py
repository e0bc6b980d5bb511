"""Records as plain tables of text, and edits by path. A path counts rows from 1: `axles.2.load`."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from ..errors import InputError, quoted, suggestion
from .fields import Field, Record, fields_of

R = TypeVar("R", bound=Record)
# In place of a row number: all rows, or those with this role or stage.
SELECTORS = ("*", "driving", "carrying", "tender", "high", "low")


def build(record: type[R], document: Mapping[str, Any], file: Mapping[str, Any] | None = None) -> R:
    """A validated record, or one InputError that names the field at fault."""
    try:
        return record.model_validate(document, context=file)
    except ValidationError as failure:
        # A misspelt field is also a missing one; the spelling is the cause.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explain(record, first) from None


def _explain(record: type[Record], error: Mapping[str, Any]) -> InputError:
    parts = [str(part + 1) if isinstance(part, int) else part for part in error["loc"]]
    context = error.get("ctx", {})
    if isinstance(inner := context.get("error"), InputError):
        return InputError(inner.cause, ".".join([*parts, inner.place] if inner.place else parts))
    if error["type"] == "extra_forbidden":
        parent = field_at(record, ".".join(parts[:-1])).type if parts[:-1] else record
        cause = "unknown field" + suggestion(parts[-1], fields_of(parent))
    elif error["type"] == "literal_error":
        cause = f"{quoted(error['input'])} is not one of {context['expected']}"
    else:
        cause = {
            "missing": "this field is required",
            "model_type": "a table of fields is expected",
            "tuple_type": "a list is expected",
        }.get(error["type"], error["msg"].replace("Input should be", f"{quoted(error['input'])} is not"))
    return InputError(cause, ".".join(parts))


def to_document(record: Record, as_text: bool = True) -> dict[str, Any]:
    """The fields that were stated. Those left to their defaults stay out, and so stay marked as defaults."""
    document: dict[str, Any] = {}
    for name, field in fields_of(type(record)).items():
        value = getattr(record, name)
        if name not in record.model_fields_set or value is None:
            continue
        if field.is_record:
            document[name] = [to_document(row, as_text) for row in value] if field.many else to_document(value, as_text)
        elif field.spec.kind and as_text:
            document[name] = field.spec.write(value)
        else:
            document[name] = list(value) if field.many else value
    return document


def field_at(record: type[Record], path: str) -> Field:
    """The declaration of the field at `path`."""
    owner: type | None = record
    field = None
    for part in path.split("."):
        if field and field.many and (part.isdecimal() or part in SELECTORS):
            continue
        known = fields_of(owner) if owner else {}
        if part not in known:
            raise InputError("unknown field" + suggestion(part, known), path)
        field = known[part]
        owner = field.type if field.is_record else None
    assert field
    return field


def expand(record: Record, path: str) -> list[str]:
    """The concrete paths that `path` stands for: with no row number a list means all its rows, or those selected."""
    path = re.sub(r"\[(\d+|\*)\]", r".\1", path)
    field_at(type(record), path)

    def walk(node: Any, parts: list[str]) -> list[list[str]]:
        if not parts:
            return [[]]
        if node is None:
            raise InputError("this design has no such part", path)
        if not isinstance(node, tuple):
            return [[parts[0], *tail] for tail in walk(getattr(node, parts[0]), parts[1:])]
        numbered = parts[0].isdecimal()
        if not node or (numbered and not 1 <= int(parts[0]) <= len(node)):
            raise InputError(f"there are {len(node)} rows, counted from 1", path)
        rows = [int(parts[0])] if numbered else range(1, len(node) + 1)
        if parts[0] in SELECTORS[1:]:
            rows = [row for row in rows if parts[0] in vars(node[row - 1]).values()]
            if not rows:
                raise InputError("this design has no such part", path)
        rest = parts[1:] if numbered or parts[0] in SELECTORS else parts
        return [[str(row), *tail] for row in rows for tail in walk(node[row - 1], rest)]

    return [".".join(parts) for parts in walk(record, path.split("."))]


def value_at(record: Record, path: str) -> Any:
    node: Any = record
    for part in path.split(".") if path else ():
        node = node[int(part) - 1] if isinstance(node, tuple) else getattr(node, part)
    return node


def is_stated(record: Record, path: str) -> bool:
    """Whether the value at `path` was given, rather than left to its default."""
    parent, _, name = path.rpartition(".")
    return name in value_at(record, parent).model_fields_set and value_at(record, path) is not None


def changed(record: R, changes: Mapping[str, Any]) -> R:
    """A validated copy with new values at the given paths. None returns a field to its default."""
    document = to_document(record, as_text=False)
    for pattern, value in changes.items():
        for path in expand(record, pattern):
            *parents, name = path.split(".")
            node: Any = document
            for part in parents:
                node = node[int(part) - 1] if isinstance(node, list) else node.setdefault(part, {})
            if value is None:
                node.pop(name, None)
            else:
                node[name] = value
    return build(type(record), document)


def with_arrays(record: R, changes: Mapping[str, Any]) -> R:
    """An unvalidated copy whose fields may hold arrays of variants, for the physics to broadcast over."""

    def put(node: Any, parts: list[str], value: Any) -> Any:
        if not parts:
            return value
        if isinstance(node, tuple):
            row = int(parts[0]) - 1
            return (*node[:row], put(node[row], parts[1:], value), *node[row + 1 :])
        return node.model_copy(update={parts[0]: put(getattr(node, parts[0]), parts[1:], value)})

    for pattern, value in changes.items():
        for path in expand(record, pattern):
            record = put(record, path.split("."), value)
    return record


def leaf_paths(record: Record, prefix: str = "") -> list[str]:
    """The path of every single value in `record`, stated or not."""
    paths: list[str] = []
    for name, field in fields_of(type(record)).items():
        value = getattr(record, name)
        if not field.is_record:
            paths += [] if field.many else [prefix + name]
        elif field.many:
            paths += [path for row, item in enumerate(value, 1) for path in leaf_paths(item, f"{prefix}{name}.{row}.")]
        elif value is not None:
            paths += leaf_paths(value, f"{prefix}{name}.")
    return paths


def label_of(record: type[Record], path: str) -> str:
    """`axles.2.load` as "Axle 2: load"; a path with no row number keeps the list's plural."""
    parts = path.split(".")
    label = field_at(record, path).spec.label
    for index in range(len(parts) - 1):
        owner = field_at(record, ".".join(parts[: index + 1]))
        if owner.many:
            row = parts[index + 1]
            rows = f"{owner.spec.label.removesuffix('s')} {row}" if row.isdecimal() else owner.spec.label
            if row in SELECTORS[1:]:
                rows = f"{row.capitalize()} {rows.lower()}"
            return f"{rows}: {label[0].lower()}{label[1:]}"
    return label
