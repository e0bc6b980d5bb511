"""The boiler in the run: firing, its store, and standing."""

import numpy as np
import pytest

from crankpin import core
from crankpin.core.model.documents import changed
from crankpin.core.model.line.track import Track
from support import example

ENGINE = changed(example("LMS Black Five"), {"steam.boiler.evaporation": 2.4, "steam.boiler.auxiliaries": 0.1})
BANKS = Track.of("Banks", [0, 15e3, 18e3, 30e3, 45e3], gradient=[-0.002, 0.012, -0.004, 0.012], speed_limit=25.0)


def driven(store=None, line=BANKS, **conditions):
    return core.run(changed(ENGINE, {"steam.boiler.store": store}), line, load=300e3, **conditions)


def test_the_store_is_drawn_on_a_bank_and_recovers_after_it():
    run = driven()
    level = np.interp([14.9e3, 18e3, 29.9e3, 43e3], run["position_m"], run["locomotives"][0]["boiler_level"])
    assert level[0] > 0.95 > 0.8 > level[1] and level[2] > 0.95 and level[3] < level[1] / 2
    assert run["time_s"] < driven(0.0)["time_s"]


def test_no_stretch_takes_more_steam_than_fire_and_store_give():
    line = Track.of("Bank", [0, 20e3], gradient=0.012, speed_limit=40.0)
    for store in (0.0, 300.0):
        run = driven(store, line)
        assert 0.85 * 2.4 * run["time_s"] < run["water_kg"] <= 1.02 * 2.4 * run["time_s"] + store


def test_hard_firing_is_faster_and_burns_more():
    rated, hard = driven(), driven(firing="hard")
    assert hard["time_s"] < rated["time_s"] and hard["coal_kg"] > rated["coal_kg"]
    loads = [
        core.haul(ENGINE, gradient=0.01, speed=20.0, firing=each)["trailing_load_kg"] for each in ("rated", "hard")
    ]
    assert loads[1] > 1.1 * loads[0]


def test_standing_takes_water_and_coal():
    short, long = (
        driven(line=Track.of("Halt", [0, 5e3, 10e3], speed_limit=20.0, dwell=[np.nan, dwell, np.nan]))
        for dwell in (0, 1800)
    )
    assert long["water_kg"] - short["water_kg"] == pytest.approx(0.1 * 1800) and long["coal_kg"] > short["coal_kg"] + 10
