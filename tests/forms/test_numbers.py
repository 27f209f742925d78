from decimal import Decimal
from fractions import Fraction
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms import InputError
from forms.numbers import read_number, rounded, show

FULL_WIDTH = str.maketrans("0123456789.-", "０１２３４５６７８９。－")
readings = st.decimals(-1_000_000, 1_000_000, places=4)


@pytest.mark.parametrize(
    ("typed", "unit", "number"),
    [
        (0.1, "", "0.1"),
        (" +30. ", "m", "30"),
        (".5", "m", "0.5"),
        ("−2", "mm", "-2"),
        ("1,860", "MPa", "1860"),
        ("1.95E5", "MPa", "195000"),
        ("Φ140mm", "mm", "140"),
        ("２％", "%", "2"),
        ("15º", "°", "15"),
        ("15°30′", "°", "15.5"),
        ("15度30分", "°", "15.5"),
        ("15°30′36″", "°", "15.51"),
        ("-0°30'", "°", "-0.5"),
        ("俯角15°", "°", "15"),
        ("上仰 5°30′", "°", "-5.5"),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, unit, number):
    assert read_number(typed, unit) == Decimal(number)


@pytest.mark.parametrize(
    "typed",
    [
        "forty",
        "40,15",
        "1.2.3",
        "1 2",
        "30~40",
        "--1",
        "1_000",
        "nan",
        "1e12",
        "15°61′",
        True,
        [1],
        {},
        inf,
    ],
)
def test_anything_else_is_refused(typed):
    with pytest.raises(InputError):
        read_number(typed, "°")


def test_an_angle_of_a_million_digits_is_refused():
    with pytest.raises(InputError):
        read_number("9" * 1_000_001 + "°30′", "°")


@given(readings)
def test_full_width_typing_reads_as_half_width(number):
    assert read_number(str(number).translate(FULL_WIDTH)) == number


@given(readings)
def test_what_is_shown_reads_back(number):
    assert read_number(show(number)) == number


@given(st.integers(0, 356), st.integers(0, 59))
def test_angles_with_the_same_minutes_are_whole_degrees_apart(degrees, minutes):
    assert read_number(f"{degrees + 3}°{minutes}′", "°") - read_number(f"{degrees}°{minutes}′", "°") == 3


@given(st.text() | st.text("0123456789.,+-eE °′″度分俯角Φm"), st.sampled_from(["", "m", "°"]))
def test_any_text_is_either_a_finite_number_or_refused(typed, unit):
    try:
        number = read_number(typed, unit)
    except InputError:
        return
    assert number.is_finite()


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("28.165", "28.16"),
        ("28.175", "28.18"),
        ("28.16501", "28.17"),
        ("-28.165", "-28.16"),
        ("28.1", "28.1"),
        ("-0.001", "0.00"),
        ("1E+3", "1000"),
        ("Infinity", "∞"),
    ],
)
def test_a_number_is_shown_rounded_half_to_even_and_unpadded(value, shown):
    assert show(Decimal(value), 2) == shown


@given(readings, st.integers(0, 4))
def test_rounding_agrees_with_exact_fractions(number, places):
    assert Fraction(rounded(number, places)) == round(Fraction(number), places)
