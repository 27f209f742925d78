"""The figures and the map of a project, in a fixed number of queries."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from forms.standard import Step
from forms.verdict import Result
from qa.anchors.models import Anchor
from qa.core.database import db
from qa.projects.models import Project
from qa.projects.subjects import Division, Progress, Subject
from qa.records.models import Record, Stage


@dataclass(frozen=True)
class ProcessCount:
    step: Step
    due: int
    begun: int
    signed: int


@dataclass(frozen=True)
class DivisionMap:
    division: Division
    size: int
    processes: list[ProcessCount]
    rows: list[tuple[str, list[Anchor]]]
    counted: tuple[int, int]  # towards the standard's rate


def census(project: Project) -> dict[Progress, int]:
    query = select(Subject.progress, func.count()).filter_by(
        project_id=project.id, kind="anchor", cancelled=False
    )
    counts = dict(db.session.execute(query.group_by(Subject.progress)).all())
    return {progress: counts[progress] for progress in Progress if progress in counts}


def maps(project: Project, divisions: Sequence[Division], anchors: Sequence[Anchor]) -> list[DivisionMap]:
    sizes = select(Subject.division_id, func.count()).filter_by(
        project_id=project.id, kind="anchor", cancelled=False
    )
    size_of = dict(db.session.execute(sizes.group_by(Subject.division_id)).all())
    begun, signed = _process_counts(project)
    drawn = []
    for division in divisions:
        if own := [anchor for anchor in anchors if anchor.division_id == division.id]:
            due = Counter(step for anchor in own for step in anchor.steps)
            unseen = size_of.get(division.id, 0) - len(own)  # on other pages, or not searched for
            places = {
                step: (division.id, step.form.key, step.part)
                for step in project.standard.steps
                if step in due
            }
            processes = [
                ProcessCount(step, due[step] + unseen, begun[place], signed[place])
                for step, place in places.items()
            ]
            drawn.append(
                DivisionMap(
                    division, size_of.get(division.id, 0), processes, _rows(own), _counted(project, division)
                )
            )
    return drawn


def _counted(project: Project, division: Division) -> tuple[int, int]:
    if not project.standard.rate:
        return 0, 0
    summaries = db.session.scalars(
        select(Subject.summary).filter_by(division_id=division.id, kind="anchor", cancelled=False)
    )
    counts = [summary["rate"] for summary in summaries if "rate" in summary]
    return sum(part for part, _ in counts), sum(whole for _, whole in counts)


def _process_counts(project: Project) -> tuple[Counter[object], Counter[object]]:
    columns = (Subject.division_id, Record.form_key, Record.part, Record.stage, Record.result)
    query = (
        select(*columns, func.count())
        .join(Record.subject)
        .where(Record.project_id == project.id, Record.in_force, ~Subject.cancelled)
        .group_by(*columns)
    )
    begun, signed = Counter[object](), Counter[object]()
    for division, form, part, stage, result, count in db.session.execute(query):
        begun[division, form, part] += count
        signed[division, form, part] += count if (stage, result) == (Stage.SIGNED, Result.PASS) else 0
    return begun, signed


def _rows(anchors: Sequence[Anchor]) -> list[tuple[str, list[Anchor]]]:
    """A row is the anchors of one place whose numbers differ only in their last digits."""
    rows = defaultdict(list)
    for anchor in anchors:
        place = "" if anchor.location == anchor.design.get("chainage") else anchor.location
        rows[place, re.sub(r"\d+\D?$", "", anchor.number)].append(anchor)
    places = list(dict.fromkeys(["", *(location for location, _ in rows)]))
    return sorted(
        ((location, row) for (location, _), row in rows.items()), key=lambda it: places.index(it[0])
    )
