"""Designs that cannot be right. They are taken in all the same, with a warning."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from forms.facts import Entries, Lacking
from forms.mechanics.strand import strand_area_mm2
from forms.numbers import show
from forms.text import Text

_USUAL_GRADE_MPA = Decimal(1860)
_SLACK_M, _MOST_OUTSIDE_M = Decimal("0.05"), 3
# Wide enough for any anchor. What lies outside has nearly always been typed in another unit.
_PLAUSIBLE = {
    "length_m": ("0.5", "200"),
    "hole_depth_m": ("0.5", "200"),
    "hole_diameter_mm": ("20", "1500"),
    "inclination_deg": ("-90", "90"),
    "strand_diameter_mm": ("4", "75"),
    "modulus_mpa": ("150000", "230000"),
    "steel_grade_mpa": ("235", "2400"),
    "safety_factor": ("1", "10"),
    "design_tension_kn": ("10", "20000"),
}


def _said(zh: str, en: str, **numbers: Decimal | str) -> Text:
    return Text(zh, en).format(
        **{key: it if isinstance(it, str) else show(it, 2) for key, it in numbers.items()}
    )


def implausible(design: Entries) -> Iterator[tuple[str, Text]]:
    """Each value's key, and the range in which it would lie."""
    for key, (low, high) in _PLAUSIBLE.items():
        if key in design and not Decimal(low) <= design.number(key) <= Decimal(high):
            yield key, Text.same(f"{low} ~ {high}")


def lengths(design: Entries) -> Iterator[Text]:
    """The whole length may take in the strand that is left outside."""
    with suppress(Lacking):
        whole, parts = (
            design.number("length_m"),
            design.number("free_length_m") + design.number("bond_length_m"),
        )
        outside = max(design.number(key, Decimal(0)) for key in ("exposed_length_m", "jacking_length_m"))
        if abs(whole - parts) > _SLACK_M and abs(whole - parts - outside) > _SLACK_M:
            yield _said(
                "自由段与锚固段之和为 {parts} m，而总长为 {whole} m",
                "the free and bond lengths add up to {parts} m, but the length is {whole} m",
                parts=parts,
                whole=whole,
            )
    with suppress(Lacking):
        if (hole := design.number("hole_depth_m")) < design.number("length_m") - _MOST_OUTSIDE_M:
            yield _said(
                "孔深 {hole} m 远小于长度", "the hole, {hole} m, is far shorter than the anchor", hole=hole
            )


def overloaded(design: Entries, share: Decimal, clause: str = "") -> Iterator[Text]:
    with suppress(Lacking):
        area = design.number("strands") * strand_area_mm2(design)
        strength = area * design.number("steel_grade_mpa", _USUAL_GRADE_MPA) / 1000
        if (tension := design.number("design_tension_kn")) > share * strength:
            yield _said(
                "设计拉力为钢绞线强度的 {pct}%，超过 {most}% {clause}",
                "the design load is {pct}% of the strands' strength, more than {most}% {clause}",
                pct=100 * tension / strength,
                most=(100 * share).normalize(),
                clause=clause and f"({clause})",
            )
