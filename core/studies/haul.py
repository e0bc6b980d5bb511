"""How much can it take, steadily or from a stand, on this gradient and curve?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..arrays import Values, scalar
from ..findings import Finding, Hazard, Level, by_priority
from ..laws.adhesion import AdhesionLaw, adhesion_law
from ..laws.resistance import curve_resistance
from ..model.line.gradient_and_curve import Climb
from ..model.vehicles.locomotive import Locomotive
from ..model.vehicles.train import NO_ADHESION_LIMIT, Service, Train
from ..physics.drives.driver import CYLINDERS, LIMITS, Pull
from ..physics.drives.registry import drive_of
from ..physics.train import petersen
from ..physics.train.consist import Consist
from ..units import GRAVITY
from ..units.kinds import SPEED
from . import safety
from .check import law_findings
from .curve_tables import adhesion_left

CRAWL = 1e-6  # [m/s] not rest, where some laws give more than a turning wheel has


def law_of(service: Service) -> AdhesionLaw | None:
    return None if service.adhesion == NO_ADHESION_LIMIT else adhesion_law(service.adhesion)


def allowed_friction(law: AdhesionLaw | None, speed: Values, margin: float, left: Values = 1.0) -> Values:
    """What the driver may use of the rail, where a curve has `left` a share of it."""
    return law.friction(speed) * left / (1 + margin) if law else np.full(np.broadcast(speed, left).shape, np.inf)


class Duty(Enum):
    KEEP = auto()  # keep moving
    START = auto()  # an ordinary start, in which the driver may set back
    START_UNAIDED = auto()  # at the first try, from any crank position


def pull_for(
    design: Locomotive, law: AdhesionLaw | None, margin: float, duty: Duty, speed: float = 0.0, left: float = 1.0
) -> Pull:
    """The greatest effort for a duty, in arrays of one value. A curve has `left` a share of the rail's grip."""
    moving, service_mean = np.array([max(speed, CRAWL)]), bool(law and law.service_mean)
    friction = allowed_friction(law, moving, margin, left)
    drive = drive_of(design)
    steady = drive.driver(float(moving[0])).most(moving, friction, service_mean)
    if duty is Duty.KEEP:
        return steady
    # Setting back finds a crank position that gets the wheels turning, and then the mean effort at a crawl counts.
    if steady.effort[0] > (nominal := drive.starting_bound(False)):
        steady = Pull(np.array([nominal]), np.array([CYLINDERS]))
    unaided = drive.unaided_start(friction, service_mean)
    return unaided if duty is Duty.START_UNAIDED or unaided.effort[0] > steady.effort[0] else steady


@dataclass(frozen=True)
class Rating:
    """Petersen's figures for an effort [N] at a speed; all broadcast. `extra` is further resistance, as a share."""

    consist: Consist
    effort: Values
    speed: Values
    gradient: Values
    extra: Values = 0.0

    @property
    def shares(self) -> tuple[Values, Values, Values]:
        weight = self.consist.design.mass * GRAVITY
        own = self.consist.own_drag(self.speed) / weight
        return self.effort / weight, own + self.extra, self.wagon_resistance + self.extra

    @property
    def wagon_resistance(self) -> Values:
        return self.consist.wagon_drag(self.speed) / GRAVITY

    @property
    def ratio(self) -> Values:
        return petersen.load_ratio(*self.shares, self.gradient)

    @property
    def load(self) -> Values:
        return self.ratio * self.consist.design.mass

    def mean_resistance(self, part: float = 1.0) -> Values:
        return petersen.mean_resistance(part * self.ratio, *self.shares[1:])

    def virtual_height(self, part: float = 1.0) -> Values:
        return petersen.virtual_height(part * self.ratio, self.mean_resistance(part), self.gradient)

    @property
    def best_gradient(self) -> Values:
        return petersen.best_gradient(*self.shares)


@dataclass(frozen=True)
class Haul:
    """From a stand, `load` [kg] starts from any crank position, and `ordinary_load` with setting back."""

    load: float
    rating: Rating
    limited_by: str
    friction: float
    adhesion_left: float
    findings: tuple[Finding, ...]
    ordinary_load: float | None = None
    position: float | None = None


def haul(design: Locomotive, train: Train, service: Service, climb: Climb, speed: float = 0.0) -> Haul:
    speed = 0.0 if climb.start else speed
    law, curvature = law_of(service), 1 / climb.radius if climb.radius else 0.0
    left, consist = float(adhesion_left(design, curvature)), Consist.of(design, train)
    extra = float(curve_resistance(curvature, design.gauge)) + train.breakaway * climb.start

    def rated(duty: Duty) -> tuple[Rating, str]:
        pull = pull_for(design, law, service.margin, duty, speed, left)
        return Rating(consist, scalar(pull.effort), speed, climb.gradient, extra), LIMITS[int(pull.limit[0])]

    rating, limit = rated(Duty.START_UNAIDED if climb.start else Duty.KEEP)
    ordinary = rated(Duty.START)[0] if climb.start else None
    found = [
        *rating_findings(ordinary or rating),
        *drive_of(design).traction_findings(speed),
        *(law_findings(law, speed, speed) if law else ()),
    ]
    friction = float(law.friction(max(speed, CRAWL))) if law else math.nan
    ordinary_load = float(ordinary.load) if ordinary else None
    return Haul(float(rating.load), rating, limit, friction, left, by_priority(found), ordinary_load)


def rating_findings(rating: Rating) -> Iterator[Finding]:
    design, top = rating.consist.design, rating.consist.max_speed
    if not rating.load:
        yield Finding(Level.DANGER, "The locomotive cannot take even itself here.", hazard=Hazard.POWER)
    elif np.isinf(rating.load):
        yield Finding(Level.NOTE, "The train rolls by itself here, so traction sets no limit; the brakes do.")
    yield from safety.top_speed_findings(design, rating.speed)
    yield from safety.lift_findings(design, rating.speed)
    if top < design.max_speed and rating.speed > top * 1.0001:
        yield Finding(
            Level.DANGER, "This is above the train's top speed of {}.", ((top, SPEED),), hazard=Hazard.TOP_SPEED
        )
