"""What an anchor's defects mean for its records and for the batches in it."""

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from forms.defects import ACCEPTING, TREATMENT
from forms.registers import State
from qa.core.database import all_of, remembered
from qa.projects.items import Batch, Defect, Item
from qa.projects.subjects import Subject
from qa.records.models import Record, Usage
from qa.records.usage import items_of, usages_of


def defects_of(subject: Subject) -> list[Defect]:
    return [item for item in items_of(subject) if isinstance(item, Defect)]


def defects_from(record: Record) -> list[Defect]:
    """Those that were opened for this record."""
    theirs = (it.item for it in usages_of(record.subject) if it.record is record)
    return [item for item in theirs if isinstance(item, Defect) and not item.cancelled]


@remembered(Usage)
def concerned(defect: Subject) -> list[Usage]:
    return all_of(select(Usage).where(Usage.item == defect).options(joinedload(Usage.subject)))


def source_of(defect: Subject) -> Record | None:
    return next((it.record for it in concerned(defect) if it.record), None)


def accepts(defect: Defect) -> bool:
    """Whether it was closed with the work left as it is."""
    return defect.standing.values.get(TREATMENT.key) in ACCEPTING


def is_excused(anchor: Subject, item: Item) -> bool:
    """Whether a failed batch or cube set has been accepted in this anchor."""
    sources = (source_of(defect) for defect in defects_of(anchor) if accepts(defect))
    return any(source and source.subject is item for source in sources)


def rejected_in(anchor: Subject) -> list[Item]:
    rejected = (it for it in items_of(anchor) if isinstance(it, Batch) and it.standing.state is State.UNFIT)
    return [batch for batch in rejected if not is_excused(anchor, batch)]
