import pytest

from tests.forms.records import PIER, status_of


@pytest.mark.parametrize(
    ("item", "inside", "on", "outside"),
    [
        ("plate_tilt_deg", "0°59′", "1°", "1°01′"),
        ("plate_tilt_deg", "-0.99", "-1", "-1.01"),
        ("concrete_strength_mpa", "35.1", "35", "34.9"),
    ],
)
def test_a_limit_includes_its_bound(item, inside, on, outside):
    assert [status_of(PIER, item, value) for value in (inside, on, outside)] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("error", "expected"), [("1.99", "pass"), ("2.0", "fail"), ("2.01", "fail")])
def test_the_collar_pipe_must_be_less_than_2_mm_off_centre(error, expected):
    assert status_of(PIER, "pipe_centring_mm", error) == expected


@pytest.mark.parametrize(("error", "expected"), [(-1, "missing"), (0, "pass"), (1, "missing")])
def test_any_error_in_the_size_is_for_the_inspector(error, expected):
    assert status_of(PIER, "size_error_mm", error) == expected
