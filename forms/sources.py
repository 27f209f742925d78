"""Where a value comes from when nobody should type it. The application does the fetching."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ValueOf:
    """A reading on another record of the same subject."""

    form: str
    key: str


@dataclass(frozen=True)
class HoursSince:
    """The time from the work of another record of the same subject to this one's."""

    form: str


@dataclass(frozen=True)
class GradeOf:
    """The lowest signed grade of a process among the anchors of a unit."""

    form: str


@dataclass(frozen=True)
class Tally:
    """How many units of a division, or divisions of the works, have been signed with one of these grades."""

    grades: tuple[str, ...] | None = None  # None counts them all, rated or not
    key_only: bool = False


Source = ValueOf | HoursSince | GradeOf | Tally
