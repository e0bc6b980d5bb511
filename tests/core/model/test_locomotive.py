import pytest

from crankpin.core.errors import InputError
from crankpin.core.formats.design_toml import from_toml, to_toml
from crankpin.core.model.documents import changed, field_at, leaf_paths
from crankpin.core.model.provenance import Origin, origin_of, source_of
from crankpin.core.model.rows import with_row_added, without_row
from crankpin.core.model.vehicles.arrangement import new_locomotive
from crankpin.core.model.vehicles.locomotive import Locomotive
from crankpin.core.model.vehicles.notation import arrangement_of
from crankpin.core.model.vehicles.operating import OperatingPoint
from crankpin.core.model.vehicles.sizing import sized_locomotive
from crankpin.core.studies.check import check
from support import case, example, random_engine


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"steam.cylinders.2.rod_length": "250 mm"}, "steam.cylinders.2.rod_length", "longer than the crank"),
        ({"axles.role": "carrying"}, "axles", "no driving axle"),
        ({"axles.2.load": "12 m"}, "axles.2.load", "not a unit of mass"),
        ({"axles.2.load": float("nan")}, "axles.2.load", "finite"),
        ({"axles.3.position": "1 m"}, "axles.3.position", "behind"),
        ({"steam.cylinders.1.drives_axle": 3}, "steam.cylinders.1.drives_axle", "not a driving axle"),
        ({"steam.balance.placement": "middle"}, "steam.balance.placement", "not one of"),
        ({"steam.back_pressure": "9 bar"}, "steam.back_pressure", "below"),
        ({"axles.1.bogie": 1}, "axles.1.bogie", "no bogie"),
        ({"wheel_diametre": "1 m"}, "wheel_diametre", 'did you mean "wheel_diameter"'),
    ],
)
def test_an_error_names_field_and_cause(changes, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        changed(case("fliegner-iv"), changes)
    assert caught.value.place == place


@pytest.mark.parametrize("seed", range(10))
def test_saving_and_reopening_loses_nothing(seed):
    design = random_engine(seed)
    again = from_toml(Locomotive, to_toml(design))
    assert again == design and to_toml(again) == to_toml(design)


def test_the_authors_units_and_marks_are_kept():
    design = from_toml(Locomotive, text := to_toml(example("LMS Black Five")))
    assert '"18.5 in [1]"' in text
    assert [origin_of(design, path) for path in ("steam.pressure", "axles.1.load", "gauge", "name")] == [
        Origin.SOURCED,
        Origin.ESTIMATE,
        Origin.DEFAULT,
        Origin.ENTERED,
    ]
    assert "wikipedia" in source_of(design, "steam.pressure")[1]


def test_a_default_follows_what_it_rests_on():
    design = changed(new_locomotive("4-6-0"), {"steam.cylinders.stroke": "500 mm"})
    assert design.steam.cylinders[1].rod_length == 2.0


def test_every_field_has_help():
    for design in (example("DRG 02"), example("SBB Re 4/4 II")):
        assert all(field_at(Locomotive, path).spec.help for path in leaf_paths(design))


@pytest.mark.parametrize(
    ("written", "axles", "drivers", "steam", "shown"),
    [
        ("2-8-0", 8, 4, True, "2-8-0"),
        ("0-6-0T", 3, 3, True, "0-6-0T"),
        ("1'D", 8, 4, True, "2-8-0"),
        ("2’C1’ h3", 9, 3, True, "4-6-2"),
        ("Bo'Bo'", 4, 4, False, "Bo'Bo'"),
        ("Co-Co", 6, 6, False, "Co'Co'"),
        ("(A1A)(A1A)", 6, 4, False, "(A1A)(A1A)"),
        ("2'Do1'", 7, 4, False, "2'Do1'"),
    ],
)
def test_wheel_arrangements(written, axles, drivers, steam, shown):
    design = new_locomotive(written)
    assert (len(design.axles), len(design.driving), bool(design.steam), arrangement_of(design)) == (
        axles,
        drivers,
        steam,
        shown,
    )


@pytest.mark.parametrize("written", ["", "2-0-2", "3-6-0", "hello!", "A", "2-6-0-2", "2-8-0 Garratt"])
def test_bad_arrangements(written):
    with pytest.raises(InputError):
        new_locomotive(written)


def test_a_five_inch_engine_from_its_gauge_alone():
    design = sized_locomotive("0-6-0T", "", None, {"gauge": 0.127})
    assert design.mass == pytest.approx(51e3 * (0.127 / 1.435) ** 3, rel=0.01)
    assert 0.1 < check(design, OperatingPoint(speed=1.0)).figures.mean_demand < 0.3


@pytest.mark.parametrize(("written", "source"), [("0-6-0DM", "diesel"), ("6w dh", "diesel"), ("0-6-0BE", "electric")])
def test_letters_after_whytes_notation_name_the_drive(written, source):
    design = sized_locomotive(written, "", None, {})
    assert design.motor.source == source and len(design.driving) == 3 and len(design.slip_groups) == 1
    with pytest.raises(InputError, match="its letters"):
        sized_locomotive(written, "", "steam", {})


def test_rows_keep_their_references():
    design = with_row_added(case("fliegner-iii"), "axles", 1)
    assert design.axles[1].position == 0.75 and design.steam.cylinders[0].drives_axle == 3
    assert without_row(design, "axles", 2) == case("fliegner-iii")
    three = with_row_added(case("fliegner-iii"), "steam.cylinders", 2).steam
    assert [round(c.crank_lead, 3) for c in three.cylinders] == [0, 2.094, 4.189]


def test_the_notation_says_whether_the_steam_is_superheated():
    assert new_locomotive("C n2t").steam.temperature is None and new_locomotive("2'C h2").steam.temperature
