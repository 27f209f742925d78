"""A chart as numbers. Drawing it is the application's business."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from forms.text import Text


@dataclass(frozen=True)
class Series:
    label: Text
    style: Literal["measured", "reference", "band"]  # a band's points go round its outline
    points: Sequence[tuple[Decimal, Decimal]]


@dataclass(frozen=True)
class Plot:
    title: Text
    x_label: Text
    y_label: Text
    series: tuple[Series, ...]
