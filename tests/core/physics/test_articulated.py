"""Articulated, geared and boosted engines, against invariants and closed forms."""

import numpy as np
import pytest

from crankpin import core
from crankpin.core.answers import show_answer
from crankpin.core.model.documents import build, changed, to_document
from crankpin.core.model.vehicles.locomotive import Locomotive
from crankpin.core.model.vehicles.operating import OperatingPoint
from crankpin.core.physics.curves.locomotive_equilibrium import CurveEquilibrium
from crankpin.core.physics.cylinders.crank import even_angles
from crankpin.core.physics.drives.registry import drive_of
from crankpin.core.physics.running_gear.springs import with_supplies
from crankpin.core.physics.setting import Setting
from crankpin.core.studies.case import Case
from support import AT, G, example

LBF, PSI = 4.4482216, 6894.757
ARRANGEMENTS = [
    "2-6-2+2-6-2T",
    "4-8-8-4",
    "0-4-4-0T Meyer",
    "0-6-6-0T Fairlie",
    "4-4-4-4 duplex",
    "2-8-8-8-2",
    "shay-3",
]


def turn_of(design, **point):
    return drive_of(design).revolve(Setting.of(design, OperatingPoint(**point)), even_angles(72))


def random_articulated(seed):
    random, design = np.random.default_rng(seed), core.new(ARRANGEMENTS[seed % len(ARRANGEMENTS)])
    changes = {"drawbar_height": random.uniform(0.6, 1.2), "steam.cylinders.reciprocating_mass": 0.0}
    for number, axle in enumerate(design.axles, 1):
        changes |= {f"axles.{number}.load": axle.load * random.uniform(0.7, 1.3)}
        changes |= {f"axles.{number}.stiffness": random.uniform(0.5, 2)}
    for number, frame in enumerate(design.frames, 1):
        changes[f"frames.{number}.pivot_position"] = frame.pivot_position + random.uniform(-0.3, 0.3)
        changes[f"frames.{number}.pivot_height"] = random.uniform(0.5, 1.3)
    for number in range(len(design.steam.cylinders)):
        changes[f"steam.cylinders.{number + 1}.inclination"] = random.uniform(0, 0.15)
    if seed % 2:
        changes |= {f"axles.{index + 1}.equaliser": 1 for index in design.driving[:2]}
    return changed(design, changes)


@pytest.mark.parametrize("seed", range(28))
def test_loads_and_moments_balance(seed):
    design = random_articulated(seed)
    turn = turn_of(design, speed=4.0, cutoff=0.5, reverse=seed % 3 == 0)
    changes = np.array(
        [turn.load([index]) - axle.load * G + 0 * turn.effort for index, axle in enumerate(design.axles)]
    )
    assert changes.sum(axis=0) == pytest.approx(0, abs=0.01)
    moment = np.array([axle.position for axle in design.axles]) @ changes
    assert moment == pytest.approx(turn.setting.sense * turn.effort * design.drawbar_height, abs=0.1)


@pytest.mark.parametrize("seed", range(14))
def test_the_rails_take_the_whole_side_force_in_a_curve(seed):
    design = random_articulated(seed)
    solved = CurveEquilibrium(design, 500.0, 0.25, side_force=0.06)
    states = [solved.axles[index] for index in design.under_frame]
    weight = design.without_tender.mass * G
    assert sum(state.guiding - state.tread for state in states) == pytest.approx(0.06 * weight, abs=2e-3 * weight)


def test_a_garratt_made_rigid_and_locked_is_the_rigid_engine():
    garratt = example("SAR NG G16")
    locked = changed(garratt, {"frames.rigid": True, "axles.driving.engine": 1})
    document = to_document(garratt)
    del document["frames"]
    for part in (*document["axles"], *document["tanks"], *document["bunkers"]):
        del part["frame"]
    rigid = build(Locomotive, document)
    questions = (
        lambda design: core.check(design, speed="15 km/h"),
        lambda design: core.haul(design, gradient="25 permille", start=True),
        lambda design: core.curve(design, radius="1500 m"),
    )
    for ask in questions:
        ours, theirs = ({k: v for k, v in ask(each).items() if isinstance(v, float)} for each in (locked, rigid))
        assert len(ours) > 5 and ours == pytest.approx(theirs, rel=1e-9, abs=1e-6)
    assert core.curve(garratt, radius="48.8 m")["passes"] and not core.curve(locked, radius="48.8 m")["passes"]


