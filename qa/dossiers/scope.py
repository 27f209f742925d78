"""What a dossier is about: an anchor, a division or the whole project."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from flask import render_template
from sqlalchemy import ColumnElement, Exists, Select, case, or_, select, true
from sqlalchemy.orm import aliased, selectinload

from forms.declare.form import Form
from forms.declare.outlines import Chapter, Content, Kept
from forms.defects import DEFECT
from forms.status.history import Deed, Stage
from forms.status.summary import Summary
from qa.anchors.queries import Search, search_anchors
from qa.common.errors import Invalid
from qa.common.language import _, _l
from qa.db.database import all_of, db
from qa.owner_forms.models import Template
from qa.owner_forms.printing import bound_templates
from qa.projects.anchors import Anchor
from qa.projects.items import Defect, Item
from qa.projects.models import Project
from qa.projects.queries import subjects, works_and_divisions
from qa.projects.subjects import Division, Subject
from qa.records.models import Act, Cover, Record, Revision
from qa.status.models import Usage


class ScopeId(NamedTuple):
    project: int
    subject: int | None
    stage: str = ""
    row: int | None = None


STAGES = {"construction": _l("Construction"), "recovery": _l("Recovery")}


def in_portions(ids: Iterable[int], size: int) -> Iterator[tuple[int, ...]]:
    rest = iter(ids)
    while portion := tuple(islice(rest, size)):
        yield portion


@dataclass(frozen=True)
class Scope:
    project: Project
    subject: Subject | None = None  # an anchor or a division
    portion: tuple[int, ...] | None = None  # only these units, or these items
    stage: str = ""  # one of the two acceptances, where anchors are recovered
    row: int | None = None  # only this row of a division, as built

    @classmethod
    def of(cls, known_as: ScopeId) -> "Scope":
        subject = db.session.get_one(Subject, known_as.subject) if known_as.subject else None
        return cls(db.session.get_one(Project, known_as.project), subject, None, known_as.stage, known_as.row)

    @property
    def id(self) -> ScopeId:
        return ScopeId(self.project.id, self.subject.id if self.subject else None, self.stage, self.row)

    @property
    def file_name(self) -> str:
        return "-".join(
            filter(
                None,
                (
                    self.project.code,
                    self.subject.number if self.subject else "",
                    str(self.row or ""),
                    self.stage,
                ),
            )
        )

    def narrowed(self, stage: str, row: int | None) -> "Scope":
        if stage not in ("", *STAGES) or (stage and not self.project.standard.recovery):
            raise Invalid(
                _("Only anchors that are recovered have two acceptances: construction and recovery.")
            )
        if row is not None and not (
            stage == "construction" and isinstance(self.subject, Division) and 0 < row < 1000
        ):
            raise Invalid(_("A row is accepted as built, within one division."))
        return replace(self, stage=stage, row=row)

    @cached_property
    def rows(self) -> dict[int, dict[int, int]]:
        """By division, the row of each anchor that is recovered."""
        found: dict[int, dict[int, int]] = defaultdict(dict)
        theirs = search_anchors(self.project, Search()).with_only_columns(
            Anchor.id, Anchor.division_id, Anchor.summary
        )
        for anchor_id, division_id, summary in db.session.execute(theirs):
            for step in Summary.from_json(summary).row_steps:
                found[division_id or 0][anchor_id] = step.row
        return found

    @cached_property
    def _row_ids(self) -> set[int]:
        assert self.subject
        return {key for key, row in self.rows[self.subject.id].items() if row == self.row}

    def in_row(self, subject: type[Subject]) -> ColumnElement[bool]:
        """A condition that leaves out the anchors of other rows."""
        return or_(subject.kind != "anchor", subject.id.in_(self._row_ids)) if self.row else true()

    @property
    def in_stage(self) -> ColumnElement[bool]:
        """A condition on `Record`. A defect concerns both acceptances."""
        standard = self.project.standard
        if not (self.stage and standard.recovery):
            return true()
        later = (*standard.recovery.forms, *standard.ratings * standard.recovery.is_rated_by_lot)
        is_later = Record.form_key.in_([it.key for it in later])
        if self.stage == "recovery":
            return or_(is_later, Record.form_key.in_([it.key for it in DEFECT.forms]))
        is_other_row = (Record.form_key == standard.recovery.built.key) & (Record.part != str(self.row))
        return ~is_later & ~is_other_row if self.row else ~is_later

    def html(self, template: str, **context: object) -> str:
        return render_template(template, scope=self, project=self.project, **context)

    def holds(self, subject: Subject) -> bool:
        is_own_unit = isinstance(self.subject, Anchor) and subject.id == self.subject.parent_id
        return is_own_unit or self.includes(subject.id, subject.division_id)

    @property
    def name(self) -> str:
        stage = {"construction": "施工阶段", "recovery": "回收阶段"}.get(self.stage)
        whole = self.subject.title if self.subject else self.project.name
        return " ".join(filter(None, (whole, f"第 {self.row} 排" * bool(self.row), stage)))

    @property
    def outline(self) -> tuple[Chapter, ...]:
        outlines = self.project.standard.outlines
        whole = outlines.anchor if isinstance(self.subject, Anchor) else outlines.division
        chapters = whole if self.subject else outlines.project
        return tuple(it for it in chapters if not self.stage or it.stage in ("", self.stage))

    @cached_property
    def contents(self) -> list[Content]:
        return [it for chapter in self.outline for it in chapter.contents]

    @cached_property
    def bound_templates(self) -> list[Template]:
        return bound_templates(self.project)

    @cached_property
    def named_forms(self) -> list[Form]:
        """Those that have a place of their own in the outline."""
        trials = self.project.standard.trial_forms if Kept.TRIALS in self.contents else ()
        whole = replace(self, stage="").contents if self.stage else self.contents
        return [*trials, *(it for it in whole if isinstance(it, Form))]

    def includes(self, anchor_id: int, division_id: int | None) -> bool:
        if self.row and division_id and anchor_id not in self._row_ids:
            return False
        return self.subject is None or self.subject.id in (anchor_id, division_id)

    @property
    def anchors_query(self) -> Select[Anchor]:
        if isinstance(self.subject, Anchor):
            return select(Anchor).where(Anchor.id == self.subject.id)
        search = Search(division_id=self.subject.id if self.subject else None)
        return search_anchors(self.project, search).where(self.in_row(Anchor))

    @property
    def _printed(self) -> Select[Anchor]:
        """Cancelling ends an anchor's future, not its past: one with any signature is printed."""
        if isinstance(self.subject, Anchor):
            return self.anchors_query
        signed = select(Record.id).join(Record.revisions).join(Revision.covers).join(Cover.act)
        signed = signed.where(
            Record.subject_id == Anchor.id, Act.deed == Deed.SIGN, Record.stage != Stage.VOID
        )
        query = subjects(self.project, Anchor).where(
            or_(~Anchor.cancelled, signed.exists()), self.in_row(Anchor)
        )
        return query.where(Anchor.division_id == self.subject.id) if self.subject else query

    @cached_property
    def anchors(self) -> list[Anchor]:
        """Division by division, and in their natural order."""
        query = self._printed.options(selectinload(Anchor.parent))
        found = all_of(query.where(Anchor.parent_id.in_(self.portion)) if self.portion else query)
        return sorted(found, key=lambda anchor: anchor.division.sort_key if anchor.division else "")

    @cached_property
    def units(self) -> dict[Subject, list[Anchor]]:
        units: dict[Subject, list[Anchor]] = {}
        for anchor in self.anchors:
            units.setdefault(anchor.unit, []).append(anchor)
        return units

    @cached_property
    def unit_id_of(self) -> dict[int, int]:
        """By the anchor's id, in the same order, without loading the anchors."""
        division = aliased(Subject)
        query = self._printed.with_only_columns(Anchor.id, Anchor.parent_id).join(
            division, Anchor.division_id == division.id
        )
        in_order = query.order_by(None).order_by(division.sort_key, Anchor.sort_key)
        return {anchor: unit for anchor, unit in db.session.execute(in_order) if unit}

    def relies_on_item(self, item: type[Subject] = Item, *, live: bool = False) -> Exists:
        """A condition on an item. Unless `live`, cancelled anchors and redone work count too."""
        user, record = aliased(Subject), aliased(Record)
        query = select(Usage.id).join(user, Usage.subject_id == user.id).where(Usage.item_id == item.id)
        if self.subject:
            query = query.where(
                or_(user.id == self.subject.id, user.division_id == self.subject.id), self.in_row(user)
            )
        if live:
            query = query.outerjoin(record, Usage.record_id == record.id)
            query = query.where(~user.cancelled, or_(~Usage.named, record.in_force))
        return query.exists()

    def _items(self, kind: type[Item]) -> Select[Item]:
        """The whole project's dossier has every register in full."""
        query = subjects(self.project, Item).where(Item.kind == kind.KIND)
        query = query if kind is Defect else query.where(~Item.cancelled)
        if self.portion:
            query = query.where(Item.id.in_(self.portion))
        elif self.subject:
            query = query.where(self.relies_on_item())
        places = {it.key: n for n, it in enumerate(self.project.standard.item_kinds)}
        return query.order_by(None).order_by(case(places, value=Item.item_kind_key), Item.sort_key)

    @property
    def subject_ids(self) -> Select[int]:
        """All whose data an archive holds, cancelled anchors too."""
        query = select(Subject.id).where(Subject.project_id == self.project.id).order_by(Subject.id)
        if self.subject is None:
            return query
        above = [it.id for it in self.subject.lineage]
        trial_keys = [it.key for it in self.project.standard.trial_forms if Kept.TRIALS in self.contents]
        tried = select(Record.subject_id).where(
            Record.project_id == self.project.id, Record.form_key.in_(trial_keys)
        )
        own = (Subject.id.in_(above), Subject.division_id == self.subject.id, Subject.id.in_(tried))
        return query.where(or_(*own, self.relies_on_item(Subject)))

    def register(self, kind: type[Item]) -> list[Item]:
        return all_of(self._items(kind))

    def register_ids(self, kind: type[Item]) -> list[int]:
        return all_of(self._items(kind).with_only_columns(Item.id))

    @cached_property
    def works_and_divisions(self) -> list[Subject]:
        """All of the project's."""
        return works_and_divisions(self.project)

    @property
    def rated_above(self) -> list[Subject]:
        """The works and divisions whose own ratings belong in it."""
        if self.subject is None:
            divisions = [it for it in self.works_and_divisions if isinstance(it, Division) and it.recorded]
            return [
                *(it for it in self.works_and_divisions if any(d.parent is it for d in divisions)),
                *divisions,
            ]
        return [self.subject] if isinstance(self.subject, Division) else []
