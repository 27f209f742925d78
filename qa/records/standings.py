"""Summing up the records of a thing in a register."""

from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import select

from forms.facts import Entries
from forms.fields import read_fields
from forms.plainly import plainly
from forms.registers import Done, Past
from qa.core import clock
from qa.core.database import db
from qa.projects.items import Item
from qa.records.models import Record, Stage, Usage


def restand(item: Item, held: Iterable[Record]) -> bool:
    """Returns whether its standing has changed."""
    local, variety = item.project.local, item.variety
    done = [
        Done(
            it.form,
            it.part,
            local(it.head.worked_at),
            it.head.facts,
            it.head.verdict,
            it.stage is Stage.SIGNED,
        )
        for it in held
        if it.in_force
    ]
    particulars = Entries("design", read_fields(variety.particulars, item.design))
    past = Past(particulars, sorted(done, key=lambda it: it.at), uses_of(item) if variety.most_uses else ())
    standing = variety.summarise(past)
    before, item.summary, item.due_on = item.summary, plainly(standing), standing.due_on
    return bool(item.summary != before)


def uses_of(item: Item) -> list[datetime]:
    """Work that was later redone has worn the instrument all the same."""
    query = (
        select(Record.worked_at)
        .join(Usage, Usage.record_id == Record.id)
        .where(Usage.item_id == item.id, Usage.named)
    )
    return [item.project.local(at) for at in db.session.scalars(query.order_by(Record.worked_at)) if at]


def uses_since_calibration(item: Item) -> int | None:
    periods = item.standing.periods
    if not (periods and item.variety.most_uses):
        return None
    return sum(use >= periods[-1].since for use in uses_of(item))


def is_usable(item: Item) -> bool:
    """Whether it could be relied on for work done now."""
    spent = (uses_since_calibration(item) or 0) >= (item.variety.most_uses or 1)
    return item.standing.at(clock.now()) is not None and not spent
