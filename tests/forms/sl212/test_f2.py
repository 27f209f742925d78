import pytest

from tests.forms.records import HOLE, checked, designed, outcome, status, status_of

UNSURVEYED = designed(HOLE, x_m=None) | {"values": HOLE["values"] | {"x_m": None}}


@pytest.mark.parametrize(
    ("item", "inside", "on", "outside", "beyond"),
    [
        ("x_m", "3412345.699", "3412345.7", "3412345.701", "fail"),
        ("x_m", "3412345.501", "3412345.5", "3412345.499", "fail"),
        ("y_m", "512340.349", "512340.35", "512340.351", "fail"),
        ("y_m", "512340.151", "512340.15", "512340.149", "fail"),
        ("elevation_m", "1885.099", "1885.1", "1885.101", "fail"),
        ("elevation_m", "1884.901", "1884.9", "1884.899", "fail"),
        ("diameter_mm", "140.1", "140", "139.9", "fail"),
        ("depth_m", "40.001", "40", "39.999", "fail"),
        ("depth_m", "40.299", "40.3", "40.301", "warn"),
        ("azimuth_deg", "1.99", "2", "2.01", "fail"),
        ("azimuth_deg", "356.01", "356", "355.99", "fail"),
        ("inclination_deg", "17.99", "18", "18.01", "fail"),
        ("inclination_deg", "12.01", "12", "11.99", "fail"),
        ("deviation_pct", "1.99", "2", "2.01", "fail"),
        ("sediment_mm", "199", "200", "201", "warn"),
    ],
)
def test_a_limit_includes_its_bound(item, inside, on, outside, beyond):
    assert [status_of(HOLE, item, value) for value in (inside, on, outside)] == ["pass", "pass", beyond]


@pytest.mark.parametrize(
    ("offset", "expected"), [(-101, "fail"), (-100, "pass"), (99, "pass"), (100, "pass"), (101, "fail")]
)
def test_an_offset_stands_in_where_the_design_has_no_coordinate(offset, expected):
    answer = checked(UNSURVEYED, x_offset_mm=offset)
    assert (status(answer, "x_offset_mm"), status(answer, "x_m")) == (expected, "absent")


@pytest.mark.parametrize(("offset", "expected"), [(-11, "warn"), (-10, "pass"), (10, "pass"), (11, "warn")])
def test_a_duct_should_lie_within_10_mm(offset, expected):
    assert status_of(designed(UNSURVEYED, hole_kind="duct"), "x_offset_mm", offset) == expected
    assert status_of(designed(HOLE, hole_kind="duct"), "elevation_m", f"{1_885_000 + offset} mm") == expected


@pytest.mark.parametrize(("hole_kind", "expected"), [(None, "warn"), ("drilled", "pass")])
def test_concrete_implies_a_duct_unless_the_hole_is_drilled(hole_kind, expected):
    in_concrete = designed(HOLE, medium="concrete", hole_kind=hole_kind)
    assert status_of(in_concrete, "elevation_m", "1885.05") == expected


@pytest.mark.parametrize(("azimuth", "expected"), [(358, "pass"), (-2, "pass"), (357, "fail"), (181, "fail")])
def test_an_azimuth_wraps_from_the_east_of_north_too(azimuth, expected):
    assert status_of(designed(HOLE, azimuth_deg=1), "azimuth_deg", azimuth) == expected


def test_an_upward_hole_is_not_a_downward_one():
    assert status_of(HOLE, "inclination_deg", "仰角15°") == "fail"


def test_an_unclean_hole_fails():
    assert outcome(checked(HOLE, hole_clean=False)) == ("fail", "unqualified")


def test_geology_is_required():
    assert outcome(checked(HOLE, geology=" ")) == ("incomplete", None)
