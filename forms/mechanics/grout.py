"""How much grout a hole should take."""

from decimal import Decimal

from forms.facts import Condition, Term
from forms.text import Text

_PI = Decimal("3.14159265358979323846")


def theoretical_volume_l(hole_diameter_mm: Decimal, steel_area_mm2: Decimal, length_m: Decimal) -> Decimal:
    return (_PI * hole_diameter_mm**2 / 4 - steel_area_mm2) * length_m / 1000


def far_above(theoretical: Term) -> dict[Text, Condition]:
    words = Text("实际注浆量超过理论值的 3 倍。", "The grout is over three times its theoretical volume.")
    return {words: lambda facts: facts.values.number("volume_l") > 3 * theoretical(facts)}
