"""What a column's heading says: what the column holds, and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..units import Kind, kinds
from ..units.symbols import conversion

ONE_IN = re.compile(r"\b1[ _]?(in|:|/|zu|sur)[ _]?([nx]\b|\.+|…|$|(?=[\])]))|one in", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    """What a column may hold. `words` in a heading name it; `letters` do so only on their own."""

    name: str
    kind: Kind | None
    words: str
    letters: str = ""
    flag: str = ""
    unless: str = ""  # words that make the heading something else


def plain(text: str) -> str:
    """Lower case without accents, with ö and oe alike, and words in camel case set apart."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    bare = "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
    return re.sub("(?<=[aou])e", "", bare)


def unit_fits(unit: str, kind: Kind) -> bool:
    try:
        return bool(unit) and conversion(unit, kind) is not None
    except InputError:
        return False


def unit_in(heading: str, kind: Kind) -> str | None:
    if kind is kinds.GRADIENT and ONE_IN.search(heading):
        return "1 in"
    bracketed = [part.strip() for part in re.findall(r"[\[(]([^\])]*)[\])]", heading)]
    words = re.findall(r"[‰%°]\w*|[^\s_,:‰%°()\[\]-]+", re.sub(r"\b(in|en) (?=\S)", " ", heading, flags=re.IGNORECASE))
    tails = [joiner.join(words[start:]) for start in range(len(words)) for joiner in (" ", "/")][:24]
    tails += [tail.partition("/")[2] for tail in tails]
    for unit in [*bracketed, *tails, *words[:12]]:
        # On its own, s or h in a heading is a symbol, not a unit.
        if unit_fits(unit, kind) and (len(words) > 1 or bracketed or len(unit) > 1 or unit in "m‰%"):
            return unit
    return None


def role_of(heading: str, roles: Sequence[Role]) -> Role | None:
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
            re.fullmatch(role.letters, " ".join(words)) or (role.kind is kinds.GRADIENT and ONE_IN.search(heading))
        ):
            return role
    return None
