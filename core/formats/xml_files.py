"""XML files as a stream of elements, within the limits on nesting and size, and zipped ones."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .. import limits
from ..errors import InputError, quoted


def elements(text: str) -> Iterator[tuple[str, Element, list[str]]]:
    """Each element as it ends: its name in lower case, itself without its children, and the names around it."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, iterparse

    within: list[str] = []
    parents: list[Element] = []
    try:
        source = io.StringIO(re.sub(r"^\s*(<\?xml[^>]*\?>)?", "", text))
        for count, (event, element) in enumerate(iterparse(source, ("start", "end"))):
            if event == "start":
                within.append(element.tag.rpartition("}")[2].lower())
                parents.append(element)
                if len(within) > limits.NESTING or count > limits.CELLS:
                    raise InputError(f"it is nested deeper than {limits.NESTING}, or beyond the limit on its elements")
                continue
            parents.pop()
            yield within.pop(), element, within
            if parents:
                del parents[-1][0]
    except DefusedXmlException:
        raise InputError("XML entities are not read") from None
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None


def number(text: str | None, what: str, limit: float, place: str) -> float:
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) <= limit:
        raise InputError(f"{quoted(text or '')} is not a {what}", place)
    return value


def unzipped(data: bytes, wanted: str) -> dict[str, bytes]:
    """The members whose names fit `wanted`, in the archive's order."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_BYTES:
                raise InputError(f"it unpacks to more than the limit of {limits.UNZIPPED_BYTES // 2**20} MB")
            members = [each for each in archive.infolist() if re.fullmatch(wanted, each.filename, re.IGNORECASE)]
            # Reading by the stated size, as a member may hold far more than it states.
            return {each.filename: archive.open(each).read(each.file_size) for each in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"not a readable archive: {quoted(error)}") from None
