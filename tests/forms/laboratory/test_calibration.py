import pytest

import forms


def line(**values):
    return forms.check({"form": "jack-calibration", "values": values})


@pytest.mark.parametrize(
    ("equation", "slope", "intercept"),
    [("gauge-kn", 0.02, 0.5), ("gauge-mn", 20, 0.5), ("force-kn", 50, -25), ("force-mn", 0.05, -0.025)],
)
def test_a_certificate_may_state_its_line_either_way_round(equation, slope, intercept):
    answer = line(equation=equation, slope=slope, intercept=intercept)
    assert (answer["result"], answer["derived"]) == ("pass", {"mpa_per_mn": 20, "intercept_mpa": 0.5})


@pytest.mark.parametrize(
    ("points", "result"),
    [([(500, 10)], "incomplete"), ([(500, 10), (500, 11)], "incomplete"), ([(500, 10), (900, 9)], "fail")],
)
def test_points_that_give_no_rising_line_calibrate_nothing(points, result):
    assert (
        line(points=[{"force_kn": force, "gauge_mpa": gauge} for force, gauge in points])["result"] == result
    )
