"""Items that several sheets of Appendix F have."""

from typing import Any

from forms.design import measured
from forms.fields import Number
from forms.limits import as_designed
from forms.links import Link
from forms.sl212.design import ANCHOR_DESIGN
from forms.text import Text

MIXED_FROM = Link(
    "batches", Text("材料批号", "Batches used"), "batch", ("cement", "sand", "admixture", "water")
)


def like_design(key: str, clause: str, **options: Any) -> Number:
    """Mostly the standard gives no tolerance for it."""
    options.setdefault("rules", (as_designed(clause),))
    return measured(ANCHOR_DESIGN, key, **options)
