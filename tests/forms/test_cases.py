"""Every JSON file in cases/ lists records with their right verdicts.

They are model-labelled from the clauses, except those named "published".
"""

import json
from pathlib import Path

import pytest

import forms
from tests.forms.records import refusal, status

CASES = [
    pytest.param(case["record"], case["expect"], id=f"{path.stem}: {case['name']}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.json"))
    for case in json.loads(path.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(("record", "expect"), CASES)
def test_a_case_gets_its_verdict(record, expect):
    if "error" in expect:
        assert expect["error"] in str(refusal(record))
        return

    answer = forms.check(record)

    for key in expect.keys() & {"result", "grade"}:
        assert answer[key] == expect[key]
    for item, worst in expect.get("items", {}).items():
        assert status(answer, item) == worst, item
    for name, figure in expect.get("derived", {}).items():
        assert answer["derived"][name] == pytest.approx(figure, abs=0.01 + 1e-9, rel=0.0005), name
