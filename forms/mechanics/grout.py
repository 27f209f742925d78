"""How much grout a hole should take."""

from decimal import Decimal

_PI = Decimal("3.14159265358979323846")


def theoretical_volume_l(hole_diameter_mm: Decimal, steel_area_mm2: Decimal, length_m: Decimal) -> Decimal:
    return (_PI * hole_diameter_mm**2 / 4 - steel_area_mm2) * length_m / 1000
