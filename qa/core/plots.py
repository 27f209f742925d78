"""Drawing a plot as SVG that reads in black and white."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flask import render_template
from markupsafe import Markup

from forms.plots import Plot

WIDTH, HEIGHT = 560, 280
LEFT, RIGHT, TOP, BOTTOM = 62, 544, 14, 234


@dataclass(frozen=True)
class Axis:
    ticks: Sequence[float]
    start: float
    end: float

    @classmethod
    def holding(cls, values: Sequence[float], start: float, end: float) -> "Axis":
        """An axis from zero, with round ticks."""
        low, high = min([0, *values]), max([0, *values])
        rough = (high - low or 1) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
        first = math.floor(low / step)
        return cls([n * step for n in range(first, max(math.ceil(high / step), first + 1) + 1)], start, end)

    def place(self, value: float) -> float:
        share = (float(value) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


def draw(plot: Plot, language: str) -> Markup:
    points = [(float(x), float(y)) for series in plot.series for x, y in series.points]
    across = Axis.holding([x for x, _ in points], LEFT, RIGHT)
    up = Axis.holding([y for _, y in points], BOTTOM, TOP)
    svg = render_template("plot.svg", plot=plot, across=across, up=up, size=(WIDTH, HEIGHT), tongue=language)
    return Markup(svg)  # noqa: S704 - the template escapes every label
