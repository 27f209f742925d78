"""Straight lines, and fitting them to points."""

from collections.abc import Sequence
from decimal import Decimal
from operator import add, sub
from typing import NamedTuple


class Line(NamedTuple):
    slope: Decimal
    intercept: Decimal

    def at(self, x: Decimal) -> Decimal:
        return self.slope * x + self.intercept

    def meets(self, other: "Line") -> Decimal:
        """The x at which they cross."""
        return (other.intercept - self.intercept) / (self.slope - other.slope)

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


def best_break(points: Sequence[tuple[Decimal, Decimal]]) -> int:
    """How many of the points belong to the first of the two lines that fit them best."""
    totals = [(Decimal(0),) * 6]
    for x, y in points:
        totals.append(tuple(map(add, totals[-1], (1, x, y, x * x, x * y, y * y))))

    def misfit(n: Decimal, x: Decimal, y: Decimal, xx: Decimal, xy: Decimal, yy: Decimal) -> Decimal:
        spread = xx - x * x / n
        return yy - y * y / n - (xy - x * y / n) ** 2 / spread if spread > 0 else Decimal("Infinity")

    def both(split: int) -> Decimal:
        return misfit(*totals[split]) + misfit(*map(sub, totals[-1], totals[split]))

    return min(range(2, len(points) - 1), key=both, default=0)
