"""What judging gives. Findings hold codes and numbers; `wording` puts them into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, Self

from forms.limits import Limit, Outside, Span


class Status(StrEnum):
    """Worst first."""

    FAIL = "fail"
    MISSING = "missing"
    WARN = "warn"
    PASS = "pass"

    @property
    def rank(self) -> int:
        return list(Status).index(self)


class Result(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"


class Grade(StrEnum):
    """Lowest first."""

    UNQUALIFIED = "unqualified"
    QUALIFIED = "qualified"
    EXCELLENT = "excellent"

    @property
    def rank(self) -> int:
        return list(Grade).index(self)


class Basis(StrEnum):
    """Why a finding has its status."""

    LIMIT = "limit"
    OBSERVED = "observed"  # a check by eye, or a choice
    RECORDED = "recorded"  # it only had to be filled in
    INSPECTOR = "inspector"  # theirs to decide, whether or not they have yet
    BLANK = "blank"
    NO_DESIGN = "no-design"
    NO_READING = "no-reading"  # another reading is needed to work it out


@dataclass(frozen=True)
class Finding:
    item: str
    status: Status
    basis: Basis
    clause: str = ""
    part: str = ""
    point: int | None = None
    number: Decimal | None = None
    answer: str | bool | None = None
    design: Decimal | None = None
    limits: tuple[Limit, ...] = ()  # the one broken, or else all that were kept
    lacking: str = ""

    @property
    def name(self) -> str:
        return f"{self.part}.{self.item}" if self.part else self.item

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        limits = tuple(
            Limit(**_revived(limit, low=Decimal, high=Decimal, outside=Outside, span=Span))
            for limit in stored.get("limits", ())
        )
        revived = _revived(stored, status=Status, basis=Basis, number=Decimal, design=Decimal)
        revived["limits"] = limits
        return cls(**revived)


@dataclass(frozen=True)
class Verdict:
    result: Result
    grade: Grade | None = None
    general_pct: Decimal | None = None  # the pass rate of the general items, as the sheet prints it
    findings: tuple[Finding, ...] = ()
    derived: Mapping[str, Any] = field(default_factory=dict)

    def about(self, item: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.item == item]

    @property
    def lacking_design(self) -> list[str]:
        return sorted({it.lacking for it in self.findings if it.basis is Basis.NO_DESIGN})

    def having(self, status: Status) -> list[Finding]:
        return [finding for finding in self.findings if finding.status is status]

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        revived = _revived(stored, result=Result, grade=Grade, general_pct=Decimal)
        revived["findings"] = tuple(map(Finding.from_json, stored.get("findings", ())))
        revived["derived"] = {key: _numbers(figure) for key, figure in stored.get("derived", {}).items()}
        return cls(**revived)


def _revived(stored: Mapping[str, Any], **kinds: type) -> dict[str, Any]:
    return {key: kinds[key](value) if key in kinds else value for key, value in stored.items()}


def _numbers(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_numbers(entry) for entry in stored]
    return None if stored is None else Decimal(stored)
