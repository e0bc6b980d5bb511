"""TTOBench tracks: each list has its own positions, and the last stop is the end of the line."""

import numpy as np

from ..arrays import Array, Values
from ..errors import located, quoted
from ..model.line.track import Track
from ..units import Kind, kinds
from ..units.symbols import conversion
from .imported import Imported
from .trees import Node

_TRANSITION_PIECES = 3


def _factor(unit: Node, kind: Kind) -> float:
    with located(unit.path):
        scale = conversion(unit.text(), kind) if unit else None
    if not scale:
        raise unit.fail(f"{quoted(unit.text())} is not a unit of {kind.name}")
    return scale[0]


def _positions(rows: list[Node], factor: float) -> Values:
    positions = np.array([row.number() for row in rows]) * factor
    if (disorder := np.diff(positions) <= 0).any():
        raise rows[int(disorder.argmax()) + 1].fail("each position must lie beyond the one before")
    return positions


def _steps(table: Node, name: str, kind: Kind, missing: float) -> tuple[Array, Array]:
    if not (rows := table["values"].rows()):
        return np.zeros(1), np.array([missing])
    positions = _positions([row[0] for row in rows], _factor(table["units"]["position"], kinds.LENGTH))
    return positions, np.array([row[1].number() for row in rows]) * _factor(table["units"][name], kind)


def _curves(table: Node, end: float) -> tuple[Array, Array]:
    """Transitions become a few even steps. The sharpest keeps the end's radius where no arc follows with it."""
    if not (rows := table["values"].rows()):
        return np.zeros(1), np.zeros(1)
    starts = _positions([row[0] for row in rows], _factor(table["units"]["position"], kinds.LENGTH))

    def curvature(radius: Node, unit: str) -> float:
        if "inf" in radius.text().lower() or not radius.number():
            return 0.0
        return 1 / (radius.number() * _factor(table["units"][unit], kinds.LENGTH))

    ends = [(curvature(row[1], "radius at start"), curvature(row[2], "radius at end")) for row in rows]
    arcs = {first for first, last in ends if first == last}
    positions: list[float] = []
    values: list[float] = []
    for start, stop, (first, last) in zip(starts, [*starts[1:], end], ends):
        count = 1 if first == last else _TRANSITION_PIECES
        pieces = first + (last - first) * (np.arange(count) + 0.5) / count
        if (sharpest := max(first, last, key=abs)) not in arcs:
            pieces[0 if sharpest == first else -1] = sharpest
        positions += list(np.linspace(start, max(stop, start), count, endpoint=False))
        values += list(pieces)
    return np.array(positions), np.array(values)


def ttobench_track(root: Node, fallback_name: str) -> Imported:
    stops = _positions(root["stops"]["values"].rows(2), _factor(root["stops"]["unit"], kinds.LENGTH))
    steps = {
        "gradient": _steps(root["gradients"], "slope", kinds.GRADIENT, 0.0),
        "speed_limit": _steps(root["speed limits"], "velocity", kinds.SPEED, np.inf),
        "curvature": _curves(root["curvatures"], stops[-1]),
    }
    points = np.unique(np.concatenate([stops, *(positions for positions, _ in steps.values())]))
    points = points[(points >= stops[0]) & (points <= stops[-1])]
    columns = {
        name: values[np.maximum(np.searchsorted(at, points, "right") - 1, 0)] for name, (at, values) in steps.items()
    }
    altitude = root["altitude"]
    track = Track.of(
        root["metadata"]["id"].text(fallback_name),
        points - stops[0],
        dwell=np.where(np.isin(points, stops[1:-1]), 0.0, np.nan),
        start_height=altitude["value"].number() * _factor(altitude["unit"], kinds.LENGTH) if altitude else 0.0,
        origin=float(stops[0]),
        **columns,
    )
    return Imported(track=track)
