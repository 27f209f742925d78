"""Tests of a few specimens, where one failure calls for twice as many and any other rejects the lot."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from forms.declare.facts import Entries, Facts, Lacking, always, designed
from forms.declare.fields import Computed, Field, Number, Points, Table
from forms.declare.form import Form, Section
from forms.declare.limits import Rule
from forms.declare.settings import Settings
from forms.judge.verdict import Result, Status, Verdict
from forms.text import Text

_FIRST, _AGAIN = "specimens", "retest"
_SPECIMEN = Text("第 {n} 件", "specimen {n}")


@dataclass(frozen=True)
class SpecimenTest:
    size: int
    clause: str
    limits: Mapping[Number, Rule]  # by the column that each judges
    other_columns: tuple[Field, ...] = ()
    void_if: str = ""  # a flag: a specimen that has it and falls short does not count

    @property
    def sections(self) -> tuple[Section, Section]:
        return (
            self._round(_FIRST, Text("检验", "Test"), self.size, always),
            self._round(_AGAIN, Text("加倍复检", "Retest"), 2 * self.size, self._retest_is_due),
        )

    def grade(self, _: Form, verdict: Verdict, settings: Settings) -> Verdict:
        failed = {(it.item.partition("_")[0], it.point) for it in verdict.having(Status.FAIL)}
        is_decided = any(it.is_decisive for it in verdict.findings)
        if is_decided or len(failed) > 1 or any(table == _AGAIN for table, _ in failed):
            return replace(verdict, result=Result.FAIL)
        return replace(verdict, result=Result.INCOMPLETE if verdict.having(Status.MISSING) else Result.PASS)

    def mean(self, key: str, times: int = 1) -> Callable[[Facts], Decimal]:
        """Over the specimens that conform."""

        def compute(facts: Facts) -> Decimal:
            rows = (row for table in (_FIRST, _AGAIN) for row in self._valid(facts, table).values())
            found = [row[key] for row in rows if key in row and not self._falls_short(facts, row)]
            if not found:
                raise Lacking("values", key)
            return times * sum(found, Decimal(0)) / len(found)

        return compute

    def _round(self, table: str, label: Text, size: int, applies: Callable[[Facts], bool]) -> Section:
        judged = (
            Computed(
                f"{table}_{column.key}",
                column.label
                if table == _FIRST
                else Text("复检{name}", "{name}, retest").format(name=column.label),
                column.unit,
                applies=applies,
                compute=partial(self._points, table, column.key, size),
                rules=(rule,),
                point_name=_SPECIMEN,
            )
            for column, rule in self.limits.items()
        )
        name = Text("试件", "Specimens") if table == _FIRST else Text("复检试件", "Specimens of the retest")
        rows = Table(
            table,
            Text("{name}（{n} 件）", "{name} ({n})").format(name=name, n=size),
            (*self.limits, *self.other_columns),
            clause=self.clause,
            applies=applies,
            boxes=size,
        )
        return Section(label, (rows, *judged))

    def _points(self, table: str, key: str, size: int, facts: Facts) -> Points:
        """A void specimen has to be made up for by another."""
        valid, entered = self._valid(facts, table), len(facts.values.get(table, ()))
        blanks = dict.fromkeys(range(entered + 1, entered + 1 + size - len(valid)))
        return {number: row.get(key) for number, row in valid.items()} | blanks

    def _valid(self, facts: Facts, table: str) -> dict[int, Entries]:
        rows = enumerate(facts.values.rows(table) if table in facts.values else (), 1)
        return {n: row for n, row in rows if not (row.get(self.void_if) and self._falls_short(facts, row))}

    def _falls_short(self, facts: Facts, row: Entries) -> bool:
        for column, rule in self.limits.items():
            with suppress(Lacking):
                if not rule.resolve(facts, designed(column.key)).admits(row.number(column.key)):
                    return True
        return False

    def _retest_is_due(self, facts: Facts) -> bool:
        return sum(self._falls_short(facts, row) for row in self._valid(facts, _FIRST).values()) == 1
