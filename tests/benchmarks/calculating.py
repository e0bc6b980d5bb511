"""The margin map and large sweeps."""

import math

import numpy as np

from crankpin.core.model.slip import SlipTrial
from crankpin.core.model.vehicles.operating import OperatingPoint
from crankpin.core.physics.cylinders.ideal import usual_compression
from crankpin.core.sheets.revolution.adhesion import map_sheet
from crankpin.core.sheets.scene import Scene
from crankpin.core.studies.slip import slip
from crankpin.core.studies.slip_limits import margin_map
from crankpin.core.studies.variants import evaluate_columns
from support import G, case, example
from timing import say, timed


def plain_margin(design, speed, cutoff, compression):
    """Fliegner's case IV by the same formulas, a degree at a time."""
    c, steam = design.steam.cylinders[0], design.steam
    r, rod, area, clearance, mass = (
        c.stroke / 2,
        c.rod_length,
        math.pi / 4 * c.bore**2,
        c.clearance,
        c.reciprocating_mass,
    )
    high, low, spin = steam.pressure + 101_325, steam.back_pressure + 101_325, (2 * speed / design.wheel_diameter) ** 2

    def travel(angle):
        return (r * (1 - math.cos(angle)) - rod * (1 - math.sqrt(1 - (r / rod * math.sin(angle)) ** 2))) / (2 * r)

    cut, trap = math.acos(1 - 2 * cutoff), math.acos(1 - 2 * compression)
    ends = (
        clearance + travel(cut),
        clearance + travel(math.pi + trap),
        clearance + 1 - travel(math.pi + cut),
        clearance + 1 - travel(trap),
    )
    least, lever, weights = math.inf, 2 * r / design.wheel_diameter, 2 * steam.balance.reciprocating * mass * r * spin
    for degree in range(360):
        effort = guide = 0.0
        for lead in (0, 90):
            own = math.radians((degree + lead) % 360)
            x, tan = travel(own), math.tan(math.asin(r / rod * math.sin(own)))
            if own < math.pi:
                net = high * min(1, ends[0] / (clearance + x)) - low * max(1, ends[3] / (clearance + 1 - x))
            else:
                net = low * max(1, ends[1] / (clearance + x)) - high * min(1, ends[2] / (clearance + 1 - x))
            force = net * area - mass * r * spin * (math.cos(own) - r / rod * math.cos(2 * own))
            effort += force * (math.sin(own) - math.cos(own) * tan) * lever
            guide += force * tan
        least = min(least, (24e3 * G - guide / 6 - weights * math.sin(math.radians(degree - 135))) / abs(effort))
    return 0.29 * least - 1


def margin_maps():
    design, point = case("fliegner-iv"), OperatingPoint()
    grid, plain = margin_map(design, point), []
    events = list(zip(grid.values.tolist(), usual_compression(grid.values).tolist()))
    slow = timed(
        lambda: plain.extend(plain_margin(design, v, *pair) for v in grid.speeds.tolist() for pair in events), 1
    )
    assert np.allclose(
        1 + np.reshape(plain, grid.margin.shape), 1 + grid.margin, rtol=0.03
    )  # the loop misses the corners
    fast = timed(lambda: margin_map(design, point))
    say(
        "100 × 50 map, ideal diagram, against a plain loop",
        f"{fast * 1e3:.0f} ms, {slow / fast:.0f} × faster",
        "≥ 30 ×",
    )
    for name in ("LMS Black Five", "DRG 02"):
        say(
            f"100 × 50 map, valve model, {name}",
            f"{timed(lambda name=name: margin_map(example(name), point), 3):.2f} s",
            "< 0.5 s",
        )
        say(
            "  the window's own map",
            f"{timed(lambda name=name: map_sheet(Scene(example(name), point)), 3):.2f} s",
            "< 1 s",
        )


def many_designs():
    random = np.random.default_rng(1)
    spans = {"bore": (0.35, 0.5), "stroke": (0.5, 0.7), "rod_length": (1.4, 3), "reciprocating_mass": (150, 350)}
    columns = {f"steam.cylinders.{name}": random.uniform(*span, 10_000) for name, span in spans.items()}
    columns["steam.cylinders.2.crank_lead"] = random.uniform(1.3, 1.8, 10_000)
    samples, point = random.uniform(0, 2 * np.pi, 10_000 * 2 * 360), OperatingPoint(speed=15, cutoff=0.3)
    ours = timed(
        lambda: evaluate_columns(case("fliegner-iv"), point, columns, ("margin", "peak_to_mean", "hammer_blow"))
    )
    say(
        "10,000 designs, against numpy.sin of as many samples",
        f"{ours:.2f} s, {ours / timed(lambda: np.sin(samples)):.1f} ×",
        "≤ 5 ×",
    )


def slips():
    for name, point in (
        ("LMS Black Five", {"speed": 8.0}),
        ("SAR NG G16", {"speed": 2.0}),
        ("DRG E 94", {"speed": 2.0}),
    ):
        wet = OperatingPoint(adhesion="leaves", **point)
        assert slip(example(name), wet, SlipTrial()).outcome == "runs away"
        seconds = timed(lambda name=name, wet=wet: slip(example(name), wet, SlipTrial()).outcome)
        say(f"Ten seconds of runaway, {name}", f"{seconds:.2f} s", "< 0.5 s")
