"""The strength of a set of three cubes (GB/T 50081, JGJ/T 70)."""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Decimal

_STRAY = Decimal("0.15")


def strays(cubes: Sequence[Decimal]) -> int:
    """How many of the extremes lie more than 15% from the median."""
    low, median, high = sorted(cubes)
    return sum(abs(cube - median) > _STRAY * median for cube in (low, high))


def strength_mpa(cubes: Sequence[Decimal]) -> Decimal | None:
    """The mean; the median if one extreme strays; None if both do."""
    value = (sum(cubes, Decimal(0)) / 3, sorted(cubes)[1], None)[strays(cubes)]
    return None if value is None else value.quantize(Decimal("0.1"), ROUND_HALF_EVEN)
