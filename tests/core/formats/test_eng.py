import pytest

from crankpin import core
from crankpin.core.answers import show_answer
from crankpin.core.errors import InputError
from crankpin.core.formats.registry import read_file
from crankpin.core.model.provenance import Origin, origin_of
from crankpin.core.physics.drives.motor import motor_effort
from crankpin.core.studies.case import Case
from support import CASES, example, written

TEXT = (CASES / "mogul.eng").read_text()
LBF = 4.4482216


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_steam_engine(tmp_path, encoding):
    imported = read_file(written(tmp_path, "a.eng", TEXT, encoding))
    design, shown = imported.locomotive, show_answer(Case(imported.locomotive))
    assert (shown["name"], shown["arrangement"]) == ("Test Mogul", "2-6-0T")
    assert (design.mass, design.adhesive_mass, design.gauge, design.steam.max_cutoff) == pytest.approx(
        (60_962.8, 51e3, 1.4351, 0.8)
    )
    assert shown["nominal_effort_N"] == pytest.approx(0.85 * 200 * 18**2 * 26 / 63 * LBF)
    assert [origin_of(design, path) for path in ("steam.pressure", "steam.temperature")] == [
        Origin.SOURCED,
        Origin.ESTIMATE,
    ]
    assert "cylinderstroke: 26in" in imported.read and any("Assumed" in text for text in imported.warnings)
    assert not any("misread" in text for text in imported.warnings)


@pytest.mark.parametrize(
    ("value", "kg", "why"), [("60 t", 60e3, "space"), ("60,5t", 60.5e3, "comma"), ("60tonnes", 60e3, "suffix")]
)
def test_what_open_rails_would_misread(tmp_path, value, kg, why):
    imported = read_file(written(tmp_path, "a.eng", TEXT.replace("60t-uk", value)))
    assert imported.locomotive.mass == pytest.approx(kg)
    assert any("line 4: Open Rails would misread" in text and why in text for text in imported.warnings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("18in", "18", "line 18, CylinderDiameter: .*not between"),
        ("NumCylinders ( 2 )", "NumCylinders ( 2.7 )", "line 17.*not a count"),
        ("60t-uk", "60tons", "line 4.*ambiguous"),
    ],
)
def test_errors_name_line_and_token(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_file(written(tmp_path, "a.eng", TEXT.replace(old, new)))


def test_includes_in_the_wrong_case_and_an_overlay(tmp_path):
    written(tmp_path, "Common/Boiler.INC", "MaxBoilerPressure ( 1 )\nMaxBoilerPressure ( 15bar )")
    path = written(
        tmp_path, "Loco/a.eng", TEXT.replace("MaxBoilerPressure ( 200 )", 'Include ( "..\\\\common\\\\boiler.inc" )')
    )
    assert read_file(path).locomotive.steam.pressure == 15e5
    written(tmp_path, "Loco/openrails/A.eng", "\ninclude ( ../a.eng )\nWagon ( Mass ( 70t ) )")
    assert read_file(path).locomotive.mass == pytest.approx(70e3)


def test_cycles_and_missing_files_are_named(tmp_path):
    path = written(tmp_path, "a.eng", "\n\nInclude ( b.inc )")
    with pytest.raises(InputError, match=r'line 3: the included file "b\.inc" is missing'):
        read_file(path)
    written(tmp_path, "b.inc", "\nInclude ( A.ENG )")
    with pytest.raises(InputError, match=r"cycle: a\.eng → b\.inc → a\.eng"):
        read_file(path)


@pytest.mark.parametrize(
    "drive",
    [
        "MaxPower ( 1000kW ) MaxForce ( 200kN )",
        "ORTSMaxTractiveForceCurves ( 0 ( 0 0 20 0 ) 1 ( 0 200000 10 100kN ) 0.5 ( 0 1 10 1 ) )",
        "ORTSTractionCharacteristics ( 2 2 Throttle ( 0 1 ) Table ( 0 0 200000 22.36936 0 100000 ) )",
    ],
)
def test_a_diesel(tmp_path, drive):
    text = f"\nWagon ( d Mass ( 80t ) ) Engine ( d Type ( Diesel ) ORTSNumberDriveAxles ( 4 ) {drive} )"
    design = read_file(written(tmp_path, "d.eng", text)).locomotive
    assert [motor_effort(design.motor, speed) for speed in (0.0, 10.0)] == pytest.approx([200e3, 100e3])
    assert show_answer(Case(design))["arrangement"] == "Bo'Bo'"


@pytest.mark.parametrize("name", ["DR 99.23", "DRG 02", "SBB Re 4/4 II"])
def test_an_exported_include_reads_back(tmp_path, name):
    core.save(example(name), tmp_path / "out.inc")
    ours, again = (show_answer(Case(each)) for each in (example(name), core.load_locomotive(tmp_path / "out.inc")))
    for key in ("adhesive_mass_kg", "wheel_diameter_m", "nominal_effort_N"):
        assert again[key] == pytest.approx(ours[key])


def fault(name):
    return read_file(CASES / "faults" / name)


def edited(tmp_path, name, *changes):
    text = (CASES / "faults" / name).read_text()
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text
        text = text.replace(old, new)
    return read_file(written(tmp_path, name, text))


def arrangement(imported):
    return show_answer(Case(imported.locomotive))["arrangement"]


def test_the_older_tokens_of_a_steam_engine():
    design = (imported := fault("msts-steam.eng")).locomotive
    assert design.steam.temperature and design.steam.boiler.evaporation == pytest.approx(22_000 * 0.45359237 / 3600)
    assert arrangement(imported) == "4-6-0T"


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("msts-diesel.eng", (), "Co'Co'"),
        ("msts-diesel.eng", ("NumWheels ( 6 )", "NumWheels ( 12 )"), "Co'Co'"),
        ("msts-diesel.eng", ("NumWheels ( 12 )", "NumWheels ( 6 )"), "Co'Co'"),
        ("msts-diesel.eng", ("NumWheels ( 6 )", "NumWheels ( 1 )"), "Co'Co'"),
        ("msts-diesel.eng", ("NumWheels ( 6 )", "", "NumWheels ( 12 )", ""), "Co'Co'"),
        ("msts-diesel.eng", ("NumWheels ( 6 )", "NumWheels ( 4 )"), "(A1A)(A1A)"),
        ("msts-diesel.eng", ("( 6 )", "( 8 )", "( 12 )", "( 8 )", "180t", "110t"), "Bo'Bo'"),
        ("msts-diesel.eng", ("( 12 )", "( 6 )", "180t", "49t"), "Co"),
        ("msts-steam.eng", ("NumWheels ( 3 )", "NumWheels ( 6 )"), "4-6-0T"),
    ],
)
def test_numwheels_counts_wheels_or_axles(tmp_path, name, changes, expected):
    assert arrangement(edited(tmp_path, name, *changes)).replace("o", "") == expected.replace("o", "")


