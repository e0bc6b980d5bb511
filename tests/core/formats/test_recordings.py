import numpy as np
import pytest

from crankpin import core
from crankpin.core.errors import InputError
from crankpin.core.formats.imported import ImportOptions
from crankpin.core.formats.registry import read_file, write_file
from crankpin.core.model.line.broken_line import fitted
from crankpin.core.model.line.survey import gradient_error, told
from recordings import gpx, known_line, recording
from support import CASES, written

FAULTS = CASES / "faults"


def read(folder, *tracks, times=False, **options):
    return read_file(written(folder, "trip.gpx", gpx(*tracks, times=times)), ImportOptions(**options)).track


def said(track):
    return " ".join(track.warnings)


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
        1 / track.curvature[track.section_at(3500)] == pytest.approx(500, rel=0.02)
        and not track.curvature[track.position < 2950].any()
    )


def test_gpx_zero_is_a_height_and_gaps_and_spikes_are_named(tmp_path):
    points = recorded(0.0)
    points[50][2] = 400.0
    for point in points[20:45]:
        point[2] = None
    track = read_file(written(tmp_path, "trip.gpx", gpx(points[:100] + points[140:]))).track
    assert track.survey.height[0] == 0 and track.gradient[:-1] == pytest.approx(0.015, abs=1e-4)
    for words in ("not known, from 1.98 to 2.80 km", "25 of", "1 implausible", "no heights from 0.38 to 0.90"):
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


def test_a_broken_line_is_found_exactly():
    at = np.arange(0, 5001, 10.0)
    line = fitted(at, np.interp(at, [0, 1200, 1500, 5000], [7, 19, 16, 51]), np.full(at.size, 10.0), 0.1, 10)
    assert line.position.tolist() == [0, 1200, 1500, 5000] and line.value == pytest.approx([7, 19, 16, 51])


@pytest.mark.parametrize("smooth", [False, True])
def test_wandering_noise_of_5_m_with_stops_and_setting_back(tmp_path, smooth):
    """Such noise leaves even the best fit a standard error of 1 to 2 ‰, so 3 ‰ holds for most recordings, not all."""
    tracks = [read(tmp_path, recording(seed, smooth=smooth), times=bool(seed % 2)) for seed in range(20)]
    errors = np.array([track.gradient[:-1].max() - 0.012 for track in tracks])
    stated = np.array([gradient_error(track)[track.gradient[:-1].argmax()] for track in tracks])
    assert np.median(np.abs(errors)) < 0.003 and (np.abs(errors) <= stated).mean() >= 0.8
    for track in tracks:
        middle, curvature = (track.position[:-1] + track.position[1:]) / 2, track.curvature[:-1]
        is_there = np.any([known_line(middle + off)[2] * curvature > 0 for off in (-150, 0, 150)], axis=0)
        assert is_there[curvature != 0].all() and 1 / curvature.min() == pytest.approx(-300, rel=0.1)
        assert track.length == pytest.approx(20_000, rel=0.005) and "sets back" in said(track)


def test_the_faulty_recordings():
    reversal, lost, sharp = (
        read_file(FAULTS / f"{name}.gpx").track for name in ("reversal", "lost-fix", "sharp-curve")
    )
    assert not reversal.curvature.any() and "reversal at km 1.50" in said(reversal) and reversal.stops.size == 3
    assert not lost.gradient.any() and lost.start_height == pytest.approx(30)
    assert 1 / sharp.curvature.max() == pytest.approx(45, rel=0.1)


def test_a_tunnel_is_named_and_one_action_bridges_it(tmp_path):
    hill = read_file(FAULTS / "tunnel.gpx").track
    assert "possible tunnel from 2.00 to 14.00 km" in said(hill)
    for level in (told(hill, "bridge", True), read_file(FAULTS / "tunnel.gpx", ImportOptions(bridge=True)).track):
        assert level.height == pytest.approx(500) and "tunnel" not in said(level)
    write_file(level.reversed(), tmp_path / "line.json")
    again = told(read_file(tmp_path / "line.json").track, "bridge", False)
    assert again.height.max() == pytest.approx(800) and "tunnel" in said(again)