def test_each_engine_slips_by_itself_and_the_worst_phase_is_no_better_than_the_mean():
    found = core.check("SAR NG G16")
    margins = [engine["margin"] for engine in found["engines"]]
    assert found["margin"] == pytest.approx(min(margins)) and margins[0] != pytest.approx(margins[1])
    assert (
        found["margin"] <= found["mean_phase"]["margin"]
        and found["peak_to_mean"] >= found["mean_phase"]["peak_to_mean"]
    )


def test_an_equalised_group_carries_equal_shares():
    design = changed(core.new("2-8-0"), {"axles.driving.equaliser": 1})
    turn = turn_of(design, speed=0.0, cutoff=0.6)
    shares = [turn.load([index], ["drawbar"]) for index in design.driving]
    assert np.ptp(shares[0]) > 100 and np.ptp(shares, axis=0) == pytest.approx(0, abs=1e-6)
    # With two points of support, the weight transfer follows from statics alone.
    span = np.mean([design.axles[index].position for index in design.driving]) - design.axles[0].position
    gain = sum(shares) - design.adhesive_mass * G
    assert gain == pytest.approx(turn.effort * (design.drawbar_height - design.wheel_diameter / 2) / span)


def test_gears_are_a_smaller_wheel_less_their_loss():
    geared = core.new("0-4-0T", wheel="900 mm", gear_ratio=3, bore="200 mm", stroke="250 mm", pressure="14 bar")
    direct = changed(geared, {"steam.gear_ratio": None, "wheel_diameter": 0.3})
    ours, theirs = (core.check(each, speed=2.0, cutoff=0.5) for each in (geared, direct))
    assert ours["mean_effort_N"] == pytest.approx(0.9 * theirs["mean_effort_N"]) and not ours["hammer_blow_N"]


def test_a_booster_adds_only_at_low_speed():
    plain = core.new("4-6-4", temperature="350 °C")
    boosted = changed(plain, {"steam.boosters": [{"bore": "10 in", "stroke": "12 in"}]})
    slow, fast = ([core.haul(d, gradient=0.01, speed=v)["effort_N"] for d in (plain, boosted)] for v in (0.0, 10.0))
    axle = boosted.axles[boosted.steam.boosters[0].drives_axle - 1]
    assert 0 < slow[1] - slow[0] <= 0.29 * axle.load * G and fast[1] == pytest.approx(fast[0])


def test_a_linked_truck_shares_the_guiding_with_a_coupled_axle():
    plain = changed(core.new("2-10-0"), {"axles.2.side_play": "25 mm", "bogies.1.centring_force": 0.0})
    linked = changed(plain, {"bogies.1.linked_axle": 2, "bogies.1.pivot_position": "1.3 m"})
    forces = [core.curve(each, radius="300 m")["guiding_force_N"] for each in (plain, linked)]
    assert forces[1] < forces[0]


def test_supplies_come_off_the_frame_that_carries_them():
    design = changed(example("SAR NG G16"), {"bunkers": [], "tanks": [{"capacity": 4e3, "position": 2.0, "frame": 1}]})
    lost = np.array([full.load - empty.load for full, empty in zip(design.axles, with_supplies(design, 0.0).axles)])
    assert lost[:5].sum() == pytest.approx(4e3) and lost @ [axle.position for axle in design.axles] == pytest.approx(
        8e3
    )


SERAING = {"wheel": 1.042, "bore": 0.408, "stroke": 0.711, "pressure": 6.8 * AT}
SAXON = {"gauge": 0.75, "wheel": 0.813, "bore": 0.216, "stroke": 0.355, "pressure": 10 * AT}
NG_G12 = {"gauge": 0.61, "wheel": 0.762, "bore": 0.2159, "stroke": 0.4064, "pressure": 180 * PSI}
BIG_BOY = {"wheel": 1.727, "bore": 0.603, "stroke": 0.813, "pressure": 300 * PSI}


@pytest.mark.parametrize(
    ("name", "sizes", "factor", "published"),
    [
        ("0-4-4-0T Fairlie", SERAING, 0.5, 7725 * G),
        ("0-4-4-0T Fairlie", SAXON, 0.5, 2038 * G),
        ("2-6-2+2-6-2T", NG_G12, 0.75, 10_400 * LBF),
        ("4-8-8-4", BIG_BOY, 0.85, 135_375 * LBF),
        ("Western Maryland Shay 6", None, 0.75, 59_740 * LBF),
        ("Heywood Katie", None, 1.0, 9.9 * 160 * LBF),
    ],
)
def test_published_nominal_efforts(name, sizes, factor, published):
    design = core.new(name, **sizes) if sizes else example(name)
    assert show_answer(Case(design))["nominal_effort_N"] * factor / 0.85 == pytest.approx(published, rel=0.01)