def test_wheelbase_and_length():
    design = (imported := fault("wheelbase.eng")).locomotive
    assert (design.axles[-1].position - design.axles[0].position, design.length) == pytest.approx((16.5 * 0.3048, 10.2))
    assert not any("misread" in text for text in imported.warnings)


def test_a_tender_engine_takes_the_wag_beside_it(tmp_path):
    design = (imported := fault("tender-engine.eng")).locomotive
    assert arrangement(imported) == "4-6-2" and design.mass == pytest.approx(95e3 + 52e3) and len(design.axles) == 9
    alone = edited(tmp_path, "tender-engine.eng")
    assert arrangement(alone) == "4-6-2" and any("Assumed: a tender" in text for text in alone.warnings)
    for name, tonnes in (("other.wag", 30), ("tender-engine-t.wag", 40)):
        written(tmp_path, name, f"\nWagon ( t Type ( Tender ) Mass ( {tonnes}t ) )")
    masses = [core.load_locomotive(tmp_path / "tender-engine.eng", tender=t).mass for t in (None, "other.wag", "none")]
    assert masses == pytest.approx([135e3, 125e3, 95e3])
    with pytest.raises(InputError, match=r"this is a tender; open its locomotive's \.eng"):
        fault("tender.wag")


def test_a_wagon_is_a_train(tmp_path):
    text = "\nWagon ( Van Type ( Freight ) Mass ( 20t ) Size ( 2.7m 3m 7.5m ) ORTSNumberAxles ( 2 ) )"
    (group,) = read_file(written(tmp_path, "van.wag", text)).train.groups
    assert (group.name, group.mass, group.length, group.axles) == ("Van", 20e3, 7.5, 2)


def test_a_booster_is_not_on_the_drivers():
    imported = fault("booster.eng")
    nominal = show_answer(Case(imported.locomotive))["nominal_effort_N"]
    assert nominal == pytest.approx(0.85 * 250 * 23**2 * 28 / 78 * LBF)
    assert any("booster" in text for text in imported.warnings)
    (booster,) = imported.locomotive.steam.boosters
    assert (booster.bore, booster.gear_ratio, booster.drives_axle) == pytest.approx((0.254, 2.5, 7))


def test_davis_terms(tmp_path):
    imported = fault("davis-unit.eng")
    assert imported.locomotive.resistance == "davis: 3500 N; 50 N s/m; 4.5 N s2/m2"
    assert any("50Nm/s" in text for text in imported.warnings)
    assert "davis: 0 N" not in edited(tmp_path, "davis-unit.eng", "ORTSDavis_A ( 3500N )", "").locomotive.resistance


