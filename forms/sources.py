"""Where a value comes from when nobody should type it. The application does the fetching."""

from dataclasses import dataclass
from typing import ClassVar


class Source:
    # Whether it may only be fetched. Otherwise it may be typed for as long as there is nothing to fetch.
    exclusive: ClassVar[bool] = False


@dataclass(frozen=True)
class ValueOf(Source):
    """A reading on another record of the same subject."""

    form: str
    key: str


@dataclass(frozen=True)
class HoursSince(Source):
    """The time from the work of another record of the same subject to this one's."""

    form: str


@dataclass(frozen=True)
class GradeOf(Source):
    """The lowest signed grade of a process among the anchors of a unit."""

    exclusive = True

    form: str


@dataclass(frozen=True)
class Tally(Source):
    """How many units of a division, or divisions of the works, have been signed with one of these grades."""

    exclusive = True

    grades: tuple[str, ...] | None = None  # None counts them all, rated or not
    key_only: bool = False
