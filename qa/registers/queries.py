from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from sqlalchemy import Select, func, or_, select

from forms.declare.fields import Words
from forms.declare.registers import State
from forms.status.summary import Progress
from forms.text import Text
from qa.anchors.details import Difference, differences
from qa.anchors.notations import read_numbers
from qa.common.errors import Invalid, Refusal
from qa.common.language import _
from qa.common.names import tidy_number
from qa.db.database import all_of, db
from qa.projects.anchors import Anchor
from qa.projects.items import REGISTERS, Batch, CubeSet, Defect, Instrument, Item
from qa.projects.models import Project
from qa.projects.queries import subjects
from qa.projects.subjects import Subject, Version
from qa.status.models import Usage
from qa.status.queries import is_usable

NOTICE = timedelta(days=14)
_USES_NOTICE = 20


@dataclass(frozen=True)
class Consumption:
    anchors: int = 0
    quantity: float = 0


def register(project: Project, key: str, words: str = "") -> Select[Item]:
    """Newest first."""
    kind = REGISTERS[key]
    query = select(kind).where(kind.project_id == project.id, ~kind.cancelled).order_by(kind.id.desc())
    if words := tidy_number(words):
        anchors = subjects(project, Anchor).where(Anchor.number == words).with_only_columns(Anchor.id)
        theirs = select(Usage.item_id).where(Usage.subject_id.in_(anchors))
        query = query.where(or_(kind.number.icontains(words, autoescape=True), kind.id.in_(theirs)))
    return query


def consumption(items: Sequence[Item], within: Subject | None = None) -> dict[int, Consumption]:
    """What went into work that was later redone has been used up too."""
    query = select(Usage.item_id, func.count(Usage.subject_id.distinct()), func.sum(Usage.quantity))
    query = query.join(Usage.subject).where(Subject.kind == "anchor")
    if within:
        query = query.where(or_(Subject.id == within.id, Subject.division_id == within.id))
    rows = db.session.execute(query.where(Usage.item_id.in_([it.id for it in items])).group_by(Usage.item_id))
    return {it.id: Consumption() for it in items} | {
        key: Consumption(count, used) for key, count, used in rows
    }


def due_items(project: Project) -> list[Item]:
    """Open defects; batches not released, or rejected after use; lapsing calibrations; cubes to crush."""
    today = project.today
    cubes = subjects(project, CubeSet).where(~CubeSet.cancelled, CubeSet.due_on <= today + timedelta(days=1))
    batches = subjects(project, Batch).where(~Batch.cancelled, Batch.progress != Progress.COMPLETE)
    unreleased = all_of(batches)
    used = consumption(unreleased)
    return [
        *all_of(subjects(project, Defect).where(~Defect.cancelled, Defect.progress != Progress.COMPLETE)),
        *(it for it in unreleased if it.standing.state is State.WAITING or used[it.id].anchors),
        *lapsing_instruments(project),
        *all_of(cubes.order_by(None).order_by(CubeSet.due_on)),
    ]


def lapsing_instruments(project: Project) -> list[Instrument]:
    """With those that have lapsed, or were never calibrated."""
    today = project.today
    fewest = min((it.most_uses for it in project.standard.item_kinds if it.most_uses), default=0)
    likely = or_(
        Instrument.progress != Progress.COMPLETE,
        Instrument.due_on <= today + NOTICE,
        Instrument.uses >= fewest - _USES_NOTICE,
    )
    return [
        it
        for it in all_of(subjects(project, Instrument).where(~Instrument.cancelled, likely))
        if _lapses_soon(it, today)
    ]


def _lapses_soon(item: Item, today: date) -> bool:
    uses, most = item.uses, item.item_kind.most_uses
    worn = uses is not None and most is not None and uses >= most - _USES_NOTICE
    return worn or not is_usable(item) or (item.due_on is not None and item.due_on <= today + NOTICE)


def find_anchors(project: Project, typed: str) -> list[Anchor]:
    """From numbers and ranges as a person types them."""
    try:
        numbers = read_numbers(typed) if typed.strip() else []
    except Refusal as refusal:
        raise Invalid(refusal.message, field="anchors") from None
    found = all_of(subjects(project, Anchor).where(Anchor.number.in_(numbers)))
    if unknown := sorted({*numbers} - {anchor.number for anchor in found}):
        message = _(
            "Project %(code)s has nothing numbered “%(number)s”.", code=project.code, number=unknown[0]
        )
        raise Invalid(message, field="anchors")
    return found


def history_of(item: Item) -> list[tuple[Version, list[Difference]]]:
    """Each version with what it changed, newest first."""
    fields = (
        Words("number", Text("编号", "Number")),
        Words("anchors", Text("锚索", "Anchors")),
        *item.item_kind.details,
    )
    contents = [item.versions[0].content, *(version.content for version in item.versions)]
    changes = (differences(fields, before, after) for before, after in pairwise(contents))
    return list(zip(item.versions, changes, strict=True))[::-1]
