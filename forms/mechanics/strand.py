"""Nominal properties of prestressing strand (GB/T 5224)."""

from decimal import Decimal

from forms.facts import Entries

NOMINAL_MODULUS_MPA = Decimal(195_000)
_AREAS = {
    "9.5": "54.8",
    "11.1": "74.2",
    "12.7": "98.7",
    "15.2": "140",
    "15.24": "140",
    "15.7": "150",
    "17.8": "191",
}
_NOMINAL_AREA_MM2 = {Decimal(diameter): Decimal(area) for diameter, area in _AREAS.items()}


def strand_area_mm2(design: Entries) -> Decimal:
    """One strand's area: as stated, else the nominal area of its diameter."""
    return design.number(
        "strand_area_mm2", _NOMINAL_AREA_MM2.get(design.get("strand_diameter_mm", Decimal(0)))
    )


def modulus_mpa(design: Entries) -> Decimal:
    return design.number("modulus_mpa", NOMINAL_MODULUS_MPA)
