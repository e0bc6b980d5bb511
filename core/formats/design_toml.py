"""Crankpin's own files for a locomotive and for a train."""

import re
import tomllib
from collections.abc import Iterator
from typing import Any, TypeVar

import tomli_w

from .. import limits
from ..errors import InputError, quoted
from ..model.documents import build, to_document
from ..model.fields import Record
from ..units.numbers import decimal_marks

R = TypeVar("R", bound=Record)
VERSION = 1
_PROSE = ("format", "name", "notes", "sources")


def format_name(record: type) -> str:
    return f"crankpin-{record.__name__.lower()}"


def check_format(stated: object, name: str) -> None:
    """Raise unless `stated` is a version of the format `name` that this program reads."""
    found = re.fullmatch(rf"{name}/(\d{{1,6}})", str(stated).strip())
    if not found or int(found[1]) < 1:
        cause = "it is missing" if stated is None else f"{quoted(stated)} is another format"
        raise InputError(f'{cause}; "{name}/{VERSION}" is expected', "format")
    if int(found[1]) > VERSION:
        raise InputError(f"{quoted(stated)} is from a newer Crankpin; this one reads version {VERSION}", "format")


def parse_toml(text: str) -> dict[str, Any]:
    # tomllib takes quadratic time over a long dotted key.
    if re.search(rf"(?m)^[ \t\[]*(?:[\w\"' -]+\.){{{limits.NESTING}}}", text):
        raise InputError(f"tables are nested deeper than {limits.NESTING}")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}") from None
    except ValueError:
        raise InputError("a number is too long") from None
    except RecursionError:
        raise InputError(f"lists are nested deeper than {limits.NESTING}") from None


def from_toml(record: type[R], text: str) -> R:
    document = parse_toml(text)
    check_format(document.pop("format", None), format_name(record))
    return from_document(record, document)


def from_document(record: type[R], document: dict[str, Any]) -> R:
    marks = decimal_marks(_quantities(document, 0))
    return build(record, document, {"decimal": marks.pop() if len(marks) == 1 else None})


def to_toml(record: Record) -> str:
    return tomli_w.dumps({"format": f"{format_name(type(record))}/{VERSION}"} | to_document(record))


def _quantities(node: Any, depth: int) -> Iterator[str]:
    if depth > limits.NESTING:
        raise InputError(f"lists and tables are nested deeper than {limits.NESTING}")
    if isinstance(node, str):
        yield node[: limits.QUANTITY_CHARACTERS]
    elif isinstance(node, dict | list):
        for child in [value for key, value in node.items() if key not in _PROSE] if isinstance(node, dict) else node:
            yield from _quantities(child, depth + 1)
