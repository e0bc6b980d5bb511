"""Turning noisy measurements along a line into railway-like gradients and curves."""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Values
from ..units.kinds import LENGTH
from .fields import Spec
from .track import STEEPEST, Survey, Track

DEFAULT_SMOOTHING = 600.0
SMOOTHING = Spec("Smoothing", "The length of line over which measured heights are averaged.", LENGTH, 0, 20_000)


def smoothed(distance: Array, values: Array, window: float, at: Array) -> Values:
    """A local straight-line fit under a bell `window` wide (±2σ). It keeps a steady slope exactly, ends included."""
    length = float(at[-1] - at[0])
    if window <= 0:
        return np.interp(at, distance, values)
    cells = int(np.clip(length / window * 40, 8, 2_000_000))
    edges = np.linspace(at[0], at[-1], cells + 1)
    points = np.union1d(edges, distance)
    heights = np.interp(points, distance, values)
    area = np.append(0.0, np.cumsum(np.diff(points) * (heights[:-1] + heights[1:]) / 2))
    means = np.diff(np.interp(edges, points, area)) / (length / cells)
    sigma = max(window / 4 / (length / cells), 0.7)
    reach = min(int(4 * sigma) + 1, cells)
    offset = np.arange(-reach, reach + 1.0)
    bell = np.exp(-0.5 * (offset / sigma) ** 2)

    def moment(of: Array, power: int) -> Values:
        return np.convolve(of, (bell * offset**power)[::-1])[reach : reach + cells]

    w0, w1, w2 = (moment(np.ones(cells), power) for power in range(3))
    y0, y1 = moment(means, 0), moment(means, 1)
    level, slope = (w2 * y0 - w1 * y1) / (w0 * w2 - w1**2), (w0 * y1 - w1 * y0) / (w0 * w2 - w1**2)
    centres = np.concatenate([edges[:1], (edges[:-1] + edges[1:]) / 2, edges[-1:]])
    return np.interp(at, centres, np.concatenate([level[:1] - slope[:1] / 2, level, level[-1:] + slope[-1:] / 2]))


def resmoothed(track: Track, survey: Survey) -> Track:
    """`track` with its gradients taken afresh from measured heights."""
    height = smoothed(survey.distance, survey.height, survey.smoothing, track.position)
    gradient = np.clip(np.diff(height) / np.diff(track.position), -STEEPEST, STEEPEST)
    return replace(track, gradient=np.append(gradient, 0.0), start_height=float(height[0]), survey=survey)
