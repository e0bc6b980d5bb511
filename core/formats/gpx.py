"""A line from a GPX recording: smoothed gradients, derived radii, and warnings about what looks wrong."""

import io
import math
import re
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import limits
from ..arrays import Array
from ..errors import InputError, quoted
from ..model.survey import resmoothed, smoothed
from ..model.track import Survey, Track
from .files import read_text
from .imported import Imported, ImportOptions

_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69438e-3  # WGS 84
_SECTION = 50.0
_STRAIGHT = 3000.0  # wider radii drown in a recording's noise
_LEAST_LEG = 25.0
_GAP, _SPIKE = 300.0, 20.0
_IMPLAUSIBLE_GRADIENT, _IMPLAUSIBLE_RADIUS = 0.08, 40.0


def read_gpx(path: Path, options: ImportOptions) -> Imported:
    name, points = _points(read_text(path))
    warnings: list[str] = []
    if (stray := _strays(_plan(points))).any():
        warnings.append(f"{stray.sum()} stray positions were left out, the first at point {stray.argmax() + 1}.")
        points = points[~stray]
    plan = _plan(points)
    noise = _noise(plan)
    kept = _spaced(plan, min(np.clip(15 * noise, _LEAST_LEG, 100), np.abs(plan).max() / 30))
    legs = np.diff(plan[kept])
    distance = np.append(0.0, np.cumsum(np.abs(legs)))
    if not 1 <= distance[-1] <= limits.TRACK_METRES:
        raise InputError(
            f"the points cover {distance[-1] / 1000:.0f} km; a line is 1 m to {limits.TRACK_METRES / 1000:.0f} km long"
        )
    strides = np.abs(np.diff(plan))
    wandered = np.append(0.0, np.cumsum(strides))
    along = np.interp(wandered, wandered[kept], distance)
    warnings += _spans("There are no points", along[:-1], along[1:], strides > max(_GAP, 5 * np.median(strides)))
    position = np.linspace(0, distance[-1], max(math.ceil(distance[-1] / _SECTION), 4) + 1)
    heading = smoothed((distance[:-1] + distance[1:]) / 2, np.unwrap(np.angle(legs)), options.smoothing / 3, position)
    curvature = np.diff(heading) / np.diff(position)
    # What the receiver's noise alone would make of a straight line.
    bell = max(options.smoothing / 12, leg := float(np.median(np.abs(legs))))
    wobble = noise * math.sqrt(3 * leg / (8 * math.sqrt(math.pi) * bell**5))
    from_end = np.minimum(position[:-1], position[-1] - position[1:])
    unsure = wobble * (1 + 6 * np.exp(-from_end / (2 * bell)))  # the fit is one-sided there
    curvature = np.clip(np.where(np.abs(curvature) > np.maximum(1 / _STRAIGHT, 4 * unsure), curvature, 0), -1, 1)
    survey = _survey(along, points[:, 2], options.smoothing, warnings)
    draft = resmoothed(Track.of(name or path.stem, position), survey)
    steep, sharp = np.abs(draft.gradient[:-1]) > _IMPLAUSIBLE_GRADIENT, np.abs(curvature) > 1 / _IMPLAUSIBLE_RADIUS
    warnings += _spans("The gradient is implausible (over 80 ‰)", position[:-1], position[1:], steep)
    warnings += _spans("The radius is implausible (under 40 m)", position[:-1], position[1:], sharp)
    warnings.append("Gradients and radii are estimates from a recording.")
    track = Track.of(draft.name, position, curvature=curvature, warnings=tuple(warnings))
    return Imported(track=resmoothed(track, survey))


def _plan(points: Array) -> Array:
    """Metres from the first point, as north + i·east."""
    latitude, longitude = np.radians(points[:, 0]), np.unwrap(np.radians(points[:, 1]))
    middle = (latitude[:-1] + latitude[1:]) / 2
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(middle) ** 2
    north = np.diff(latitude) * _EQUATOR * (1 - _ECCENTRICITY_SQUARED) / squash**1.5
    east = np.diff(longitude) * _EQUATOR * np.cos(middle) / np.sqrt(squash)
    return np.append(0j, np.cumsum(north + 1j * east))


def _strays(plan: Array) -> Array:
    """Single points far from both their neighbours, which lie close together."""
    legs = np.abs(np.diff(plan))
    if legs.size < 4:
        return np.zeros(plan.size, bool)
    usual = 5 * np.median(legs) + 100
    inner = (np.minimum(legs[:-1], legs[1:]) > usual) & (
        np.abs(plan[2:] - plan[:-2]) < np.minimum(legs[:-1], legs[1:]) / 2
    )
    return np.concatenate([legs[:1] > 100 * usual, inner, legs[-1:] > 100 * usual])


