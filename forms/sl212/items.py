"""Items that several sheets of Appendix F have."""

from typing import Any

from forms.facts import designed, never
from forms.fields import Number, Words
from forms.limits import as_designed
from forms.links import Link
from forms.sl212.design import ANCHOR_DESIGN
from forms.sources import CubeSets
from forms.text import Text

_DESIGN_SIZES = {field.key: field for field in ANCHOR_DESIGN if isinstance(field, Number)}

MIXED_FROM = Link(
    "batches", Text("材料批号", "Batches used"), "batch", ("cement", "sand", "admixture", "water")
)
FROM_CUBES = Text("试块出结果后自动填入", "Fills itself in once the cube set has its result")


def like_design(key: str, clause: str, **options: Any) -> Number:
    """The measured twin of a design value. Mostly the standard gives no tolerance for it."""
    size = _DESIGN_SIZES[key]
    options.setdefault("rules", (as_designed(clause),))
    return Number(key, size.label, size.unit, design=designed(key), whole=size.whole, **options)


def cube_sets(key: str) -> Words:
    return Words("cube_sets", Text("试块编号", "Cube set"), required=never, source=CubeSets(key))
