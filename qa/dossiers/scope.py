"""What a dossier is about: an anchor, a division or the whole project."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import Select, or_, select
from sqlalchemy.orm import selectinload

from forms.form import Form
from forms.outlines import Chapter, Content, Kept
from qa.anchors.models import Anchor
from qa.anchors.queries import Search, search_anchors
from qa.core.database import all_of
from qa.projects.items import Item
from qa.projects.models import Project
from qa.projects.queries import live_subjects, subjects
from qa.projects.subjects import Division, Subject, Works
from qa.records.models import Record, Usage


@dataclass(frozen=True)
class Scope:
    project: Project
    subject: Anchor | Division | None = None

    @property
    def name(self) -> str:
        return self.subject.title if self.subject else self.project.name

    @property
    def outline(self) -> tuple[Chapter, ...]:
        outlines = self.project.standard.outlines
        if self.subject is None:
            return outlines.project
        return outlines.anchor if isinstance(self.subject, Anchor) else outlines.division

    @cached_property
    def contents(self) -> list[Content]:
        return [it for chapter in self.outline for it in chapter.contents]

    @cached_property
    def named_forms(self) -> list[Form]:
        """Those that have a place of their own in the outline."""
        trials = self.project.standard.trial_forms if Kept.TRIALS in self.contents else ()
        return [*trials, *(it for it in self.contents if isinstance(it, Form))]

    def includes(self, anchor_id: int, division_id: int | None) -> bool:
        return self.subject is None or self.subject.id in (anchor_id, division_id)

    @property
    def anchors_query(self) -> Select[Anchor]:
        if isinstance(self.subject, Anchor):
            return select(Anchor).where(Anchor.id == self.subject.id)
        return search_anchors(self.project, Search(division_id=self.subject.id if self.subject else None))

    @cached_property
    def anchors(self) -> list[Anchor]:
        """Division by division, and in their natural order."""
        found = all_of(self.anchors_query.options(selectinload(Anchor.parent)))
        return sorted(found, key=lambda anchor: anchor.division.sort_key if anchor.division else "")

    @cached_property
    def units(self) -> dict[Subject, list[Anchor]]:
        units: dict[Subject, list[Anchor]] = {}
        for anchor in self.anchors:
            units.setdefault(anchor.unit, []).append(anchor)
        return units

    def item_ids(self, *, live: bool = False) -> Select[int]:
        """What its anchors rely on. Unless `live`, cancelled anchors and redone work count too."""
        query = select(Usage.item_id).join(Usage.subject).where(Subject.project_id == self.project.id)
        if self.subject:
            query = query.where(or_(Subject.id == self.subject.id, Subject.division_id == self.subject.id))
        if live:
            query = query.outerjoin(Usage.record).where(
                ~Subject.cancelled, or_(~Usage.named, Record.in_force)
            )
        return query.correlate(None)

    @cached_property
    def items(self) -> list[Item]:
        """The whole project's dossier has every register in full."""
        query = subjects(self.project, Item).where(~Item.cancelled)
        return all_of(query.where(Item.id.in_(self.item_ids())) if self.subject else query)

    @property
    def subjects(self) -> list[Subject]:
        """All whose data an archive holds, cancelled anchors too."""
        query = select(Subject).where(Subject.project_id == self.project.id).order_by(Subject.id)
        if self.subject is None:
            return all_of(query)
        above = [it.id for it in self.subject.lineage]
        return all_of(
            query.where(
                or_(
                    Subject.id.in_(above),
                    Subject.division_id == self.subject.id,
                    Subject.id.in_(self.item_ids()),
                )
            )
        )

    def register(self, kind: type[Item]) -> list[Item]:
        order = [variety.key for variety in self.project.standard.varieties]
        return sorted(
            (it for it in self.items if isinstance(it, kind)), key=lambda it: order.index(it.variety_key)
        )

    @property
    def rated_above(self) -> list[Subject]:
        """The works and divisions whose own ratings belong in it."""
        if self.subject is None:
            divisions = [it for it in live_subjects(self.project, Division) if it.recorded]
            return [
                *(it for it in live_subjects(self.project, Works) if any(d.parent is it for d in divisions)),
                *divisions,
            ]
        return [self.subject] if isinstance(self.subject, Division) else []