def test_a_valley_under_a_noisy_line_is_bridged(tmp_path):
    points = recording(3, noise=1.0)
    points[:, 2] -= np.interp(np.arange(len(points)), [450, 490, 530], [0, 45, 0])
    assert "possible bridge" in said(read(tmp_path, points))
    assert read(tmp_path, points, bridge=True).gradient.max() == pytest.approx(0.012, abs=0.003)


def test_pins_and_a_ruling_gradient_hold(tmp_path):
    track = read(tmp_path, recording(1), pins=((0, 250.0), (8000, 310.0)), ruling=0.01)
    assert np.interp([0, 8000], track.position, track.height) == pytest.approx([250, 310], abs=0.01)
    assert np.abs(track.gradient).max() == pytest.approx(0.01)
    with pytest.raises(InputError, match="further apart than the ruling"):
        read(tmp_path, recording(1), pins=((0, 250.0), (1000, 310.0)), ruling=0.01)


def test_the_uncertainty_is_carried_into_the_load(tmp_path):
    true, noisy = (read(tmp_path, recording(2, noise=noise)) for noise in (0.0, 5.0))
    load = core.run("LMS Black Five", true, rate=True)["rated_load_kg"]
    low, high = (found := core.run("LMS Black Five", noisy, rate=True))["rated_range_kg"]
    assert low < load < high and "may be as little as" in " ".join(found["warnings"])


def test_heights_that_stick_or_leap_for_good(tmp_path):
    points = recorded(0.0)
    for point in points[60:75]:
        point[2] = 95.0
    for point in points[120:]:
        point[2] += 40
    track = read(tmp_path, points[:30] + [[0.0, 1.0, 9.0]] * 3 + points[30:])
    assert track.gradient[:-1] == pytest.approx(0.015, abs=0.001) and track.length == pytest.approx(4000, rel=0.001)


def test_tracks_are_joined_only_where_one_goes_on_from_another(tmp_path):
    points = recorded(0.0)
    assert read(tmp_path, points[:90], points[90:]).length == pytest.approx(4000, rel=0.001)
    with pytest.raises(InputError, match='--part "Trip" or "Trip 2"'):
        read(tmp_path, points[:40], points[90:])
    assert read(tmp_path, points[:40], points[90:], part="2").length == pytest.approx(2200, rel=0.001)


@pytest.mark.parametrize(
    ("profile", "noise"),
    [
        ([(1200, 0.01), (1200, -0.01)] * 8, 0.3),
        ([(1600, 0.015), (1600, -0.015)] * 6, 1.0),
        ([(2000, 0), (1000, 0.035), (1000, -0.035), (2000, 0)], 1.0),
    ],
)
def test_a_lines_own_hills_are_not_taken_for_noise(tmp_path, profile, noise):
    track = read(tmp_path, recording(1, profile, noise=noise))
    assert track.gradient.max() == pytest.approx(max(slope for _, slope in profile), abs=0.004)


def test_what_cannot_be_told_from_noise_is_named(tmp_path):
    track = read(tmp_path, recording(1, [(1200, 0.01), (1200, -0.01)] * 8))
    assert track.gradient.max() > 0.008 or "taken for noise" in said(track)


def test_a_barometer_that_drifts_at_a_stop_makes_no_bank(tmp_path):
    points = recorded(0.0)
    stand = [[*points[100][:2], points[100][2] + drift] for drift in np.linspace(0, 10, 600)]
    track = read(tmp_path, points[:100] + stand + [[lat, lon, height + 10] for lat, lon, height in points[101:]])
    assert track.gradient[:-1] == pytest.approx(0.015, abs=0.002) and "drift" in said(track)
