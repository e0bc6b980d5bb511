"""Calibration from the command and in the window."""

from crankpin import core
from support import written

TABLE = "speed [km/h];cut-off [%];power [kW];steam [kg/h]\n30;40;650;7000\n60;25;700;6900\n90;20;680;6800\n"


def test_the_command_writes_the_fitted_design(answer, tmp_path):
    found = answer("calibrate", "LMS Black Five", written(tmp_path, "t.csv", TABLE), "--output", tmp_path / "fit.toml")
    assert found["error_after"] < found["error_before"] / 2
    assert core.load_locomotive(tmp_path / "fit.toml").sources[-1] == "Fitted to t.csv"


def test_applying_a_fit_is_one_step_of_undo(user, tmp_path):
    before = user.open("LMS Black Five", "Study/Calibrate").scene.design
    assert not user.view.apply.isEnabled()
    user.view.measure(points=written(tmp_path, "t.csv", TABLE))
    assert user.settle().view.apply.isEnabled() and user.scene.design is before
    user.view.apply.click()
    assert user.settle().scene.design.steam.valve.discharge != before.steam.valve.discharge
    user.document.undo.undo()
    assert user.settle().scene.design == before
