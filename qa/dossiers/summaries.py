"""The dossier's summary tables."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from typing import TypeVar

from sqlalchemy import select

from forms.declare.fields import Table
from forms.declare.outlines import SummaryTable
from forms.declare.sources import GradeOf
from forms.judge.grading import GRADE_NAMES
from forms.judge.messages import describe, places_for
from forms.judge.verdict import Finding, Grade, Result
from forms.numbers import rounded, show
from forms.status.history import Deed, Stage
from forms.status.holds import UnmetHold
from forms.stored import digest, to_json
from forms.text import Text
from qa.common.language import say
from qa.db.database import all_of
from qa.dossiers.scope import Scope, in_portions
from qa.dossiers.states import once_a_build, state_of, state_of_project
from qa.printing.keeping import kept
from qa.records.models import Act, Cover, Record, Revision
from qa.records.queries import WITH_HEAD
from qa.status.linked_values import lowest_grade
from qa.status.loading import counted
from qa.tables.writing import Value
from qa.web.inputs import in_words

BLANK = "—"
_SUBJECTS_AT_ONCE = 100

T = TypeVar("T")


@dataclass(frozen=True)
class Listing:
    title: Text
    headings: Sequence[Text]
    rows: Sequence[Sequence[Value]]
    footing: str = ""
    receipt_for: str = ""  # it ends with a receipt for this party to sign

    @cached_property
    def fingerprint(self) -> str:
        return digest(to_json([self.title.zh, self.rows, self.footing]))[:12].upper()

    @property
    def sheet(self) -> tuple[Sequence[str], Sequence[Sequence[Value]]]:
        return [say(heading) for heading in self.headings], self.rows


def kept_rows(scope: Scope, name: str, ids: Iterable[int], make: Callable[[Scope], list[T]]) -> Iterator[T]:
    """Of a few units or items at a time. Those that have not changed are not loaded again."""
    shared = state_of_project(scope.project)
    for portion in in_portions(ids, _SUBJECTS_AT_ONCE):
        state = [shared, state_of(scope, portion)]
        yield from kept([name, scope.id, portion[0]], state, partial(make, replace(scope, portion=portion)))


def _by_units(scope: Scope, name: str, make: Callable[[Scope], list[T]]) -> list[T]:
    return once_a_build(
        scope, name, lambda: list(kept_rows(scope, name, dict.fromkeys(scope.unit_id_of.values()), make))
    )


def unit_grades(scope: Scope) -> Listing:
    """Only what has been signed is shown."""
    rating = scope.project.standard.ratings[0]
    processes = [(it.label, it.source) for it in rating.fields.values() if isinstance(it.source, GradeOf)]
    graded = _by_units(scope, "grades", partial(_graded, sources=[it for _, it in processes]))
    rows = [row for row, _ in graded]
    counts = Counter(grade for _, counting in graded for grade in counting)
    total = counts.total()
    excellent = counts[Grade.EXCELLENT]
    footing = (
        f"单元工程共 {total} 个：合格 {counts[Grade.QUALIFIED] + excellent} 个，其中优良 {excellent} 个，"
        f"优良率 {show(Decimal(100 * excellent) / (total or 1), 1)}%；不合格 {counts[Grade.UNQUALIFIED]} 个；"
        f"尚未评定 {counts[None]} 个。* 为重要隐蔽或关键部位单元，{BLANK} 为尚未签认。"
    )
    headings = [Text("单元工程", "Unit"), Text("工程部位", "Place"), *(label for label, _ in processes)]
    title = Text("单元工程质量评定汇总表", "Summary of unit grades")
    return Listing(title, [*headings, Text("单元工程质量等级", "Grade")], rows, footing)


def _graded(scope: Scope, sources: Sequence[GradeOf]) -> list[tuple[list[Value], list[Grade | None]]]:
    """Each unit's row, and its grade if it counts."""
    theirs = select(Record).where(Record.subject_id.in_([it.id for it in scope.anchors]), Record.in_force)
    records = {(it.subject_id, it.form_key, it.part): it for it in all_of(theirs)}
    found: list[tuple[list[Value], list[Grade | None]]] = []
    for unit, anchors in ((unit, anchors) for unit, anchors in scope.units.items() if unit.rating):
        due = [(it.id, step.form.key, step.part) for it in anchors if not it.cancelled for step in it.steps]
        grades = [
            lowest_grade(
                [records.get(it) for it in due if it[1] == source.form], lambda it: it.stage is Stage.SIGNED
            )
            for source in sources
        ]
        row = [unit.printed_number + "*" * unit.is_key, anchors[0].place, *map(_grade, (*grades, unit.grade))]
        found.append(([*row], [] if unit.cancelled else [unit.grade]))
    return found


