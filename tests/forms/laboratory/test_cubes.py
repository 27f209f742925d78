from decimal import Decimal

import pytest

import forms
from tests.forms.records import status


def crushed(cubes, **values):
    return forms.check(
        {"form": "cubes", "design": {"strength_mpa": 35}, "values": {"cubes_mpa": cubes, **values}}
    )


@pytest.mark.parametrize(
    ("cubes", "strength", "result"),
    [
        ([40, 41, 47.15], "42.7", "pass"),  # 47.15 is exactly 15% above 41, so the mean stands
        ([40, 41, 47.2], "41.0", "pass"),
        ([34.85, 41, 42], "39.3", "pass"),
        ([34.8, 41, 42], "41.0", "pass"),
        ([34.9, 35, 35], "35.0", "pass"),  # 34.967 is judged as rounded
        ([34.8, 34.9, 35], "34.9", "fail"),
        ([34.8, 34.85, 34.9], "34.8", "fail"),  # half to even
        ([36.4], "36.4", "pass"),
    ],
)
def test_a_set_has_its_mean_or_its_median(cubes, strength, result):
    answer = crushed(cubes)
    assert (Decimal(str(answer["derived"]["strength_mpa"])), answer["result"]) == (Decimal(strength), result)


@pytest.mark.parametrize("cubes", [[34.8, 41, 47.2], [40, 41], [40, 41, 42, 43]])
def test_a_void_or_odd_set_gives_no_strength(cubes):
    answer = crushed(cubes)
    assert (answer["result"], answer["derived"], status(answer, "strength_mpa")) == (
        "incomplete",
        {},
        "missing",
    )


@pytest.mark.parametrize(
    ("age", "mpa", "result"), [(27, 30, "incomplete"), (28, 30, "fail"), (7, 35, "pass")]
)
def test_a_young_set_can_pass_but_not_fail(age, mpa, result):
    assert crushed([mpa] * 3, age_days=age)["result"] == result
