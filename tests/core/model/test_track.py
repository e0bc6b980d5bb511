import numpy as np
import pytest

from crankpin.core.errors import InputError
from crankpin.core.model.line.broken_line import fitted
from crankpin.core.model.line.edits import with_cells, with_point_moved, with_split, without_rows
from crankpin.core.model.line.track import Track

LINE = Track.of(
    "Line",
    [0, 1000, 3000, 4000],
    gradient=[0.01, -0.005, 0.02],
    curvature=[0, 0.002, 0],
    speed_limit=[10, 20, 30],
    place=["A", "", "B", "C"],
)


def test_reversing_twice_changes_nothing():
    back = LINE.reversed()
    assert back.height.tolist() == pytest.approx(LINE.height[::-1]) and back.speed_limit[:3].tolist() == [30, 20, 10]
    assert back.curvature[1] == -0.002 and back.chainage(1000) == 3000 and back.place[0] == "C"
    assert back.reversed().gradient[:3].tolist() == LINE.gradient[:3].tolist()


def test_splitting_changes_nothing_and_deleting_keeps_heights():
    split = with_split(LINE, 1500)
    assert split.height.tolist() == pytest.approx([0, 10, 7.5, 0, 20]) and split.curvature[2] == 0.002
    assert without_rows(LINE, [1]).height.tolist() == pytest.approx([0, 0, 20])
    shortened = without_rows(LINE, [0])
    assert (shortened.length, shortened.origin, shortened.start_height) == (3000, 1000, 10)
    assert with_split(LINE, 4500).height[-1] == pytest.approx(30)


def test_a_moved_point_leaves_its_neighbours():
    assert with_point_moved(LINE, 1, 2000, 30).height.tolist() == pytest.approx([0, 30, 0, 20])
    assert with_point_moved(LINE, 1, 9000, 0.1).position[1] == 2999


def test_bad_edits_name_the_row():
    with pytest.raises(InputError, match="row 3: each position"):
        with_cells(LINE, [(2, "position", 500)])
    with pytest.raises(InputError, match="row 2: unknown adhesion law"):
        with_cells(LINE, [(1, "rail", "soapy")])


def test_a_fit_finds_the_corner_between_two_steady_slopes():
    distance = np.append(0, np.cumsum(np.random.default_rng(1).uniform(5, 60, 200)))
    height = 3 + 0.02 * distance - 0.03 * np.maximum(distance - distance[120], 0)
    line = fitted(distance, height, np.ones(201), penalty=1, step=1)
    assert line.position.tolist() == pytest.approx(distance[[0, 120, -1]])
    assert line.slope.tolist() == pytest.approx([0.02, -0.01])
