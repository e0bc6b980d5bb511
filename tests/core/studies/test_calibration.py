"""Calibration against invented measurements of a known engine, and against the C53's own."""

import datetime

import numpy as np
import openpyxl
import pytest

import real_steam
from crankpin import core
from crankpin.core.formats.imported import ImportOptions
from crankpin.core.formats.tables.points_table import read_points
from crankpin.core.formats.timings import read_timing
from crankpin.core.model.documents import changed
from crankpin.core.model.line.edits import with_cells
from crankpin.core.model.line.track import Track
from crankpin.core.model.provenance import Origin, origin_of
from crankpin.core.model.vehicles.operating import OperatingPoint
from crankpin.core.studies.check import check
from support import example, written

GUESS = example("LMS Black Five")
LINE = Track.of("Bank", [0, 10e3, 20e3], gradient=[0.006, 0.012], speed_limit=35.0, place=["Foot", "Middle", "Top"])


def measured(design, seed, noise=0.01):
    random, rows = np.random.default_rng(seed), ["Speed (km/h),Cut-off (%),Power (kW),Steam (kg/h),Coal (kg/h),Driver"]
    for kmh in (10, 25, 50, 80, 110):
        for cutoff in (15, 22, 30):
            found = core.check(design, speed=kmh / 3.6, cutoff=cutoff / 100)
            values = np.array([found["power_W"] / 1e3, found["steam_kg_s"] * 3600, found["fuel_kg_s"] * 3600])
            rows.append(",".join(map(str, [kmh, cutoff, *(values * random.normal(1, noise, 3)).round(2), "A"])))
    return "\n".join(rows)


@pytest.mark.parametrize("seed", range(3))
def test_known_values_are_recovered_from_noisy_points(tmp_path, seed):
    truth = {"steam.valve.discharge": 0.52, "steam.leakage": 0.2, "steam.boiler.efficiency": 0.68}
    real = changed(GUESS, truth)
    found = core.calibrate(GUESS, written(tmp_path, "tests.csv", measured(real, seed)), output=tmp_path / "fit.toml")
    assert found["error_before"] > 0.1 and found["error_after"] < 0.015
    errors = {value["path"]: value["error"] for value in found["values"]}
    for path, value in truth.items():
        assert abs(np.log(found["fitted"][path] / value)) < 2 * errors[path] < 0.6, path
    assert "steam.machine_friction" in set(found["unsettled"]) - set(found["fitted"])
    assert any('"Driver"' in text for text in found["warnings"])
    fitted = core.load_locomotive(tmp_path / "fit.toml")
    assert origin_of(fitted, "steam.leakage") is Origin.FITTED and fitted.steam.pressure == GUESS.steam.pressure
    ours, theirs = (core.check(each, speed=18.0, cutoff=0.4) for each in (fitted, real))
    assert [ours[key] / theirs[key] for key in ("power_W", "steam_kg_s")] == pytest.approx([1, 1], abs=0.03)


def test_the_c53_comes_within_five_per_cent(tmp_path):
    rows = [",".join(map(str, row)) for row in real_steam.C53]
    table = written(tmp_path, "c53.csv", "\n".join(["speed_kmh,cutoff,indicated_PS,evaporation_kg_h,coal_kg_h", *rows]))
    found = core.calibrate(real_steam.built("JNR C53"), table)
    assert found["error_after"] < 0.05 < found["error_before"] and "steam.temperature" not in found["fitted"]


def test_values_stay_within_their_bounds_and_a_bad_fit_says_so(tmp_path):
    found = core.calibrate(GUESS, written(tmp_path, "a.csv", "speed (km/h),cutoff (%),power (kW)\n80,20,2000"))
    assert found["fitted"]["steam.valve.discharge"] <= 1 and any("stays over 5 %" in text for text in found["warnings"])


def test_a_card_tells_the_ports(tmp_path):
    point, angles = OperatingPoint(speed=25.0, cutoff=0.3), np.arange(0, 360, 4)
    real = changed(GUESS, {"steam.valve.discharge": 0.5})
    pressures = check(real, point).at(np.radians(angles)).turn.cylinders[0].rear_pressure / 1e5
    card = written(
        tmp_path, "card.csv", "angle (deg),rear (bar)\n" + "\n".join(f"{a},{p:.2f}" for a, p in zip(angles, pressures))
    )
    found = core.calibrate(GUESS, card=card, speed=25.0, cutoff=0.3)
    assert found["error_after"] < found["error_before"] / 3
    assert found["fitted"]["steam.valve.discharge"] < 0.62 and "steam.boiler.efficiency" not in found["fitted"]


