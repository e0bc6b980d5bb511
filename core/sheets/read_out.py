"""What a chart says at the cursor."""

import math

import numpy as np

from ..units import Kind, Units, kinds
from .sheet import Chart, Series

_OF_POINTS = ("plan", "tradeoff", "effects")


def value_at(series: Series, x: float, near: float = 0.0) -> float:
    """On the line as it is drawn, so that a step holds to its end; of several crossings, the one nearest to `near`."""
    left, right = series.x[:-1], series.x[1:]
    spans = np.flatnonzero((np.minimum(left, right) <= x) & (x <= np.maximum(left, right)) & (left != right))
    values = series.y[spans] + np.diff(series.y)[spans] * (x - left[spans]) / (right - left)[spans]
    values = values[np.isfinite(values)]
    return float(values[np.abs(values - near).argmin()]) if values.size else math.nan


def read_out(chart: Chart, units: Units, x: float, y: float) -> list[str]:
    parts = [] if chart.x.names else [units.text(x, chart.x.kind)]
    if surface := chart.surface:
        cell = int(np.abs(surface.x - x).argmin()), int(np.abs(surface.y - y).argmin())
        reason = surface.reasons[cell] if surface.reasons is not None else ""
        value = f"{surface.label} {units.text(surface.z[cell], surface.kind)}"
        return [*parts, units.text(y, chart.y.kind), reason or value]
    if chart.square or chart.key in _OF_POINTS or any(series.angle is not None for series in chart.series):
        return parts + [units.text(y, chart.y.kind)] * (not chart.y.names)
    for series in chart.series:
        is_line = series.look not in ("points", "ring") and (series.name or series is chart.series[0])
        if is_line and math.isfinite(value_there := value_at(series, x, y)):
            marks_a_stretch = chart.key == "height" and series.colour == "limit"
            figure = f" {_text(value_there, chart.y.kind, units)}" * (not marks_a_stretch)
            parts.append(f"{series.name or chart.y.label}{figure}")
    if chart.key == "height" and (profile := next((each for each in chart.series if each.look == "bold"), None)):
        onward = 1e-3 if profile.x[-1] > profile.x[0] else -1e-3
        parts.append(units.text((value_at(profile, x + onward) - value_at(profile, x)) / 1e-3, kinds.GRADIENT))
    return parts


def _text(value: float, kind: Kind, units: Units) -> str:
    if kind is kinds.CURVATURE:
        return units.text(1 / value, kinds.RADIUS) if value else "none"
    return units.text(value, kind, 3)
