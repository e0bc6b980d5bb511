"""The slip and the start, from the commands and in the window."""

import pytest


def test_the_commands(answer):
    slipped = answer("slip", "BR 9F", "--speed", "10km/h", "--adhesion", "leaves", "--duration", "3s")
    assert slipped["outcome"] == "runs away" and slipped["time_s"][-1] == pytest.approx(3)
    assert max(slipped["slip_speed_m_s"]) == pytest.approx(slipped["peak_wheel_speed_m_s"] - 10 / 3.6)
    assert not answer("start", "BR 9F", "--load", "3000t", "--gradient", "1%", "--require-safe", status=1)["starts"]


def test_the_time_slider_turns_the_side_views_wheels(user):
    user.open("LMS Black Five", "Adhesion/Slip").document.set_control("service.adhesion", "leaves")
    assert "runs away" in user.settle().window.verdict.verdict.headline
    angles = []
    for tick in (100, 103):
        user.view.slider.setValue(tick)
        angles.append(user.window.side_view.angle)
    assert None not in angles and angles[0] != angles[1] and user.view.now.text() == "1.03 s"
    user.document.set_control("slip.response", "shut")
    assert "recovers" in user.settle().window.verdict.verdict.headline
    assert user.go("Adhesion/Start").window.verdict.verdict.headline.startswith(("Starts", "Does not start"))
