"""Opening a defect."""

from collections.abc import Mapping, Sequence
from typing import Any

from forms.defects import DEFECT
from forms.registers import State
from forms.verdict import Status
from forms.wording import describe
from qa.anchors.models import Anchor
from qa.core.database import count_of, db, operation
from qa.projects.actors import Actor
from qa.projects.items import Defect, Item
from qa.projects.queries import numbered, subjects
from qa.records.defects import defects_from
from qa.records.models import Record, Usage
from qa.records.settling import settle
from qa.records.usage import users_of
from qa.registers.operations import put_item

_LONGEST_DESCRIPTION = 1000


@operation
def open_defect(
    actor: Actor, typed: Mapping[str, Any], anchors: Sequence[Anchor], source: Record | None = None
) -> Item:
    number = count_of(subjects(actor.project, Defect)) + 1
    while numbered(actor.project, Defect, f"QX-{number:03}"):
        number += 1
    defect = put_item(actor, DEFECT, f"QX-{number:03}", typed, anchors)
    if source:
        db.session.add(Usage(item=defect, subject=source.subject, record=source))
        settle(source.subject)
    return defect


def open_for_failure(actor: Actor, record: Record) -> None:
    """A failure that has been submitted gets a defect, once."""
    is_known = any(defect.standing.state is State.WAITING for defect in defects_from(record))
    if record.failing and not (record.is_rating or isinstance(record.subject, Defect) or is_known):
        open_defect(actor, described(record), anchors_concerned(record), record)


def described(record: Record) -> dict[str, str]:
    """In Chinese, as the dossier prints it."""
    failures = (describe(record.form, it).zh for it in record.head.verdict.having(Status.FAIL))
    said = "；".join(failures) or record.head.values.get("cause", "不合格")
    description = f"{record.subject.number} {record.name.zh}：{said}"
    topic = "material" if isinstance(record.subject, Item) else "work"
    return {"topic": topic, "description": description[:_LONGEST_DESCRIPTION]}


def anchors_concerned(record: Record) -> list[Anchor]:
    subject = record.subject
    theirs = users_of(subject) if isinstance(subject, Item) else [subject, *subject.dependants]
    return [it for it in theirs if isinstance(it, Anchor)]
