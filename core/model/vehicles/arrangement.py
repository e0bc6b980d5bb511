"""Wheel arrangements in Whyte's notation (2-8-0) and the UIC's (1'D, Bo'Bo'), and a first design from one."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ... import limits
from ...errors import InputError, quoted
from ...units.numbers import tidy
from ..documents import build
from .locomotive import Locomotive

_WHYTE = re.compile(r"(\d{1,2}(?:[-+]\d{1,2}){2,5}) ?([A-Z]{0,2}T)?", re.IGNORECASE)
_UIC_GROUP = re.compile(r"\(((?:[1-9]|[A-L]o?|')+)\)'?|([1-9]|[A-L]o?)('?)")
_UIC_STEAM = re.compile(r"(.+?) ?[hn]([1-4])(v?)(t?)")


@dataclass(frozen=True)
class _Group:
    driving: tuple[bool, ...]
    swivels: bool


def new_locomotive(arrangement: str, name: str = "", steam: bool | None = None, wheel: float = 0.0) -> Locomotive:
    """A standard-gauge design in common proportions, every value marked as an estimate."""
    text = tidy(arrangement)
    suffix = _UIC_STEAM.fullmatch(text)
    whyte = _WHYTE.fullmatch(text)
    groups = _whyte(whyte[1]) if whyte else _uic(suffix[1] if suffix else text)
    drivers = sum(sum(group.driving) for group in groups)
    if not drivers:
        raise InputError(f"{quoted(text)} has no driving axle", "wheel arrangement")
    if not 2 <= sum(len(group.driving) for group in groups) <= limits.AXLES - 4:
        raise InputError(f"{quoted(text)} has too few or too many axles", "wheel arrangement")
    individual = not whyte and "o" in text.lower()
    if steam is None:
        steam = bool(whyte or suffix) or not (individual or any(g.swivels and any(g.driving) for g in groups))
    wheel = wheel or ({1: 2.0, 2: 1.7, 3: 1.6, 4: 1.45}.get(drivers, 1.4) if steam else 1.25)
    document: dict[str, Any] = _running_gear(groups, wheel, steam) | {"name": name or f"New {text}"}
    if steam:
        tank = bool((whyte and whyte[2]) or (suffix and suffix[4]))
        last = document["axles"][-1]["position"]
        document["axles"] += [] if tank else [_axle(last + 3.2 + 1.9 * n, 14, "tender") for n in range(3)]
        document["steam"] = _engine(drivers, wheel, int(suffix[2]) if suffix else 2, bool(suffix and suffix[3]))
        # The boiler grows with the engine's length; an n, as in "C n2t", stands for saturated steam.
        document["steam"]["boiler"] = {"grate_area": f"~{0.55 * sum(len(g.driving) for g in groups):.2f} m2"}
        document["steam"] |= {} if suffix and text[suffix.start(2) - 1] == "n" else {"temperature": "~330 °C"}
    else:
        transmission = "individual" if individual or "A" in text.upper() else "coupled-in-bogies"
        document["motor"] = {"power": f"~{600 * drivers} kW", "max_effort": f"~{42 * drivers} kN"}
        document["motor"]["transmission"] = transmission
    for axle in document["axles"]:
        axle["position"] = f"~{axle['position']:.2f} m"
    return build(Locomotive, document)


def arrangement_of(design: Locomotive) -> str:
    """Whyte's notation for steam, the UIC's for motors."""
    axles = [design.axles[index] for index in design.under_frame]
    if design.steam:
        counts = [2 * len(list(run)) for _, run in groupby(axles, lambda axle: axle.role)]
        counts = [0] * (axles[0].role == "driving") + counts + [0] * (axles[-1].role == "driving")
        return "-".join(map(str, counts)) + ("T" if len(axles) == len(design.axles) else "")
    single = "o" if design.motor and design.motor.transmission == "individual" else ""
    text = ""
    for bogie, members in groupby(axles, lambda axle: axle.bogie):
        runs = [(role, len(list(run))) for role, run in groupby(members, lambda axle: axle.role)]
        group = "".join(chr(64 + n) + single * (n > 1) if role == "driving" else str(n) for role, n in runs)
        text += group if bogie is None else f"({group})" if len(runs) > 1 else f"{group}'"
    return text


def _whyte(text: str) -> list[_Group]:
    wheels = [int(count) for count in re.split("[-+]", text)]
    if any(count % 2 for count in wheels):
        raise InputError(f"{quoted(text)} has an odd count; Whyte's notation counts wheels", "wheel arrangement")
    if len(wheels) > 3:
        raise InputError(f"{quoted(text)} is articulated, and steam engines here have one frame", "wheel arrangement")
    return [_Group((index == 1,) * (count // 2), index != 1) for index, count in enumerate(wheels) if count]


def _uic(text: str) -> list[_Group]:
    # British practice writes Bo-Bo and A1A-A1A for bogies.
    plain = "".join(f"({part})" for part in text.split("-")) if re.fullmatch(r"\w+(-\w+)+", text) else text
    plain = re.sub("(?<=[A-L])[O0]", "o", plain.upper()).replace(" ", "").replace("`", "'").replace("´", "'")
    groups, end = [], 0
    while found := _UIC_GROUP.match(plain, end):
        sets = re.findall(r"[1-9A-L]", found[1] or found[2])
        driving = [each.isalpha() for each in sets for _ in range(ord(each) - 64 if each.isalpha() else int(each))]
        groups.append(_Group(tuple(driving), bool(found[1] or found[3])))
        end = found.end()
    if end < len(plain) or not groups:
        raise InputError(f"{quoted(text)} is neither like 2-8-0 nor like 1'D or Bo'Bo'", "wheel arrangement")
    return groups


def _axle(position: float, tonnes: float, role: str) -> dict[str, Any]:
    return {"position": position, "load": f"~{tonnes} t", "role": role}


def _running_gear(groups: list[_Group], wheel: float, steam: bool) -> dict[str, Any]:
    axles: list[dict[str, Any]] = []
    bogies: list[dict[str, Any]] = []
    position = 0.0
    for index, group in enumerate(groups):
        powered = any(group.driving)
        swivels = group.swivels and len(groups) > 1
        if swivels:
            between = any(any(g.driving) for g in groups[:index]) and any(any(g.driving) for g in groups[index + 1 :])
            centred = {} if powered else {"centring_force": f"~{12 * len(group.driving)} kN"}
            bogies.append({"side_play": "~250 mm"} if between else centred)
        pitch = 2.0 if not powered else wheel + 0.25 if steam else 2.6 if len(group.driving) < 3 else 2.0
        if index:
            position += 5.0 if swivels and powered and any(groups[index - 1].driving) else 2.4
        for place, driving in enumerate(group.driving):
            position += pitch if place else 0.0
            axle = _axle(position, (17 if steam else 20) if driving else 11, "driving" if driving else "carrying")
            if swivels:
                axle["bogie"] = len(bogies)
            if 0 < place < len(group.driving) - 1 and (swivels or len(group.driving) > 3):
                axle["side_play"] = "~15 mm"
            elif swivels and powered and not driving:
                axle["side_play"] = "~80 mm"
            axles.append(axle)
    return {"wheel_diameter": f"~{wheel} m", "max_speed": "~100 km/h", "axles": axles, "bogies": bogies}


def _engine(drivers: int, wheel: float, count: int, compound: bool) -> dict[str, Any]:
    # Bores for a nominal effort of a fifth of the adhesive weight.
    bore = (0.2 * drivers * 17e3 * 9.81 * wheel / (0.85 * 14e5 * 0.66 * count / 2)) ** 0.5
    low = {2: [1], 3: [0, 1], 4: [2, 3]}.get(count, []) if compound else []
    ratio = (2.3 * (count - len(low)) / len(low)) ** 0.5 if low else 1.0
    cylinders = [
        {"bore": f"~{round(bore * (ratio if index in low else 1), 2) * 1000:.0f} mm", "stroke": "~660 mm"}
        | ({"stage": "low"} if index in low else {})
        for index in range(count)
    ]
    return {"pressure": "~14 bar", "cylinders": cylinders}
