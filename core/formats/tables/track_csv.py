"""A line as a table for a spreadsheet."""

import math
from typing import Any

import numpy as np

from ...model.line.track import Track
from ..spreadsheet import csv_bytes


def track_csv(track: Track) -> bytes:
    headings = (
        "position [m]",
        "gradient [permille]",
        "height [m]",
        "radius [m]",
        "speed limit [km/h]",
        "cant [mm]",
        "rail",
        "name",
        "dwell [s]",
    )
    cants = track.cant * (1000 if track.states("cant") else np.nan)
    with np.errstate(divide="ignore"):
        ahead = [track.gradient * 1000, 1 / track.curvature, track.speed_limit * 3.6, cants]
    gradient, radius, limit, cant = ([*values[:-1].tolist(), math.nan] for values in ahead)
    limits = ["none" if math.isinf(value) else value for value in limit]
    columns = (
        track.chainage(track.position),
        gradient,
        track.height,
        radius,
        limits,
        cant,
        [*track.rail[:-1], ""],
        track.place,
        track.dwell,
    )
    optional: dict[str, Any] = {}
    if track.states("widening"):
        optional["widening [mm]"] = np.append(track.widening[:-1] * 1000, np.nan)
    if track.states("signal"):
        optional["signal"] = track.signal
    return csv_bytes((*headings, *optional), zip(*columns, *optional.values()))
