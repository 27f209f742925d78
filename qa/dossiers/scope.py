"""What a dossier is about: an anchor, a division or the whole project."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from qa.anchors.models import Anchor
from qa.anchors.queries import Search, search_anchors
from qa.core.database import all_of, db
from qa.projects.items import Item
from qa.projects.models import Project
from qa.projects.queries import live_subjects, subjects
from qa.projects.subjects import Division, Subject, Works
from qa.records.models import Usage


@dataclass(frozen=True)
class Scope:
    project: Project
    subject: Anchor | Division | None = None

    @property
    def name(self) -> str:
        return self.subject.title if self.subject else self.project.name

    @cached_property
    def anchors(self) -> list[Anchor]:
        """Division by division, and in their natural order."""
        if isinstance(self.subject, Anchor):
            return [self.subject]
        search = Search(division_id=self.subject.id if self.subject else None)
        found = all_of(search_anchors(self.project, search).options(selectinload(Anchor.parent)))
        return sorted(found, key=lambda anchor: anchor.division.sort_key if anchor.division else "")

    @cached_property
    def units(self) -> dict[Subject, list[Anchor]]:
        units: dict[Subject, list[Anchor]] = {}
        for anchor in self.anchors:
            units.setdefault(anchor.unit, []).append(anchor)
        return units

    @cached_property
    def items(self) -> list[Item]:
        """What its anchors rely on. The whole project's dossier has every register in full."""
        every = all_of(subjects(self.project, Item).where(~Item.cancelled))
        if self.subject is None:
            return every
        theirs = Usage.subject_id == self.subject.id
        if isinstance(self.subject, Division):
            theirs = Usage.subject_id.in_(select(Anchor.id).where(Anchor.division_id == self.subject.id))
        used = set(db.session.scalars(select(Usage.item_id).where(theirs)))
        return [item for item in every if item.id in used]

    def register(self, key: str) -> list[Item]:
        order = [variety.key for variety in self.project.standard.varieties]
        return sorted((it for it in self.items if it.kind == key), key=lambda it: order.index(it.variety_key))

    @property
    def rated_above(self) -> list[Subject]:
        """The works and divisions whose own ratings belong in it."""
        if self.subject is None:
            return [*live_subjects(self.project, Works), *live_subjects(self.project, Division)]
        return [self.subject] if isinstance(self.subject, Division) else []
