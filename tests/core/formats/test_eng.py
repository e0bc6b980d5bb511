import pytest

from crankpin import core
from crankpin.core.answers import show_answer
from crankpin.core.errors import InputError
from crankpin.core.formats.registry import read_file
from crankpin.core.model.provenance import Origin, origin_of
from crankpin.core.physics.motor import motor_effort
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
