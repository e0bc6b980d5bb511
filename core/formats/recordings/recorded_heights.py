"""Which of a recording's heights can be believed."""

import numpy as np

from ...arrays import Array
from ...errors import InputError

GAP = 300.0
_LEAP = 12.0  # [m] more than any gradient explains
_STEEPEST = 0.12
_STANDING, _LEAST_STAND = 45.0, 60  # within so many metres for so many points
_LONGEST_LOSS = 3000.0


def spans(what: str, starts: Array, ends: Array, where: Array) -> list[str]:
    if not where.any():
        return []
    first, more = int(where.argmax()), f", and at {where.sum() - 1} more places" if where.sum() > 1 else ""
    return [f"{what} from {starts[first] / 1000:.2f} to {ends[first] / 1000:.2f} km{more}."]


def usable_heights(distance: Array, height: Array, warnings: list[str]) -> tuple[Array, Array]:
    """Their distances, in order, and the heights."""
    height = _without_drift(distance, height, warnings)
    length, placed = np.nanmax(distance), ~np.isnan(distance)
    order = np.argsort(distance[placed], kind="stable")
    distance, height = distance[placed][order], height[placed][order]
    if not np.nan_to_num(height).any():
        warnings.append("Every height is 0; the recording may have none.")
    elif (lost := _lost_zeros(distance, height)).any():
        warnings.append(f"{lost.sum()} heights of exactly 0 lie far off their neighbours, and are taken as missing.")
        height = np.where(lost, np.nan, height)
    if (known := np.abs(height) < 9000).sum() < 2:
        raise InputError("the points have no heights, so there are no gradients")
    if not known.all():
        warnings.append(f"{(~known).sum()} of {known.size} points have no height; heights are interpolated there.")
    at, height = _without_leaps(distance[known], height[known], warnings)
    if at.size < distance.size:
        edges = np.concatenate([[0], at, [length]])
        unknown = np.diff(edges) > max(GAP, 1.5 * np.median(np.diff(distance)))
        warnings += spans("There are no heights", edges[:-1], edges[1:], unknown)
    return at, height


def _without_drift(distance: Array, height: Array, warnings: list[str]) -> Array:
    """A barometer drifts on while the train stands. The points are in the order of time."""
    reached = np.fmax.accumulate(np.nan_to_num(distance))
    ends = np.searchsorted(reached, reached + _STANDING) - 1
    height, done = height.copy(), 0
    for first in np.flatnonzero(ends - np.arange(ends.size) >= _LEAST_STAND).tolist():
        if first < done:
            continue
        done = int(ends[ends[first]] if ends[ends[first]] - ends[first] >= _LEAST_STAND else ends[first])
        stand = height[first:done]
        if np.isfinite(stand).all():
            share = np.linspace(0, 1, stand.size)
            drift = np.polyfit(share, stand, 1)[0]
            if abs(drift) > max(
                2.0, 8 * np.std(stand - drift * share), _STEEPEST / 2 * (reached[done] - reached[first])
            ):
                height[first:done] -= drift * share
                height[done:] -= drift
                where = f"{abs(drift):.0f} m while it stands at {reached[first] / 1000:.2f} km"
                warnings.append(f"The heights drift by {where}, and are shifted to meet.")
    return height


def _lost_zeros(distance: Array, height: Array) -> Array:
    """0 is a height, unless the line jumps to it: then the receiver had none."""
    lost = np.zeros(height.size, bool)
    edges = np.flatnonzero(np.diff(height == 0, prepend=False, append=False))
    for start, stop in zip(edges[::2], edges[1::2]):
        pairs = [(a, b) for a, b in ((start - 1, start), (stop, stop - 1)) if 0 <= a < height.size]
        leaps = [abs(height[a]) > 3 + _STEEPEST * abs(distance[a] - distance[b]) for a, b in pairs]
        lost[start:stop] = any(leaps) and all(abs(height[a]) > 3 for a, _ in pairs) and height.size > 6
    return lost


def _without_leaps(at: Array, height: Array, warnings: list[str]) -> tuple[Array, Array]:
    """A short stretch that the heights leap to is left out. After a leap that lasts, they are shifted to meet."""
    steps = np.diff(height)
    leaps = np.flatnonzero(np.abs(steps) > max(_LEAP, 8 * np.median(np.abs(steps))) + _STEEPEST * np.diff(at)) + 1
    if not leaps.size:
        return at, height
    starts, stops = np.append(0, leaps), np.append(leaps, at.size)
    lengths = at[stops - 1] - at[starts]
    main, kept, height = int(lengths.argmax()), np.ones(at.size, bool), height.copy()
    for way, onward in ((1, np.arange(main + 1, starts.size)), (-1, np.arange(main - 1, -1, -1))):
        nears, fars = (starts[onward], stops[onward] - 1)[::way]
        last, shift = (stops[main] - 1 if way > 0 else starts[main]), 0.0
        for number, run in enumerate(onward):
            ahead = nears[number : number + 200]
            off, apart = height[ahead] + shift - height[last], np.abs(at[ahead] - at[last])
            fits = np.abs(off) <= _LEAP + _STEEPEST * np.minimum(apart, 100) + 0.02 * apart
            if not fits[0]:
                returns = fits & (apart < _LONGEST_LOSS) & (lengths[onward[number : number + 200]] >= GAP)
                if returns.any() or lengths[run] < GAP:
                    kept[starts[run] : stops[run]] = False
                    continue
                behind = np.clip(last - 5 * way, 0, at.size - 1)
                slope = (height[last] - height[behind]) / max(abs(at[last] - at[behind]), 1.0)
                shift -= off[0] - np.clip(slope, -0.03, 0.03) * min(apart[0], 100)
                where = f"{abs(off[0]):.0f} m at {at[ahead[0]] / 1000:.2f} km"
                warnings.append(f"The heights leap by {where}, and are shifted to meet.")
            height[starts[run] : stops[run]] += shift
            last = fars[number]
    if kept.sum() < 2:
        raise InputError("the heights leap about too much to give any gradient")
    if not kept.all():
        warnings.append(
            f"{(~kept).sum()} implausible heights were left out, the first at {at[~kept][0] / 1000:.2f} km."
        )
    return at[kept], height[kept]
