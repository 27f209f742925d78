"""Limits that a project replaces, on the authority of a design document."""

import pytest

from tests.forms.records import HOLE, PIER, PULL, STAGES, checked, findings, refusal, status_of

NOTICE = "设改-012"


def overriding(record, limits):
    referenced = {item: numbers | {"reference": NOTICE} for item, numbers in limits.items()}
    return record | {"settings": {"limits": referenced}}


def statuses(record, item, *values):
    return [status_of(record, item, value) for value in values]


def holds(limits, earlier, last):
    stages = [STAGES[0], STAGES[1] | {"hold_min": earlier}, STAGES[2] | {"hold_min": last}]
    answer = checked(overriding(PULL, limits), stages=stages)
    return [finding["status"] for finding in findings(answer, "hold_min")]


@pytest.mark.parametrize(("most", "beyond"), [("1", "1.01"), ("3", "3.01")])
def test_a_project_may_tighten_or_loosen_a_limit(most, beyond):
    record = overriding(HOLE, {"deviation_pct": {"max": most}})
    assert statuses(record, "deviation_pct", most, beyond) == ["pass", "fail"]


@pytest.mark.parametrize("deviation", ["0.5", "1.5"])
def test_the_finding_cites_the_reference_in_place_of_the_clause(deviation):
    answer = checked(overriding(HOLE, {"deviation_pct": {"max": 1}}), deviation_pct=deviation)
    [finding] = findings(answer, "deviation_pct")
    assert finding["reference"] == NOTICE
    assert finding["message"].endswith(f"≤ 1% ({NOTICE})")


def test_the_side_left_alone_stands_under_its_clause():
    record = overriding(HOLE, {"inclination_deg": {"plus": 1}})
    assert statuses(record, "inclination_deg", "11.9", 12, 16, "16.1") == ["fail", "pass", "pass", "fail"]
    [too_flat] = findings(checked(record, inclination_deg=11), "inclination_deg")
    assert too_flat["message"].endswith("(8.1.2)")


def test_a_replaced_should_still_only_warns():
    record = overriding(HOLE, {"depth_m": {"plus": "0.5"}})
    assert statuses(record, "depth_m", "39.9", "40.5", "40.6") == ["fail", "pass", "warn"]


def test_a_side_that_had_no_number_becomes_binding():
    record = overriding(HOLE, {"diameter_mm": {"plus": 10}})
    assert statuses(record, "diameter_mm", 139, 150, 151) == ["fail", "pass", "fail"]


def test_a_tolerance_takes_the_decision_from_the_inspector():
    record = overriding(PIER, {"cover_mm": {"minus": 5, "plus": 10}}) | {"verdicts": {"cover_mm": "pass"}}
    assert statuses(record, "cover_mm", 44, 45, 60, 61) == ["fail", "pass", "pass", "fail"]


def test_a_tolerance_on_one_side_leaves_the_other_to_the_inspector():
    record = overriding(PIER, {"cover_mm": {"minus": 5}})
    assert statuses(record, "cover_mm", 44, 45, 51) == ["fail", "pass", "missing"]


def test_a_replaced_limit_includes_its_bound():
    record = overriding(PIER, {"pipe_centring_mm": {"max": 3}})
    assert statuses(record, "pipe_centring_mm", 3, "3.1") == ["pass", "fail"]


def test_the_last_stage_may_have_its_own_limit():
    assert holds({"hold_min:last": {"min": 20}}, 5, 19) == ["pass", "fail"]


def test_a_side_added_for_the_last_stage_binds_that_stage_alone():
    assert holds({"hold_min:last": {"max": 30}}, 31, 31) == ["pass", "fail"]


def test_the_last_stages_own_limit_comes_before_that_for_every_stage():
    assert holds({"hold_min": {"min": 3}, "hold_min:last": {"min": 2}}, 2, 2) == ["fail", "pass"]
    assert holds({"hold_min": {"max": 15}, "hold_min:last": {"max": 30}}, 20, 20) == ["fail", "pass"]


def test_the_last_stage_takes_the_side_that_it_leaves_alone_from_the_limit_for_every_stage():
    assert holds({"hold_min": {"min": 15}, "hold_min:last": {"max": 30}}, 15, 12) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("item", "override", "cause"),
    [
        ("depth_m", {"plus": 1}, "a design reference is needed"),
        ("depth_m", {"reference": NOTICE}, "at least one number"),
        ("depth_m", {"plus": 1, "max": 41, "reference": NOTICE}, "not both"),
        ("depth_m", {"min": 41, "max": 40, "reference": NOTICE}, "above the highest"),
        ("depth_m", {"minus": -1, "reference": NOTICE}, "cannot be negative"),
        ("depth_m:last", {"plus": 1, "reference": NOTICE}, "no such key"),
        ("geology", {"max": 1, "reference": NOTICE}, "no such key"),
    ],
)
def test_a_faulty_override_is_refused_by_name(item, override, cause):
    message = str(refusal(HOLE | {"settings": {"limits": {item: override}}}))
    assert message.startswith(f"settings.limits.{item}")
    assert cause in message
