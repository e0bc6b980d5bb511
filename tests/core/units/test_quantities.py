import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crankpin.core.errors import InputError
from crankpin.core.units import SYSTEMS, Kind, Units, parse_quantity
from crankpin.core.units import kinds as k
from crankpin.core.units.symbols import COMMON, looked_up
from support import AT, G

ALL_KINDS = [kind for kind in vars(k).values() if isinstance(kind, Kind)]
PSI = 0.45359237 * G / 0.0254**2


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("422.2 mm", k.DIMENSION, 0.4222),
        ("18,5 in", k.DIMENSION, 0.4699),
        ("6 ft 2 in", k.LENGTH, 1.8796),
        ("6ft2in", k.LENGTH, 1.8796),
        ("6' 2\"", k.LENGTH, 1.8796),
        ("4 ft 8½ in", k.LENGTH, 1.4351),
        ("18 1/2 in", k.LENGTH, 0.4699),
        ("1 435 mm", k.LENGTH, 1.435),
        ("1'435 mm", k.LENGTH, 1.435),
        ("1.435,5 mm", k.LENGTH, 1.4355),
        ("0,865 m", k.LENGTH, 0.865),
        ("−350\u00a0MM", k.LENGTH, -0.35),
        ("20 ch", k.RADIUS, 402.336),
        ("3m 20ch", k.DISTANCE, 3.25 * 1609.344),
        ("17 long_ton", k.TONNAGE, 17 * 2240 * 0.45359237),
        ("17 long tons 10 cwt", k.TONNAGE, 17.5 * 2240 * 0.45359237),
        ("98.0665 kN", k.TONNAGE, 10_000),
        ("30000 daN", k.FORCE, 300e3),
        ("10.5 Mp", k.FORCE, 10_500 * G),
        ("225 psi", k.PRESSURE, 225 * PSI),
        ("225 lb/sq in", k.PRESSURE, 225 * PSI),
        ("14 kg/cm2", k.PRESSURE, 14 * AT),
        ("14 atü", k.PRESSURE, 14 * AT),
        ("8.536 ata", k.PRESSURE, 8.536 * AT - 101_325),
        ("2 bar (abs)", k.PRESSURE, 98_675),
        ("60 mph", k.SPEED, 26.8224),
        ("270 rpm", k.WHEEL_SPEED, 9 * math.pi),
        ("1000 PS", k.POWER, 735_498.75),
        ("2 kg/t", k.RESISTANCE, 0.002),
        ("25 ‰", k.GRADIENT, 0.025),
        ("2.5 %", k.GRADIENT, 0.025),
        ("1:40", k.GRADIENT, 0.025),
        ("1 in 200 down", k.GRADIENT, -0.005),
        ("-1 in 40", k.GRADIENT, -0.025),
        ("1 in 100F", k.GRADIENT, -0.01),
        ("Level", k.GRADIENT, 0),
        ("60 deg", k.VALVE_EVENT, 0.25),
        ("662 °F", k.TEMPERATURE, 623.15),
        ("0", k.PRESSURE, 0),
    ],
)
def test_reads(text, kind, value):
    quantity = parse_quantity(text, kind)
    assert quantity == pytest.approx(value, rel=1e-12)
    assert parse_quantity(quantity.text, kind) == quantity


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("12 ton", k.TONNAGE, "ambiguous"),
        ("1,500 m", k.LENGTH, "ambiguous"),
        ("12", k.TONNAGE, "no unit"),
        ("12 m", k.TONNAGE, "not a unit of mass"),
        ("12 furlongs", k.LENGTH, "unknown unit"),
        ("nan m", k.LENGTH, "not a length"),
        ("1e999 m", k.LENGTH, "finite"),
        ("2*3 m", k.LENGTH, "not a length|unit"),
        ("9**9**9 m", k.LENGTH, "not a length|unit"),
        ("__import__('os')", k.LENGTH, "not a length"),
        ("1 in 0", k.GRADIENT, "vertical"),
    ],
)
def test_refuses(text, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, kind)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("small", [False, True])
def test_what_is_shown_reads_back(system, small):
    for kind in ALL_KINDS:
        text = Units(system, small=small).text(0.0437 if kind is k.GRADIENT else 437.25, kind, 9)
        value = 0.0437 if kind is k.GRADIENT else 437.25
        if kind is not k.CURVATURE:
            assert parse_quantity(text, kind, decimal=".") == pytest.approx(value, rel=1e-3), text


@given(st.text("0123456789 .,-+/:'\"^*()eEinftmkgchLl%‰°²", max_size=16), st.sampled_from(ALL_KINDS))
def test_any_text_is_a_finite_value_or_a_clear_error(text, kind):
    try:
        assert math.isfinite(parse_quantity(text, kind))
    except InputError as error:
        assert error.cause


def test_the_common_units_are_pints():
    for kind in ALL_KINDS:
        for symbol, factor in COMMON.get(kind.base, {}).items():
            assert looked_up(symbol, kind) == (factor, 0), symbol
