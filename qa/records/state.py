"""Keeping the present state in step with the revisions and acts, and reopening what depended on a change."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from uuid import UUID, uuid4

from forms.fields import Computed
from forms.registers import State
from forms.sources import Cubes
from forms.standard import Step
from forms.verdict import Basis, Result, Status, Verdict
from qa.core import clock
from qa.core.database import Json, db
from qa.projects.actors import Actor
from qa.projects.items import Batch, Item
from qa.projects.subjects import Progress, Subject
from qa.records.composing import Entry, compose
from qa.records.models import Deed, Record, Revision, Stage
from qa.records.queries import in_force, occurrences, records_of
from qa.records.standings import restand
from qa.records.supplies import Asker, supplied
from qa.records.usage import items_of, users_of


def open_record(subject: Subject, step: Step, occurrence: int) -> Record:
    record = Record(
        project=subject.project,
        subject=subject,
        form_key=step.form.key,
        part=step.part,
        occurrence=occurrence,
    )
    db.session.add(record)
    return record


def append(
    record: Record,
    content: Json,
    *,
    author: Actor | None = None,
    uuid: UUID | None = None,
    request_digest: str = "",
    reason: str = "",
    lost: bool = False,
) -> Revision:
    """Add a revision. Without an author it is the software's own, and `reason` is a code."""
    base = record.latest
    particulars = {
        "base": str(base.uuid) if base and not lost else None,
        "author": author.name if author else "",
        "received_at": clock.now().isoformat(),
        "reason": reason,
    }
    revision = Revision(
        uuid=uuid or uuid4(),
        record=record,
        number=None if lost else (base.number or 0) + 1 if base else 1,
        author_id=author.user_id if author else None,
        request_digest=request_digest,
        content=particulars | content,
        covers=[],
    )
    db.session.add(revision)
    if not lost:
        record.latest, record.outdated = revision, False
        restate(record)
    return revision


def restate(record: Record) -> None:
    head, verdict = record.head, record.head.verdict
    record.stage, record.result, record.grade = _stage(record), verdict.result, head.grade
    record.worked_at = head.worked_at
    to_fill_in = [it for it in verdict.having(Status.MISSING) if it.basis is not Basis.INSPECTOR]
    record.pending = bool(to_fill_in) and all(
        it.basis is Basis.LIMIT or isinstance(record.form.fields[it.item].source, Cubes) for it in to_fill_in
    )
    slot = head.open_slot if record.stage in (Stage.DRAFT, Stage.RATED) and not to_fill_in else None
    record.awaiting = slot.role if slot else None
    record.clean = (
        all(finding.status is Status.PASS for finding in verdict.findings)
        and head.grade == verdict.grade
        and not (record.outdated or head.time_is_impossible)
        and not any(cover.act.deed is Deed.SEND_BACK for it in record.chain for cover in it.covers)
        and not any(it.signatures for it in record.chain[:-1])
    )


def _stage(record: Record) -> Stage:
    head = record.head
    if any(cover.act.deed is Deed.VOID for cover in head.covers):
        return Stage.VOID
    if head.signatures:
        return Stage.RATED if head.open_slot else Stage.SIGNED
    if not head.slots:  # nobody signs it, so it is done once it is filled in
        return Stage.DRAFT if head.verdict.having(Status.MISSING) else Stage.SIGNED
    # Only a person's correction answers a sending back.
    for revision in reversed(record.chain):
        if revision.covers and revision.covers[-1].act.deed is Deed.SEND_BACK:
            return Stage.SENT_BACK
        if revision.signatures or not revision.automatic:
            break
    return Stage.DRAFT


def settle(*changed: Subject) -> None:
    """Bring these subjects up to date, and then whatever follows from them, until nothing moves."""
    level = list(dict.fromkeys(changed))
    while level:
        level = list(dict.fromkeys(follower for subject in level for follower in _settle_one(subject)))


def _settle_one(subject: Subject) -> list[Subject]:
    """Returns the subjects that must follow."""
    held, grade = records_of(subject), subject.grade
    _mark_in_force(held)
    for record in held:
        if record.in_force and not subject.cancelled:
            _refresh_supplied(record)
    followers = users_of([subject]) if isinstance(subject, Item) and restand(subject, held) else []
    if step := subject.rating:
        rating = in_force(held, subject, step) or _begin_rating(subject, step)
        subject.grade = rating.grade if rating and rating.stage is Stage.SIGNED else None
    for it in (subject, *subject.dependants):
        it.progress = _progress(it)
    if subject.parent and (subject.grade != grade or not subject.rating):
        followers.append(subject.parent)
    return followers


def _mark_in_force(held: Iterable[Record]) -> None:
    def place(record: Record) -> tuple[str, str]:
        return record.form_key, record.part

    for _, group in groupby(sorted(held, key=place), place):
        same_step = list(group)
        live = [record.occurrence for record in same_step if record.stage is not Stage.VOID]
        for record in same_step:
            record.in_force = record.occurrence == max(live, default=0)


def _refresh_supplied(record: Record) -> None:
    if not any(field.source for field in record.form.fields.values()):
        return
    head, fields = record.head, record.form.fields
    before = head.content["supplied"]
    now = supplied(head.facts, Asker(record.subject, record.step, head.worked_at, head.content["values"]))
    sources = [fields[key].source for key in before.keys() | now.keys() if before.get(key) != now.get(key)]
    if any(source and (source.reopens or not head.signatures) for source in sources):
        entry = Entry.again(head)
        if record.is_rating:
            entry = replace(entry, worked_at=clock.now())
        append(record, compose(entry, head), reason="supplied")


def _begin_rating(subject: Subject, step: Step) -> Record | None:
    """A rating appears by itself once everything below it has been signed."""
    if subject.cancelled:
        return None
    content = compose(Entry(subject, step, clock.now()))
    lacking = (
        step.form.fields[it.item] for it in Verdict.from_json(content["verdict"]).having(Status.MISSING)
    )
    if any(field.source or isinstance(field, Computed) for field in lacking):
        return None
    earlier = occurrences(subject, step)  # at most one, which only a losing revision has opened
    record = earlier[-1] if earlier else open_record(subject, step, 1)
    append(record, content, reason="supplied")
    record.in_force = True
    return record


def _progress(subject: Subject) -> Progress:
    if subject.cancelled:
        return Progress.CANCELLED
    if isinstance(subject, Item) and (state := subject.standing.state) is not State.WAITING:
        return Progress.COMPLETE if state is State.FIT else Progress.ATTENTION
    if subject.kind == "anchor" and rejected_in(subject):
        return Progress.ATTENTION
    held = records_of(*{it for it, _ in subject.course})
    return _progress_of([in_force(held, it, step) for it, step in subject.course])


def rejected_in(anchor: Subject) -> list[Item]:
    return [it for it in items_of(anchor) if isinstance(it, Batch) and it.standing.state is State.UNFIT]


def _progress_of(course: Sequence[Record | None]) -> Progress:
    begun = [record for record in course if record]
    if not begun:
        return Progress.NOT_STARTED
    if any(record.result is Result.FAIL or record.stage is Stage.SENT_BACK for record in begun):
        return Progress.ATTENTION
    if any(record.awaiting for record in begun):
        return Progress.WAITING
    signed = sum(record.stage is Stage.SIGNED for record in begun)
    return Progress.COMPLETE if signed == len(course) else Progress.IN_PROGRESS
