"""Which batches, instruments and cube sets each anchor relies on, and the way back."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from sqlalchemy import Select, delete, or_, select

from forms.errors import Faults, InputError, quoted
from forms.facts import Lacking
from forms.form import Form
from forms.links import Files, Link
from forms.text import Text
from qa.core.database import Json, all_of, db, first_of
from qa.core.names import tidy_number
from qa.files.operations import held_file
from qa.projects.items import Item
from qa.projects.models import Project
from qa.projects.subjects import Subject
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


def note_usage(record: Record) -> set[Item]:
    """Bring a record's rows in step with its head. Returns what it named before, and names now."""
    if not any(isinstance(field, Link) for field in record.form.fields.values()):
        return set()
    db.session.flush()
    own = (Usage.record_id == record.id) & Usage.named
    before = all_of(select(Item).join(Usage, Usage.item_id == Item.id).where(own))
    db.session.execute(delete(Usage).where(own))
    now = (
        set()
        if record.stage is Stage.VOID
        else set(links_of(record.project, record.form, record.head.values))
    )
    alike = Counter(item.variety_key for item in now)
    for item in now:
        item.was_named = True
        share = _quantity(item, record) / alike[item.variety_key]
        db.session.add(
            Usage(item=item, subject=record.subject, record=record, named=True, quantity=float(share))
        )
    return {*before, *now}


def _quantity(item: Item, record: Record) -> Decimal:
    with suppress(Lacking):
        return item.variety.used(record.head.facts) if item.variety.used else Decimal(0)
    return Decimal(0)


def standing_usages() -> Select[Usage]:
    """Without those of work that has been redone since."""
    return select(Usage).outerjoin(Usage.record).where(or_(~Usage.named, Record.in_force))


def items_of(*subjects: Subject) -> list[Item]:
    ids = (
        standing_usages()
        .where(Usage.subject_id.in_([it.id for it in subjects]))
        .with_only_columns(Usage.item_id)
    )
    return all_of(select(Item).where(Item.id.in_(ids), ~Item.cancelled).order_by(Item.kind, Item.sort_key))


def users_of(items: Iterable[Subject]) -> list[Subject]:
    ids = (
        standing_usages()
        .where(Usage.item_id.in_([it.id for it in items]))
        .with_only_columns(Usage.subject_id)
    )
    return all_of(select(Subject).where(Subject.id.in_(ids), ~Subject.cancelled).order_by(Subject.sort_key))
