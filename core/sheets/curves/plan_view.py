"""The locomotive in a curve from above, travelling to the right. Offsets are to scale; the gauge is drawn narrow."""

import numpy as np

from ...arrays import Values
from ...physics.curves.locomotive_equilibrium import CurveEquilibrium
from ...studies.curve import CurveResult
from ...units import Units, kinds
from ..sheet import Axis, Chart, Colour, Look, Note, Series, line

Stroke = tuple[Values, Values]  # stations, and offsets outward from the track's middle
_BOTH = np.array([-1.0, 1.0])


class _Plan:
    def __init__(self, result: CurveResult) -> None:
        self.design, self.radius = result.design, abs(result.bend.radius)
        positions = [self.design.axles[index].position for index in self.design.under_frame]
        self.base, self.outward = positions[-1] - positions[0], np.sign(result.bend.radius)
        self.play = (self.design.flange_play + result.widening) / 2
        self.half_gauge = max(0.6 * self.base**2 / (8 * self.radius), 2.5 * self.play, 1e-4)

    def height(self, station: Values, offset: Values) -> Values:
        return self.outward * (offset - (station - self.base / 2) ** 2 / (2 * self.radius))

    def series(self, name: str, strokes: list[Stroke], look: Look, colour: Colour) -> Series:
        pieces = [np.append(np.broadcast_arrays(*stroke), [[np.nan]] * 2, axis=1) for stroke in strokes]
        station, offset = np.concatenate([np.empty((2, 0)), *pieces], axis=1)
        return line(name, -station, self.height(station, offset), look, colour)

    def rails(self) -> Series:
        stations = np.linspace(-0.1, 1.1, 41) * self.base
        return self.series(
            "Rails", [(stations, side * (self.half_gauge + self.play)) for side in _BOTH], "bold", "muted"
        )

    def bodies(self, solved: CurveEquilibrium) -> list[Series]:
        design = self.design

        def on_frame(number: int | None, *stations: float) -> Stroke:
            return np.array(stations), solved.frames[number].offset(np.array(stations), solved.radius)

        def whole(number: int | None) -> Stroke:
            joined = [design.frames[each - 1] for each in design.swivelling if number in (None, each)]
            places = [design.axles[index].position for index in design.in_frame(number)]
            places += [place for frame in joined for place in (frame.pivot_position, frame.bearer_position)]
            return on_frame(number, *map(solved.station, (min(places), max(places))))

        links = []
        for number, bogie in enumerate(self.design.bogies, 1):
            points = [
                (solved.axles[index].station, solved.axles[index].offset) for index in self.design.in_bogie(number)
            ]
            if len(points) == 1:
                frame = design.frame_of(design.axles[design.in_bogie(number)[0]])
                station, offset = on_frame(frame, solved.station(bogie.pivot_position))
                linked = solved.axles[bogie.linked_axle - 1] if bogie.linked_axle else None
                points.append((linked.station, linked.offset) if linked else (station[0], offset[0]))
            links += [([points[0][0], points[-1][0]], [points[0][1], points[-1][1]])] if points else []
        pivots = [
            on_frame(number, solved.station(design.frames[number - 1].pivot_position)) for number in design.swivelling
        ]
        centres = [on_frame(n, stance.centre[0]) for n, stance in solved.frames.items() if design.in_frame(n)]
        return [
            self.series("Frame", [whole(None)], "bold", "main"),
            *[self.series("Engine unit", list(map(whole, design.swivelling)), "bold", 2)] * bool(pivots),
            *[self.series("Pivot", pivots, "points", 2)] * bool(pivots),
            self.series("Friction centre", centres, "ring", "main"),
            self.series("Bogie or truck", list(links), "line", 0),
        ]

    def wheelsets(self, solved: CurveEquilibrium) -> list[Series]:
        axles, wheels = [], []
        for index, state in solved.axles.items():
            axles.append((state.station, state.offset + self.half_gauge * _BOTH))
            ahead = 0.3 * self.design.axles[index].wheel_diameter * _BOTH
            wheels += [
                (state.station - ahead, state.offset + side * self.half_gauge + state.attack * ahead) for side in _BOTH
            ]
        return [self.series("", list(axles), "line", "ink"), self.series("", list(wheels), "bold", "ink")]

    def arrows(self, solved: CurveEquilibrium, units: Units) -> tuple[Series, list[Note]]:
        greatest = max(abs(state.guiding) for state in solved.axles.values())
        strokes: list[Stroke] = []
        notes = []
        for index, state in solved.axles.items():
            notes.append(Note(f" {index + 1}", -state.station, self.height(state.station, state.offset)))
            if state.guiding:
                unit = np.sign(state.guiding) * self.half_gauge
                tip, length = state.offset + unit, unit * (0.3 + 0.9 * abs(state.guiding) / greatest)
                strokes.append((state.station, tip + np.array([length, 0])))
                strokes.append(
                    (state.station + 0.01 * self.base * np.array([-1, 0, 1]), tip + 0.25 * unit * np.array([1, 0, 1]))
                )
                below = 0.55 * self.half_gauge * (unit * self.outward < 0)
                text = units.text(abs(state.guiding), kinds.FORCE, 3)
                notes.append(Note(text, -state.station, self.height(state.station, tip + length) - below, "limit"))
        return self.series("", strokes, "bold", "limit"), notes


def plan_chart(result: CurveResult, units: Units) -> Chart:
    plan = _Plan(result)
    series, notes = [plan.rails()], list[Note]()
    if solved := result.creeping:
        arrows, notes = plan.arrows(solved, units)
        series += [*plan.bodies(solved), *plan.wheelsets(solved), arrows]
    room = 2.9 * plan.half_gauge + plan.play
    low, high = sorted((plan.height(-0.02 * plan.base, -room), plan.height(plan.base / 2, room)))
    x = Axis("Travelling to the right", kinds.LENGTH, (-1.1 * plan.base, 0.1 * plan.base))
    return Chart(
        "plan", "Plan view", x, Axis("Sideways, exaggerated", kinds.DIMENSION, (low, high)), tuple(series), tuple(notes)
    )