def _record_rows(scope: Scope, summary: SummaryTable) -> list[tuple[int, list[Value]]]:
    """Each with its anchor's id."""
    own = Record.subject_id.in_([it.id for it in scope.anchors])
    made = select(Record).where(own, Record.in_force, Record.form_key == summary.form.key).order_by(Record.id)
    return [
        (
            record.subject_id,
            [
                record.subject.printed_number,
                scope.project.local(revision.worked_at).date(),
                *(_cell(revision, key) for key in summary.columns),
                conclusion(record),
            ],
        )
        for record in all_of(made.options(WITH_HEAD))
        if summary.only((revision := counted(record)).facts)
    ]


def of_records(scope: Scope, summary: SummaryTable) -> Listing:
    order = {anchor_id: place for place, anchor_id in enumerate(scope.unit_id_of)}
    rows = sorted(
        _by_units(scope, summary.key, partial(_record_rows, summary=summary)), key=lambda it: order[it[0]]
    )
    headings = [
        Text("编号", "Anchor"),
        Text("日期", "Date"),
        *summary.columns.values(),
        Text("结论", "Result"),
    ]
    return Listing(summary.title, headings, [row for _, row in rows])


def waivers(scope: Scope) -> Listing:
    def holds(cover: Cover) -> Iterable[Text]:
        return (UnmetHold.from_json(it).in_words(scope.project.standard) for it in cover.waived)

    title = Text("停止点放行记录", "Waivers of hold points")
    return _let_stand(scope, Deed.WAIVE, title, Text("未满足的条件", "Hold"), holds)


def acceptances(scope: Scope) -> Listing:
    def findings(cover: Cover) -> Iterable[Text]:
        return (describe(cover.revision.record.form, Finding.from_json(it)) for it in cover.waived)

    title = Text("已签记录复核后的接受记录", "Signed records accepted as they are")
    return _let_stand(scope, Deed.ACCEPT, title, Text("按现行规则与设计的判定", "Today's finding"), findings)


def _let_stand(
    scope: Scope, deed: Deed, title: Text, what: Text, said: Callable[[Cover], Iterable[Text]]
) -> Listing:
    project, rows = scope.project, []
    for act in all_of(select(Act).where(Act.project_id == project.id, Act.deed == deed).order_by(Act.id)):
        for cover in act.covers:
            record, subject = cover.revision.record, cover.revision.record.subject
            is_theirs = scope.includes(subject.id, subject.division_id) or subject.kind != "anchor"
            if is_theirs and record.stage is not Stage.VOID:
                signed = f"{act.printed_name}\n{project.local(act.made_at):%Y-%m-%d}"
                rows.append(
                    [
                        subject.number,
                        record.name.zh,
                        "\n".join(it.zh for it in said(cover)),
                        act.reason,
                        signed,
                    ]
                )
    headings = [
        Text("编号", "Anchor"),
        Text("工序", "Step"),
        what,
        Text("放行理由", "Reason"),
        Text("监理", "Supervisor"),
    ]
    return Listing(title, headings, rows)


def conclusion(record: Record) -> str:
    result = "处理后合格" if record.accepted else "合格" if record.result is Result.PASS else "不合格"
    if record.result is Result.INCOMPLETE:
        if not (outcome := record.head.parsed.bad_outcome) or record.head.parsed.missing:
            return "未完成"
        result = outcome.zh
    return result if record.stage is Stage.SIGNED else f"{result}（未签认）"


def _grade(grade: object) -> str:
    return GRADE_NAMES[grade].zh if isinstance(grade, Grade) else BLANK


def _cell(revision: Revision, key: str) -> Value:
    form, facts = revision.record.form, revision.facts
    if key == "place":
        return revision.record.subject.place
    if (findings := revision.verdict.about(key)) and (last := findings[-1]).number is not None:
        return rounded(last.number, places_for(form.item(key), last))
    if (figure := revision.verdict.derived.get(key)) is not None:
        figure = figure[-1] if isinstance(figure, list) else figure
        return figure and rounded(figure, next(it.places for it in form.figures if it.key == key))
    tables = [
        facts.values[it.key][-1]
        for it in form.fields.values()
        if isinstance(it, Table) and it.key in facts.values
    ]
    value = next(
        (existing[key] for existing in (facts.values, *tables, facts.design) if key in existing), None
    )
    return (
        value
        if value is None or isinstance(value, Decimal)
        else in_words(form.item(key), revision.values[key]).zh
    )
