"""What a unit symbol is worth in SI. Pint knows the names; the grammar is ours, so nothing is evaluated."""

import re
from functools import cache, lru_cache
from typing import Any

from ...resources import FOLDER
from ..errors import InputError, quoted
from .kinds import PRESSURE, TEMPERATURE, Kind

GRAVITY = 9.80665
ATMOSPHERE = 101_325.0

_AMBIGUOUS = {
    "ton": "t (1000 kg), long_ton (2240 lb) or short_ton (2000 lb)",
    "gal": "l or imperial_gallon",
    "gallon": "l or imperial_gallon",
}
_SPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"‰|\bo/oo\b|\bper ?mill?e?\b|\bpour mille\b", "permille"),
        (r"%|\bper cent\b", "percent"),
        (r"°", "deg"),
        (r"^'$", "ft"),
        (r"^(\"|'')$", "in"),
        (r"\bm\.p\.h\.?", "mph"),
        (r"\b(long|short|metric|imperial|uk|us)[ -]ton", r"\1_ton"),
        (r"\b(?:sq\.?|square) ?([a-z]+)", r"\g<1>2"),
        (r" per ", "/"),
        (r"^1/", "/"),
        (r"²", "2"),
        (r"³", "3"),
        (r"\*\*", "^"),
    )
]
_TEMPERATURES = {"c": (1.0, 273.15), "f": (5 / 9, 273.15 - 32 * 5 / 9), "k": (1.0, 0.0)}
_DATUM = re.compile(
    r"(?P<unit>at|bar|psi|kpa|mpa|pa)(?P<mark>[agü]|ue)|(?P<long>.+?)[ (]+(?P<word>a|g|abs|absolute|gauge)\.?\)?",
    re.IGNORECASE,
)
_FACTOR = re.compile(r"([^\W\d]+)\.?\^?(-?[1-4])?")


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry(FOLDER / "units.txt", case_sensitive=False)


def _named(name: str) -> Any:
    if choices := _AMBIGUOUS.get(name.lower().removesuffix("s")):
        raise InputError(f"the unit {quoted(name)} is ambiguous: write {choices}")
    registry = _registry()
    candidates = registry.parse_unit_name(name.lower())
    if not candidates:
        raise InputError(f"unknown unit {quoted(name)}")
    return registry.Quantity(1.0, candidates[0][1])


def _amount(symbol: str) -> Any:
    for pattern, plain in _SPELLINGS:
        symbol = pattern.sub(plain, symbol)
    amount = _registry().Quantity(1.0)
    for index, side in enumerate(symbol.split("/")):
        for word in re.findall(r"[^ ·*()]+", side):
            if not (factor := _FACTOR.fullmatch(word)):
                raise InputError(f"unknown unit {quoted(symbol)}")
            amount = amount * _named(factor[1]) ** (int(factor[2] or 1) * (-1 if index else 1))
    return amount.to_root_units()


@lru_cache(maxsize=1024)
def conversion(symbol: str, kind: Kind) -> tuple[float, float] | None:
    """(factor, offset) from `symbol` to SI, or None if it measures something else. Pressures become gauge."""
    if kind is TEMPERATURE:
        return _TEMPERATURES.get(re.sub(r"°|deg| |_", "", symbol.lower()))
    offset = 0.0
    if kind is PRESSURE and (datum := _DATUM.fullmatch(symbol)):
        symbol = datum["unit"] or datum["long"]
        offset = -ATMOSPHERE if (datum["mark"] or datum["word"])[0] in "aA" else 0.0
    ratio = _amount(symbol) / _amount(kind.base)
    for power in (0, 1, -1) if kind.weighs else (0,):
        candidate = (ratio * _amount("gravity") ** power).to_root_units()
        if candidate.dimensionless:
            return float(f"{candidate.magnitude:.15g}"), offset
    return None
