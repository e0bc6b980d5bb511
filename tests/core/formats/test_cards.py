import numpy as np
import pytest

from crankpin import core
from crankpin.core.errors import InputError
from crankpin.core.formats.imported import ImportOptions
from crankpin.core.formats.tables.card_table import with_card
from support import case, written

DESIGN = case("fliegner-ii")
# A triangle over a back pressure of 0.5 bar: its mean height is 4 bar.
OUT = np.linspace(0, 100, 21)
LOOP = [(x, 8.5 - 0.08 * x) for x in OUT] + [(x, 0.5) for x in OUT[::-1]]
BY_ANGLE = [(a, 8.5 - 4 * (1 - np.cos(np.radians(a))) if a <= 180 else 0.5) for a in range(0, 360, 2)]
TABLES = {
    "a loop": ("stroke [%],pressure [bar]", LOOP),
    "from the other end, in mm": ("Weg [mm],Druck [bar]", [(600 - 6 * x, p) for x, p in LOOP]),
    "two branches": ("stroke [%],pressure [bar],return [bar]", [(x, 8.5 - 0.08 * x, 0.5) for x in OUT]),
    "both ends": (
        "stroke [%],rear [bar],front [bar]",
        [(x, p, q) for (x, p), (_, q) in zip(LOOP, LOOP[21:] + LOOP[:21])],
    ),
    "absolute, by angle": ("angle [deg],p [bara]", [(a, p + 1.01325) for a, p in BY_ANGLE]),
}


@pytest.mark.parametrize("shape", TABLES)
def test_a_card_gives_its_own_mean_pressure(tmp_path, shape):
    header, rows = TABLES[shape]
    path = written(
        tmp_path, "card.csv", "\n".join([header, *(",".join(f"{cell:.4f}" for cell in row) for row in rows)])
    )
    design = core.modified(with_card(DESIGN, path, ImportOptions()), {"steam.diagram": "card"})
    core.save(design, tmp_path / "with-card.toml")
    assert core.check(tmp_path / "with-card.toml")["mean_effective_pressure_Pa"] == pytest.approx(4e5, rel=0.003)


def test_half_a_card_is_refused(tmp_path):
    with pytest.raises(InputError, match="out and back"):
        with_card(DESIGN, written(tmp_path, "card.csv", "stroke [%],p [bar]\n0,8\n30,7\n60,4\n100,2"), ImportOptions())
