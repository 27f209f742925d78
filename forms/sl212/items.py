"""The commonest item of Appendix F: a size for which the standard gives no tolerance."""

from typing import Any

from forms.facts import designed
from forms.fields import Number
from forms.limits import as_designed
from forms.sl212.design import ANCHOR_DESIGN

_DESIGN_SIZES = {field.key: field for field in ANCHOR_DESIGN if isinstance(field, Number)}


def like_design(key: str, clause: str, **options: Any) -> Number:
    """The measured twin of a design value, with its name and unit."""
    size = _DESIGN_SIZES[key]
    options.setdefault("rules", (as_designed(clause),))
    return Number(key, size.label, size.unit, design=designed(key), whole=size.whole, **options)
