"""Straight lines, and fitting them to points."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple


class Line(NamedTuple):
    slope: Decimal
    intercept: Decimal

    def at(self, x: Decimal) -> Decimal:
        return self.slope * x + self.intercept

    def inverse(self) -> "Line":
        return Line(1 / self.slope, -self.intercept / self.slope)


def fit(points: Sequence[tuple[Decimal, Decimal]]) -> Line | None:
    """Least squares of y on x, with an intercept. None unless there are two different x."""
    if len({x for x, _ in points}) < 2:
        return None
    mean_x, mean_y = (sum(axis, Decimal(0)) / len(points) for axis in zip(*points, strict=True))
    across = sum(((x - mean_x) * (y - mean_y) for x, y in points), Decimal(0))
    slope = across / sum((x - mean_x) ** 2 for x, _ in points)
    return Line(slope, mean_y - slope * mean_x)
