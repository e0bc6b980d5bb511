import numpy as np
import pytest

from crankpin.core.formats.registry import read_file, write_file
from crankpin.core.physics.train.consist import Consist
from support import CASES, KMH, G, peer_file


def test_st_gallen_to_wil():
    track = read_file(peer_file("ttobench/CH_StGallen_Wil.json")).track
    figures = (track.length, track.gradient[:-1].min(), track.gradient[:-1].max(), 1 / np.abs(track.curvature).max())
    assert figures == pytest.approx((29_556.1, -0.0154, 0.0159, 340.1))
    assert read_file(peer_file("ttobench/CH_StGallen_Wil.csv")).track.length == pytest.approx(29_535.6)


def test_both_versions_of_a_running_path():
    old, new = (read_file(peer_file(f"trainruns/{name}.yaml")).track for name in ("slope", "running-path-2024.07"))
    assert np.interp(new.position, old.position, old.height) == pytest.approx(new.height)
    assert new.speed_limit[:-1].min() == pytest.approx(80 * KMH)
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
