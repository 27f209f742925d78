"""The documents that acceptance needs besides the records."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, Text, exists, type_coerce
from sqlalchemy.orm import aliased

from forms.declare.fields import Field
from forms.declare.standard import Step
from forms.papers import AS_BUILT
from forms.status.history import Stage
from qa.dossiers.scope import Scope
from qa.plans.queries import is_drawn_as_built
from qa.projects.items import Item
from qa.projects.subjects import Division, Subject
from qa.records.queries import in_force, records_of
from qa.status.models import Usage


def exemptions(division: Subject) -> dict[str, str]:
    """By document, the reason that the supervisor has signed."""
    form = division.project.standard.exemptions
    record = in_force(records_of(division), division, Step(form)) if form else None
    return dict(record.head.values) if record and record.stage is Stage.SIGNED else {}


def exempt_from(scope: Scope, key: str) -> list[int]:
    return [it.id for it in scope.works_and_divisions if isinstance(it, Division) and key in exemptions(it)]


def missing_uploads(division: Division) -> Iterator[tuple[Step, Field]]:
    standard = division.project.standard
    for step in standard.papers_of(division.kind):
        record = in_force(records_of(division), division, step)
        there = {*(record.head.values if record else ()), *exemptions(division)}
        if AS_BUILT in step.form.fields.keys() - there and is_drawn_as_built(division):
            there.add(AS_BUILT)
        yield from (
            (step, it)
            for key, it in step.form.fields.items()
            if key in standard.outlines.required_uploads and key not in there
        )


def summary_says(subject: type[Subject], flag: str) -> ColumnElement[bool]:
    """A summary has a key only for what is so."""
    return type_coerce(subject.summary, Text).contains(f'"{flag}":', autoescape=True)


def is_used_outside(divisions: list[int]) -> ColumnElement[bool]:
    """A condition on an item."""
    user = aliased(Subject)
    return exists().where(
        Usage.item_id == Item.id, Usage.subject_id == user.id, user.division_id.not_in(divisions)
    )
