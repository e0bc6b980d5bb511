"""The sharpest curve that a wheelbase fits, from geometry alone."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ..model.locomotive import Locomotive

_SMALL_ANGLES = 2.0  # under a radius of this many wheelbases, neither this nor Heumann's geometry holds


class _Guide(NamedTuple):
    position: float
    room: float  # to each side of where it would stand with no play
    inset: float  # that place lies inside the track's middle by this times the curvature
    axle: int


@dataclass(frozen=True)
class Fit:
    """`binding` holds the axle that bears on the inner rail between two on the outer; empty if none binds."""

    least_radius: float
    binding: tuple[int, ...] = ()
    guided: bool = True


def fit(design: Locomotive, widening: float = 0.0) -> Fit:
    half_play = (design.flange_play + widening) / 2

    def guides(axles: tuple[int, ...]) -> list[_Guide]:
        chosen = [(index, design.axles[index]) for index in axles]
        return [_Guide(axle.position, half_play + axle.side_play, 0.0, index) for index, axle in chosen if axle.flanged]

    frame, bodies = guides(design.in_bogie(None)), []
    for number, bogie in enumerate(design.bogies, 1):
        own = guides(design.in_bogie(number))
        if len(design.in_bogie(number)) > 1:
            bodies.append(own)
        if len(own) > 1:
            first, last = own[0], own[-1]
            inset = (bogie.pivot_position - first.position) * (last.position - bogie.pivot_position) / 2
            frame.append(
                _Guide(bogie.pivot_position, (first.room + last.room) / 2 + bogie.side_play, inset, first.axle)
            )
        else:
            frame += [guide._replace(room=guide.room + bogie.side_play) for guide in own]
    bodies.append(sorted(frame))
    if any(len({guide.position for guide in body}) < 2 for body in bodies):
        return Fit(float("inf"), guided=False)
    fits = [Fit(_SMALL_ANGLES * (body[-1].position - body[0].position)) for body in bodies]
    for first, middle, last in (three for body in bodies for three in combinations(body, 3)):
        share = (middle.position - first.position) / max(last.position - first.position, 1e-9)
        versine = (middle.position - first.position) * (last.position - middle.position) / 2
        versine += first.inset * (1 - share) + last.inset * share - middle.inset
        room = middle.room + first.room * (1 - share) + last.room * share
        fits.append(Fit(abs(versine) / max(room, 1e-12), (middle.axle, first.axle, last.axle)))
    return max(fits, key=lambda each: each.least_radius)
