"""Load and work against gradient (Petersen 1920). All arguments are shares of weight."""

import numpy as np

from ...arrays import Values


def load_ratio(pull: Values, own: Values, wagons: Values, gradient: Values) -> Values:
    """Q/L, where `pull` is f/a, and `own` and `wagons` are resistances; infinite if the train rolls by itself."""
    against = wagons + gradient
    return np.where(against > 0, np.maximum(pull - own - gradient, 0) / np.where(against > 0, against, 1.0), np.inf)


def mean_resistance(ratio: Values, own: Values, wagons: Values) -> Values:
    return wagons + (own - wagons) / (1 + ratio)


def virtual_height(ratio: Values, resistance: Values, gradient: Values) -> Values:
    """c: the work to lift the trailing load, over its weight times the height. NaN unless a load climbs."""
    climbing = (gradient > 0) & (ratio > 0)
    return (1 + 1 / np.where(climbing, ratio, np.nan)) * (1 + resistance / np.where(climbing, gradient, np.nan))


def best_gradient(pull: Values, own: Values, wagons: Values) -> Values:
    """On which c is least."""
    return np.sqrt(wagons**2 + wagons * np.where(pull > own, pull - own, np.nan)) - wagons