def test_unused_physics_is_listed(tmp_path):
    extra = 'MaxBrakeForce ( 50kN ) BoilerVolume ( 200 ) Sound ( "a.sms" ) NumCylinders ( 2 )'
    imported = edited(tmp_path, "msts-steam.eng", "NumCylinders ( 2 )", extra)
    assert "Present in msts-steam.eng but not used: BoilerVolume, MaxBrakeForce." in imported.warnings


def test_samename(tmp_path):
    path = written(tmp_path, "a.eng", TEXT)
    written(tmp_path, "OpenRails/a.eng", '\ninclude ( "../[[SameName]]" )\nWagon ( Mass ( 70t ) )')
    assert read_file(path).locomotive.mass == pytest.approx(70e3)


def test_exported_crank_angles_have_no_commas(tmp_path):
    core.save(example("DRG 44"), tmp_path / "out.inc")
    assert "AngleDifference ( 0deg 120deg 240deg )" in (tmp_path / "out.inc").read_text("utf-16")


def test_a_group_may_be_a_whole_train():
    train = fault("whole-train.toml").train
    assert (train.mass, train.groups[0].length, train.vehicles_in(1400e3)) == (1400e3, 700, None)
    loads = [
        core.haul("DRG 44", gradient=0, speed="60 km/h", wagons="bogie-carriages", train=each)["trailing_load_kg"]
        for each in (train, None)
    ]
    assert loads[0] == pytest.approx(loads[1])
    with pytest.raises(InputError, match="each of the 20 vehicles"):
        core.modified(train, {"groups.1.count": 20})


def steam_eng(tmp_path, name="Engine", axles=(4, 0), mass=60, tokens="NumCylinders ( 4 )"):
    wagon = f"Wagon ( w Mass ( {mass}t ) ORTSNumberAxles ( {axles[1]} ) )"
    sizes = "MaxBoilerPressure ( 200 ) WheelRadius ( 24in ) CylinderDiameter ( 16in ) CylinderStroke ( 24in )"
    engine = f'Engine ( e Type ( Steam ) Name ( "{name}" ) ORTSNumberDriveAxles ( {axles[0]} ) {sizes} {tokens} )'
    return read_file(written(tmp_path, "a.eng", f"\n{wagon}\n{engine}"))


TWO_ENGINES = "ORTSSteamEngines ( 2 Steam ( AttachedAxle ( 0 ) ) Steam ( AttachedAxle ( {} ) ) )"
COMPOUND = "ORTSSteamLocomotiveType ( Compound ) LPCylinderDiameter ( 25in ) LPCylinderStroke ( 24in )"


@pytest.mark.parametrize(
    ("name", "axles", "tokens", "expected"),
    [
        ("Class 7 Garratt", (6, 4), "NumCylinders ( 4 )", "2-6-2+2-6-2T"),
        ("No. 12, 4-8-2+2-8-4", (4, 0), "NumCylinders ( 4 )", "4-8-2+2-8-4T"),
        ("Fairlie", (4, 0), "NumCylinders ( 4 )", "0-4-4-0T"),
        ("Plain", (8, 4), "NumCylinders ( 4 )", "4-8-8-4T"),
        ("Plain", (6, 0), COMPOUND, "0-6-6-0T"),
        ("Plain", (4, 0), TWO_ENGINES.format(1), "0-4-4-0T"),
    ],
)
def test_an_articulated_engine_has_its_frames(tmp_path, name, axles, tokens, expected):
    design = (imported := steam_eng(tmp_path, name, axles, 110, tokens)).locomotive
    assert arrangement(imported) == expected and len(design.engines) == 2 and design.swivelling
    assert len(core.check(design)["engines"]) == 2 and core.curve(design, radius=200)["pivots"]
    assert all(c.drives_axle - 1 in design.engines[0] for c in design.steam.cylinders if c.stage == "low")


@pytest.mark.parametrize("tokens", ["NumCylinders ( 4 )", TWO_ENGINES.format(0)])
def test_a_doubtful_engine_is_rigid_and_says_so(tmp_path, tokens):
    imported = steam_eng(tmp_path, tokens=tokens)
    assert len(imported.locomotive.engines) == 1 and any("if it is articulated" in each for each in imported.warnings)


def test_a_geared_engine_with_its_supplies_reads_and_exports(tmp_path):
    tokens = "NumCylinders ( 3 ) ORTSSteamLocomotiveType ( Geared ) ORTSSteamGearRatio ( 2.5 0 )"
    design = steam_eng(tmp_path, axles=(6, 0), tokens=f"{tokens} MaxTenderWaterMass ( 9t )").locomotive
    core.save(design, tmp_path / "out.inc")
    for each in (design, core.load_locomotive(tmp_path / "out.inc")):
        assert show_answer(Case(each))["nominal_effort_N"] == pytest.approx(
            0.85 * 200 * 16**2 * 24 / 48 * 1.5 * 2.5 * LBF
        )
        assert (len(each.bogies), each.supplies) == (3, {"water": 9e3})
