from decimal import Decimal

import pytest

from qa.anchors.notations import read_numbers, read_strands
from qa.core.errors import Invalid


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        ("1-2", "1-2"),
        ("MG1-1~MG1-3", "MG1-1 MG1-2 MG1-3"),
        ("ＭＧ２－９ ～ １１", "MG2-9 MG2-10 MG2-11"),
        ("A08至A10", "A08 A09 A10"),
        ("1#~2#", "1# 2#"),
        ("A1、A3~4", "A1 A3 A4"),
    ],
)
def test_ranges_and_lists_are_expanded(typed, numbers):
    assert read_numbers(typed) == numbers.split()


@pytest.mark.parametrize("typed", ["MG1-1~MG2-4", "A4~A1", "A1~", "A~B", "1~2~3", "1~99999", "1a~3b", "、"])
def test_an_unclear_range_is_refused(typed):
    with pytest.raises(Invalid):
        read_numbers(typed)


@pytest.mark.parametrize(
    ("typed", "count", "diameter"),
    [
        ("6φj15.2", 6, "15.2"),
        ("7S15.2", 7, "15.2"),
        ("Φs15.2-6", 6, "15.2"),
        ("4股Φj15.24mm", 4, "15.24"),
        ("１２ Ф 15.2", 12, "15.2"),
        ("3×7φ5", 3, "15.2"),
        ("6束", 6, None),
        ("Ø12.7", None, "12.7"),
    ],
)
def test_strand_notations(typed, count, diameter):
    read = read_strands(typed)
    assert (read.get("strands"), read.get("strand_diameter_mm")) == (count, diameter and Decimal(diameter))


@pytest.mark.parametrize("typed", ["7φ5", "1×7", "15.2", "1860", "1Φ32", "1 2φ15.2", "见图"])
def test_anything_else_is_not_taken_for_strands(typed):
    with pytest.raises(Invalid):
        read_strands(typed)
