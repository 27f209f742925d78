"""Digests that tell whether a part of the last dossier is still good."""

from collections.abc import Callable, Collection
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Integer, Select, Text, bindparam, func, select, type_coerce
from sqlalchemy.orm import aliased

from forms.stored import digest
from qa.db.copies import present_moment
from qa.db.database import db
from qa.db.settings import lasting_address
from qa.dossiers.scope import Scope
from qa.owner_forms import libre_office
from qa.owner_forms.models import Template
from qa.printing.editions import program_edition
from qa.printing.keeping import kept
from qa.projects.chain import newest_entry
from qa.projects.models import Project
from qa.projects.subjects import Subject
from qa.records.models import Act, Cover, Record, Revision
from qa.status.models import Usage

T = TypeVar("T")


def state_of_project(project: Project) -> str:
    """All beyond a subject itself that its papers show."""
    above = select(Subject.id, Subject.version, Subject.number, Subject.name, Subject.parent_id)
    queries: tuple[Select[*tuple[Any, ...]], ...] = (
        select(Project.__table__).filter_by(id=project.id),
        select(Template.__table__).filter_by(project_id=project.id, in_use=True).order_by(Template.id),
        above.filter_by(project_id=project.id)
        .where(Subject.kind.in_(("works", "division")))
        .order_by(Subject.id),
    )
    rows = [[tuple(row) for row in db.session.execute(it)] for it in queries]
    return digest([program_edition(), lasting_address(), libre_office.program(), repr(rows)])


def once_a_build(scope: Scope, name: str, make: Callable[[], T]) -> T:
    """For a table that is both printed and exported, by different processes."""
    if not present_moment():
        return make()
    head = db.session.execute(newest_entry(scope.project.id)).first()
    return kept(["table", scope.id, name], [state_of_project(scope.project), repr(head)], make)


def state_of(ids: Collection[int], *, with_members: bool = False) -> str:
    """It changes with anything that is recorded about these subjects, and does not load them."""
    connection, wanted = db.session.connection(), list(ids)
    if with_members:
        wanted += connection.scalars(select(Subject.id).where(Subject.parent_id.in_(ids)))
    rows = [sorted(map(repr, map(tuple, connection.execute(it, {"ids": wanted})))) for it in _state_queries()]
    return digest(rows)


@cache
def _state_queries() -> tuple[Select[*tuple[Any, ...]], ...]:
    """Revisions, acts and versions never change, so it is enough to know which there are."""

    def raw(*columns: Any) -> list[Any]:
        return [type_coerce(it, Text) for it in columns]

    ids, item, s, r = bindparam("ids", type_=Integer), aliased(Subject), Subject, Record
    own = raw(
        s.id,
        s.code,
        s.version,
        s.number,
        s.name,
        s.parent_id,
        s.cancelled,
        s.is_key,
        s.recorded,
        s.grade,
        s.summary,
    )
    status = raw(r.in_force, r.stage, r.result, r.grade, r.accepted, r.uncured, r.pending, r.holds)
    return (
        select(*own).where(s.id.in_(ids)),
        select(r.id, *status, *raw(Revision.uuid), func.count(Act.id), func.max(*raw(Act.made_at)))
        .join(r.revisions)
        .outerjoin(Revision.covers)
        .outerjoin(Cover.act)
        .where(r.subject_id.in_(ids))
        .group_by(r.id, Revision.id),
        select(Usage.subject_id, Usage.record_id, item.id, item.version)
        .join(item, item.id == Usage.item_id)
        .where(Usage.subject_id.in_(ids), ~Usage.named),
    )
