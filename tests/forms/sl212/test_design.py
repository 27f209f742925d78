import pytest

from forms import STANDARDS


@pytest.mark.parametrize(
    ("name", "implied"),
    [
        ("1000kN 压力分散型", {"structure": "compression"}),
        ("拉压力复合型", {"structure": "composite"}),
        ("对穿锚索", {"structure": "through"}),
        ("A 型", {}),
    ],
)
def test_a_types_name_may_spell_out_its_structure(name, implied):
    assert STANDARDS["sl212"].implied_by_name(name) == implied
