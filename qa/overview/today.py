"""One person's queues of work."""

from dataclasses import dataclass

from flask import url_for
from sqlalchemy import ColumnElement, Select

from forms.form import Role
from qa.core.database import all_of, count_of
from qa.core.language import _
from qa.projects.actors import Actor
from qa.records.models import Record
from qa.records.queries import unsettled
from qa.signoff.queries import SHELVES, awaiting, on_shelf

SHOWN = 6


@dataclass(frozen=True)
class Queue:
    title: str
    total: int
    first: list[Record]
    address: str


def queues_of(actor: Actor) -> list[Queue]:
    """Those that have anything in them, the most pressing first."""
    writable = Record.form_key.in_(
        [it.key for it in actor.project.standard.all_forms if actor.holds(*it.writers)]
    )
    oversees = actor.holds(Role.INSPECTOR, Role.MANAGER, Role.SUPERVISOR)
    queues = [
        _shelf(actor, "sent_back", writable),
        _queue(_("For you to sign"), awaiting(actor), url_for("signoff.queue")),
        _queue(
            _("Work past a hold point"),
            unsettled(actor.project).where(Record.held),
            url_for("paperwork.holds"),
        ),
        _shelf(actor, "failed"),
        _shelf(actor, "unfinished", writable),
        *([_shelf(actor, "outdated")] if oversees else []),
    ]
    return [queue for queue in queues if queue.total]


def _shelf(actor: Actor, shelf: str, *narrowed: ColumnElement[bool]) -> Queue:
    return _queue(
        SHELVES[shelf][0],
        on_shelf(actor.project, shelf).where(*narrowed),
        url_for("signoff.queue", show=shelf),
    )


def _queue(title: str, query: Select[Record], address: str) -> Queue:
    return Queue(title, count_of(query), all_of(query.limit(SHOWN)), address)