def timed(tmp_path, kind):
    line = Track.of("Held", [0, 4.3e3, 10e3, 20e3], gradient=[0.006, 0.006, 0.012], speed_limit=35.0)
    line = with_cells(line, [(1, "dwell", 120.0)])
    run = core.run(changed(GUESS, {"steam.boiler.evaporation": 1.9}), line if kind == "held" else LINE, load=250e3)
    if kind == "csv":
        marks = np.arange(0, 19e3, 2e3)
        times = np.interp(marks, run["position_m"], run["elapsed_s"]).round()
        return written(
            tmp_path,
            "log.csv",
            "km,time\n" + "\n".join(f"{m / 1e3},{t // 60:.0f}:{t % 60:02.0f}" for m, t in zip(marks, times)),
        )
    start, seconds = datetime.datetime(2020, 1, 1), np.arange(0, run["time_s"], 1.0 if kind == "held" else 5)
    clocks = [(start + datetime.timedelta(seconds=each)).isoformat() for each in seconds]
    points = (
        f'<trkpt lat="{50 + at / 111_230:.7f}" lon="8"><time>{clock}Z</time></trkpt>'
        for clock, at in zip(clocks, np.interp(seconds, run["elapsed_s"], run["position_m"]))
    )
    return written(tmp_path, "run.gpx", f'<gpx version="1.1"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>')


@pytest.mark.parametrize("kind", ["csv", "gpx", "held"])
def test_a_timed_run_tells_the_power(tmp_path, kind):
    found = core.calibrate(GUESS, times=timed(tmp_path, kind), track=LINE, load=250e3)
    assert found["error_after"] < 0.015 < found["error_before"]
    ours, theirs = (
        core.haul(changed(GUESS, values), gradient=0.01, speed=15.0)["trailing_load_kg"]
        for values in (found["fitted"], {"steam.boiler.evaporation": 1.9})
    )
    assert ours == pytest.approx(theirs, rel=0.05)


@pytest.mark.parametrize(
    "times",
    [
        ("0:00", "12:00", "30:00"),
        ("10:55", "11:07", "11:25"),
        ("23:50:00", "0:02:00", "0:20:00"),
        ("0 min", "12 min", "30 min"),
    ],
)
def test_passing_times_as_they_are_written(tmp_path, times):
    table = "Place,Time\n" + "\n".join(f"{name},{time}" for name, time in zip(("foot", "Middle", "Top"), times))
    timing = read_timing(written(tmp_path, "log.csv", table), LINE, 40.0, ImportOptions())
    assert (np.diff(timing.time).tolist(), timing.position.tolist()) == ([720, 1080], [0, 10e3, 20e3])


def test_passing_times_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ("km", "Time"),
        (0, datetime.time(10, 55)),
        (10, datetime.time(11, 7, 30)),
        (20, datetime.time(11, 25)),
    ):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert np.diff(read_timing(tmp_path / "log.xlsx", LINE, 40.0, ImportOptions()).time).tolist() == [750, 1050]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("speed (km/h),power (kW)\n50,900", "were not found"),
        ("speed (km/h),cutoff (%),power (kW)\n50,130,900", "row 2.*over 100 %"),
        ("speed (km/h),cutoff (%),power (kW)\n50,,900", "row 2.*empty"),
        ("speed (km/h),cutoff (%),power (kW),power (hp)\n50,30,900,1200", "may each be the power"),
    ],
)
def test_bad_points_are_named(tmp_path, table, message):
    with pytest.raises(core.InputError, match=message):
        core.calibrate(GUESS, written(tmp_path, "a.csv", table))


def test_a_slip_of_the_pen_is_named_and_left_out(tmp_path):
    rows = [row.split(",") for row in measured(GUESS, 0).splitlines()]
    rows[5][2] = str(float(rows[5][2]) / 10)
    found = core.calibrate(GUESS, written(tmp_path, "a.csv", "\n".join(map(",".join, rows))))
    assert found["error_after"] < 0.015
    assert any("Left out" in text and "25 km/h" in text for text in found["warnings"])


@pytest.mark.parametrize(
    ("heading", "result", "watts"),
    [
        ("I.H.P.", "power", 745.7),
        ("DBHP", "drawbar", 745.7),
        ("Power (dbhp)", "drawbar", 745.7),
        ("Leistung [PSi]", "power", 735.5),
        ("Leistung [PSe]", "drawbar", 735.5),
        ("Drawbar pull (kN)", "drawbar", 10e3),
        ("Indicated effort (lbf)", "power", 44.48),
    ],
)
def test_headings_of_test_sheets(tmp_path, heading, result, watts):
    table = f"Speed (km/h),Cut-off (%),Regulator,Boiler (PSI),{heading}\n36,30,Full,200,100\n36,20,50,200,50"
    points = read_points(written(tmp_path, "a.csv", table), ImportOptions())
    assert points.results[result] == pytest.approx([100 * watts, 50 * watts], rel=1e-3)
    assert points.settings["regulator"].tolist() == [1, 0.5] and not points.warnings
