"""Appending a fact. It joins its project's hash chain, and whatever it is about becomes stale."""

import json
import logging
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial, wraps
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import ColumnElement, Select, insert, select, update

from forms.stored import digest
from qa.common import clock
from qa.common.seal import seal
from qa.common.site import data_folder, write_whole
from qa.db.database import Json, db, id_of
from qa.db.transactions import open_transaction, writing
from qa.projects.actors import Actor, project_closed
from qa.projects.facts import ChainEntry, Fact
from qa.projects.models import Project
from qa.projects.subjects import Subject

P = ParamSpec("P")
R = TypeVar("R")

_HASHED = ("number", "kind", "row", "label", "author", "made_at", "digest")
_IDS_AT_ONCE = 10_000
_copying = threading.Lock()


@dataclass
class Changes:
    """What one transaction has done to one project."""

    facts: list[tuple[Fact, datetime]] = field(default_factory=list)
    stale: set[int] = field(default_factory=set)  # whichever are left at the commit are marked so
    head: tuple[int, str] | None = None  # of the chain, if it has been read


def changes_to(project: Project) -> Changes:
    transaction = open_transaction()
    assert transaction
    assert id_of(project) in transaction.locks
    return transaction.keep(_begin, id_of(project))


def _begin(project_id: int) -> Changes:
    transaction, changes = open_transaction(), Changes()
    assert transaction
    transaction.before_commit.append(partial(_finish, project_id, changes))
    return changes


def project_operation(verb: Callable[Concatenate[Actor, P], R]) -> Callable[Concatenate[Actor, P], R]:
    """Run a verb as one transaction, under the lock of its actor's project."""

    @wraps(verb)
    def run(actor: Actor, /, *args: P.args, **kwargs: P.kwargs) -> R:
        with writing(id_of(actor.project)):
            if actor.project.is_closed:
                raise project_closed()
            return verb(actor, *args, **kwargs)

    return run


def append(project: Project, *facts: Fact, about: Iterable[Subject] = ()) -> None:
    changes, now = changes_to(project), clock.now()
    db.session.add_all(facts)
    changes.facts += [(fact, now) for fact in facts]
    changes.stale.update(map(id_of, about))


def mark_stale(project: Project, *conditions: ColumnElement[bool]) -> None:
    """For a fact that bears on a whole set of subjects."""
    found = select(Subject.id).where(Subject.project_id == project.id, *conditions)
    changes_to(project).stale.update(db.session.scalars(found))


def hash_of(said: Json, previous: str) -> str:
    return digest({key: said[key] for key in _HASHED} | {"previous": previous})


def newest_entry(project_id: int | ColumnElement[int]) -> Select[int, str]:
    own = select(ChainEntry.number, ChainEntry.hash).where(ChainEntry.project_id == project_id)
    return own.order_by(ChainEntry.number.desc()).limit(1)


def hash_of_last(project: Project, condition: ColumnElement[bool]) -> str:
    """An entry's hash stands for all before it."""
    last = db.session.execute(newest_entry(project.id).where(condition)).first()
    return last.hash if last else ""


def head_path(project_id: int) -> Path:
    """A copy outside the database, without which the newest entries could be cut off unseen."""
    return data_folder() / "heads" / f"{project_id}.json"


def _finish(project_id: int, changes: Changes) -> None:
    db.session.flush()
    stale = sorted(changes.stale)
    for first in range(0, len(stale), _IDS_AT_ONCE):
        some = update(Subject).where(Subject.id.in_(stale[first : first + _IDS_AT_ONCE]))
        db.session.execute(some.values(stale=True), execution_options={"synchronize_session": False})
    if changes.facts:
        _extend(project_id, changes)


def _extend(project_id: int, changes: Changes) -> None:
    number, previous = changes.head or db.session.execute(newest_entry(project_id)).first() or (0, "")
    rows = []
    for place, (fact, at) in enumerate(changes.facts, 1):
        said: Json = {"number": number + place, "kind": fact.KIND, "row": fact.key, "made_at": at.isoformat()}
        said |= {"label": fact.label, "author": fact.author, "digest": digest(fact.statement())}
        said["hash"] = previous = hash_of(said, previous)
        # A seal vouches for all that precedes it, so each transaction's last entry needs one too.
        said["seal"] = seal(previous.encode()) if fact.IS_SEALED or place == len(changes.facts) else ""
        rows.append(said | {"project_id": project_id, "made_at": at})
    db.session.connection().execute(insert(ChainEntry), rows)
    transaction = open_transaction()
    assert transaction
    transaction.after_commit.append(partial(_copy_head, project_id, said))


def _copy_head(project_id: int, said: Json) -> None:
    try:
        with _copying:
            write_whole(head_path(project_id), json.dumps(said).encode())
    except OSError:  # the work is stored, and the next write brings the copy up to date
        logging.getLogger(__name__).exception("The chain's head could not be copied")
