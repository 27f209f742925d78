import pytest

from tests.forms.records import UNIT, checked, outcome

GRADES = {"E": "excellent", "Q": "qualified", "U": "unqualified", "-": None}


@pytest.mark.parametrize(
    ("processes", "expected"),
    [
        ("QQE EE", ("pass", "excellent")),
        ("QQQ EE", ("pass", "qualified")),
        ("EEE QE", ("pass", "qualified")),
        ("EEE EQ", ("pass", "qualified")),
        ("QQQ QQ", ("pass", "qualified")),
        ("UEE EE", ("fail", "unqualified")),
        ("U-- --", ("fail", "unqualified")),
        ("-EE EE", ("incomplete", None)),
    ],
)
def test_a_unit_is_excellent_with_three_excellent_processes_that_include_the_last_two(processes, expected):
    grades = dict(zip(UNIT["values"], map(GRADES.get, processes.replace(" ", "")), strict=True))
    assert outcome(checked(UNIT, **grades)) == expected


@pytest.mark.parametrize(("strengthened", "grade"), [(True, "qualified"), (False, "excellent")])
def test_strengthened_work_is_at_most_qualified(strengthened, grade):
    assert checked(UNIT, strengthened=strengthened)["grade"] == grade
