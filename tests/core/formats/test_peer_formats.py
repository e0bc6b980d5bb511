import numpy as np
import pytest

from crankpin.core.errors import InputError
from crankpin.core.formats.imported import ImportOptions
from crankpin.core.formats.registry import read_file, write_file
from crankpin.core.physics.consist import Consist
from support import CASES, KMH, G, peer_file, written


def test_st_gallen_to_wil():
    track = read_file(peer_file("ttobench/CH_StGallen_Wil.json")).track
    figures = (track.length, track.gradient[:-1].min(), track.gradient[:-1].max(), 1 / np.abs(track.curvature).max())
    assert figures == pytest.approx((29_556.1, -0.0154, 0.0159, 340.1))
    assert read_file(peer_file("ttobench/CH_StGallen_Wil.csv")).track.length == pytest.approx(29_535.6)


def test_both_versions_of_a_running_path():
    old, new = (read_file(peer_file(f"trainruns/{name}.yaml")).track for name in ("slope", "running-path-2024.07"))
    assert old.height.tolist() == new.height.tolist() and new.speed_limit[7] == pytest.approx(80 * KMH)
    assert read_file(peer_file("trainruns/realworld.yaml")).track.length == 101_800


def test_a_path_is_exported_and_read_back(tmp_path):
    track = read_file(CASES / "profile-metric.csv").track
    write_file(track, tmp_path / "path.yaml")
    again = read_file(tmp_path / "path.yaml").track
    assert again.height == pytest.approx(track.height) and again.speed_limit[:-1] == pytest.approx(
        track.speed_limit[:-1]
    )
    assert again.place.tolist() == track.place.tolist()


def test_rolling_stock_follows_the_published_formulas():
    imported = read_file(CASES / "stock.yaml")
    consist = Consist.of(imported.locomotive, imported.train)
    permille_tonnes = 2 * 60 + 1 * 20 + 5 * 80 * 0.65**2 + 2 * 50 * (2 + 0.7 * 0.5 + 3 * 0.65**2)
    assert consist.drag(50 * KMH) == pytest.approx(permille_tonnes * G)
    assert (consist.mass, consist.length, consist.max_speed, imported.train.braking) == pytest.approx(
        (180e3, 55, 100 * KMH, 0.375)
    )
    assert consist.inertia / consist.mass == pytest.approx((1.1 * 80 + 1.05 * 80) / 160)


def test_a_ttobench_transition_keeps_its_turn():
    track = read_file(CASES / "bench.json").track
    assert track.integral(track.curvature)[-1] == pytest.approx(-(50 + 200) / 400) and track.dwell[-2] == 0


def gpx(points):
    rows = "".join(
        f'<trkpt lat="{lat:.8f}" lon="{lon:.8f}">{"" if h is None else f"<ele>{h}</ele>"}</trkpt>'
        for lat, lon, h in points
    )
    return f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><name>Trip</name><trkseg>{rows}</trkseg></trk></gpx>'


def recorded(noise):
    """At the equator: 3 km north, then 1 km to the right on a radius of 500 m, all rising at 15 ‰ from sea level."""
    s = np.arange(0, 4001, 20.0)
    turn = np.maximum(s - 3000, 0) / 500
    north, east = np.minimum(s, 3000) + 500 * np.sin(turn), 500 * (1 - np.cos(turn))
    heights = 0.015 * s + noise * np.random.default_rng(4).normal(size=s.size)
    return [list(point) for point in zip(north / 110_574.3, east / 111_319.5, heights.tolist())]


def test_gpx_gives_railway_like_gradients_and_radii(tmp_path):
    path = written(tmp_path, "trip.gpx", gpx(recorded(2.0)))
    track, rough = read_file(path).track, read_file(path, ImportOptions(smoothing=50)).track
    assert (track.name, track.length) == ("Trip", pytest.approx(4000, rel=1e-3))
    assert np.std(track.gradient[:-1] - 0.015) < 0.003 < np.std(rough.gradient[:-1])
    assert (
        1 / track.curvature[track.section_at(3500)] == pytest.approx(500, rel=0.02) and not track.curvature[:50].any()
    )


def test_gpx_zero_is_a_height_and_gaps_and_spikes_are_named(tmp_path):
    points = recorded(0.0)
    points[50][2] = 400.0
    for point in points[20:45]:
        point[2] = None
    track = read_file(written(tmp_path, "trip.gpx", gpx(points[:100] + points[140:]))).track
    assert track.survey.height[0] == 0 and track.gradient[:-1] == pytest.approx(0.015, abs=1e-4)
    for words in ("no points from 1.98 to 2.80 km", "25 of", "1 implausible", "no heights from 0.38 to 0.90"):
        assert words in " ".join(track.warnings)
    with pytest.raises(InputError, match="no heights"):
        read_file(written(tmp_path, "flat.gpx", gpx([(0, 0, None), (0.01, 0, None)])))


def test_gpx_jitter_a_stop_and_a_stray_fix_add_neither_length_nor_curves(tmp_path):
    random = np.random.default_rng(2)
    north = np.concatenate([np.arange(0, 2000, 5.0), np.full(300, 2000), np.arange(2000, 4001, 5.0)])
    plan = np.column_stack([north, 0 * north]) + random.normal(0, 2, (north.size, 2))
    plan[100, 1], height = 900, 400 + 0.01 * north
    height[:5], height[50] = 0, -32768
    track = read_file(
        written(tmp_path, "trip.gpx", gpx(zip(plan[:, 0] / 110_574.3, plan[:, 1] / 111_319.5, height)))
    ).track
    assert track.length == pytest.approx(4000, rel=0.01) and not track.curvature.any()
    assert track.gradient[2:-1] == pytest.approx(0.01, abs=0.001)
