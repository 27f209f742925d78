"""Which batches, instruments and cube sets each anchor relies on, and the way back."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from sqlalchemy import delete, or_, select
from sqlalchemy.orm import joinedload

from forms.errors import Faults, InputError, quoted
from forms.facts import Lacking
from forms.form import Form
from forms.links import Files, Link
from forms.standard import Step
from forms.text import Text
from qa.core.database import Json, all_of, db, first_of, remembered
from qa.core.names import tidy_number
from qa.files.operations import held_file
from qa.projects.items import Item
from qa.projects.models import Project
from qa.projects.subjects import Subject, Version
from qa.records.models import Record, Stage, Usage


def resolved(project: Project, form: Form, values: Json) -> Json:
    """The values, with each link as its register's numbers. Raises InputError for what is not there."""
    faults, found = Faults(), dict(values)
    for key, value in values.items():
        with faults.under(key):
            if isinstance(field := form.fields[key], Link):
                found[key] = list(dict.fromkeys(linked(project, field, named).number for named in value))
            elif isinstance(field, Files) and not all(held_file(project, it["sha256"]) for it in value):
                raise InputError(Text("附件尚未上传", "a file has not been uploaded"))
    faults.raise_any()
    return found


@remembered(Version)
def linked(project: Project, link: Link, named: str) -> Item:
    """By its number, or by the code or the address that its tag holds."""
    number = tidy_number(named)
    theirs = select(Item).where(Item.project_id == project.id, Item.variety_key.in_(link.varieties))
    item = first_of(theirs.where(Item.number == number)) or first_of(
        theirs.where(Item.code == number.rpartition("/")[2].upper())
    )
    if item is None:
        cause = Text(
            "台账中没有适用于此项的“{named}”", "the register has no “{named}” of a kind that fits here"
        )
        raise InputError(cause.format(named=quoted(named)))
    return item


def links_of(project: Project, form: Form, values: Mapping[str, Any], *keys: str) -> Iterator[Item]:
    for key, field in form.fields.items():
        if isinstance(field, Link) and (not keys or key in keys):
            yield from (linked(project, field, number) for number in values.get(key, ()))


def note_usage(record: Record) -> list[Item]:
    """Bring a record's rows in step with its head. Returns the instruments whose uses are counted."""
    if not any(isinstance(field, Link) for field in record.form.fields.values()):
        return []
    db.session.flush()
    rows = [it for it in usages_of(record.subject) if it.named and it.record_id == record.id]
    named = (
        [] if record.stage is Stage.VOID else list(links_of(record.project, record.form, record.head.values))
    )
    alike = Counter(item.variety_key for item in {*named})
    now = {item: float(_quantity(item, record) / alike[item.variety_key]) for item in named}
    before = {row.item: row.quantity for row in rows}
    if now != before:
        if rows:
            db.session.execute(delete(Usage).where(Usage.id.in_([row.id for row in rows])))
        for item, quantity in now.items():
            item.was_named = True
            db.session.add(
                Usage(item=item, subject=record.subject, record=record, named=True, quantity=quantity)
            )
    return [item for item in before | now if item.variety.most_uses]


def _quantity(item: Item, record: Record) -> Decimal:
    with suppress(Lacking):
        return item.variety.used(record.head.facts) if item.variety.used else Decimal(0)
    return Decimal(0)


@remembered(Usage, by="subject")
def usages_of(subject: Subject) -> list[Usage]:
    return all_of(select(Usage).where(Usage.subject == subject).options(joinedload(Usage.item)))


def items_of(subject: Subject) -> list[Item]:
    """Without what went into work that has been redone since."""
    items = {it.item for it in usages_of(subject) if not it.named or (it.record and it.record.in_force)}
    return sorted((it for it in items if not it.cancelled), key=lambda it: (it.kind, it.sort_key))


def cube_sets_for(anchor: Subject, step: Step) -> list[Item]:
    place = (step.form.key, step.part)
    return [it for it in items_of(anchor) if (at := it.variety.sampled) and (at.form, at.part) == place]


def users_of(item: Subject) -> list[Subject]:
    theirs = select(Usage.subject_id).outerjoin(Usage.record).where(Usage.item_id == item.id)
    ids = theirs.where(or_(~Usage.named, Record.in_force))
    return all_of(select(Subject).where(Subject.id.in_(ids), ~Subject.cancelled).order_by(Subject.sort_key))
