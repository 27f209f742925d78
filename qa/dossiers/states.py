"""Digests that tell whether a part of the last dossier is still good."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

from sqlalchemy import Integer, Select, Text, bindparam, func, select, type_coerce
from sqlalchemy.orm import aliased

from forms.stored import digest
from qa.db.copies import present_moment
from qa.db.database import all_of, db
from qa.db.settings import lasting_address
from qa.dossiers.scope import Scope, ScopeId, in_portions
from qa.owner_forms import libre_office
from qa.owner_forms.models import Template
from qa.printing.editions import program_edition
from qa.printing.keeping import kept
from qa.projects.chain import newest_entry
from qa.projects.models import Project
from qa.projects.subjects import Subject
from qa.records.models import Act, Cover, Record, Revision
from qa.runtime.processes import Crew
from qa.status.models import Usage

_SUBJECTS_AT_ONCE = 2000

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


def until_the_next_write(scope: Scope, name: str, make: Callable[[], T]) -> T:
    """Every write moves the chain's head, and the status that follows from it settles soon after."""
    project = scope.project
    is_behind = select(Subject.id).filter_by(project_id=project.id, stale=True).exists()
    head = db.session.execute(newest_entry(project.id).add_columns(is_behind)).first()
    return kept([name, scope.id], repr([head, project.today, present_moment()]), make)


def once_a_build(scope: Scope, name: str, make: Callable[[], T]) -> T:
    """For a table that is both printed and exported, by different processes."""
    return until_the_next_write(scope, f"table {name}", make) if present_moment() else make()


def state_of(scope: Scope, ids: Collection[int]) -> str:
    """It changes with anything that is recorded about these subjects of the scope, or a unit's anchors."""
    states = states_in(scope) if present_moment() else _states(list(ids))
    return digest([states[it] for it in ids])


def states_in(scope: Scope) -> dict[int, str]:
    """By subject."""
    return _states_at(present_moment(), scope.id)


@lru_cache(maxsize=1)
def _states_at(_moment: str, known_as: ScopeId) -> dict[int, str]:
    return work_out_states(Scope.of(known_as), Crew(hands=1))


def work_out_states(scope: Scope, crew: Crew) -> dict[int, str]:
    """Within a build, the first to ask does it for all its processes."""

    def make() -> dict[int, str]:
        portions = list(in_portions(all_of(scope.subject_ids), _SUBJECTS_AT_ONCE))
        return {key: state for it in crew.map(_states, portions) for key, state in it.items()}

    return once_a_build(scope, "states", make)


def _states(ids: Sequence[int]) -> dict[int, str]:
    """Without loading the subjects."""
    connection, rows = db.session.connection(), defaultdict(list)
    members = select(Subject.id, Subject.parent_id).where(
        Subject.parent_id.in_(ids), Subject.kind == "anchor"
    )
    unit_of = dict(connection.execute(members).all())
    for query in _state_queries():
        for row in connection.execute(query, {"ids": [*{*ids, *unit_of}]}).all():
            rows[row[0]].append(said := repr(row[:]))
            if unit := unit_of.get(row[0]):
                rows[unit].append(said)
    return {it: hashlib.sha256("".join(sorted(rows[it])).encode()).hexdigest()[:32] for it in ids}


@cache
def _state_queries() -> tuple[Select[*tuple[Any, ...]], ...]:
    """Each begins with a subject's id. Revisions, acts and versions never change: only which there are."""

    def raw(*columns: Any) -> list[Any]:
        return [type_coerce(it, Text) for it in columns]

    ids, item, s, r = bindparam("ids", type_=Integer), aliased(Subject), Subject, Record
    own = raw(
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
    acts = func.count(Act.id), func.max(*raw(Act.made_at))
    return (
        select(s.id, *own).where(s.id.in_(ids)),
        select(r.subject_id, r.id, *status, *raw(Revision.uuid), *acts)
        .join(r.revisions)
        .outerjoin(Revision.covers)
        .outerjoin(Cover.act)
        .where(r.subject_id.in_(ids))
        .group_by(r.id, Revision.id),
        select(Usage.subject_id, Usage.record_id, item.id, item.version)
        .join(item, item.id == Usage.item_id)
        .where(Usage.subject_id.in_(ids), ~Usage.named),
    )
