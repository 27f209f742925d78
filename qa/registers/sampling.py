"""Whether enough cube sets were cast, day by day."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from forms.defects import TOPIC
from forms.registers import Variety
from qa.core.database import all_of, db
from qa.projects.items import CubeSet, Defect
from qa.projects.models import Project
from qa.projects.queries import subjects
from qa.projects.subjects import Progress, Subject
from qa.records.defects import concerned
from qa.records.models import Record, Usage


@dataclass(frozen=True)
class Hole:
    id: int
    number: str
    division_id: int | None


@dataclass(frozen=True)
class Shortfall:
    day: date
    variety: Variety
    holes: list[Hole]
    cast: int
    due: int

    @property
    def numbers(self) -> str:
        return ", ".join(hole.number for hole in self.holes)


def shortfalls(project: Project) -> list[Shortfall]:
    """Newest first. Each day of work needs a set, and one for every so many holes."""
    cast = _cast(project)
    found = []
    for variety in project.standard.varieties:
        if variety.sampled and (rate := variety.sampled.holes_a_set):
            daily = variety.sampled.daily
            days = _worked(project, variety.sampled.form, variety.sampled.part)
            for day, holes in days.items() if daily else _by_division(days):
                own = (it for hole in holes for it in cast.get((variety.key, hole.id), ()))
                sets = {set_id for set_id, cast_on in own if cast_on == day.isoformat() or not daily}
                if len(sets) < (due := math.ceil(len(holes) / rate)):
                    found.append(Shortfall(day, variety, holes, len(sets), due))
    return sorted(found, key=lambda it: it.day, reverse=True)


def open_shortfalls(project: Project) -> list[Shortfall]:
    """Cubes cannot be cast in the past, so a shortfall ends with a closed defect that names its anchors."""
    if not (gaps := shortfalls(project)):
        return []
    closed = all_of(subjects(project, Defect).where(~Defect.cancelled, Defect.progress == Progress.COMPLETE))
    dealt_with = {
        it.subject_id
        for defect in closed
        if defect.design[TOPIC.key] == "sampling"
        for it in concerned(defect)
    }
    return [gap for gap in gaps if not dealt_with.issuperset(hole.id for hole in gap.holes)]


def _cast(project: Project) -> dict[tuple[str, int], list[tuple[int, str]]]:
    """The sets of each variety that were cast for each anchor, with their days."""
    query = select(CubeSet.id, CubeSet.variety_key, CubeSet.design, Usage.subject_id).join(
        Usage, Usage.item_id == CubeSet.id
    )
    sets = defaultdict(list)
    for set_id, variety, design, anchor_id in db.session.execute(
        query.where(CubeSet.project_id == project.id, ~CubeSet.cancelled)
    ):
        sets[variety, anchor_id].append((set_id, design["cast_on"]))
    return sets


def _worked(project: Project, form: str, part: str) -> dict[date, list[Hole]]:
    query = select(Record.worked_at, Subject.id, Subject.number, Subject.division_id).join(Record.subject)
    theirs = query.where(Record.project_id == project.id, Record.form_key == form, Record.part == part)
    days = defaultdict(list)
    for at, hole_id, number, division_id in db.session.execute(
        theirs.where(Record.in_force, ~Subject.cancelled).order_by(Subject.sort_key)
    ):
        assert at
        days[project.local(at).date()].append(Hole(hole_id, number, division_id))
    return days


def _by_division(days: dict[date, list[Hole]]) -> list[tuple[date, list[Hole]]]:
    """Each with its last day."""
    last, holes = {}, defaultdict(list)
    for day, own in sorted(days.items()):
        for hole in own:
            last[hole.division_id] = day
            holes[hole.division_id].append(hole)
    return [(day, holes[division]) for division, day in last.items()]
