"""A summary is signed through a record that names its fingerprint, and so only while it is unchanged."""

from functools import partial

from flask_babel import force_locale

from forms.declare.standard import Step
from forms.papers import SUMMARIES_OF
from forms.status.history import Stage
from forms.text import Text
from qa.common import clock
from qa.common.errors import Invalid
from qa.common.language import _
from qa.dossiers.scope import Scope
from qa.dossiers.states import until_the_next_write
from qa.dossiers.summaries import Listing
from qa.dossiers.tables import tables_of
from qa.entry.operations import save_revision
from qa.projects.actors import Actor
from qa.projects.subjects import Division, Subject, Works
from qa.records.models import Record
from qa.records.queries import in_force, records_of
from qa.status.composing import Entry


def summaries_record(subject: Subject) -> Record | None:
    return in_force(records_of(subject), subject, Step(SUMMARIES_OF[subject.kind]))


def _listings(scope: Scope) -> list[Listing]:
    with force_locale("zh"):
        made = [it.make(scope) for it in tables_of(scope.project.standard).values() if it.is_summary]
    return [it for it in made if it.rows]


def put_summaries(actor: Actor, subject: Division | Works) -> Record:
    """A record that names each summary as it stands. Those of the works cover the whole project."""
    form = SUMMARIES_OF[subject.kind]
    actor.require(*form.writers)
    rows = [
        {"title": it.title.zh, "rows": str(len(it.rows)), "fingerprint": it.fingerprint}
        for it in _listings(Scope(actor.project, subject if isinstance(subject, Division) else None))
    ]
    if not rows:
        raise Invalid(_("There is nothing to sum up yet."))
    existing = summaries_record(subject)
    if existing and existing.head.values.get("tables") == rows:
        return existing
    entry = Entry(subject, Step(form), clock.now(), {"tables": rows})
    base, reason = (existing.head.uuid, "汇总表内容已更新") if existing else (None, "")
    return save_revision(actor, entry, base=base, reason=reason).revision.record


def signing_of(scope: Scope, listing: Listing) -> Record | None:
    """Only if this very table is among those that were signed. A sole division's serve the project too."""
    signed = (it for it in map(summaries_record, scope.rated_above) if it and it.stage is Stage.SIGNED)
    for record in signed:
        if listing.fingerprint in (it.get("fingerprint") for it in record.head.values.get("tables", ())):
            return record
    return None


def unsigned_summaries(scope: Scope) -> list[Text]:
    """The titles of those that its dossier would print without signatures."""
    return until_the_next_write(scope, "unsigned summaries", partial(_unsigned, scope))


def _unsigned(scope: Scope) -> list[Text]:
    return [it.title for it in _listings(scope) if not signing_of(scope, it)]
