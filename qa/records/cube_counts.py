"""Whether enough cube sets were cast: counted again for a day's work whenever that changes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta

from sqlalchemy import ForeignKey, delete, select
from sqlalchemy.orm import Mapped, mapped_column

from qa.core.database import Json, Model, db
from qa.projects.items import CubeSet
from qa.projects.models import Project
from qa.projects.subjects import Subject
from qa.records.models import Record, Usage
from qa.records.usage import items_of


class CubeGap(Model):
    """Work that has too few sets. Like a record's state, it follows from other rows."""

    __tablename__ = "cube_gap"

    project_id: Mapped[int] = mapped_column(ForeignKey("project.id"), primary_key=True)
    variety_key: Mapped[str] = mapped_column(primary_key=True)
    work: Mapped[str] = mapped_column(primary_key=True)  # a day, or the id of a division
    content: Mapped[Json]


def sampled_work(anchor: Subject, held: Sequence[Record]) -> Iterator[Json]:
    """All of an anchor that the counts depend on."""
    for variety in anchor.project.standard.varieties:
        if not (sampled := variety.sampled) or not sampled.holes_a_set or anchor.cancelled:
            continue
        for record in held:
            if record.in_force and (record.form_key, record.part) == (sampled.form, sampled.part):
                day = anchor.project.local(record.head.worked_at).date().isoformat()
                sets = [[it.id, it.design["cast_on"]] for it in items_of(anchor) if it.variety is variety]
                work = day if sampled.daily else str(anchor.division_id)
                yield {
                    "variety": variety.key,
                    "work": work,
                    "of": [day, anchor.number, anchor.division_id, sets],
                }


def count_again(project: Project, changed: Iterable[Json]) -> None:
    for key, work in {(it["variety"], it["work"]) for it in changed}:
        place = {"project_id": project.id, "variety_key": key, "work": work}
        db.session.execute(delete(CubeGap).filter_by(**place))
        if gap := _gap(project, key, work):
            db.session.add(CubeGap(**place, content=gap))


def _gap(project: Project, key: str, work: str) -> Json | None:
    variety = project.standard.variety(key)
    assert variety
    sampled = variety.sampled
    assert sampled
    assert sampled.holes_a_set
    done = select(Subject.id, Subject.number, Subject.division_id, Record.worked_at).join_from(
        Record, Record.subject
    )
    done = done.where(
        Record.project_id == project.id, Record.form_key == sampled.form, Record.part == sampled.part
    )
    if sampled.daily:
        start = datetime.combine(date.fromisoformat(work), time(), project.zone)
        done = done.where(Record.worked_at >= start, Record.worked_at < start + timedelta(days=1))
    else:
        done = done.where(Subject.division_id == int(work))
    done = done.where(Record.in_force, ~Subject.cancelled)
    holes = db.session.execute(done.order_by(Subject.sort_key)).all()
    theirs = select(CubeSet.id, CubeSet.design).join(Usage, Usage.item_id == CubeSet.id)
    theirs = theirs.where(
        Usage.subject_id.in_([it.id for it in holes]), CubeSet.variety_key == key, ~CubeSet.cancelled
    )
    cast = len(
        {it.id for it in db.session.execute(theirs) if it.design["cast_on"] == work or not sampled.daily}
    )
    if cast >= (due := math.ceil(len(holes) / sampled.holes_a_set)):
        return None
    day = project.local(max(it.worked_at for it in holes)).date()
    return {"day": day.isoformat(), "holes": [list(it[:3]) for it in holes], "cast": cast, "due": due}
