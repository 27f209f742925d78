from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms import InputError
from forms.numbers import read_number


@pytest.mark.parametrize(
    ("typed", "unit", "number"),
    [
        ("30.2米", "m", "30.2"),
        ("14 公分", "mm", "140"),
        ("140㎜", "mm", "140"),
        ("1000千牛", "kN", "1000"),
        ("1000 KN", "kN", "1000"),
        ("1.5 MN", "kN", "1500"),
        ("100t", "kN", "1000"),
        ("195 GPa", "MPa", "195000"),
        ("35 N/mm²", "MPa", "35"),
        ("1.4 cm^2", "mm²", "140"),
        ("0.2方", "L", "200"),
        ("90秒", "min", "1.5"),
        ("3天", "h", "72"),
        ("8欧", "Ω", "8"),
        ("7根", "", "7"),
    ],
)
def test_another_unit_of_the_same_kind_is_converted(typed, unit, number):
    assert read_number(typed, unit) == Decimal(number)


@pytest.mark.parametrize(("typed", "unit"), [("30 kN", "m"), ("5 m", "min"), ("7 m", ""), ("1 rad", "°")])
def test_a_unit_of_another_kind_is_refused(typed, unit):
    with pytest.raises(InputError, match="unit"):
        read_number(typed, unit)


@given(st.integers(0, 10**9))
def test_millimetres_become_metres_without_loss(millimetres):
    assert read_number(f"{millimetres} mm", "m") * 1000 == millimetres
