"""The wheel arrangement of an Open Rails locomotive, which its file never states."""

import math
import re

from . import values as measures
from .drives import is_compound, is_geared, main_engines
from .vehicle import Vehicle

_NAMED = re.compile(r"(?i)\b(garratt|mallet|meyer|fairlie|duplex)\b")
_SEVERAL_SETS = re.compile(
    r"(?<![\d-])([0-6]-[468]-[0-4] ?\+ ?[0-4]-[468]-[0-6]|[0-6](?:-(?:[468]|10)){2}-[0-6])(?![\d-])"
)
_USUALLY_RIGID = 5  # driving axles; four cylinders on more than these are two engines


def named_counts(vehicle: Vehicle) -> tuple[int, int] | None:
    """Driving and carrying axles, where the name holds an articulated engine's arrangement."""
    if not (found := _SEVERAL_SETS.search(vehicle.name)):
        return None
    axles = [int(wheels) // 2 for wheels in re.findall(r"\d+", found[1])]
    drivers = axles[1] + axles[-2]
    return drivers, sum(axles) - drivers


def arrangement(vehicle: Vehicle, kind: str, drivers: int, carriers: int) -> str:
    if kind == "steam":
        return _steam(vehicle, drivers, carriers)
    if (kind, drivers, carriers) == ("diesel", 4, 2):
        return "(A1A)(A1A)"
    if not carriers and drivers >= 4 and not drivers % 2:
        return f"{chr(64 + drivers // 2)}o'" * 2
    ahead, behind = (f"{n}'" if n else "" for n in (math.ceil(carriers / 2), carriers // 2))
    return f"{ahead}{chr(64 + drivers)}{behind}"


def _steam(vehicle: Vehicle, drivers: int, carriers: int) -> str:
    leading = min(carriers, 2)
    rigid = f"{2 * leading}-{2 * drivers}-{2 * (carriers - leading)}T"
    if is_geared(vehicle):
        return f"shay-{drivers // 2}" if drivers in (4, 6, 8) and not carriers else f"{rigid} geared"
    word = found[1].lower() if (found := _NAMED.search(vehicle.name)) else ""
    if not _has_two_engines(vehicle, drivers, bool(word)):
        return rigid
    if named_counts(vehicle) == (drivers, carriers) and (stated := _SEVERAL_SETS.search(vehicle.name)):
        return f"{stated[1]}T {word}"
    front, rear = 2 * (drivers // 2), 2 * math.ceil(drivers / 2)
    if word == "garratt":
        outer, inner = 2 * math.ceil(carriers / 4), 2 * (carriers // 4)
        if 2 * carriers == 2 * (outer + inner):
            return f"{outer}-{front}-{inner}+{inner}-{rear}-{outer}T"
    return f"{2 * math.ceil(carriers / 2)}-{front}-{rear}-{2 * (carriers // 2)}T {word or 'mallet'}"


def _has_two_engines(vehicle: Vehicle, drivers: int, named: bool) -> bool:
    blocks = main_engines(vehicle)
    stages = ("", "LP") if is_compound(vehicle) else ("",)
    counts = (f"{stage}NumCylinders|{stage}NumberOfCylinders" for stage in stages)
    cylinders = sum(vehicle.engine(count, measures.PLAIN, block) or 2 for count in counts for block in blocks)
    attached = [vehicle.word("AttachedAxle", block) for block in blocks if block]
    apart = len(blocks) > 1 and not (all(attached) and len(set(attached)) == 1)
    told = apart or named or named_counts(vehicle) is not None
    if drivers >= 4 and cylinders >= 4 and not cylinders % 2 and (told or drivers > _USUALLY_RIGID):
        return True
    if told or (cylinders >= 4 and drivers >= 4):
        vehicle.assume("one rigid frame and one set of coupled axles; if it is articulated, give its axles frames")
    return False
