"""The greatest load for a whole line, with and without momentum."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..findings import by_priority
from ..laws.track_practice import customary_widening
from ..model.locomotive import Locomotive
from ..model.track import Track
from ..model.train import Service, Train
from ..physics.consist import Consist
from ..physics.motion import drive
from .check import law_findings
from .course import course_of, grips
from .driver import LIMITS
from .haul import Haul, Rating, allowed_friction, engine_findings, law_of, pull_at, rating_findings
from .run import way_of
from .safety import fit_findings

_TOLERANCE = 0.002
_CRAWL = 1e-6  # not rest, where some laws give more than a moving wheel has


@lru_cache(maxsize=16)
def haul_over(
    design: Locomotive, train: Train, track: Track, service: Service, speed: float = _CRAWL, start: bool = False
) -> Haul:
    """The load that can be kept at `speed`, or started, at every place. Its own length averages the gradients."""
    speed = 0.0 if start else speed
    kinds, of_section = grips(design, track, law_of(service))
    pulls = [
        pull_at(design, law, speed, allowed_friction(law, speed, service.margin, left), start) for law, left in kinds
    ]
    effort = np.concatenate([pull.effort for pull in pulls])
    consist = replace(Consist.of(design, train), load=0.0)
    for _ in range(4):
        line = course_of(consist, track, service.point_mass)
        grip, extra = of_section[line.section], line.curve_drag + train.breakaway * start
        loads = Rating(consist, effort[grip], speed, line.gradient, extra).load
        # Among equals, or where it cannot move at all, the hardest place.
        worst = int(np.where(loads <= loads.min() * (1 + 1e-9), line.hindrance, -np.inf).argmax())
        consist = replace(consist, load=min(float(loads[worst]), 1e8))
    rating = Rating(consist, float(effort[grip[worst]]), speed, float(line.gradient[worst]), float(extra[worst]))
    law, left = kinds[grip[worst]]
    found = [
        *rating_findings(rating),
        *engine_findings(design, speed),
        *(law_findings(law, speed, speed) if law else ()),
    ]
    if sharpest := np.abs(track.curvature[:-1]).max():
        found += fit_findings(design, 1 / sharpest, float(customary_widening(sharpest, design.gauge)))
    friction, limit = float(law.friction(speed)) if law else math.nan, LIMITS[int(pulls[grip[worst]].limit[0])]
    return Haul(rating, limit, friction, left, by_priority(found), float(line.position[worst]))


@lru_cache(maxsize=8)
def load_with_momentum(design: Locomotive, train: Train, track: Track, service: Service) -> float:
    """The greatest load that gets to the end without a stall, rushing the banks where it can."""
    consist = Consist.of(design, train)

    def arrives(load: float) -> bool:
        return drive(way_of(replace(consist, load=load), track, service)[2]).stalled_after is None

    low, high = 0.0, max(float(haul_over(design, train, track, service).rating.load), 0.1 * design.mass) * 1.3
    if not arrives(low):
        return 0.0
    while high < 1e8 and arrives(high):
        low, high = high, 2 * high
    if high >= 1e8:
        return math.inf
    while high - low > _TOLERANCE * max(high, design.mass):
        middle = (low + high) / 2
        low, high = (middle, high) if arrives(middle) else (low, middle)
    return low
