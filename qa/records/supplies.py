"""Values that come from other records, so that nobody types them twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property, singledispatch

from sqlalchemy import func, select

from forms.facts import Facts
from forms.form import Form
from forms.grading import lowest
from forms.numbers import rounded
from forms.plainly import plainly
from forms.sources import GradeOf, HoursSince, Source, Tally, ValueOf
from forms.verdict import Grade
from qa.core.database import Json, db
from qa.projects.subjects import Subject
from qa.records.models import Record, Stage
from qa.records.queries import in_force, records_of


@dataclass(frozen=True)
class Asker:
    """The record on whose behalf a value is fetched."""

    subject: Subject
    worked_at: datetime

    def record(self, form_key: str) -> Record | None:
        return next((it for it in self._own if it.in_force and it.form_key == form_key), None)

    @cached_property
    def _own(self) -> list[Record]:
        return records_of(self.subject)

    @cached_property
    def members_records(self) -> list[Record]:
        return records_of(*self.subject.members)

    @cached_property
    def census(self) -> Sequence[tuple[Grade | None, bool, int]]:
        """The number of members of each grade, key ones apart."""
        query = select(Subject.grade, Subject.is_key, func.count()).group_by(Subject.grade, Subject.is_key)
        live = query.where(Subject.parent_id == self.subject.id, ~Subject.cancelled)
        return [(grade, is_key, count) for grade, is_key, count in db.session.execute(live)]


def supplied(form: Form, facts: Facts, asker: Asker) -> Json:
    sourced = ((it.key, it.source) for it in form.fields.values() if it.source and it.applies(facts))
    return {key: plainly(value) for key, source in sourced if (value := fetch(source, asker)) is not None}


@singledispatch
def fetch(source: Source, asker: Asker) -> object:
    """The value, or None while there is none."""
    raise NotImplementedError(source)


@fetch.register
def _value(source: ValueOf, asker: Asker) -> object:
    record = asker.record(source.form)
    return record.head.values.get(source.key) if record else None


@fetch.register
def _hours(source: HoursSince, asker: Asker) -> Decimal | None:
    if record := asker.record(source.form):
        return rounded(Decimal(int((asker.worked_at - record.head.worked_at).total_seconds())) / 3600, 4)
    return None


@fetch.register
def _grade(source: GradeOf, asker: Asker) -> Grade | None:
    due = [
        in_force(asker.members_records, member, step)
        for member in asker.subject.members
        for step in member.steps
        if step.form.key == source.form
    ]
    grades = [record.grade for record in due if record and record.stage is Stage.SIGNED and record.grade]
    return lowest(grades) if due and len(grades) == len(due) else None


@fetch.register
def _tally(source: Tally, asker: Asker) -> Decimal:
    return Decimal(
        sum(
            count
            for grade, is_key, count in asker.census
            if (source.grades is None or grade in source.grades) and (is_key or not source.key_only)
        )
    )
