from collections import Counter, defaultdict

from sqlalchemy import func, select

from forms.verdict import Grade
from qa.core.database import all_of, db
from qa.projects.models import Project
from qa.projects.subjects import Subject, Unit
from qa.records.models import Record
from qa.records.queries import WITH_HEAD


def unit_census(project: Project) -> defaultdict[int | None, Counter[Grade | None]]:
    """How many units of each division have been signed with each grade."""
    query = select(Unit.division_id, Unit.grade, func.count()).filter_by(
        project_id=project.id, cancelled=False, recorded=True
    )
    census: defaultdict[int | None, Counter[Grade | None]] = defaultdict(Counter)
    for division_id, grade, count in db.session.execute(query.group_by(Unit.division_id, Unit.grade)):
        census[division_id][grade] = count
    return census


def upper_records(project: Project) -> dict[tuple[int, str], Record]:
    """Those of each division and of the works, by subject and form."""
    upper = select(Subject.id).where(
        Subject.project_id == project.id, Subject.kind.in_(("works", "division"))
    )
    found = all_of(select(Record).where(Record.subject_id.in_(upper), Record.in_force).options(WITH_HEAD))
    return {(record.subject_id, record.form_key): record for record in found}
