"""How much can it take, steadily or from a stand, on this gradient and curve?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Values
from ..findings import Finding, Level, by_priority
from ..laws.adhesion import AdhesionLaw, adhesion_law
from ..laws.resistance import curve_resistance
from ..laws.track_practice import customary_widening
from ..model.locomotive import Locomotive
from ..model.places import Climb
from ..model.train import NO_ADHESION_LIMIT, Service, Train
from ..physics import boiler, petersen
from ..physics.consist import Consist
from ..units import GRAVITY
from ..units.kinds import SPEED
from .check import law_findings, scalar
from .curve_tables import adhesion_left
from .driver import LIMITS, Pull, driver_for, starting_pull
from .safety import fit_findings


def law_of(service: Service) -> AdhesionLaw | None:
    return None if service.adhesion == NO_ADHESION_LIMIT else adhesion_law(service.adhesion)


def allowed_friction(law: AdhesionLaw | None, speed: Values, margin: float, left: Values = 1.0) -> Values:
    """What the driver may use of the rail, where a curve has `left` a share of it."""
    return law.friction(speed) * left / (1 + margin) if law else np.full(np.broadcast(speed, left).shape, np.inf)


def pull_at(design: Locomotive, law: AdhesionLaw | None, speed: float, friction: Values, start: bool = False) -> Pull:
    """At one speed, for any number of frictions."""
    if start:
        return starting_pull(design, law, friction)
    friction = np.atleast_1d(friction)
    driver = driver_for(design, speed)
    return driver.most(np.full(friction.shape, speed), friction, bool(law and law.service_mean))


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
    rating: Rating
    limited_by: str
    friction: float
    adhesion_left: float
    findings: tuple[Finding, ...]
    position: float | None = None


def haul(design: Locomotive, train: Train, service: Service, climb: Climb, speed: float = 0.0) -> Haul:
    speed = 0.0 if climb.start else speed
    law, curvature = law_of(service), 1 / climb.radius if climb.radius else 0.0
    left = float(adhesion_left(design, curvature))
    pull = pull_at(design, law, speed, allowed_friction(law, speed, service.margin, left), climb.start)
    extra = float(curve_resistance(curvature, design.gauge)) + train.breakaway * climb.start
    rating = Rating(Consist.of(design, train), scalar(pull.effort), speed, climb.gradient, extra)
    found = [
        *rating_findings(rating),
        *engine_findings(design, speed),
        *(law_findings(law, speed, speed) if law else ()),
    ]
    if climb.start and design.steam:
        found.append(
            Finding(Level.NOTE, "This is for the worst crank position; the driver must ease off as the wheels turn.")
        )
    if climb.radius:
        found += fit_findings(design, abs(climb.radius), float(customary_widening(curvature, design.gauge)))
    friction = float(law.friction(speed)) if law else math.nan
    return Haul(rating, LIMITS[int(pull.limit[0])], friction, left, by_priority(found))


def rating_findings(rating: Rating) -> Iterator[Finding]:
    if not rating.load:
        yield Finding(Level.DANGER, "The locomotive cannot take even itself here.")
    elif np.isinf(rating.load):
        yield Finding(Level.NOTE, "The train rolls by itself here, so traction sets no limit; the brakes do.")
    if rating.speed > rating.consist.max_speed * 1.0001:
        yield Finding(
            Level.WARNING, "This is above the top speed of {}.", ((rating.consist.max_speed, SPEED),), "max_speed"
        )


def engine_findings(design: Locomotive, speed: float) -> Iterator[Finding]:
    steam = design.steam
    if steam and speed > 0:
        field = "steam.boiler.grate_area"
        if math.isinf(boiler.evaporation(steam)) and steam.boiler.rated_power is None:
            yield Finding(
                Level.WARNING,
                "No boiler is described, so steam is unlimited and the pull at speed too high.",
                (),
                field,
            )
        elif steam.boiler.evaporation is None and steam.boiler.rated_power is None:
            yield Finding(
                Level.NOTE, "The boiler's evaporation is an estimate from its grate or heating surface.", (), field
            )
        if steam.diagram == "ideal":
            yield Finding(Level.NOTE, "The ideal diagram overstates the pull at speed.", (), "steam.diagram")
    if steam and steam.diagram == "card":
        yield Finding(
            Level.NOTE, "A card is one setting only, so the valve model gives the traction.", (), "steam.diagram"
        )
