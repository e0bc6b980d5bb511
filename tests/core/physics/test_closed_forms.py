"""Starting, balancing and weight transfer against closed forms and textbook examples."""

import numpy as np
import pytest

from crankpin.core.model.documents import changed
from crankpin.core.model.vehicles.operating import OperatingPoint
from crankpin.core.physics.drives.registry import drive_of
from crankpin.core.studies.check import check
from support import KMH, G, case, motor_engine

POUND, INCH = 0.45359237, 0.0254


def test_starting_effort_with_endless_rods():
    design = changed(case("fliegner-ii"), {"steam.cylinders.rod_length": 1e6})
    steam = design.steam
    unit = (steam.pressure - steam.back_pressure) * np.pi / 4 * 0.4222**2 * 0.6 / 1.73
    for cutoff, worst in ((1.0, 1.0), (0.75, 0.5), (0.4, 0.0)):
        assert check(design, OperatingPoint(cutoff=cutoff)).start.turn.effort.min() == pytest.approx(
            worst * unit, abs=1e-5 * unit
        )
    assert check(design, OperatingPoint()).start.turn.effort.max() == pytest.approx(2**0.5 * unit)


def textbook(reciprocating, rotating, crank, spacing, planes, share, radius, wheel=1.6):
    cylinders = {"reciprocating_mass": reciprocating, "rotating_mass": rotating, "stroke": 2 * crank}
    return changed(
        case("fliegner-vi"),
        {f"steam.cylinders.{name}": float(value) for name, value in cylinders.items()}
        | {"steam.cylinders.1.offset": spacing / 2, "steam.cylinders.2.offset": -spacing / 2, "tread_spacing": planes}
        | {"steam.balance": {"reciprocating": share, "radius": radius}, "wheel_diameter": wheel},
    )


def test_sarkar_example_2():
    design = textbook(240, 300, 0.24, 1.8, 1.4, 0.67, 0.6)
    right = drive_of(design).counterweights[0].to_fit(1)[0]
    assert abs(right) / 0.6 == pytest.approx(211.9, rel=0.01)
    assert np.degrees(np.angle(right)) == pytest.approx(171, abs=2.5)  # the book reads it from a drawing
    figures = check(design, OperatingPoint(speed=86.476 * KMH)).figures
    assert (figures.hammer_blow, figures.yaw) == pytest.approx((40e3, 21_812), rel=0.01)


def test_sarkar_example_3():
    design = textbook(210, 130, 0.3, 0.7, 1.4, 0.67, 0.64)
    figures = check(design, OperatingPoint(speed="300 rpm")).figures
    assert abs(drive_of(design).counterweights[0].to_fit(1)[1]) / 0.64 == pytest.approx(100.44, rel=0.01)
    assert (figures.hammer_blow, figures.surge, figures.yaw) == pytest.approx((32_975.6, 29_018.1, 10_156.3), rel=0.01)


@pytest.mark.parametrize(("outside", "near", "far"), [(10, 144, 24), (-10, 96, 24)])
def test_bevan_example_1(outside, near, far):
    design = textbook(0, 200 * POUND, 9 * INCH, (50 + 2 * outside) * INCH, 50 * INCH, 0.0, 15 * INCH)
    design = changed(design, {"steam.cylinders.2.rotating_mass": 0.0})
    masses = np.abs(drive_of(design).counterweights[0].to_fit(1)) / (15 * INCH) / POUND
    assert masses == pytest.approx([near, far])


def test_opposite_weights_and_the_speed_of_lifting():
    design = changed(case("fliegner-ii"), {"steam.balance.placement": "opposite"})
    result = check(design, OperatingPoint(speed="20 rad/s"))
    assert result.figures.hammer_blow == pytest.approx(0.5 * 233.5 * 0.3 * 400 / 3)
    assert result.lift_speed == pytest.approx(0.865 * np.sqrt(6e3 * G / (0.5 * 233.5 * 0.3 / 3)))
    loaded = changed(design, {"axles.2.balance_share": 0.5})
    assert check(loaded, OperatingPoint(speed="20 rad/s")).figures.hammer_blow == pytest.approx(
        0.5 * 233.5 * 0.3 * 400 / 2
    )


def test_the_lightest_axle_of_two_bogies_slips_first():
    axles = [(0, 20, {"bogie": 1}), (2.5, 20, {"bogie": 1}), (8, 20, {"bogie": 2}), (10.5, 20, {"bogie": 2})]
    design = motor_engine(
        axles, bogies=[{"pivot_height": 0.6}] * 2, drawbar_height=1.05, motor={"transmission": "individual"}
    )
    result = check(design, OperatingPoint())
    body, bogie = 300e3 * (1.05 - 0.6) / 8 / 2, 150e3 * 0.6 / 2.5
    loads = [result.turn.load([index])[0] - 20e3 * G for index in range(4)]
    assert loads == pytest.approx([-body - bogie, -body + bogie, body - bogie, body + bogie])
    assert result.margin == pytest.approx(0.29 * (20e3 * G - body - bogie) / 75e3 - 1)
    coupled = check(changed(design, {"motor.transmission": "coupled"}), OperatingPoint())
    assert coupled.margin == pytest.approx(0.29 * 80e3 * G / 300e3 - 1)


def test_motor_effort_ripple_and_table():
    design = motor_engine([(0, 16), (3, 16)], motor={"ripple": 0.2})
    figures = check(design, OperatingPoint(speed=20)).figures
    assert (figures.mean_effort, figures.peak_to_mean, figures.usable_adhesion) == pytest.approx(
        (100e3, 1.2, 0.29 / 1.2)
    )
    table = [{"speed": "0", "effort": "200 kN"}, {"speed": "10 m/s", "effort": "100 kN"}]
    tabled = changed(design, {"motor": {"effort_table": table}})
    assert [check(tabled, OperatingPoint(speed=v)).figures.mean_effort for v in (5, 20)] == pytest.approx([150e3, 50e3])


def test_a_service_mean_does_not_count_the_ripple_again():
    result = check(case("fliegner-iv"), OperatingPoint(speed=10, cutoff=0.25, adhesion="one-sixth"))
    assert result.margin == pytest.approx(24e3 * G / 6 / result.figures.mean_effort - 1)