def _noise(plan: Array) -> float:
    """The scatter of the positions [m], from third differences across the track, which a steady curve leaves alone."""
    if plan.size < 20:
        return 0.0
    chord = plan[2:] - plan[:-2]
    aside = np.imag((plan[1:-1] - plan[:-2]) * np.exp(-1j * np.angle(chord)))
    # Points of a drawn route lie far apart, and their corners are no noise.
    return min(float(np.median(np.abs(np.diff(aside)))) / (0.6745 * math.sqrt(5)), 10.0)


def _spaced(plan: Array, least: float) -> list[int]:
    """Points at least `least` apart: jitter between close ones, or at a stop, would add to the length."""
    places, kept = plan.tolist(), [0]
    for index, place in enumerate(places):
        if abs(place - places[kept[-1]]) > least:
            kept.append(index)
    return [*kept[:-1], len(places) - 1] if len(kept) > 1 else kept


def _lost_zeros(height: Array) -> Array:
    """0 is a height, unless the line jumps to it: then the receiver had none."""
    zero = height == 0
    lost = np.zeros(height.size, bool)
    edges = np.flatnonzero(np.diff(zero, prepend=False, append=False))
    for start, stop in zip(edges[::2], edges[1::2]):
        beside = np.abs(np.concatenate([height[max(start - 1, 0) : start], height[stop : stop + 1]]))
        lost[start:stop] = height.size > 20 and beside.size and beside.min() > 2 * _SPIKE
    return lost


def _survey(distance: Array, height: Array, smoothing: float, warnings: list[str]) -> Survey:
    if (lost := _lost_zeros(height)).any():
        warnings.append(f"{lost.sum()} heights of exactly 0 lie far off their neighbours, and are taken as missing.")
    elif not height.any():
        warnings.append("Every height is 0; the recording may have none.")
    known = ~np.isnan(height) & ~lost & (np.abs(height) < 9000)
    if known.sum() < 2:
        raise InputError("the points have no heights (<ele>), so there are no gradients")
    if not known.all():
        warnings.append(f"{(~known).sum()} of {known.size} points have no height; heights are interpolated there.")
    at, height = distance[known], height[known]
    if height.size >= 7:
        around = sliding_window_view(np.pad(height, 3, "reflect"), 7)
        spike = np.abs(height - np.median(around, axis=1)) > _SPIKE + 0.1 * np.gradient(at)
        if 0 < spike.sum() < spike.size - 1:
            warnings.append(
                f"{spike.sum()} implausible heights were left out, the first at {at[spike][0] / 1000:.2f} km."
            )
            at, height = at[~spike], height[~spike]
    if not known.all():
        edges = np.concatenate([[0], at, distance[-1:]])
        warnings += _spans("There are no heights", edges[:-1], edges[1:], np.diff(edges) > _GAP)
    return Survey(at, height, smoothing)


def _spans(what: str, starts: Array, ends: Array, where: Array) -> list[str]:
    if not where.any():
        return []
    first, more = int(where.argmax()), f", and at {where.sum() - 1} more places" if where.sum() > 1 else ""
    return [f"{what} from {starts[first] / 1000:.2f} to {ends[first] / 1000:.2f} km{more}."]


def _points(text: str) -> tuple[str, Array]:
    """The name, and latitude, longitude and height of the track's points, or failing those of the route's."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, iterparse

    found: dict[str, list[tuple[float, float, float]]] = {"trkpt": [], "rtept": []}
    name, height, within = "", math.nan, []
    try:
        source = io.StringIO(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
        for event, element in iterparse(source, ("start", "end")):
            tag = element.tag.rpartition("}")[2].lower()
            if event == "start":
                within.append(tag)
                if len(within) > limits.NESTING or len(found["trkpt"]) + len(found["rtept"]) > limits.ROWS:
                    raise InputError(
                        f"it is nested deeper than {limits.NESTING}, or has more than {limits.ROWS} points"
                    )
                continue
            within.pop()
            parent = within[-1] if within else ""
            if tag == "name" and parent in ("trk", "rte"):
                name = name or (element.text or "").strip()[:200]
            elif tag == "ele" and parent in found and (element.text or "").strip().lower() not in ("", "nan"):
                height = _number(element.text, "height", 1e12, len(found[parent]))
            elif tag in found:
                count = len(found[tag])
                found[tag].append(
                    (
                        _number(element.get("lat"), "latitude", 90, count),
                        _number(element.get("lon"), "longitude", 360, count),
                        height,
                    )
                )
                height = math.nan
            element.clear()
    except DefusedXmlException:
        raise InputError("XML entities are not read") from None
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    points = found["trkpt"] or found["rtept"]
    if len(points) < 2:
        raise InputError("there is no track or route of two points or more")
    return name, np.array(points)


def _number(text: str | None, what: str, limit: float, index: int) -> float:
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) <= limit:
        raise InputError(f"{quoted(text or '')} is not a {what}", f"point {index + 1}")
    return value
