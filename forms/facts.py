"""What a rule may look at: the design, the readings, and the part of the form."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

Origin = Literal["design", "values"]


class Lacking(Exception):
    """A formula needs something that nobody has entered yet.

    The judge turns this into a `missing` finding, so formulas need no checks of their own.
    """

    def __init__(self, origin: Origin, key: str) -> None:
        super().__init__(origin, key)
        self.origin = origin
        self.key = key


class Entries(Mapping[str, Any]):
    """Values that have been read and found well formed. Blank ones are absent."""

    def __init__(self, origin: Origin, entries: Mapping[str, Any]) -> None:
        self._origin = origin
        self._entries = entries

    def __getitem__(self, key: str) -> Any:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def need(self, key: str) -> Any:
        if key not in self._entries:
            raise Lacking(self._origin, key)
        return self._entries[key]

    def points(self, key: str) -> list[Decimal]:
        value = self.need(key)
        return [point for point in value if point is not None] if isinstance(value, list) else [value]

    def number(self, key: str, default: Decimal | None = None) -> Decimal:
        """The value; of several points, their mean."""
        if default is not None and key not in self._entries:
            return default
        points = self.points(key)
        return sum(points, Decimal(0)) / len(points)

    def rows(self, key: str) -> list["Entries"]:
        return [Entries(self._origin, row) for row in self.need(key)]


@dataclass(frozen=True)
class Facts:
    design: Entries
    values: Entries
    part: str = ""


Term = Callable[[Facts], Decimal]
Condition = Callable[[Facts], bool]


def always(_: Facts) -> bool:
    return True


def never(_: Facts) -> bool:
    return False


def unless(condition: Condition) -> Condition:
    return lambda facts: not condition(facts)


def designed(key: str, times: str = "1") -> Term:
    return lambda facts: facts.design.number(key) * Decimal(times)


@dataclass(frozen=True)
class Entered:
    """Another reading of the same record."""

    key: str

    def __call__(self, facts: Facts) -> Decimal:
        return facts.values.number(self.key)


def in_design(key: str) -> Condition:
    return lambda facts: key in facts.design


def in_values(key: str) -> Condition:
    return lambda facts: key in facts.values
